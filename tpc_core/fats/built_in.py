"""The built-in fats, and the fats of whole families of definitions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from tpc_core.errors import InputError, quoted
from tpc_core.fats.catalogue import (
    CURVES_POLYMORPH,
    LIBRARY,
    OLD_NAMES,
    built_in,
    followed_points,
    shipped_compositions,
    what_it_follows,
)
from tpc_core.fats.definition import BuiltIn, Definition, Fraction, Specified, lineage_of, mixed, rebuilt
from tpc_core.fats.fat import Fat
from tpc_core.fats.inheriting import melting_like
from tpc_core.fats.making import make_from_parents
from tpc_core.fats.melting.matching import Shift, with_shift
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.mixing import shipped_mixing
from tpc_core.fats.placement import AS_WRITTEN, analysis_of
from tpc_core.fats.specification import worked_out
from tpc_core.paths import citation
from tpc_core.progress import tracked


def library_definition(name: str, placement: str = "", by_process: bool = False) -> Definition:
    """Return what a built-in fat is made of. With `by_process`, a process comes before an analysis of its own."""
    listing = LIBRARY[name]
    if (composition := shipped_compositions().get(name)) and not (by_process and listing.is_processed):
        source = f"Its composition is a typical one, not that of one sample. Source: {citation(listing.source)}."
        analysis = analysis_of(
            composition, AS_WRITTEN if composition.tags else placement or listing.placement, listing.polymorph
        )
        return Definition(name, analysis, notes=(source,))
    parent = Definition(LIBRARY[listing.made_from].label, BuiltIn(listing.made_from, placement=placement))
    if listing.is_processed:
        processed = mixed(name, [parent], [1], [listing.process])
        return processed.changed(notes=(f"It is the built-in {processed.description}.",))
    conditions = shipped_mixing()["fractions"][listing.made_from]
    origin = Fraction(listing.process, polymorph=LIBRARY[listing.made_from].polymorph or CURVES_POLYMORPH, **conditions)
    fraction = Definition(name, origin, (parent,), polymorph=listing.polymorph)
    whose = (
        f"Source: {citation(listing.source)}." if listing.source else f"We chose that value, {listing.iodine_value}."
    )
    source = f"These conditions give its typical iodine value. {whose}"
    return fraction.changed(notes=(f"It is the {fraction.description}. {source}",))


def measured_after(process: str) -> list[Fat]:
    """Return the built-in fats that this process makes, as far as we know how they really melt."""
    fats = make_fats([built_in(name) for name, listing in LIBRARY.items() if listing.process == process])
    return [fat for fat in fats if fat.match]


@cache
def _built_in(origin: BuiltIn) -> Fat:
    if (name := OLD_NAMES.get(origin.fat, origin.fat)) not in LIBRARY:
        raise InputError(f"This version of the program has no built-in fat {quoted(name)}.")
    (fat,) = make_fats([library_definition(name, origin.placement, origin.matched)])
    if origin.matched and (shift := shipped_mixing()["matches"].get(name)):
        points = followed_points(name)
        fat = with_shift(MeltingFat(fat, CURVES_POLYMORPH), Shift(**shift), points, doubt=points["doubt"].max())
        fat = replace(fat, matches=(replace(fat.matches[0], follows=what_it_follows(name)),))
    elif origin.matched and (like := LIBRARY[name].melts_like):
        fat = melting_like(fat, _built_in(BuiltIn(like, matched=True)))
    return replace(fat, definition=Definition(name, origin), blended_from=None)


def make_fats(definitions: Sequence[Definition], known: Mapping[Definition, Fat] | None = None) -> list[Fat]:
    """Return the fats of these definitions. Each ancestor is worked out once, and not at all if it is `known`."""
    fats = dict(known or {})

    def make_once(definition: Definition) -> Fat:
        if definition not in fats:
            parents = [make_once(parent) for parent in definition.parents]
            try:
                if isinstance(definition.origin, Specified):
                    parents = [make_once(worked_out(definition, make_once))]
                fats[definition] = make_from_parents(definition, parents, _built_in)
            except InputError as error:
                lead = "" if quoted(definition.name) in str(error) else f"{quoted(definition.name)} cannot be made. "
                raise InputError(f"{lead}{error}") from None
        return fats[definition]

    return list(map(make_once, tracked(definitions)))


def make_fat(definition: Definition) -> Fat:
    return make_fats([definition])[0]


def iodine_values(fats: Sequence[Definition]) -> list[float]:
    """Return each fat's iodine value. A measured curve is matched only where a fraction depends on it."""
    needed = set(
        lineage_of(fat.parents[0] for fat in lineage_of(fats) if isinstance(fat.origin, Fraction) or fat.iodine_value)
    )

    def plain(old: Definition, fat: Definition) -> Definition:
        origin = BuiltIn(fat.origin.fat, False, fat.origin.placement) if isinstance(fat.origin, BuiltIn) else fat.origin
        return old if old in needed else fat.changed(origin=origin, curve=None)

    return [fat.indices()["iodine_value"] for fat in make_fats(rebuilt(fats, plain))]

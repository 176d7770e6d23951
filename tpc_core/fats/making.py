"""From a `Definition`, which is plain data, to its `Mixture` of TAGs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, reduce

from tpc_core.errors import InputError, quoted
from tpc_core.fats.blending import blended
from tpc_core.fats.built_in import built_in, followed_points, library_definition, what_it_follows
from tpc_core.fats.definition import (
    Analysis,
    Blend,
    BuiltIn,
    Definition,
    Fraction,
    Specified,
    Step,
    lineage_of,
    rebuilt,
)
from tpc_core.fats.forms import USUAL, in_one_form
from tpc_core.fats.fractionation import Filter
from tpc_core.fats.inheriting import melting_like
from tpc_core.fats.measured_curve import attach_curve
from tpc_core.fats.melting.matching import Shift, with_shift
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.mixture import Caution, Mixture
from tpc_core.fats.placement import fat_of_analysis
from tpc_core.fats.processing import after
from tpc_core.fats.specification import worked_out
from tpc_core.library.fats import CURVES_POLYMORPH, LIBRARY, OLD_NAMES, shipped_mixing
from tpc_core.progress import tracked


def _from_parents(definition: Definition, parents: Sequence[Mixture]) -> Mixture:
    """Return the fat of a definition. `parents` are the fats of the definition's parents."""
    origin, name = definition.origin, definition.name
    if isinstance(origin, BuiltIn):
        fat = _built_in(origin)
    elif isinstance(origin, Analysis):
        fat = fat_of_analysis(name, origin)
        fat = melting_like(fat, _built_in(BuiltIn(origin.melts_like, matched=True))) if origin.melts_like else fat
    elif isinstance(origin, Specified):  # its one part is what was worked out for it
        (fat,) = parents
    elif isinstance(origin, Blend):
        fat = blended(parents, origin.shares)
        if len(parents) == 1 and not parents[0].defined.id:  # a step of its own after blending, as Python takes it
            fat = replace(fat, blended_from=parents[0].make_up)
    else:
        fat = getattr(
            Filter(parents[0], origin.polymorph).split(origin.temperature_c, origin.liquid_in_cake), origin.part
        )
    fat = processed(replace(fat, name=name), definition.then) if definition.then else fat
    remarks = tuple(dict.fromkeys([*definition.notes, *fat.remarks]))
    cautions = (*map(Caution, definition.warnings), *fat.cautions)
    is_made = len(definition.parents) > 1 or definition.then
    fat = replace(fat, name=name, remarks=remarks, cautions=cautions, definition=definition)
    fat = fat if is_made else replace(fat, blended_from=None)
    if definition.polymorph and definition.polymorph != fat.form:
        named = tuple(match for match in fat.matches if match.polymorph != USUAL)
        fat = replace(fat, used_in=in_one_form(definition.polymorph), matches=named)
    return attach_curve(fat, definition.curve) if definition.curve else fat


def measured_after(process: str) -> list[Mixture]:
    """Return the built-in fats that this process makes, as far as we know how they really melt."""
    fats = make_fats([built_in(name) for name, listing in LIBRARY.items() if listing.process == process])
    return [fat for fat in fats if fat.match]


def processed(fat: Mixture, steps: Iterable[Step]) -> Mixture:
    return reduce(lambda fat, step: after(fat, step, measured_after), steps, fat)


@cache
def _built_in(origin: BuiltIn) -> Mixture:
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


def make_fats(definitions: Sequence[Definition], known: Mapping[Definition, Mixture] | None = None) -> list[Mixture]:
    """Return the fats of these definitions. Each ancestor is worked out once, and not at all if it is `known`."""
    fats = dict(known or {})

    def make_once(definition: Definition) -> Mixture:
        if definition not in fats:
            parents = [make_once(parent) for parent in definition.parents]
            try:
                if isinstance(definition.origin, Specified):
                    parents = [make_once(worked_out(definition, make_once))]
                fats[definition] = _from_parents(definition, parents)
            except InputError as error:
                lead = "" if quoted(definition.name) in str(error) else f"{quoted(definition.name)} cannot be made. "
                raise InputError(f"{lead}{error}") from None
        return fats[definition]

    return list(map(make_once, tracked(definitions)))


def make_fat(definition: Definition) -> Mixture:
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

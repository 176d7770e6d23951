"""What a fat is, when only its parent and its iodine value are known."""

from collections.abc import Callable

from tpc_core.errors import InputError
from tpc_core.fats.built_in import built_in
from tpc_core.fats.definition import BuiltIn, Definition, mixed
from tpc_core.fats.forms import USUAL
from tpc_core.fats.fractionation import Filter
from tpc_core.fats.mixture import Mixture
from tpc_core.library.fats import CURVES_POLYMORPH, LIBRARY, shipped_curve

# Two samples of one fat may differ this much in iodine value: in units, or as a share, whichever is more.
SAME_FAT, SAME_FAT_SHARE = 2.5, 0.06
OTHER_VARIETY_SHARE = 0.15
SATURATED = 5  # an iodine value below this is that of a fully hydrogenated fat
NO_PARTIAL_HYDROGENATION = (
    "Partial hydrogenation is not modelled, because its trans acids cannot be told from an iodine value. "
    "Give this fat's fatty acids instead."
)

Make = Callable[[Definition], Mixture]


def worked_out(fat: Definition, make: Make) -> Definition:
    """Return the blend or the fraction that stands for a specified fat."""
    (parent,), wanted, polymorph = fat.parents, fat.iodine_value, fat.named_form or USUAL
    itself = mixed(fat.name, [parent], [1])
    if wanted is None:
        return itself.changed(notes=(f"It is taken to be {parent.name}.",))
    parent = split_from(parent, wanted, make)
    own_value = _iodine_value(make(parent))
    both = f"Its iodine value is {wanted:g}, and that of {parent.name} is {own_value:.1f}."
    if is_same_fat(wanted, own_value):
        return itself.changed(notes=(f"{both} So it is taken to be that fat.",))
    part = "olein" if wanted > own_value else "stearin"
    if found := _fraction(fat.name, parent, part, wanted, polymorph, make):
        return found.changed(notes=(f"{both} So it is taken to be its {part}, worked out as {found.description}.",))
    if abs(wanted - own_value) <= OTHER_VARIETY_SHARE * own_value:
        return itself.changed(warnings=(f"{both} No fraction has that value, so {parent.name} itself stands for it.",))
    advice = f" For a fully hydrogenated fat, write “{parent.name} hydrogenated”." * (part == "stearin")
    advice += f" {NO_PARTIAL_HYDROGENATION}" * (part == "stearin" or own_value < SATURATED)
    raise InputError(f"{both} No fraction of that fat has this value. Check it, or name another parent.{advice}")


def split_from(parent: Definition, wanted: float | None, make: Make) -> Definition:
    """Return the parent. Where that is a built-in fraction, and the same cut is wanted, it is the whole fat."""
    origin = parent.origin
    if wanted is None or not isinstance(origin, BuiltIn) or parent.then or parent.curve:
        return parent
    if (listing := LIBRARY.get(origin.fat)) is None or listing.process not in ("olein", "stearin"):
        return parent
    whole = built_in(listing.made_from)
    whole = whole if origin == built_in(origin.fat).origin else whole.without_curves()
    of_whole = _iodine_value(make(whole))
    part_of_the_way = (wanted - of_whole) / (_iodine_value(make(parent)) - of_whole)
    return whole if part_of_the_way > (0.5 if listing.source else 0) else parent


def _fraction(name: str, parent: Definition, part: str, wanted: float, polymorph: str, make: Make) -> Definition | None:
    """Return the fraction with this iodine value. A built-in fraction of the parent is a better start than it is."""
    known = fraction_of(parent, part)
    if known and (polymorph in (USUAL, CURVES_POLYMORPH) or shipped_curve(known.recipe_name).empty):
        own_value = _iodine_value(make(known))
        rest, form = parent, ""
        if part == "olein" and wanted < own_value:  # a warmer filter lets more mid fraction through, and no hard TAGs
            rest, form = fraction_of(known, "stearin") or parent, CURVES_POLYMORPH
        percent = round(100 * (wanted - _iodine_value(make(rest))) / (own_value - _iodine_value(make(rest))), 1)
        if percent < 99.8:
            return mixed(name, [known, rest], [percent, round(100 - percent, 1)]).changed(polymorph=form)
        if percent < 102:
            return mixed(name, [known], [1])
        parent = known
    is_butter = make(parent).form == "beta"  # such a fat is pressed hard, or split with a solvent
    origin = Filter(make(parent), "beta" if is_butter else polymorph).fraction_with(wanted, is_butter)
    return Definition(name, origin, (parent,)) if origin else None


def fraction_of(parent: Definition, part: str) -> Definition | None:
    """Return the built-in olein or stearin of a built-in fat, if there is one."""
    if not isinstance(parent.origin, BuiltIn) or parent.origin != built_in(parent.origin.fat).origin:
        return None
    names = (each.fat for each in LIBRARY.values() if (each.made_from, each.process) == (parent.origin.fat, part))
    return None if parent.then or parent.curve else next(map(built_in, names), None)


def is_same_fat(wanted: float, own_value: float) -> bool:
    return max(wanted, own_value) < SATURATED or abs(wanted - own_value) <= max(SAME_FAT, SAME_FAT_SHARE * own_value)


def _iodine_value(fat: Mixture) -> float:
    return fat.indices()["iodine_value"]

"""Fats that are known only from a formulator's sheet: a parent, an iodine value, a measured curve."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from tpc_core.errors import InputError, quoted
from tpc_core.fats.built_in import built_in, iodine_values, make_fats
from tpc_core.fats.catalogue import CURVES_POLYMORPH, LIBRARY, shipped_curve
from tpc_core.fats.definition import BuiltIn, Curve, Definition, mixed
from tpc_core.fats.forms import USUAL
from tpc_core.fats.fractionation import Filter
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.shelf import made_from_it
from tpc_core.library.fat_names import NO_PARTIAL_HYDROGENATION, fat_called, unknown
from tpc_core.tables.specifications.apply import SheetRow
from tpc_core.units import Array

# Two samples of one fat may differ this much in iodine value: in units, or as a share, whichever is more.
SAME_FAT, SAME_FAT_SHARE = 2.5, 0.06
OTHER_VARIETY_SHARE = 0.15
_SATURATED = 5  # an iodine value below this is that of a fully hydrogenated fat
_SPLIT = ("olein", "stearin")
_OUTLINE_C = np.arange(0, 71, 5.0)


def definition_of(
    row: SheetRow, own: Sequence[Definition], polymorph: str, parent: Definition | None = None
) -> Definition:
    """Return the fat of a sheet's row.

    `own` are the user's fats that it may be made from. `parent` is the user's choice, whatever the row says.
    """
    polymorph = row.polymorph or polymorph
    try:
        fat = _from_parent(row, parent, polymorph) if parent else _as_written(row, own, polymorph)
    except InputError as error:
        raise InputError(f"{quoted(row.name)}: {error}") from None
    curve = Curve(row.curve, polymorph) if row.curve else None
    return fat.changed(name=row.name, curve=curve, price=row.price, polymorph=row.polymorph)


def revised(
    old: Definition, row: SheetRow, own: Sequence[Definition], polymorph: str, parent: Definition | None = None
) -> Definition:
    """Return a fat with what a row says of it. An empty cell changes nothing, but another recipe drops the curve."""
    new = old
    if parent or row.made_from or not (row.iodine_value is None or _is_same(row.iodine_value, _iodine_value(old))):
        unusable = {old, *made_from_it(own, old)}
        new = definition_of(row, [fat for fat in own if fat not in unusable], polymorph, parent)
    new = old if new.recipe == old.recipe else new.changed(id=old.id, price=old.price)
    if row.price is not None:
        new = new.changed(price=row.price, priced_by_parents=False)
    form = row.polymorph or (old.curve.polymorph if old.curve and polymorph == USUAL else polymorph)
    new = new.changed(polymorph=row.polymorph or old.polymorph)
    return new.changed(curve=Curve(row.curve, form)) if row.curve else new


def _as_written(row: SheetRow, own: Sequence[Definition], polymorph: str) -> Definition:
    if row.made_from:
        if (parent := fat_called(row.made_from, own)) is None:
            raise unknown(row.made_from, own)
        return _from_parent(row, parent, polymorph)
    if parent := fat_called(row.name, []):
        fat, reason = _from_parent(row, parent, polymorph), "its name"
    elif row.curve:
        fat, reason = _nearest(row, polymorph), "its curve"
    else:
        raise InputError("Say what it is made from, or give its measured curve.")
    warning = (
        f"Its parent is a guess: from {reason}, it was taken to be {fat.description}. The wrong family gives wrong "
        "blends, so please say what it is made from."
    )
    return fat.changed(warnings=(warning, *fat.warnings))


def _from_parent(row: SheetRow, parent: Definition, polymorph: str) -> Definition:
    itself, wanted = mixed(row.name, [parent], [1]), row.iodine_value
    if wanted is None:
        return itself.changed(notes=(f"It is taken to be {parent.name}.",))
    own_value = _iodine_value(parent)
    if isinstance(parent.origin, BuiltIn) and LIBRARY[parent.origin.fat].process in _SPLIT and not parent.then:
        whole = built_in(LIBRARY[parent.origin.fat].made_from)
        if (wanted - _iodine_value(whole)) / (
            own_value - _iodine_value(whole)
        ) > 0.5:  # the same cut, more or less sharp
            parent, own_value = whole, _iodine_value(whole)
    both = f"Its iodine value is {wanted:g}, and that of {parent.name} is {own_value:.1f}."
    if _is_same(wanted, own_value):
        return itself.changed(notes=(f"{both} So it is taken to be that fat.",))
    part = "olein" if wanted > own_value else "stearin"
    if fat := _fraction(row.name, parent, part, wanted, polymorph):
        return fat.changed(notes=(f"{both} So it is taken to be its {part}, worked out as {fat.description}.",))
    if abs(wanted - own_value) <= OTHER_VARIETY_SHARE * own_value:
        return itself.changed(warnings=(f"{both} No fraction has that value, so {parent.name} itself stands for it.",))
    advice = f"For a fully hydrogenated fat, write “{parent.name} hydrogenated”. " * (part == "stearin")
    advice += NO_PARTIAL_HYDROGENATION * (part == "stearin" or own_value < _SATURATED)
    raise InputError(
        f"{both} No fraction of that fat has this value. Check it, or name another parent. {advice}".strip()
    )


def _fraction(name: str, parent: Definition, part: str, wanted: float, polymorph: str) -> Definition | None:
    """Return the fraction with this iodine value.

    Where we have a measured fraction of this parent, it is a better start than the parent is.
    """
    if polymorph in (USUAL, CURVES_POLYMORPH) and (measured := _measured_fraction(parent, part)):
        share = (wanted - _iodine_value(parent)) / (_iodine_value(measured) - _iodine_value(parent))
        if share < 1.02:
            percent = round(100 * share, 1)
            return (
                mixed(name, [measured, parent], [percent, round(100 - percent, 1)])
                if share < 0.98
                else mixed(name, [measured], [1])
            )
        parent = measured
    (whole,) = make_fats([parent])
    is_butter = whole.form == "beta"  # such a fat is pressed hard, or split with a solvent
    origin = Filter(whole, "beta" if is_butter else polymorph).fraction_with(wanted, is_butter)
    return Definition(name, origin, (parent,)) if origin else None


def _measured_fraction(parent: Definition, part: str) -> Definition | None:
    if not isinstance(parent.origin, BuiltIn) or not parent.origin.matched or parent.then or parent.curve:
        return None
    names = (each.fat for each in LIBRARY.values() if (each.made_from, each.process) == (parent.origin.fat, part))
    return next((built_in(name) for name in names if not shipped_curve(name).empty), None)


def _nearest(row: SheetRow, polymorph: str) -> Definition:
    """Return, of the built-in fats and fractions with its iodine value, the one whose curve needs the
    least correction.
    """
    celsius, measured = np.array(row.curve).T
    curves: dict[Definition, Any] = {}
    for name in LIBRARY:
        parent = built_in(name)
        if row.iodine_value is None or _is_same(row.iodine_value, _iodine_value(parent), 2):
            curves[mixed(row.name, [parent], [1])] = np.interp(celsius, _OUTLINE_C, _outline(name, polymorph))
    for name in (
        each.made_from for each in LIBRARY.values() if each.process == "olein" and row.iodine_value is not None
    ):
        with suppress(InputError):
            fat = _from_parent(row, built_in(name), polymorph)
            curves[fat] = MeltingFat(make_fats([fat])[0], polymorph).sfcs(celsius.tolist())
    if not curves:
        raise InputError(
            f"No built-in fat or fraction has the iodine value {row.iodine_value:g}. Say what it is made from."
        )
    return min(curves, key=lambda fat: round(float(np.nan_to_num(np.abs(curves[fat] - measured), nan=100).mean()), 1))


def _is_same(wanted: float, own_value: float, leeway: float = 1) -> bool:
    return max(wanted, own_value) < _SATURATED or abs(wanted - own_value) <= leeway * max(
        SAME_FAT, SAME_FAT_SHARE * own_value
    )


def _iodine_value(fat: Definition) -> float:
    return iodine_values([fat])[0]


@cache
def _outline(name: str, polymorph: str) -> Array:
    return MeltingFat(make_fats([built_in(name)])[0], polymorph).sfcs(_OUTLINE_C.tolist())

"""Fats that are known only from a formulator's sheet: a parent, an iodine value, a measured curve."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache

import numpy as np

from tpc_core.api.fat_names import fat_called, refuse_partial_hydrogenation, unknown
from tpc_core.api.named_fats import as_named
from tpc_core.errors import InputError
from tpc_core.fats.built_in import built_in
from tpc_core.fats.definition import Curve, Definition, Specified
from tpc_core.fats.making import make_fat
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.shelf import made_from_it
from tpc_core.fats.specification import is_same_fat, split_from, worked_out
from tpc_core.library.fats import LIBRARY
from tpc_core.tables.specifications.apply import SheetRow
from tpc_core.text import key
from tpc_core.units import Array

_OUTLINE_C = np.arange(0, 71, 5.0)


def definition_of(
    row: SheetRow, own: Sequence[Definition], polymorph: str, parent: Definition | None, old: Definition | None
) -> Definition:
    """Return what a sheet's row says of a fat. Where it is silent on what the `old` fat is made of, that stays.

    `own` are the user's fats that it may be made from. `parent` is the user's choice, whatever the row says.
    """
    curve = Curve(row.curve, row.polymorph or polymorph) if row.curve else None
    given = {"name": row.name, "curve": curve, "price": row.price, "polymorph": row.polymorph}
    if old and not (parent or row.made_from or old.is_specified):
        unused = f"Its iodine value follows from what it is made of, so {row.iodine_value} is not used."
        return old.changed(**given, priced_by_parents=False, warnings=(unused,) * (row.iodine_value is not None))
    value = old.iodine_value if old and row.iodine_value is None else row.iodine_value
    fat = Definition(row.name, Specified(value, row.made_from)).changed(**given)
    if not parent and old and old.is_specified and _is_its_parent(row.made_from, old, value):
        parent = old.parents[0]
    elif not parent and row.made_from:
        unusable = {old, *made_from_it(own, old)} if old else set()
        if (parent := fat_called(row.made_from, [each for each in own if each not in unusable])) is None:
            raise unknown(row.made_from, own)
        parent = as_named(row.name, parent, value)
    fat = fat.changed(made_from=(parent,)) if parent else _with_guessed_parent(fat)
    if not old or fat.recipe != old.recipe:
        worked_out(fat, cache(make_fat))  # which refuses an iodine value that no fraction has
    if not parent and fat.curve and (match := make_fat(fat).match) and match.warning:
        raise InputError(f"Its curve does not fit {fat.parents[0].name}, our best guess. Say what it is made from.")
    return fat


def _is_its_parent(text: str, fat: Definition, iodine_value: float | None) -> bool:
    """Return whether a text means the fat's parent, as it did when the fat was added. Later fats have no say."""
    if not text or (isinstance(fat.origin, Specified) and key(text) == key(fat.origin.written)):
        return True
    if (named := fat_called(text, [each for each in fat.parents[0].lineage if each.id])) is None:
        return False
    first, second = (split_from(each, iodine_value, make_fat) for each in (named, fat.parents[0]))
    return first.recipe_name == second.recipe_name or (bool(first.then) and first.recipe == second.recipe)


def _with_guessed_parent(fat: Definition) -> Definition:
    if parent := fat_called(fat.name, []):
        fat, reason = fat.changed(made_from=(parent,)), "its name"
    elif fat.curve:
        refuse_partial_hydrogenation(fat.name)
        fat, reason = _nearest(fat, fat.curve), "its curve"
    else:
        raise InputError("Say what it is made from, or give its measured curve.")
    warning = (
        f"Its parent is a guess: from {reason}, it was taken to be {fat.parents[0].name}. The wrong family gives wrong "
        "blends, so please say what it is made from."
    )
    return fat.changed(warnings=(warning,))


def _nearest(fat: Definition, curve: Curve) -> Definition:
    """Return the fat with the built-in parent that gives its iodine value, and comes nearest to its curve."""
    (celsius, measured), wanted = np.array(curve.points).T, fat.iodine_value
    curves: dict[str, Array | np.float64] = {}
    for name in LIBRARY:
        if wanted is None or is_same_fat(wanted, make_fat(built_in(name)).indices()["iodine_value"]):
            curves[name] = np.interp(celsius, _OUTLINE_C, _outline(name, curve.polymorph))
    for name in (each.made_from for each in LIBRARY.values() if each.process == "olein" and wanted is not None):
        with suppress(InputError):
            split = make_fat(fat.changed(made_from=(built_in(name),), curve=None))
            curves[name] = MeltingFat(split, curve.polymorph).sfcs(celsius.tolist())
    if not curves:
        raise InputError(f"No built-in fat or fraction has the iodine value {wanted:g}. Say what it is made from.")
    name = min(curves, key=lambda name: round(float(np.nan_to_num(np.abs(curves[name] - measured), nan=100).mean()), 1))
    return fat.changed(made_from=(built_in(name),))


@cache
def _outline(name: str, polymorph: str) -> Array:
    return MeltingFat(make_fat(built_in(name)), polymorph).sfcs(_OUTLINE_C.tolist())

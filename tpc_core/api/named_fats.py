"""A fat's name counts: it may say a fraction or a process that its row does not."""

import re

from tpc_core.api.fat_names import fat_called, refuse_partial_hydrogenation, steps_in_name
from tpc_core.errors import InputError
from tpc_core.fats.built_in import built_in
from tpc_core.fats.definition import Definition, Specified, Step, mixed, reaction_in
from tpc_core.fats.making import make_fat
from tpc_core.fats.specification import NO_PARTIAL_HYDROGENATION, SATURATED, fraction_of, is_same_fat
from tpc_core.library.fats import LIBRARY
from tpc_core.text import words

_FRACTIONS = {"mid fraction": r"h?pmf|mid(?:dle)? ?fraction", "stearin": "stearine?", "olein": "(?:super|palm)?oleine?"}


def as_named(name: str, parent: Definition, iodine_value: float | None) -> Definition:
    """Return the parent that makes a fat what its name says. It raises where the name and the row disagree."""
    refuse_partial_hydrogenation(name)
    family = parent.lineage
    history = " ".join(LIBRARY[fat.recipe_name].label if fat.recipe_name in LIBRARY else fat.name for fat in family)
    done = [*steps_in_name(history), *(step for fat in family for step in fat.then)]
    if (known := fat_called(name, [])) and known.recipe_name in LIBRARY:  # PMF and HPKO say it in letters
        name = LIBRARY[known.recipe_name].label
    missing = [step for step in steps_in_name(name) if not any(_is_alike(step, other) for other in done)]
    if "hydrogenate" in missing and (iodine_value or 0) >= SATURATED:
        raise InputError(
            f"Its name says hydrogenated, but its iodine value is {iodine_value:g}. {NO_PARTIAL_HYDROGENATION}"
        )
    value = None if "hydrogenate" in missing else iodine_value
    if (part := _part_in(name)) and part != _part_in(history) and not (part == "stearin" and "hydrogenate" in done):
        parent = _fraction(part, parent, value)
    if missing and value is not None and not is_same_fat(value, make_fat(parent).indices()["iodine_value"]):
        parent = Definition(f"{parent.name} at an iodine value of {value:g}", Specified(value), (parent,))
    processed = mixed("processed", [parent], [1], missing)
    return processed.changed(name=processed.description) if missing else parent


def _is_alike(step: Step, other: Step) -> bool:
    return bool(reaction_in([step])) == bool(reaction_in([other]))


def _part_in(name: str) -> str:
    return next((part for part, spelt in _FRACTIONS.items() if re.search(rf"\b(?:{spelt})\b", words(name))), "")


def _fraction(part: str, parent: Definition, iodine_value: float | None) -> Definition:
    """Return the built-in fraction, or else the parent if the iodine value makes it that fraction."""
    if part == "mid fraction" and parent.recipe_name in ("palm_oil", "palm_olein"):
        return built_in("palm_mid_fraction")
    if iodine_value is None:
        if found := fraction_of(parent, part):
            return found
        raise InputError(f"Its name says that it is the {part} of {parent.name}. Give its iodine value.")
    own = make_fat(parent).indices()["iodine_value"]
    if (iodine_value > own) != (part == "olein") and not is_same_fat(iodine_value, own):
        raise InputError(
            f"Its name says {part}, but its iodine value is {iodine_value:g}, and that of {parent.name} is {own:.1f}. "
            "Check both, or name another parent."
        )
    return parent

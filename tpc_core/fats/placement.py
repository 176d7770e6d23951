"""From an analysis to a fat: where on the glycerol the acids sit."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.chemistry.composition import Composition
from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.fats.fat import AcidMoles, Fat, from_positions, from_tags
from tpc_core.fats.mixing import shipped_mixing
from tpc_core.units import Array

PLACEMENTS = ("random", "vegetable")
_AT_RANDOM = (
    "The acids are placed at random, as after interesterification. That is wrong for a natural fat: give its acids at "
    "sn-2 too, or choose the vegetable rule."
)
_BY_RULE = (
    "The acids are placed by the vegetable rule: long saturated acids, and all acids of 20 or more carbons, avoid sn-2."
)


def fat_of(composition: Composition, placement: str = "random") -> Fat:
    """`placement` acts only where the analysis gives the acids without their positions."""
    require_choice("placement", placement, PLACEMENTS)
    name, notes = composition.name, list(map(str, composition.notes))
    if has_totals_only(composition):
        acids = composition.acids["all"]
        fat = from_positions(name, *(vegetable_rule(acids) if placement == "vegetable" else [acids] * 3))
        notes.append(_BY_RULE if placement == "vegetable" else _AT_RANDOM)
    elif composition.acids:
        fat = from_positions(name, *_by_position(composition, notes))
    else:
        fat = from_tags(name, composition.tags.items())
    return replace(fat, notes=tuple(dict.fromkeys(notes)))


def has_totals_only(composition: Composition) -> bool:
    return composition.acids.keys() == {"all"}


def vegetable_rule(acids: AcidMoles) -> list[AcidMoles]:
    """An acid that avoids sn-2 has a fixed fraction of the others' odds of sitting there. The totals are kept."""
    moles = np.array(list(acids.values())) / sum(acids.values())
    avoids = np.array([acid.carbons >= (20 if acid.geometry else 16) for acid in acids])
    relative_odds = np.where(avoids, shipped_mixing()["sn2_odds"]["value"], 1)

    def at_sn2(log_odds: float) -> Array:
        odds = relative_odds * np.exp(log_odds)
        return np.asarray(moles * odds / (1 + odds))

    middle = at_sn2(brentq(lambda log_odds: at_sn2(log_odds).sum() - 1 / 3, -20, 20))
    outer = dict(zip(acids, 1.5 * (moles - middle), strict=True))
    return [outer, dict(zip(acids, 3 * middle, strict=True)), outer]


def _by_position(composition: Composition, notes: list[str]) -> list[AcidMoles]:
    name, moles = composition.name, composition.acids
    if moles.keys() >= {"sn1", "sn2", "sn3"}:
        notes.append("Each position is filled at random from its own acids.")
        return [moles["sn1"], moles["sn2"], moles["sn3"]]
    if moles.keys() in ({"sn2", "sn13"}, {"sn2", "all"}, {"sn2", "sn13", "all"}):
        notes.append(
            "The acids of sn-2 are combined at random with those of the outer positions (1,3-random 2-random)."
        )
        outer = moles.get("sn13") or _outer_acids(name, moles["all"], moles["sn2"], notes)
        return [outer, moles["sn2"], outer]
    raise InputError(
        f"{quoted(name)} has amounts for {' and '.join(moles) or 'nothing'}. Give all; all and sn2; sn13 and sn2; "
        "or sn1, sn2 and sn3."
    )


def _outer_acids(name: str, overall: AcidMoles, middle: AcidMoles, notes: list[str]) -> dict[FattyAcid, float]:
    outer = {acid: (3 * overall.get(acid, 0) - middle.get(acid, 0)) / 2 for acid in {**overall, **middle}}
    for acid, share in outer.items():
        if share < -0.01:
            raise InputError(
                f"{quoted(name)} has more {acid.label} at sn-2 than its overall amount allows. Check both."
            )
        if share < -1e-9:
            notes.append(f"{acid.label} came out just below zero at sn-1,3, and was set to zero there.")
    return {acid: share for acid, share in outer.items() if share > 0}

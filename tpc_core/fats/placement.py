"""From an analysis to a fat: where on the glycerol the acids sit."""

from dataclasses import replace

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.chemistry.composition import Composition
from tpc_core.errors import InputError, quoted
from tpc_core.fats.composition import AcidMoles, Fat, from_positions, from_tags


def fat_of(composition: Composition) -> Fat:
    name, notes = composition.name, list(map(str, composition.notes))
    if composition.acids:
        fat = from_positions(name, *_by_position(composition, notes))
    else:
        fat = from_tags(name, composition.tags.items())
    return replace(fat, notes=tuple(dict.fromkeys(notes)))


def _by_position(composition: Composition, notes: list[str]) -> list[AcidMoles]:
    name, moles = composition.name, composition.acids
    if moles.keys() >= {"sn1", "sn2", "sn3"}:
        notes.append("Each position is filled at random from its own acids.")
        return [moles["sn1"], moles["sn2"], moles["sn3"]]
    if moles.keys() in ({"sn2", "sn13"}, {"sn2", "all"}, {"sn2", "sn13", "all"}):
        notes.append("The acids are placed 1,3-random 2-random.")
        outer = moles.get("sn13") or _outer_acids(name, moles["all"], moles["sn2"], notes)
        return [outer, moles["sn2"], outer]
    if moles.keys() == {"all"}:
        notes.append(
            "The acids are placed at random, as after interesterification. Natural fats differ: give sn-2 too."
        )
        return [moles["all"]] * 3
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

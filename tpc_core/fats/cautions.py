"""What to tell the user about a curve. The figures come from the calibration's record."""

from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean

import pandas as pd

from tpc_core.errors import quoted
from tpc_core.fats.forms import FORM_LABELS, MIXED, TURNS_TO_BETA
from tpc_core.fats.melting.corrected import MARGIN_K
from tpc_core.fats.mixture import FROM_COMPOSITION, Caution, Mixture
from tpc_core.library.fats import published_misses, shipped_mixing
from tpc_core.models.window import SLIP_SFC
from tpc_core.text import listed


def likely_error() -> str:
    record = shipped_mixing()["record"]
    return (
        "Solid fat content is an equilibrium estimate. From composition alone, it was off by "
        f"{record['mean_error']:.1f} SFC points on average, and by {record['worst_error']:.0f} at worst. "
        f"That was on {len(record['errors'])} measured curves of palm, palm kernel and coconut fats in β′, each "
        "left out of the fit in turn. We have no such check for other fats, or for α and β. "
        f"The likely range moves the curve by {MARGIN_K} K each way, and adds that average error. It narrows as a "
        "fat comes near to one that was measured. It is a rule of thumb that comes from those same curves, and not a "
        "tested interval."
    )


def how_far_off(fats: Iterable[Mixture], polymorph: str) -> str:
    """Return the error that belongs to these fats' curves, by how they were made."""
    estimated = [fat for fat in fats if not ((match := fat.match_in(polymorph)) and match.is_measured)]
    if not estimated:
        return "Another sample of the same kind of fat may differ from the measured one."
    if any(fat.enzymatic for fat in estimated):
        misses = published_misses("%", is_enzymatic=True)
        return (
            f"This is an estimate. On {len(misses)} published values of enzymatic blends, it was too hard by "
            f"{fmean(misses):.1f} SFC points on average, and by {max(misses):.1f} at worst."
        )
    return (
        f"This is an estimate. On palm and lauric fats it was off by {shipped_mixing()['record']['mean_error']:.1f} "
        "SFC points on average, and other fats are unchecked."
    )


def slip_point_error(fats: Iterable[Mixture] = ()) -> str:
    misses = published_misses("°C", is_enzymatic := any(fat.enzymatic for fat in fats))
    return (
        f"The slip point is taken as the temperature at which {SLIP_SFC:g} % is solid. On {len(misses)} published "
        f"{'enzymatic ' * is_enzymatic}blends it was off by {fmean(misses):.1f} K on average, and by "
        f"{max(misses):.1f} K at worst."
    )


def heat_error() -> str:
    marks = [mark for mark in shipped_mixing()["landmarks"] if mark["unit"] == "J/g"]
    pairs = [f"{mark['estimate']:.0f} against {published_range(mark)} for {mark['fat']}" for mark in marks]
    return f"The total heat has few checks. Ours against the published, in J/g: {listed(pairs).replace('_', ' ')}."


def published_range(mark: Mapping[str, float]) -> str:
    return f"{mark['low']:g}" if mark["low"] == mark["high"] else f"{mark['low']:g} to {mark['high']:g}"


def warnings_of(fats: Iterable[Mixture], polymorphs: Sequence[str]) -> list[str]:
    """Return the warnings of fats in these polymorphs. Each names its fats, or those that they are made from."""
    names: dict[str, dict[str, None]] = {}
    for fat in fats:
        turning = [Caution(TURNS_TO_BETA, ingredient=fat.name)] * any(map(fat.turns_to_beta, polymorphs))
        for caution in (*fat.handed_down, *turning):
            names.setdefault(caution.text, {})[caution.ingredient] = None
    return [f"{listed(map(quoted, whose))}: {text}" for text, whose in names.items()]


def assumed(fats: Iterable[Mixture], polymorph: str, solids: Iterable[str]) -> list[str]:
    """Return what each fat's curve rests on. `solids` are the forms that they came out in."""
    names: dict[str, list[str]] = {}
    for fat, solid in zip(fats, solids, strict=True):
        form = "Each of its fats is in its own form." if solid == MIXED else f"It is in {FORM_LABELS[solid]}."
        basis = match.description if (match := fat.match_in(polymorph)) else FROM_COMPOSITION
        names.setdefault(f"{form} {basis}", []).append(quoted(fat.name))
    return [f"{listed(whose)}: {text}" for text, whose in names.items()]


def about_flags(curves: pd.DataFrame) -> list[str]:
    """Return the flags of `solid_fat_content`, as sentences about the fats that have them."""
    texts = {
        "by_analogy|extrapolated": "Many of its TAGs are unlike any that were measured, so the result is less sure.",
        "not_converged": "At some temperatures the calculation did not settle, so no value is given there.",
    }
    flagged = {text: curves["fat"][curves["flags"].str.contains(flags)].unique() for flags, text in texts.items()}
    return [f"{listed(names)}: {text}" for text, names in flagged.items() if len(names)]

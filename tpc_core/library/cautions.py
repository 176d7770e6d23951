"""What to tell the user about a curve. The figures come from the calibration's record."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from tpc_core.errors import quoted
from tpc_core.fats.definition import BuiltIn, Reaction
from tpc_core.fats.fat import Fat
from tpc_core.fats.forms import TURNS_TO_BETA
from tpc_core.fats.melting.solid_fat import MARGIN_K
from tpc_core.fats.mixing import shipped_mixing
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.window import SLIP_SFC
from tpc_core.wording import listed

WELL_OFF = 6  # SFC points, on average


def short_error() -> str:
    return (
        f"This is an estimate. On palm and lauric fats it was off by {shipped_mixing()['record']['mean_error']:.1f} "
        "SFC points on average, and other fats are unchecked."
    )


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


def slip_point_error() -> str:
    checks = [mark for mark in shipped_mixing()["blend_checks"] if mark["unit"] == "°C" and not mark["doubt"]]
    misses = [abs(mark["estimate"] - mark["low"]) for mark in checks]
    return (
        f"The slip point is taken as the temperature at which {SLIP_SFC:g} % is solid. On {len(misses)} published "
        f"blends it was off by {sum(misses) / len(misses):.1f} K on average, and by {max(misses):.1f} K at worst."
    )


def heat_error() -> str:
    marks = [mark for mark in shipped_mixing()["landmarks"] if mark["unit"] == "J/g"]
    pairs = [f"{mark['estimate']:.0f} against {published_range(mark)} for {mark['fat']}" for mark in marks]
    return f"The total heat has few checks. Ours against the published, in J/g: {listed(pairs).replace('_', ' ')}."


def known_faults(name: str) -> list[str]:
    """Return a sentence on how a built-in fat's curve from composition alone is known to be off, or none."""
    error = shipped_mixing()["record"]["errors"].get(name, 0)
    faults = [f"it misses its measured curve by {error:.0f} SFC points on average"] * (error > WELL_OFF)
    faults += [
        f"its {mark['what'].removesuffix(' (°C)')} is {mark['estimate']:.0f}, against {published_range(mark)} {unit}"
        for mark in shipped_mixing()["landmarks"]
        if mark["fat"] == name
        and mark["missed"]
        and (unit := mark["unit"]) in ("%", "°C")
        and "(%)" not in mark["what"]
    ]
    return [f"From composition alone, its curve is known to be off: {'; '.join(faults)}."] * bool(faults)


def published_range(mark: Mapping[str, float]) -> str:
    return f"{mark['low']:g}" if mark["low"] == mark["high"] else f"{mark['low']:g} to {mark['high']:g}"


def warnings_of(fats: Iterable[Fat], polymorphs: Sequence[str]) -> list[str]:
    return warnings_about((fat, polymorph) for fat in fats for polymorph in polymorphs)


def warnings_about(cases: Iterable[tuple[Fat, str]]) -> list[str]:
    """Return the warnings of fats in their polymorphs. Each names its fats, or those that they are made from."""
    names: dict[str, dict[str, None]] = {}
    for fat, polymorph in cases:
        for caution in fat.handed_down:
            names.setdefault(caution.text, {})[caution.ingredient] = None
        for name, measured in _measured_in(fat).items():
            if measured != polymorph:
                form = FORM_SYMBOLS[measured]
                text = f"The measured curve is followed in {form} only. Any other form comes from composition alone."
                names.setdefault(text, {})[name] = None
        if polymorph == "beta_prime" and fat.turns_to_beta:
            names.setdefault(TURNS_TO_BETA, {})[fat.name] = None
    return [f"{listed(map(quoted, whose))}: {text}" for text, whose in names.items()]


def _measured_in(fat: Fat) -> dict[str, str]:
    """Return the polymorph of each measured curve that a fat follows, by the name of the fat that was measured."""
    if fat.match and fat.match.is_measured:
        return {fat.name: fat.match.polymorph}
    found, sources = {}, {fat.defined} if fat.match else set()
    for each in reversed(fat.defined.lineage) if sources else ():
        if each not in sources:
            continue
        if each.curve:
            found[each.name] = each.curve.polymorph
        elif isinstance(each.origin, BuiltIn) and each.origin.matched:
            found[each.name] = "beta_prime"
        elif all(isinstance(step, Reaction) and step.conversion < 100 for step in each.then):
            sources.update(each.parents)
    return found


def about_flags(curves: pd.DataFrame) -> list[str]:
    """Return the flags of `solid_fat_content`, as sentences about the fats that have them."""
    texts = {
        "by_analogy|extrapolated": "Some TAGs are unlike any that were measured, so the result is less sure.",
        "not_converged": "At some temperatures the calculation did not settle, so no value is given there.",
    }
    flagged = {text: curves["fat"][curves["flags"].str.contains(flags)].unique() for flags, text in texts.items()}
    return [f"{listed(names)}: {text}" for text, names in flagged.items() if len(names)]

"""What to tell the user about a curve. The figures come from the calibration's record."""

from collections.abc import Iterable, Sequence

import pandas as pd

from tpc_core.errors import quoted
from tpc_core.fats.definition import BuiltIn
from tpc_core.fats.fat import Fat
from tpc_core.fats.melting.solid_fat import SLIP
from tpc_core.fats.mixing import shipped_mixing
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.wording import listed

WELL_OFF = 6  # SFC points, on average


def short_error() -> str:
    return (
        f"This is an estimate. On palm and kernel fats it was off by {shipped_mixing()['record']['mean_error']:.1f} "
        "SFC points on average, and other fats are unchecked."
    )


def likely_error() -> str:
    record = shipped_mixing()["record"]
    return (
        "Solid fat content is an equilibrium estimate. From composition alone, it was off by "
        f"{record['mean_error']:.1f} SFC points on average, and by {record['worst_error']:.0f} at worst. "
        f"That was on {len(record['errors'])} measured curves of palm and kernel fats in β′, each left out of the fit "
        "in turn. We have no such check for other fats, or for α and β. "
        f"The likely range moves the curve by {SLIP} K each way, and adds that average error. It is a rule of thumb "
        "that comes from those same curves, and not a tested interval."
    )


def heat_error() -> str:
    marks = [mark for mark in shipped_mixing()["landmarks"] if mark["unit"] == "J/g"]
    pairs = [f"{mark['estimate']:.0f} against {published_range(mark)} for {mark['fat']}" for mark in marks]
    return f"The total heat has few checks. Ours against the published, in J/g: {listed(pairs).replace('_', ' ')}."


def known_faults(name: str) -> list[str]:
    """Of a built-in fat's curve from composition alone."""
    faults = []
    if (error := shipped_mixing()["record"]["errors"].get(name, 0)) > WELL_OFF:
        faults.append(f"From composition alone, the curve is known to be off: by {error:.0f} SFC points on average.")
    misses = [
        f"{mark['what'].removesuffix(' (°C)')} is {mark['estimate']:.0f} {unit}, against {published_range(mark)} {unit}"
        for mark in shipped_mixing()["landmarks"]
        if mark["fat"] == name and mark["missed"] and (unit := mark["unit"]) in ("%", "°C")
    ]
    return [*faults, f"It misses published figures: its {'; its '.join(misses)}."] if misses else faults


def published_range(mark: dict[str, float]) -> str:
    return f"{mark['low']:g}" if mark["low"] == mark["high"] else f"{mark['low']:g} to {mark['high']:g}"


def warnings_of(fats: Iterable[Fat], polymorphs: Sequence[str]) -> list[str]:
    """Each once, with the names of the fats that it is about: these, or those that they are made from."""
    names: dict[str, dict[str, None]] = {}
    for fat in fats:
        for caution in fat.handed_down:
            names.setdefault(caution.text, {})[caution.ingredient] = None
        for name, polymorph in _measured_in(fat).items():
            if [polymorph] != list(polymorphs):
                form = FORM_SYMBOLS[polymorph]
                text = f"The measured curve is followed in {form} only. Any other form comes from composition alone."
                names.setdefault(text, {})[name] = None
    return [f"{listed(map(quoted, whose))}: {text}" for text, whose in names.items()]


def _measured_in(fat: Fat) -> dict[str, str]:
    """Return the polymorph of each measured curve that a fat follows, by the name of the fat that was measured."""
    if fat.match and fat.match.measured_c:
        return {fat.name: fat.match.polymorph}
    found, sources = {}, {fat.defined} if fat.match else set()
    for each in reversed(fat.defined.lineage) if sources else ():
        if each not in sources:
            continue
        if each.curve:
            found[each.name] = each.curve.polymorph
        elif isinstance(each.origin, BuiltIn) and each.origin.matched:
            found[each.name] = "beta_prime"
        elif not each.then:
            sources.update(each.parents)
    return found


def about_flags(curves: pd.DataFrame) -> list[str]:
    """The flags of `solid_fat_content`, as sentences about the fats that have them."""
    texts = {
        "by_analogy|extrapolated": "Some TAGs are unlike any that were measured, so the result is less sure.",
        "not_converged": "At some temperatures the calculation did not settle, so no value is given there.",
    }
    flagged = {text: curves["fat"][curves["flags"].str.contains(flags)].unique() for flags, text in texts.items()}
    return [f"{listed(names)}: {text}" for text, names in flagged.items() if len(names)]

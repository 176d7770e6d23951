"""What to tell the user about a curve. The figures come from the calibration's record."""

from collections.abc import Sequence

import pandas as pd

from tpc_core.fats.fat import Fat
from tpc_core.fats.mixing import shipped_mixing
from tpc_core.library.fats import LIBRARY, POSITIONS_UNKNOWN
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.wording import listed

WELL_OFF = 6  # SFC points, on average


def likely_error() -> str:
    record = shipped_mixing()["record"]
    return (
        "Solid fat content is an equilibrium estimate. From composition alone, it was off by "
        f"{record['mean_error']:.1f} SFC points on average, and by {record['worst_error']:.0f} at worst. "
        f"That was on {len(record['errors'])} measured curves of palm and kernel fats in β′, each left out of the fit "
        f"in turn. The likely range held {record['band_holds_percent']} % of their points. "
        "We have no such check for other fats, or for α and β."
    )


def known_faults(name: str, polymorph: str) -> list[str]:
    """Of a built-in fat's curve from composition alone."""
    listing, record, faults = LIBRARY[name], shipped_mixing()["record"], []
    if (error := record["errors"].get(name, 0)) > WELL_OFF:
        faults.append(f"From composition alone, the curve is known to be off: by {error:.0f} SFC points on average.")
    for mark in shipped_mixing()["landmarks"]:
        if mark["fat"] == name and mark["missed"] and not mark["what"].endswith("value"):
            what, unit = mark["what"].removesuffix(" (°C)"), "%" if mark["what"].startswith("SFC") else "°C"
            published = published_range(mark["low"], mark["high"])
            faults.append(
                f"The published {what} is {published} {unit}, but the estimate is {mark['estimate']:.0f} {unit}."
            )
    if name.startswith("cocoa_butter") and polymorph == "beta_prime":
        faults.append("Tempered chocolate is in the β form. Choose β to compare with it.")
    if listing.caution:
        faults.append(listing.caution)
    return [*faults, POSITIONS_UNKNOWN["animal"]] if listing.kind == "animal" else faults


def published_range(low: float, high: float) -> str:
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"


def about_matches(fat: Fat, polymorphs: Sequence[str]) -> list[str]:
    """Whether a fat's lines are matched, and where its match does not hold."""
    if not fat.match:
        return []
    form = FORM_SYMBOLS[fat.match.polymorph]
    if fat.match.polymorph not in polymorphs:
        return [f"Its measured curve is for {form}, so this result is from composition alone."]
    return [fat.match.description, *([f"This holds for {form} only."] if len(polymorphs) > 1 else [])]


def about_flags(curves: pd.DataFrame) -> list[str]:
    """The flags of `solid_fat_content`, as sentences about the fats that have them."""
    texts = {
        "by_analogy|extrapolated": "Some TAGs are unlike any that were measured, so the result is less sure.",
        "not_converged": "At some temperatures the calculation did not settle, so no value is given there.",
    }
    flagged = {text: curves["fat"][curves["flags"].str.contains(flags)].unique() for flags, text in texts.items()}
    return [f"{listed(names)}: {text}" for text, names in flagged.items() if len(names)]

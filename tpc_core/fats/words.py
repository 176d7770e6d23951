"""A definition as text: in sentences for a download, and as a table for the user to correct."""

from collections.abc import Iterable

from tpc_core.chemistry.notation import read_tag
from tpc_core.chemistry.shorthand import read_shorthand
from tpc_core.fats.definition import Analysis, BuiltIn, Definition
from tpc_core.fats.forms import FORM_LABELS
from tpc_core.wording import listed


def in_words(fats: Iterable[Definition], with_prices: bool = True) -> list[str]:
    """Return a sentence for each of these fats, and for all that they are made from."""
    sentences = []
    for fat in dict.fromkeys(each for last in fats for each in reversed(last.lineage)):
        points = [f"{sfc:g} % at {celsius:g} °C" for celsius, sfc in fat.curve.points] if fat.curve else []
        curve = f" Its measured curve is {listed(points, most=100)}." if points else ""
        price = f" Its price is {fat.price:.10g}." if with_prices and fat.price is not None else ""
        sentences.append(f"{fat.name}: {fat.description}{_details(fat.origin)}.{curve}{price}")
    return sentences


def what_changes(old: Definition, new: Definition) -> str:
    """Return in a few words how a fat differs from the one that it replaces."""
    changes = []
    if (new.origin, new.description) != (old.origin, old.description):
        is_analysis = isinstance(new.origin, Analysis)
        changes.append("It gets the new analysis." if is_analysis else f"It becomes {new.description}.")
    if new.price != old.price:
        before, after = ("none" if price is None else f"{price:.10g}" for price in (old.price, new.price))
        changes.append(f"Its price goes from {before} to {after}.")
    if new.curve and new.curve != old.curve:
        changes.append(f"It follows the new curve, in {FORM_LABELS[new.curve.polymorph]}.")
    elif old.curve and not new.curve:
        changes.append("Its measured curve is dropped.")
    return " ".join(changes) or "Nothing."


def _details(origin: object) -> str:
    if isinstance(origin, Analysis):
        amounts = [
            *origin.tags,
            *((acid if at == "all" else f"{acid} at {at}", moles) for at, acid, moles in origin.acids),
        ]
        placed = f", with the placement “{origin.placement}”" if origin.lacks_positions else ""
        return f" ({listed((f'{label} {100 * moles:.3g}' for label, moles in amounts), most=100)}, in mole %){placed}"
    return ", matched to its measured curve" if isinstance(origin, BuiltIn) and origin.matched else ""


def analysis_as_table(analysis: Analysis) -> str:
    """Return an analysis as a lab writes it, by mass. It is read back the same, to the fourth decimal."""
    rows = [(at, label, moles * read_shorthand(label).molar_mass) for at, label, moles in analysis.acids]
    rows += [("", label, moles * read_tag(label).tags[0].molar_mass) for label, moles in analysis.tags]
    totals = {at: sum(mass for place, _, mass in rows if place == at) or 1 for at, _, _ in rows}
    has_positions = bool(analysis.acids) and not analysis.lacks_positions
    lines = [["TAG" if analysis.tags else "fatty acid", *["position"] * has_positions, "mass %"]]
    lines += [[label, *[at] * has_positions, f"{round(100 * mass / totals[at], 4):g}"] for at, label, mass in rows]
    return "\n".join(map("\t".join, lines))

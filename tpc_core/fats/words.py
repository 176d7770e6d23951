"""A definition as text: in sentences for a download, and as a table for the user to correct."""

from collections.abc import Iterable

from tpc_core.chemistry.notation import read_tag
from tpc_core.chemistry.shorthand import read_shorthand
from tpc_core.fats.definition import Analysis, BuiltIn, Definition, done, steps
from tpc_core.fats.forms import FORM_LABELS
from tpc_core.fats.product import Product
from tpc_core.fats.recipes.composition import sides_of
from tpc_core.text import listed


def in_words(fats: Iterable[Definition], with_prices: bool = True) -> list[str]:
    """Return a sentence for each of these fats, and for all that they are made from."""
    sentences = []
    for fat in dict.fromkeys(each for last in fats for each in reversed(last.lineage)):
        curve = f" Its measured curve is {points_in_words(fat.curve.points)}." if fat.curve else ""
        price = f" Its price is {fat.price:.10g}." if with_prices and fat.price is not None else ""
        sentences.append(f"{fat.name}: {fat.description}{_details(fat.origin)}.{curve}{price}")
    return sentences


def given_values(fat: Definition) -> dict[str, str]:
    """Return what the user gave for a fat, by the names of its fields."""
    values = {"Made from": made_of(fat), "Iodine value": fat.iodine_value, "Price": fat.price}
    values["Polymorph"] = FORM_LABELS.get(fat.named_form)
    for celsius, sfc in fat.curve.points if fat.curve else ():
        field = f"SFC at {celsius:g} °C"
        values[field] = f"{values[field]} and {sfc:g}" if field in values else f"{sfc:g}"
    return {
        field: each if isinstance(each, str) else f"{each:.10g}" for field, each in values.items() if each is not None
    }


def made_of(fat: Definition) -> str:
    if fat.is_specified:
        return fat.parents[0].name + " (built-in)" * (
            isinstance(fat.parents[0].origin, BuiltIn) and not fat.parents[0].id
        )
    return fat.description + _details(fat.origin)


def points_in_words(points: Iterable[tuple[float, float]]) -> str:
    return listed((f"{sfc:g} % at {celsius:g} °C" for celsius, sfc in points), most=100)


def record_in_words(record: Definition | Product) -> str:
    """Return all that the user gave for a trial or a product."""
    if isinstance(record, Definition):
        assert record.curve
        confirmed = ", confirmed" * bool(record.curve.confirmed)
        return f"{record.description}: {points_in_words(record.curve.points)}{confirmed}"
    fats = [f"{each.percent:g} % {each.name} ({each.lowest:g} to {each.highest:g})" for each in record.fats]
    window = [f"{least:g} to {most:g} % solid at {celsius:g} °C" for celsius, least, most in record.window]
    ends = {
        "slip point from": record.slip_point[0],
        "slip point to": record.slip_point[1],
        "margin": record.margin,
    }
    limits = [f"{name} {end:g}" for name, end in ends.items() if end is not None]
    process = map(done, steps(False, record.reaction))
    return ", ".join(
        [*fats, *process, *window, *limits, *map(str, sides_of(record.limits)), f"in {FORM_LABELS[record.polymorph]}"]
    )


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

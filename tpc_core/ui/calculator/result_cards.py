"""The calculator's numbers as one piece of HTML, which the browser draws far sooner than a widget for each."""

from collections.abc import Sequence
from html import escape
from math import isnan

from tpc_core.api.lab import has_lab_table, measurements_on_file
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.library.measurements import ABOUT_DOUBTS, SMALL_TABLE
from tpc_core.models.best_terms import stable_forms
from tpc_core.models.estimate import Estimate, estimate
from tpc_core.models.flags import sentences, why_2017_differs
from tpc_core.models.measurements import MEASURED_FORMS, UNSTATED, Measurement
from tpc_core.models.parameters import FORM_SYMBOLS, POLYMORPHS
from tpc_core.models.registry import get_model
from tpc_core.models.structure import enthalpy_parts, has_structure, packing
from tpc_core.paths import citation
from tpc_core.plots.style import model_marker
from tpc_core.ui.text import MOST_CAUTIONS, small_table, trust_title
from tpc_core.units import Units, reading


def result_cards(
    results: Sequence[Estimate], forms: list[int], units: Units, letters: str | None, warning: str = ""
) -> str:
    """Return the cards.

    Unless the user chose `letters`, the heading has a code only if no alphabet reads it in another way.
    """
    tag = results[0].chains.tags[0]
    code = f"{tag.code(letters)} · " if tag.code(letters) != tag.label else ""
    stable = FORM_SYMBOLS[POLYMORPHS[stable_forms(results[0].chains)[0]]]
    parts = [
        f"<h2 id='results'>3 · Results</h2><p><b>{code}{tag.name}</b> · {tag.label} · "
        f'<span class="whole">Its stable form is probably <b>{stable}</b></span></p>'
    ]
    above = [f'<p class="note">{escape(warning)}</p>'] * bool(warning)
    cards = "".join(_card(result, forms, units) for result in results)
    notes = [*above, *(f'<p class="note">{escape(text)}</p>' for text in cautions_of(results, forms, units))]
    parts += [*above, f'<div class="{"cards several" if len(forms) > 1 else "cards"}" aria-live="polite">{cards}</div>']
    parts += [*notes[len(above) : MOST_CAUTIONS], _measured(tag, forms, units)]
    if more := "".join(notes[MOST_CAUTIONS:]):
        parts.append(f'<details class="structure"><summary>{trust_title(notes)}</summary>{more}</details>')
    parts += [_structure(result, forms, units) for result in results if has_structure(result)]
    return "".join(parts)


def cautions_of(results: Sequence[Estimate], forms: list[int], units: Units) -> list[str]:
    """Return each caution once, under the names of its models. Those on the first model come first."""
    said = sorted(sentences(results, forms, units).items(), key=lambda each: results[0].model.label not in each[1])
    caveats = filter(None, (result.model.entry.caveat for result in results))
    return [*(f"{', '.join(labels)}: {text}" for text, labels in said), *caveats]


def short_answer(best: Estimate, forms: list[int], units: Units) -> str:
    """Return the best estimate in a line for each form."""
    lines = [
        f"{FORM_SYMBOLS[POLYMORPHS[form]]} <b>{_melting_point(best, form, units)}</b> "
        f'<span class="quiet whole">{_details(best, form, units)[0]}</span>'
        for form in forms
    ]
    return "<br>".join(["Best estimate of the melting point", *lines])


def _melting_point(result: Estimate, form: int, units: Units) -> str:
    tm = result.tm_c[form, 0]
    return reading(tm) if isnan(tm) else f"{reading(units.from_celsius(tm))} {units.degrees}"


def _card(result: Estimate, forms: list[int], units: Units) -> str:
    name, title = result.model.name, escape(result.model.label)
    lines = [f"<b>{title} melting point</b>" if result.model.entry.takes_pairs else f"<b>{title}</b>"]
    for form in forms:
        lines.append(
            f'<div class="melts"><span class="form">{FORM_SYMBOLS[POLYMORPHS[form]]}</span> '
            f'<span class="big">{_melting_point(result, form, units)}</span></div>'
            f'<div class="quiet">{"<br>".join(_details(result, form, units))}{_in_2017(result, form, units)}</div>'
        )
    colour = model_marker(name)["color"]
    return f'<div class="card" data-model="{escape(name)}" style="border-top-color:{colour}">{"".join(lines)}</div>'


def _details(result: Estimate, form: int, units: Units) -> list[str]:
    """Return the short lines under a melting point."""
    details = []
    if result.has_interval:
        low, high = (reading(units.from_celsius(limit[form, 0])) for limit in result.interval_c)
        details.append(f"90 %: {low} to {high} {units.degrees}")
    enthalpies, mass = (result.dh_kj_mol, *result.interval_kj_mol), result.chains.molar_mass[0]
    dh, least, most = (units.from_kj_mol(values[form, 0], mass) for values in enthalpies)
    interval = "" if isnan(most) else f' <span class="whole" title="90 % interval">({least:.0f} to {most:.0f})</span>'
    if not isnan(dh):
        details.append(f"ΔH {reading(dh)} {units.energy}{interval}")
    if not isnan(ds := result.ds_j_mol_k[form, 0]):
        details.append(f"ΔS {reading(ds)} J/(mol K)")
    return details


def _in_2017(result: Estimate, form: int, units: Units) -> str:
    """Return what the 2017 program prints for [a] or [b], wherever that is another number."""
    if not result.model.entry.takes_pairs:
        return ""
    mirrored = estimate(result.chains, get_model(result.model.name, "published"))
    ours, theirs = (
        [_melting_point(each, form, units), *_details(each, form, units)[:1]] for each in (result, mirrored)
    )
    if not (others := [text for text in theirs if text not in ours]):
        return ""
    cause = escape(why_2017_differs(result, mirrored))
    return f'<div class="mirror">2017 program: <span class="whole">{", ".join(others)}</span>. It {cause}.</div>'


def _structure(result: Estimate, forms: list[int], units: Units) -> str:
    """Return the crystal's structure. It stands under the cards, because it would stretch the rows that they share."""
    stackings, shapes = zip(*(packing(result, form) for form in forms), strict=True)
    parts = [enthalpy_parts(result, form, units) for form in forms]
    rows = [["Stacking", *stackings], ["Shape of the molecule", *shapes]]
    rows += [[f"ΔH from the {part}, {units.energy}", *(of_form[part] for of_form in parts)] for part in parts[0]]
    table = small_table("Polymorph", [FORM_SYMBOLS[POLYMORPHS[form]] for form in forms], rows)
    summary = f"{escape(result.model.label)}: the stacking, and the parts of ΔH"
    return f'<details class="quiet structure"><summary>{summary}</summary>{table}</details>'


def _measured(tag: Triglyceride, forms: list[int], units: Units) -> str:
    rows = measurements_on_file().by_tag.get(tag.species, [])
    small_table_remark = "" if has_lab_table() else SMALL_TABLE
    if not rows:
        return f'<p class="quiet">We have no measurement of this triglyceride. {small_table_remark}</p>'
    shown = [*(POLYMORPHS[form] for form in forms), UNSTATED]
    lines = []
    for form in MEASURED_FORMS:
        trusted = [row for row in rows if row.polymorph == form and not row.doubt]
        if trusted and (form in shown or not any(row.polymorph in shown for row in rows)):
            tm, dh = (measurements_on_file().value(tag, (form,), quantity) for quantity in ("tm_c", "dh_kj_mol"))
            count = len({row.source for row in trusted})
            sources = _short_source(trusted[0]) if count == 1 else f"{count} sources"
            lines.append(f"<b>{_values(trusted[0]._replace(tm_c=tm, dh_kj_mol=dh), units)}</b> ({sources})")
    lines += [
        f"{_values(row, units)} ({_short_source(row)}) is doubtful: {escape(row.doubt)}" for row in rows if row.doubt
    ]
    details = [
        ". ".join(filter(None, (_values(row, units), row.subform, row.note, citation(row.source)))) for row in rows
    ]
    details.append(
        "Repeated measurements are averaged. If a source does not state the form, compare its value with the highest "
        f"melting point of a model. {small_table_remark}"
    )
    if any(row.doubt for row in rows):
        details.append(ABOUT_DOUBTS)
    return (
        f'<div class="note measured">Measured: {" · ".join(lines)}<details class="quiet">'
        f"<summary>All values and sources</summary><p>{'</p><p>'.join(map(escape, details))}</p></details></div>"
    )


def _values(row: Measurement, units: Units) -> str:
    parts = [] if row.tm_c is None else [f"{reading(units.from_celsius(row.tm_c))} {units.degrees}"]
    if row.dh_kj_mol is not None:
        parts.append(f"ΔH {reading(units.from_kj_mol(row.dh_kj_mol, row.tag.molar_mass))} {units.energy}")
    return f"{FORM_SYMBOLS.get(row.polymorph, 'form not stated')} {', '.join(parts)}"


def _short_source(row: Measurement) -> str:
    """Return the citation up to its first comma: an author, a handbook, or the start of a title."""
    first = citation(row.source).split(", ")[0].split(" (read")[0]
    return escape(first if len(first) < 40 else first[:36].rsplit(" ", 1)[0] + "…")

"""The calculator's numbers as one piece of HTML, which the browser draws far sooner than a widget for each."""

from collections.abc import Sequence
from html import escape

from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.models.estimate import Estimate
from tpc_core.models.flags import sentences
from tpc_core.models.measurements import MEASURED_FORMS, UNSTATED, Measurement
from tpc_core.models.parameters import FORM_SYMBOLS, POLYMORPHS
from tpc_core.models.registry import RECONSTRUCTION
from tpc_core.models.structure import structure
from tpc_core.plots.style import model_marker
from tpc_core.tables.on_file import SMALL_TABLE, citations, measurements_on_file
from tpc_core.units import Units, reading


def result_cards(results: Sequence[Estimate], forms: list[int], units: Units, letters: str, warning: str = "") -> str:
    tag = results[0].chains.tags[0]
    code = f"{tag.code(letters)} · " if tag.code(letters) != tag.label else ""
    notes = [
        f"<b>{escape(', '.join(labels))}</b>: {escape(text)}" for text, labels in sentences(results, forms).items()
    ]
    notes += [RECONSTRUCTION] * any(result.model.name == "configurational" for result in results)
    return (
        f"<h2 id='results'>3 · Results</h2><p><b>{code}{tag.name}</b> · {tag.label}</p>"
        + f'<p class="note">{escape(warning)}</p>' * bool(warning)
        + f'<div class="cards{" several" * (len(forms) > 1)}" aria-live="polite">'
        + "".join(_card(result, forms, units) for result in results)
        + "</div>"
        + "".join(f'<p class="note">{note}</p>' for note in notes)
        + _measured(tag, forms, units)
    )


def _card(result: Estimate, forms: list[int], units: Units) -> str:
    name, mass = result.model.name, result.chains.molar_mass[0]
    title = escape(result.model.label) + (" melting point" if name.startswith("tpc-") else "")
    lines = [f"<b>{title}</b>"]
    for form in forms:
        tm, dh = units.from_celsius(result.tm_c[form, 0]), units.from_kj_mol(result.dh_kj_mol[form, 0], mass)
        details = [f"ΔH {reading(dh)} {units.energy}", f"ΔS {reading(result.ds_j_mol_k[form, 0])} J/(mol K)"]
        if "half_width" in result.terms:
            low, high = (reading(units.from_celsius(limit[form, 0])) for limit in result.interval_c)
            details.insert(0, f"90 %: {low} to {high} {units.degrees}")
        details += structure(result, form, units)
        lines.append(
            f'<div><span class="form">{FORM_SYMBOLS[POLYMORPHS[form]]}</span> '
            f'<span class="big">{reading(tm)} {units.degrees}</span></div>'
            f'<div class="quiet">{"<br>".join(details)}</div>'
        )
    colour = model_marker(name)["color"]
    return f'<div class="card" data-model="{escape(name)}" style="border-top-color:{colour}">{"".join(lines)}</div>'


def _measured(tag: Triglyceride, forms: list[int], units: Units) -> str:
    rows = measurements_on_file().by_tag.get(tag.species, [])
    if not rows:
        return f'<p class="quiet">No measurement of this TAG is on file. {SMALL_TABLE}</p>'
    shown = [*(POLYMORPHS[form] for form in forms), UNSTATED]
    lines = []
    for form in MEASURED_FORMS:
        trusted = [row for row in rows if row.polymorph == form and not row.doubt]
        if trusted and (form in shown or not any(row.polymorph in shown for row in rows)):
            tm, dh = (measurements_on_file().value(tag, (form,), quantity) for quantity in ("tm_c", "dh_kj_mol"))
            sources = "; ".join(dict.fromkeys(_short_source(row) for row in trusted))
            lines.append(f"<b>{_values(trusted[0]._replace(tm_c=tm, dh_kj_mol=dh), units)}</b> ({sources})")
    lines += [
        f"{_values(row, units)} ({_short_source(row)}) is doubted: {escape(row.doubt)}" for row in rows if row.doubt
    ]
    details = [
        ". ".join(filter(None, (_values(row, units), row.subform, row.note, citations()[row.source]))) for row in rows
    ]
    details.append(
        "Repeats are averaged. Compare a value of unstated form with a model's highest melting point. "
        f"Doubts are model-labelled. {SMALL_TABLE}"
    )
    return (
        f'<div class="note measured">Measured: {" · ".join(lines)}<details class="quiet">'
        f"<summary>All values and sources</summary><p>{'</p><p>'.join(map(escape, details))}</p></details></div>"
    )


def _values(row: Measurement, units: Units) -> str:
    parts = [] if row.tm_c is None else [f"{reading(units.from_celsius(row.tm_c))} {units.degrees}"]
    if row.dh_kj_mol is not None:
        parts.append(f"ΔH {reading(units.from_kj_mol(row.dh_kj_mol, row.tag.molar_mass))} {units.energy}")
    return f"{FORM_SYMBOLS.get(row.polymorph, 'form unstated')} {', '.join(parts)}"


def _short_source(row: Measurement) -> str:
    """The citation up to its first comma: an author, a handbook, or the start of a title."""
    first = citations()[row.source].split(",")[0].split(" (read")[0]
    return escape(first if len(first) < 40 else first[:36].rsplit(" ", 1)[0] + "…")

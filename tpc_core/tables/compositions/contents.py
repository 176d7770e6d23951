"""The second half of the guess for a composition, which looks at every entry."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from tpc_core.chemistry.notation import choose, resolve
from tpc_core.errors import InputError, quoted
from tpc_core.progress import Progress, stage
from tpc_core.tables.compositions.classes import as_class, without_classes
from tpc_core.tables.compositions.isomer_sums import without_isomer_sums
from tpc_core.tables.compositions.peaks import (
    Peak,
    Verdicts,
    check_class_totals,
    without_combinations,
    without_other_things,
    without_unusable,
)
from tpc_core.tables.compositions.standards import named_standards, standard_rows
from tpc_core.tables.entries import Entry, entries_of
from tpc_core.tables.letters import alphabet_for, decide_letters
from tpc_core.tables.names import Part, is_standard, spell_peak
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import decimal_mark, is_two_faced, lenient
from tpc_core.tables.plan import Plan, Table
from tpc_core.wording import listed

SCALES = {"mg": 1e-3, "µg": 1e-6}
_USUAL_STANDARDS = {f"{carbons}:0" for carbons in (11, 13, 15, 17, 19, 21, 23)}


def judge_contents(table: Table, progress: Progress) -> None:
    plan = table.plan
    entries = entries_of(table, stage(progress, 0, 0.2))
    _decide_decimal(table, entries)
    spelt = spell_names(entries, plan, stage(progress, 0.2, 0.6))
    _decide_letters(plan, entries, spelt)
    molecules = {name: [] if isinstance(found, InputError) else found for name, found in resolved(spelt, plan).items()}
    if plan.questions:
        return
    verdicts, marked, sizes = Verdicts(table), standard_rows(table), named_standards(table)
    analyses = _peaks(table, entries, molecules)
    for done, peaks in enumerate(analyses):
        progress(0.6 + 0.4 * done / len(analyses))
        if plan.names == "acid":
            check_class_totals(peaks, verdicts)
        peaks = without_other_things(peaks, verdicts, marked, sizes)
        peaks = without_combinations(peaks, verdicts)
        peaks = (without_classes if plan.names == "tag" else without_isomer_sums)(peaks, verdicts)
        peaks = without_unusable(peaks, verdicts)
        _check_repeats(peaks, verdicts)
        _check_for_a_standard(peaks, verdicts)
    verdicts.record()


def spell_names(entries: Sequence[Entry], plan: Plan, progress: Progress) -> dict[str, list[Part] | InputError]:
    names = dict.fromkeys(entry.name for entry in entries)
    spelt: dict[str, list[Part] | InputError] = {}
    for done, name in enumerate(names):
        try:
            spelt[name] = spell_peak(name, plan.names, plan.letters)
        except InputError as error:
            spelt[name] = InputError(str(error))  # without the traceback, which is large
        if done % 200 == 0:
            progress(done / len(names))
    return spelt


def resolved(spelt: dict[str, list[Part] | InputError], plan: Plan) -> dict[str, list[Any] | InputError]:
    """For each name the TAGs or acids in its peak, or why it has none."""
    molecules: dict[str, list[Any] | InputError] = {}
    for name, parts in spelt.items():
        try:
            molecules[name] = (
                parts if isinstance(parts, InputError) else [m for p in parts for m in _molecules(p, plan)]
            )
        except InputError as error:
            molecules[name] = error
    return molecules


def _molecules(part: Part, plan: Plan) -> Sequence[Any]:
    alphabet = alphabet_for(part, plan)
    return resolve(part.spelling, alphabet).tags if part.spelling else [choose(part.text, part.meanings, alphabet)]


def _decide_decimal(table: Table, entries: Sequence[Entry]) -> None:
    """Is 48,100 a percentage or a peak area? The sum tells, or another number, or else the user."""
    plan = table.plan
    doubtful = [entry for entry in entries if is_two_faced(entry.text)]
    if table.grid.sheet and not any(entry.text.endswith("0") for entry in doubtful):  # a workbook's own numbers
        doubtful = [entry for entry in doubtful if "," in entry.text]
    if plan.decimal or not doubtful:
        return
    example = doubtful[0].text
    mark, other = ("comma", "point") if "," in example else ("point", "comma")
    texts = [entry.text for entry in entries if (entry.fat, entry.position) == (doubtful[0].fat, doubtful[0].position)]
    shown = {decimal_mark(entry.text) for entry in entries} - {""}
    values = [lenient(text) for text in texts]
    whole = [value for text, value in zip(texts, values, strict=True) if text.isdigit() and value]
    slack = 5 if plan.are_percentages else 1
    if mark in shown or abs(sum(values) - 100) <= slack or not (shown or whole):
        return
    if shown == {other}:
        plan.decimal = other
        plan.notes.append(Note("assumed", f"The {mark} in numbers such as {example} was taken to mark thousands."))
    elif mark == "comma" or max(whole) > 100 or sum(values) > 110 or not plan.are_percentages:
        thousands, fraction = example.replace(",", "").replace(".", ""), example.replace(",", ".").rstrip("0")
        plan.ask(
            f"Does the {mark} in {quoted(example)} mark thousands, or is it a decimal {mark}?",
            Answer(f"Thousands: it is {thousands}", {"decimal": other}),
            Answer(f"Decimal: it is {fraction.rstrip('.')}", {"decimal": mark}),
        )


def _decide_letters(plan: Plan, entries: Sequence[Entry], spelt: dict[str, list[Part] | InputError]) -> None:
    parts = {name: found for name, found in spelt.items() if isinstance(found, list) and not is_standard(name)}
    weights: dict[str, float] = defaultdict(float)
    for entry in entries:
        for part in parts.get(entry.name, ()):
            weights[part.text] += lenient(entry.text, plan.decimal)
    molecules = [
        part for name, found in parts.items() for part in found if as_class(name) in (None, "SSS") or plan.letters
    ]
    decide_letters(plan, molecules, weights)


def _peaks(table: Table, entries: Sequence[Entry], molecules: dict[str, list[Any]]) -> list[list[Peak]]:
    """Those of each fat, at each position."""
    grouped: dict[tuple[str, str], dict[object, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries:
        place = entry.row if table.plan.direction == "down" else (entry.row, entry.column.index)
        grouped[entry.fat, entry.position][place].append(entry)

    def peak(found: list[Entry]) -> Peak:
        amount = sum(each.weight * SCALES.get(each.unit, 1) * lenient(each.text, table.plan.decimal) for each in found)
        return Peak(found, found[0].name, molecules[found[0].name], amount)

    return [[peak(found) for found in analysis.values()] for analysis in grouped.values()]


def _check_repeats(peaks: Sequence[Peak], verdicts: Verdicts) -> None:
    """Several samples, one under the other, must not be added up into one fat."""
    counts = Counter(peak.name for peak in peaks)
    seen, again = set(), []
    for peak in peaks:
        if peak.name in seen and not verdicts.is_kept(peak):
            again.append(peak)
        seen.add(peak.name)
    total, repeated = sum(peak.amount for peak in peaks), sum(peak.amount for peak in again)
    if len({peak.name for peak in again}) > 1 and repeated > 0.2 * total and not 90 <= total <= 110:
        names = listed((quoted(name) for name, count in counts.items() if count > 1), most=3)
        verdicts.ask(
            f"{names} come more than once in {quoted(peaks[0].entries[0].fat)}. If these are several samples, put "
            "each sample's name in a column with the heading fat, or give each sample its own column.",
            again,
            leave="Use the first of each only",
            keep="Add them up",
        )


def _check_for_a_standard(peaks: Sequence[Peak], verdicts: Verdicts) -> None:
    total, notes = sum(peak.amount for peak in peaks), verdicts.table.plan.notes
    for peak in peaks:
        if peak.molecules[0].label in _USUAL_STANDARDS and peak.amount > 0.05 * total and not verdicts.is_kept(peak):
            text = f"Natural fats have little {peak.molecules[0].label}. If it is your internal standard, leave it out."
            if Note("warning", text) not in notes:
                notes.append(Note("warning", text))

"""The second half of the guess for a composition, which looks at every entry of the chosen fats."""

from collections import defaultdict
from collections.abc import Sequence

from tpc_core.errors import quoted
from tpc_core.progress import report
from tpc_core.tables.choice import choose_fats
from tpc_core.tables.compositions.classes import as_class, without_classes
from tpc_core.tables.compositions.isomer_sums import without_isomer_sums
from tpc_core.tables.compositions.peaks import Peak, Spelt, Verdicts, analyses_of, answer, spell_names
from tpc_core.tables.compositions.standards import named_standards, standard_rows
from tpc_core.tables.compositions.surplus import (
    MOST_UNUSABLE,
    check_class_totals,
    without_combinations,
    without_other_things,
    without_unusable,
)
from tpc_core.tables.entries import Entry, entries_of, fats_in
from tpc_core.tables.letters import decide_letters, read_legend
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import decimal_mark, is_two_faced, lenient
from tpc_core.tables.peak_names import FREE_ACID, free_acids, is_standard
from tpc_core.tables.plan import LeftOut, Plan, Table
from tpc_core.text import listed

_USUAL_STANDARDS = {f"{carbons}:0" for carbons in (11, 13, 15, 17, 19, 21, 23)}
_LISTED_PROBLEMS, _IN_EVERY_FAT = 10, ("16:0", "18:1")


def sort_out_peaks(table: Table) -> None:
    plan = table.plan
    choose_fats(plan, fats_in(table))
    if plan.fats and not plan.chosen:
        return
    read_legend(table)
    entries = entries_of(table)
    entries = _without_free_acids(table, entries)
    plan.chosen_rows = {entry.row for entry in entries if plan.only}
    _decide_decimal(table, entries)
    spelt = spell_names(entries, plan)
    _decide_letters(plan, entries, spelt)
    if plan.questions:
        return
    verdicts, marked, sizes = Verdicts(table), standard_rows(table), named_standards(table)
    analyses, fats = analyses_of(table, entries, spelt), defaultdict(list)
    for done, peaks in enumerate(analyses):
        report(done / len(analyses))
        fat, remainders = peaks[0].fat, [peak for peak in peaks if peak.is_remainder]
        if plan.names == "acid":
            check_class_totals(peaks, verdicts)
        peaks = without_other_things([peak for peak in peaks if not peak.is_remainder], verdicts, marked, sizes)
        peaks = without_combinations(peaks, verdicts)
        peaks = (without_classes if plan.names == "tag" else without_isomer_sums)(peaks, verdicts)
        peaks = without_unusable(peaks + remainders, verdicts)
        _check_repeats(peaks, verdicts)
        _check_for_a_standard(peaks, verdicts)
        peaks = _with_gaps_named(peaks, plan)
        fats[fat].append(peaks)
    verdicts.record()
    _set_aside_bad_fats(table, fats)


def _without_free_acids(table: Table, entries: list[Entry]) -> list[Entry]:
    plan = table.plan
    headings = [column.heading for column in plan.columns] * (plan.direction == "across")
    free = free_acids({plan.meant(entry.name) for entry in entries} | set(headings)) if plan.names == "tag" else set()
    others = [
        e
        for e in entries
        if e.name in free and e.row not in plan.must_count and not (headings and e.column.is_corrected)
    ]
    if names := list(dict.fromkeys(quoted(entry.name) for entry in others)):
        plan.left_out += [LeftOut(entry.row, FREE_ACID, entry.column.index) for entry in others]
        plan.notes.append(
            Note("warning", f"{listed(names)} {'was' if len(names) == 1 else 'were'} left out: {FREE_ACID}.")
        )
    return entries_of(table) if others else entries


def _set_aside_bad_fats(table: Table, fats: dict[str, list[list[Peak]]]) -> None:
    """Set aside the fats that cannot be read.

    One fat that cannot be read does not spoil the others. If none can be read, the user is asked.
    """
    plan = table.plan
    peaks = {fat: [peak for analysis in analyses for peak in analysis] for fat, analyses in fats.items()}
    faulty = {fat: [peak for peak in found if peak.problem] for fat, found in peaks.items()}
    bad = [fat for fat in fats if faulty[fat] or not any(peak.amount for peak in peaks[fat])]
    everything = [peak for found in faulty.values() for peak in found]
    plan.unknown_names += list(dict.fromkeys(peak.entries[0].name for peak in everything if not peak.molecules))
    if len(bad) == len(fats) and everything:
        return _refuse(table, everything, [analysis for analyses in fats.values() for analysis in analyses])
    for fat in bad:
        cause = _told(plan, faulty[fat][0]) if faulty[fat] else "It has no amount above zero."
        plan.notes.append(Note("warning", f"The fat {quoted(fat)} was left out. {cause}"))
        reason = "its fat cannot be read" if faulty[fat] else "its fat has no amounts"
        plan.left_out += [LeftOut(e.row, reason, e.column.index) for peak in peaks[fat] for e in peak.entries]
    return None


def _told(plan: Plan, peak: Peak) -> str:
    entry = peak.entries[0]
    return f"Row {entry.row}{'' if plan.direction == 'down' else f', column {entry.column.number}'}: {peak.problem}"


def _refuse(table: Table, faulty: Sequence[Peak], analyses: Sequence[Sequence[Peak]]) -> None:
    """Refuse a peak. Leaving a peak out is offered only where it cannot be a main part of any fat."""
    main = set()
    for peaks in analyses:
        total = sum(peak.amount for peak in peaks if not peak.problem)
        if not (95 <= total <= 105 and table.plan.are_percentages):
            main |= {p.name for p in peaks if p.amount > MOST_UNUSABLE * total or (p.molecules and p.problem)} - {""}
    lines = list(dict.fromkeys(_told(table.plan, peak) for peak in faulty))
    if len(lines) > _LISTED_PROBLEMS:
        lines[_LISTED_PROBLEMS:] = [f"These are the first {_LISTED_PROBLEMS} of {len(lines):,} problems."]
    names = list(filter(None, table.plan.unknown_names))
    lines.append(f"Correct this in the table{', or say what a name means' if names else ''}.")
    answers = [Answer("", {"names": {" ".join(name.split()): "MEANING"}}) for name in names[:1]]
    if minor := [peak.entries[0] for peak in faulty if peak.name not in main]:
        label = "Leave it out" if len(minor) == len(faulty) else "Leave out the small ones"
        answers.append(answer(table, minor, label))
    table.plan.ask("\n".join(lines), *answers)


def _decide_decimal(table: Table, entries: Sequence[Entry]) -> None:
    """Decide the decimal mark.

    Is 48,100 a percentage or a peak area? The sum tells, or another number, or else the user.
    """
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


def _decide_letters(plan: Plan, entries: Sequence[Entry], spelt: Spelt) -> None:
    parts = {name: found for name, found in spelt.items() if isinstance(found, list) and not is_standard(name)}
    weights: dict[str, float] = defaultdict(float)
    for entry in entries:
        for part in parts.get(entry.name, ()):
            weights[part.text] += lenient(entry.text, plan.decimal)
    molecules = [
        part for name, found in parts.items() for part in found if as_class(name) in (None, "SSS") or plan.letters
    ]
    decide_letters(plan, molecules, weights)


def _check_repeats(peaks: Sequence[Peak], verdicts: Verdicts) -> None:
    """Ask about names that come again. Several samples, one under the other, must not be added up into one fat."""
    peaks = [peak for peak in peaks if peak.molecules and not peak.is_remainder]
    is_across, seen, again = verdicts.table.plan.direction == "across", set[object](), []
    for peak in peaks:
        same = (
            (*peak.molecules, peak.entries[0].column.role) if is_across else peak.name
        )  # a second column may be headed in another way
        if same in seen and not verdicts.is_kept(peak):
            again.append(peak)
        seen.add(same)
    total, repeated = sum(peak.amount for peak in peaks), sum(peak.amount for peak in again)
    are_samples = repeated > 0.2 * total and not 90 <= total <= 110
    if len({peak.name for peak in again}) > 1 and (are_samples or (is_across and 2 * len(again) > len(seen))):
        cure = "put each sample's name in a column with the heading fat, or give each sample its own column"
        verdicts.ask(
            f"{listed(dict.fromkeys(quoted(peak.name) for peak in again), most=3)} come more than once in "
            f"{quoted(peaks[0].fat)}. They may be errors or standard deviations. If they are several samples, {cure}.",
            again,
            leave="Use the first of each only",
            keep="Add them up",
        )


def _check_for_a_standard(peaks: Sequence[Peak], verdicts: Verdicts) -> None:
    total, notes = sum(peak.amount for peak in peaks), verdicts.table.plan.notes
    for peak in (peak for peak in peaks if peak.molecules):
        if peak.molecules[0].label in _USUAL_STANDARDS and peak.amount > 0.05 * total and not verdicts.is_kept(peak):
            text = f"Natural fats have little {peak.molecules[0].label}. If it is your internal standard, leave it out."
            if Note("warning", text) not in notes:
                notes.append(Note("warning", text))


def _with_gaps_named(peaks: list[Peak], plan: Plan) -> list[Peak]:
    """Return the peaks, where an empty cell for an acid that every fat has is a problem, unless the rest make 100."""
    total = sum(peak.amount for peak in peaks)
    if plan.names != "acid" or len(peaks) < 4 or (plan.are_percentages and (95 < total < 105 or 0.95 < total < 1.05)):
        return peaks
    problem = "The cell of {} is empty, but every fat has that acid. Give its amount, or write 0."
    for label in _IN_EVERY_FAT if total else ():
        own = [peak for peak in peaks if any(acid.label == label for acid in peak.molecules)]
        if own and not any(peak.amount or peak.entries[0].text for peak in own):
            peaks = [peak._replace(problem=problem.format(label)) if peak is own[0] else peak for peak in peaks]
    return peaks

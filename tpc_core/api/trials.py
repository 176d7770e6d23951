"""A plant's trials: from a lab's sheet to definitions, and from definitions to what can be learnt from."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, combinations, groupby
from typing import NamedTuple, Unpack

from tpc_core.api.fat_names import fat_called, steps_called
from tpc_core.api.given_trials import several_trials
from tpc_core.errors import InputError
from tpc_core.fats.blending import blended
from tpc_core.fats.definition import Blend, Curve, Definition, Step, lineage_of, mixed
from tpc_core.fats.forms import form_asked
from tpc_core.fats.learning import MOST_TRIALS
from tpc_core.fats.making import make_fats, processed
from tpc_core.fats.measured_curve import trial_of
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.patching import afresh, bare
from tpc_core.fats.shelf_file import is_shelf, whole_shelf
from tpc_core.fats.trial import Trial
from tpc_core.progress import tracked
from tpc_core.tables.cells.grid import Grid, Row
from tpc_core.tables.columns import framed, naming_columns, not_found, open_columns
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.limits import at_most
from tpc_core.tables.notes import Note
from tpc_core.tables.numbers import lenient, read_amount
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.reader import Source, content_of, one_layout, read_table
from tpc_core.tables.sfc.guess import settle_units
from tpc_core.tables.sfc.points import points_of
from tpc_core.tables.sfc.read import leave_out_gaps
from tpc_core.tables.sfc.temperatures import row_of_temperatures, temperatures_in
from tpc_core.tables.vocabulary import named_form
from tpc_core.text import listed, words

_RISE, _ROUNDING = 3, 0.5  # SFC points of a lab's scatter, and points by which shares may miss 100 %
_WEIGHT = r"(?:[ _,]+(?:in )?|[(\[])(?:k?g|t|lbs?|parts)[)\]]?$"
_SHARE_WORDS = re.compile(
    rf"(?i)[(\[][^)\]]*%[^)\]]*[)\]]|(?:\b(?:in|wt|mass) ?)?%|[ _](?:percent|pct|share)$|{_WEIGHT}"
)
_RATIO = re.compile(" ?[:/] ?")
_YES = ("yes", "y", "x", "true", "1", "ja", "oui", "si", "confirmed")
_HEADINGS = {
    "conversion": "conversion.*",
    "process": r"process\w*|method|treatment|reaction|interesteri\w+|ie",
    "polymorph": "polymorph|form",
    "confirmed": "confirmed|checked",
}


class TrialSheet(NamedTuple):
    trials: list[Definition]
    problems: list[str]  # of the rows that give none


def as_trial(
    name: str,
    parts: Mapping[Definition, float],
    then: Sequence[Step],
    points: Sequence[tuple[float, float]],
    form: str,
    confirmed: Iterable[float] = (),
) -> Definition:
    """Return a measured blend. It holds its fats as they are now, without what does not bear on their melting."""
    if not points:
        raise InputError("It has no measured SFC. Give at least one value.")
    points = sorted(points)
    if (rise := _rise_in(points)) and (len(points) < 3 or all(map(_rise_in, combinations(points, len(points) - 1)))):
        raise InputError(rise)  # one odd point alone is held against the others, and named
    used = {fat: share for fat, share in parts.items() if share}
    return mixed(name, bare(list(used)), used.values(), then).changed(
        curve=Curve(tuple(points), form, tuple(confirmed))
    )


def _rise_in(points: Sequence[tuple[float, float]]) -> str:
    for (celsius, sfc), least in zip(points, accumulate((sfc for _, sfc in points), min), strict=True):
        if sfc - least > _RISE:
            return f"Its SFC rises from {least:g} to {sfc:g} % at {celsius:g} °C, but solid fat falls."
    return ""


def trials_made(definitions: Sequence[Definition], known: Mapping[Definition, Mixture] | None = None) -> list[Trial]:
    """Return each trial beside its estimate. It is not matched to its curve, which learning does not need."""
    parents = list(dict.fromkeys(parent for each in definitions for parent in each.parents))
    fats, trials = dict(zip(parents, make_fats(parents, known), strict=True)), list[Trial]()
    for each in tracked(definitions):
        assert isinstance(each.origin, Blend) and each.curve
        fat = processed(blended([fats[parent] for parent in each.parents], each.origin.shares), each.then)
        trials.append(trial_of(replace(fat, name=each.name), each.curve))
    return trials


def open_trials(
    source: str | bytes, fats: Sequence[Mixture], polymorph: str | None, **corrections: Unpack[Corrections]
) -> tuple[list[Trial], list[Note]]:
    """Return the trials of a shelf, or those of a sheet whose headings name these fats, and how it was read."""
    known = {fat.defined: fat for fat in fats}
    if is_shelf(content := content_of(source)):
        shelf = whole_shelf(content)
        blends = make_fats([fat for fat in shelf.fats if fat.curve and isinstance(fat.origin, Blend)], known)
        trials = afresh(shelf.trials, lineage_of([*shelf.fats, *known]))
        return [*trials_made(trials, known), *several_trials([fat for fat in blends if fat.trial], fats)], []
    table = guess_trials(content, list(known), **corrections)
    definitions, problems = trials_in(list(known), form_asked(polymorph), table)
    left_out = (Note("left_out", f"One was left out. {problem}") for problem in problems)
    return trials_made(definitions, known), [*table.notes, *left_out]


def guess_trials(source: Source, own: Sequence[Definition], **corrections: Unpack[Corrections]) -> Table:
    """Return a sheet with a row for each blend. A heading that names an `own` or a built-in fat stands over shares."""
    return read_table(source, one_layout(partial(_lay_out, own)), corrections, leave_out_gaps)


def _fat_of(heading: str, own: Sequence[Definition]) -> Definition | None:
    try:
        fat = fat_called(heading, own) or fat_called(_SHARE_WORDS.sub(" ", heading).strip(), own)
    except InputError:
        return None
    return fat and (fat if fat in own else next((each for each in own if each.recipe_name == fat.recipe_name), fat))


def _parts_of(heading: str, own: Sequence[Definition]) -> list[str]:
    """Return the fats of a heading such as “Palm stearin:PKO (w/w)”, or none."""
    names = _RATIO.split(re.sub(r"(?i)\(.*\)|\bratios?\b", "", heading).strip(), 8)
    return names if len(names) > 1 and all(_fat_of(name, own) for name in names) else []


def _with_ratios_apart(grid: Grid, own: Sequence[Definition]) -> Grid:
    """Return the grid with one more column of percentages for each fat, where a column has ratios such as 60:40."""
    for top, at in ((row, at) for row in grid.head[:20] for at in range(len(row.cells))):
        if names := _parts_of(top.cells[at], own):
            rows = []
            for row in grid.rows:
                parts = list(map(lenient, _RATIO.split(row.cell(at))))
                shares = [
                    f"{100 * part / sum(parts):.10g}" for part in parts if len(parts) == len(names) and any(parts)
                ]
                rows.append(Row(row.number, (*map(row.cell, range(grid.width)), *(names if row is top else shares))))
            return replace(grid, rows=rows)
    return grid


def _lay_out(own: Sequence[Definition], grid: Grid, corrections: Corrections) -> Table:
    first = [row.cells[0] for row in grid.head[:40]]
    is_down = bool(temperatures_in(first, labelled=True)) and any(_fat_of(cell, own) for cell in first[1:])
    is_down = is_down and not any(_fat_of(cell, own) for row in grid.head[:5] for cell in row.cells[1:])
    is_turned = (corrections.get("direction") or ("down" if is_down else "across")) == "down"
    grid = _with_ratios_apart(grid.turned() if is_turned else grid, own)
    named = (row for row in grid.head[:20] if temperatures_in(row.cells) and any(_fat_of(c, own) for c in row.filled))
    header = next(named, None) or row_of_temperatures(grid.head) or grid.head[0]
    table = framed(grid, plan := Plan("trials", "down" if is_turned else "across"), [header], corrections, is_turned)
    at_most(len(table.rows), MOST_TRIALS, "trials")
    for column in open_columns(table):
        roles = (role for role, heading in _HEADINGS.items() if re.fullmatch(heading, words(column.heading)))
        is_a_fat = _fat_of(column.heading, own) and not _parts_of(column.heading, own)
        column.role = "amount" if is_a_fat else next(roles, "ignore")
    free = open_columns(table)
    for index in temperatures_in(headings := [c.heading for c in free], labelled=True) or temperatures_in(headings):
        free[index].role = "sfc"
    for column in plan.columns:
        column.label = column.heading
    if not plan.all("sfc"):
        not_found(table, "No temperatures were found in the header. Write them like N10 or 10 °C.", "sfc")
    elif not plan.all("amount"):
        not_found(table, "No heading names a fat of yours or a built-in one. Give each fat a column.", "amount")
    else:
        for column in [] if plan.all("fat") else naming_columns(table, open_columns(table)):
            column.role = "fat"
        if not plan.all("process"):
            plan.notes.append(Note("warning", "No column is headed “process”, so these are taken for plain blends."))
        settle_units(table)
    return table


def trials_in(own: Sequence[Definition], polymorph: str, table: Table) -> TrialSheet:
    """Return the trials of the rows that make sense. `polymorph` holds for a row that names none."""
    table.check_settled()
    plan, sheet = table.plan, TrialSheet([], [])
    fats = {column.index: _fat_of(column.heading, own) for column in plan.all("amount")}
    points = {row: list(each) for row, each in groupby(points_of(table), lambda point: point.row)}
    for row in tracked(table.kept_rows()):
        name = " ".join(filter(None, (row.cell(column.index) for column in plan.all("fat")))) or f"row {row.number}"
        try:
            if faults := [point.problem for point in points.get(row.number, []) if point.problem]:
                raise InputError(faults[0])
            form = named_form(row.cell(plan.index("polymorph"))) or polymorph
            then = steps_called(row.cell(plan.index("process")), read_amount(row.cell(plan.index("conversion"))))
            curve = [(point.celsius, point.sfc) for point in points.get(row.number, [])]
            confirmed = dict(curve) if words(row.cell(plan.index("confirmed"))) in _YES else ()
            sheet.trials.append(as_trial(name, _parts(table, row, fats), then, curve, form, confirmed))
        except InputError as error:
            sheet.problems.append(table.problem(row.number, error))
    return sheet


def _parts(table: Table, row: Row, fats: Mapping[int, Definition | None]) -> dict[Definition, float]:
    parts: dict[Definition, float] = {}
    for index, fat in fats.items():
        if fat and (share := read_amount(row.cell(index))):
            parts[fat] = parts.get(fat, 0) + share
    total = sum(parts.values())
    left = [c for c in table.plan.all("ignore", "amount") if not fats.get(c.index) and lenient(row.cell(c.index))]
    in_weights = [c for c in table.plan.columns if re.search(_WEIGHT, c.heading) and lenient(row.cell(c.index))]
    units = {words(column.heading).split()[-1] for column in in_weights}
    if len(units) == 1 and {c.index for c in in_weights} == {
        at for at, fat in fats.items() if fat and lenient(row.cell(at))
    }:
        return parts
    if abs(total - 100) <= _ROUNDING or (abs(100 * total - 100) <= _ROUNDING and total + _sum_of(row, left) < 99):
        return parts
    for columns in [*([column] for column in left), left]:
        if columns and min(abs(scale * (total + _sum_of(row, columns)) - 100) for scale in (1, 100)) <= _ROUNDING:
            names = listed(column.title for column in columns)
            raise InputError(f"It has a share of {names}, which is not one of your fats or a built-in one.")
    raise InputError(f"Its shares add up to {total:g} %, and not to 100.")


def _sum_of(row: Row, columns: Sequence[Column]) -> float:
    return sum(lenient(row.cell(column.index)) for column in columns)

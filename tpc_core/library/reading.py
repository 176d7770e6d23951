"""From a user's file to definitions of fats: an analysis, a formulator's sheet or a saved shelf."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Unpack

import pandas as pd

from tpc_core.arguments import several
from tpc_core.chemistry.composition import Composition
from tpc_core.errors import InputError
from tpc_core.fats.definition import Definition
from tpc_core.fats.placement import analysis_of, positions_of
from tpc_core.fats.shelf_file import is_shelf, shelf_of
from tpc_core.library.likeness import placement_hint
from tpc_core.library.specifications import definition_of, revised
from tpc_core.progress import Progress, quietly, stage
from tpc_core.tables.choice import choose_fats
from tpc_core.tables.corrections import Corrections, check
from tpc_core.tables.notes import Note, OpenQuestion, warnings_in
from tpc_core.tables.plan import Plan
from tpc_core.tables.reader import Source, content_of, file_name
from tpc_core.tables.specifications.apply import SheetRow, rows_or_compositions
from tpc_core.tables.specifications.read import guess_fats
from tpc_core.wording import listed


class Opened(NamedTuple):
    definitions: list[Definition]
    notes: Sequence[Note] = ()  # on the table as a whole; a shelf has none
    compositions: Sequence[Composition] = ()
    unused: Sequence[str] = ()  # a sentence on the options that had no effect


def open_fats(
    source: Source,
    basis: str | None = None,
    letters: str | None = None,
    placement: str | None = None,
    polymorph: str = "beta_prime",
    progress: Progress = quietly,
    **corrections: Unpack[Corrections],
) -> Opened:
    check(corrections)
    if not isinstance(source, pd.DataFrame):
        content, path = content_of(source), file_name(source)
        if is_shelf(content) or (path and path.suffix.lower() == ".json"):
            if not (shelf := shelf_of(content)):
                raise InputError("This shelf has no fats.")
            options = {"basis": basis, "letters": letters, "placement": placement, **corrections, "only": None}
            return Opened(
                _chosen(shelf, corrections), unused=_unused("A shelf holds its fats as they were saved", options)
            )
        source = source if path and path.is_file() else content  # a pipe can be read only once
    table = guess_fats(source, basis, letters, stage(progress, 0, 0.4), **corrections)
    entries = rows_or_compositions(table, stage(progress, 0.4, 0.6))
    placements = {entry.name: placement or "random" for entry in entries}
    fats, refusals = definitions_of(entries, [], polymorph, placements, {}, stage(progress, 0.6, 1))
    compositions = [entry for entry in entries if isinstance(entry, Composition)]
    if refusals and not (fats and compositions):  # a sheet is the user's own list, so all of it must be right
        raise InputError("\n".join(list(refusals.values())[:10]))
    left_out = tuple(f"Another fat of its table was left out. {cause}" for cause in refusals.values())
    fats = [fat.changed(warnings=fat.warnings + left_out) for fat in fats]
    unplaced = [each for each in compositions if analysis_of(each).lacks_positions]
    hints = {each.name: placement_hint(each) for each in unplaced if placement is None}
    fats = [fat.changed(notes=(*fat.notes, hints[fat.name])) if hints.get(fat.name) else fat for fat in fats]
    unused = [] if unplaced else _unused("This table has no total fatty acids to place", {"placement": placement})
    return Opened(fats if compositions else _chosen(fats, corrections), table.notes, compositions, unused)


def _unused(cause: str, options: Mapping[str, object]) -> list[str]:
    given = [name for name, value in options.items() if value is not None]
    return [f"{cause}, so {listed(given)} {'is' if len(given) == 1 else 'are'} not used."] if given else []


def _chosen(fats: list[Definition], corrections: Corrections) -> list[Definition]:
    """Return the fats that were asked for. They are chosen only now, because a fat may be made from one that is not."""
    plan = Plan("sheet", only=tuple(map(str, several(corrections.get("only") or (), "the fats to use"))))
    choose_fats(plan, (fat.name for fat in fats), most=len(fats))
    if plan.questions:
        raise OpenQuestion(plan.questions[0])
    return [fat for fat in fats if fat.name in plan.chosen]


def definitions_of(
    entries: Sequence[SheetRow | Composition],
    own: Sequence[Definition],
    polymorph: str,
    placements: Mapping[str, str],
    parents: Mapping[str, Definition],
    progress: Progress = quietly,
    to_revise: Sequence[Definition] = (),
) -> tuple[list[Definition], dict[str, str]]:
    """Return the fats, and by name why an entry gives none. `placements` and `parents` are the user's answers.

    A row of a sheet may be made from an earlier row, or else from one of the user's `own` fats. A row that has the name
    of a fat `to_revise` need only say what is new.
    """
    fats, refusals, known = [], {}, {fat.name: fat for fat in own}
    old = {fat.name: fat for fat in to_revise}
    for done, entry in enumerate(entries):
        progress(done / len(entries))
        try:
            if isinstance(entry, SheetRow) and entry.name in old:
                fat = revised(old[entry.name], entry, list(known.values()), polymorph, parents.get(entry.name))
            elif isinstance(entry, SheetRow):
                fat = definition_of(entry, list(known.values()), polymorph, parents.get(entry.name))
            else:
                fat = Definition(entry.name, analysis := analysis_of(entry, placements.get(entry.name, "random")))
                if analysis.acids:
                    positions_of(entry.name, analysis, [])
        except InputError as error:
            refusals[entry.name] = str(error)
        else:
            is_old = entry.name in old and fat.recipe == old[entry.name].recipe  # its notes are of its first table
            fats.append(fat if is_old else _with_notes(fat, entry.notes))
            known[entry.name] = fats[-1]
    return fats, refusals


def _with_notes(fat: Definition, notes: Sequence[object]) -> Definition:
    warnings = warnings_in(notes)
    remarks = dict.fromkeys(str(note) for note in notes if str(note) not in warnings)
    return fat.changed(notes=(*remarks, *fat.notes), warnings=(*warnings, *fat.warnings))

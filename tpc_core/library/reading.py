"""From a user's file to definitions of fats: an analysis, a formulator's sheet or a saved shelf."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Unpack

import pandas as pd

from tpc_core.arguments import several
from tpc_core.chemistry.composition import Composition
from tpc_core.errors import InputError
from tpc_core.fats.definition import Definition
from tpc_core.fats.placement import analysis_of
from tpc_core.fats.shelf import is_shelf, shelf_of
from tpc_core.library.sheet import definition_of
from tpc_core.progress import Progress, quietly, stage
from tpc_core.tables.choice import choose_fats
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.notes import Note, OpenQuestion
from tpc_core.tables.plan import Plan
from tpc_core.tables.reader import Source, content_of, file_name
from tpc_core.tables.sheet.apply import SheetRow, guess_fats, rows_or_compositions


class Opened(NamedTuple):
    definitions: list[Definition]
    notes: Sequence[Note] = ()  # on the table as a whole; a shelf has none
    compositions: Sequence[Composition] = ()


def open_fats(
    source: Source,
    basis: str | None = None,
    letters: str | None = None,
    placement: str | None = None,
    polymorph: str = "beta_prime",
    progress: Progress = quietly,
    **corrections: Unpack[Corrections],
) -> Opened:
    if not isinstance(source, pd.DataFrame):
        content, path = content_of(source), file_name(source)
        if is_shelf(content) or (path and path.suffix.lower() == ".json"):
            if not (shelf := shelf_of(content)):
                raise InputError("This shelf has no fats.")
            return Opened(_chosen(shelf, corrections))
        source = source if path and path.is_file() else content  # a pipe can be read only once
    table = guess_fats(source, basis, letters, stage(progress, 0, 0.4), **corrections)
    entries, found = rows_or_compositions(table, stage(progress, 0.4, 0.6)), list[Definition]()
    for entry in entries:
        progress(0.6 + 0.4 * len(found) / len(entries))
        found.append(defined(entry, found, placement or "random", polymorph))
    compositions = [entry for entry in entries if isinstance(entry, Composition)]
    return Opened(found if compositions else _chosen(found, corrections), table.notes, compositions)


def _chosen(fats: list[Definition], corrections: Corrections) -> list[Definition]:
    """Chosen only now, because a fat may be made from one that is not."""
    plan = Plan("sheet", only=tuple(map(str, several(corrections.get("only") or (), "the fats to use"))))
    choose_fats(plan, (fat.name for fat in fats), most=len(fats))
    if plan.questions:
        raise OpenQuestion(plan.questions[0])
    return [fat for fat in fats if fat.name in plan.chosen]


def defined(
    entry: SheetRow | Composition,
    own: Sequence[Definition],
    placement: str,
    polymorph: str,
    parent: Definition | None = None,
) -> Definition:
    """A row of a sheet may be made from one of the user's `own` fats, or from the `parent` that the user has chosen."""
    if isinstance(entry, SheetRow):
        fat = definition_of(entry, own, polymorph, parent)
    else:
        fat = Definition(entry.name, analysis_of(entry, placement))
    warnings = dict.fromkeys(str(note) for note in entry.notes if isinstance(note, Note) and note.kind == "warning")
    remarks = dict.fromkeys(str(note) for note in entry.notes if str(note) not in warnings)
    return fat.changed(notes=(*remarks, *fat.notes), warnings=(*warnings, *fat.warnings))


def defined_or_refused(
    rows: Sequence[SheetRow],
    own: Sequence[Definition],
    polymorph: str,
    parents: Mapping[str, Definition],
    progress: Progress = quietly,
) -> list[Definition | str]:
    """For each row its fat, or why it has none. An earlier row comes before one of the user's `own` of its name."""
    results: list[Definition | str] = []
    known = {fat.name: fat for fat in own}
    for row in rows:
        progress(len(results) / len(rows))
        try:
            known[row.name] = fat = defined(row, list(known.values()), "", polymorph, parents.get(row.name))
            results.append(fat)
        except InputError as error:
            results.append(str(error))
    return results

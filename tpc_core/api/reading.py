"""From a user's file to definitions of fats: an analysis, a formulator's sheet or a saved shelf."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Unpack

import pandas as pd
from msgspec.structs import replace

from tpc_core.api.fat_names import says_interesterified
from tpc_core.api.sheet import definition_of
from tpc_core.arguments import several
from tpc_core.chemistry.composition import Composition
from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.fats.definition import Analysis, Definition
from tpc_core.fats.forms import FORM_LABELS, USUAL, form_asked
from tpc_core.fats.making import make_fats
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.nearest_fat import most_like
from tpc_core.fats.placement import AS_WRITTEN, PLACEMENTS, analysis_of, positions_of
from tpc_core.fats.shelf_file import is_shelf, whole_shelf
from tpc_core.progress import tracked
from tpc_core.tables.choice import choose_fats
from tpc_core.tables.corrections import Corrections, check
from tpc_core.tables.notes import Note, OpenQuestion, warnings_in
from tpc_core.tables.plan import Plan
from tpc_core.tables.reader import Source, content_of, file_name
from tpc_core.tables.specifications.apply import SheetRow, rows_or_compositions
from tpc_core.tables.specifications.read import guess_fats
from tpc_core.text import listed


class Opened(NamedTuple):
    fats: list[Mixture]
    notes: Sequence[Note]  # on the table as a whole; a shelf has none
    unused: Sequence[str]  # a sentence on the options that had no effect


def open_fats(
    source: Source,
    basis: str | None,
    letters: str | None,
    placement: str | None,
    matched: bool,
    polymorph: str | None,
    **corrections: Unpack[Corrections],
) -> Opened:
    """Return the fats of a file. `read_fats` explains the arguments."""
    check(corrections)
    require_choice("placement", "random" if placement is None else placement, PLACEMENTS)
    form = form_asked(polymorph)

    def opened(fats: list[Definition], notes: Sequence[Note], cause: str, unused: Mapping[str, object]) -> Opened:
        given = [name for name, value in unused.items() if value is not None]
        sentence = f"{cause}, so {listed(given)} {'is' if len(given) == 1 else 'are'} not used."
        made = make_fats(fats if matched else [fat.without_curves() for fat in fats])
        return Opened(made, notes, [sentence] * bool(given))

    if not isinstance(source, pd.DataFrame):
        content, path = content_of(source), file_name(source)
        if is_shelf(content) or (path and path.suffix.lower() == ".json"):
            if not (shelf := whole_shelf(content)).fats:
                raise InputError("This shelf has no fats.")
            options = {"basis": basis, "letters": letters, "placement": placement, **corrections, "only": None}
            found = opened(
                _chosen(list(shelf.fats), corrections), (), "A shelf holds its fats as they were saved", options
            )
            return found._replace(fats=[dataclasses.replace(fat, shelf=shelf) for fat in found.fats])
        source = source if path and path.is_file() else content  # a pipe can be read only once
    table = guess_fats(source, basis, letters, **corrections)
    entries = rows_or_compositions(table)
    fats, refusals = definitions_of(entries, [], form, {entry.name: placement for entry in entries}, {})
    is_sheet = table.plan.kind == "sheet"
    if refusals and (is_sheet or not fats):  # a sheet is the user's own list, so all of it must be right
        raise InputError("\n".join(list(refusals.values())[:10]))
    left_out = tuple(f"Another fat of its table was left out. {cause}" for cause in refusals.values())
    fats = _chosen(fats, corrections) if is_sheet else [fat.changed(warnings=fat.warnings + left_out) for fat in fats]
    is_placed = any(isinstance(fat.origin, Analysis) and fat.origin.lacks_positions for fat in fats)
    unused = {} if is_placed or placement == AS_WRITTEN else {"placement": placement}
    return opened(fats, table.notes, "This table has no total fatty acids to place", unused)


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
    placements: Mapping[str, str | None],
    parents: Mapping[str, Definition],
    twins: Mapping[str, Definition] = {},
) -> tuple[list[Definition], dict[str, str]]:
    """Return the fats, and by name why an entry gives none. `placements` and `parents` are the user's answers.

    A row of a sheet may be made from an earlier row, or else from one of the user's `own` fats. A row that has a twin
    among those need only say what is new.
    """
    fats, refusals, known = [], {}, {fat.name: fat for fat in own}
    for entry in tracked(entries):
        try:
            if isinstance(entry, SheetRow):
                fat = definition_of(
                    entry, list(known.values()), polymorph, parents.get(entry.name), twins.get(entry.name)
                )
            else:
                fat = _analysed(entry, placements.get(entry.name), polymorph)
        except InputError as error:
            refusals[entry.name] = f"{quoted(entry.name)}: " * isinstance(entry, SheetRow) + str(error)
        else:
            fats.append(_with_notes(fat, entry.notes))
            known[entry.name] = twins.get(entry.name, fats[-1])
    return fats, refusals


def natural_placement(composition: Composition) -> str:
    like, unknown = most_like(composition.acid_moles), AS_WRITTEN if composition.tags else "random"
    return "processed" if says_interesterified(composition.name) else like.placement if like else unknown


def _analysed(composition: Composition, placement: str | None, polymorph: str) -> Definition:
    """Return the fat of an analysis. What neither it nor the user says is as in the most similar natural fat."""
    if polymorph == USUAL and len(named := composition.polymorphs) > 1:
        forms = listed(FORM_LABELS[form] for form in named)
        raise InputError(
            f"The rows of {quoted(composition.name)} name {forms}, and a fat is in one. Choose the polymorph."
        )
    like, placement = most_like(composition.acid_moles), placement or natural_placement(composition)
    analysis = analysis_of(composition, placement, "".join(composition.polymorphs) if polymorph == USUAL else "")
    is_placed = not analysis.lacks_positions and not says_interesterified(composition.name)
    if like and (is_placed or placement == like.placement):
        melts_like = (
            like.melts_like if analysis.lacks_positions and analysis.acids else ""
        )  # that miss may well be the placement's
        analysis = replace(analysis, polymorph=analysis.polymorph or like.polymorph, melts_like=melts_like)
    if analysis.acids:
        positions_of(composition.name, analysis, [])
    remark = f"Its acids are most like those of {like.label}." if like else "No built-in fat has acids like these."
    return Definition(composition.name, analysis, notes=(remark,), polymorph=polymorph.removesuffix(USUAL))


def _with_notes(fat: Definition, notes: Sequence[object]) -> Definition:
    warnings = warnings_in(notes)
    remarks = dict.fromkeys(str(note) for note in notes if str(note) not in warnings)
    return fat.changed(notes=(*remarks, *fat.notes), warnings=(*warnings, *fat.warnings))

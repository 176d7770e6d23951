"""The fats of `tpc fat` and `tpc formulate`: read from files or the library, and matched to measured curves."""

import os
from argparse import Namespace
from collections.abc import Sequence

import pandas as pd

from tpc_core.api.fats import built_in_fat, following
from tpc_core.api.reading import open_fats
from tpc_core.api.trials import open_trials
from tpc_core.cli.output import say, source_of
from tpc_core.cli.tables import corrections_of, naming_flags
from tpc_core.errors import InputError, quoted
from tpc_core.fats.built_in import followed_points
from tpc_core.fats.cautions import how_far_off, likely_error, warnings_of
from tpc_core.fats.definition import Reaction, reaction_asked
from tpc_core.fats.forms import form_asked
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.trial import Trial
from tpc_core.library.fats import LIBRARY, shipped_mixing
from tpc_core.tables.notes import Note
from tpc_core.tables.sfc.apply import curves_of
from tpc_core.tables.sfc.pairing import paired
from tpc_core.tables.sfc.read import guess_curve
from tpc_core.text import listed


def named_fats(arguments: Namespace) -> list[Mixture]:
    """Return the fats that the command names, and tell how each table was read."""
    fats = []
    for file in arguments.files:
        if file == "-" or os.path.exists(file):  # noqa: PTH110 (Path.exists raises on some names)
            fats += _read(file, arguments)
        elif file in LIBRARY:
            fats.append(fat := built_in_fat(file, arguments.placement, not arguments.no_match))
            say(*([f"{quoted(file)}: {' '.join(fat.remarks)}"] if arguments.verbose else []))
        else:
            raise InputError(f"There is no file {quoted(file, 200)}. The built-in fats are: {', '.join(LIBRARY)}.")
    for file in reversed(arguments.match or ()):  # so that the first one counts
        fats = _with_curves(fats, file, arguments)
    return fats


def reaction_in_flags(arguments: Namespace) -> Reaction | None:
    return reaction_asked(arguments.interesterify, arguments.method, arguments.conversion)


def read_trials(arguments: Namespace, fats: Sequence[Mixture]) -> list[Trial]:
    if arguments.trials is None:
        return []
    source, corrections = source_of(arguments.trials), corrections_of(arguments, "trials-")
    with naming_flags("trials-"):
        trials, notes = open_trials(source, fats, arguments.polymorph, **corrections)
    say_table_notes(notes, arguments, "The trials: ")
    if not trials:
        raise InputError(f"{quoted(arguments.trials, 200)} has no trial that can be used.")
    return trials


def say_how_far_off(fats: Sequence[Mixture], arguments: Namespace) -> None:
    form = form_asked(arguments.polymorph)
    say(*warnings_of(fats, [form]), how_far_off(fats, form), *[likely_error()] * arguments.verbose)


def say_table_notes(notes: Sequence[Note], arguments: Namespace, lead: str = "") -> None:
    say(*(f"{lead}{note}" for note in notes if arguments.verbose or note.kind != "file"))


def read_curves(file: str, arguments: Namespace, prefix: str) -> tuple[pd.DataFrame, list[Note]]:
    with naming_flags(prefix):
        table = guess_curve(source_of(file), **corrections_of(arguments, prefix))
        say_table_notes(table.notes, arguments, "The measured curve: ")
        return curves_of(table), table.notes


def _read(file: str, arguments: Namespace) -> list[Mixture]:
    """Return the fats of a file. What holds for all of them is said once, and a shelf's notes are old news."""
    options = (arguments.basis, arguments.letters, arguments.placement, not arguments.no_match, arguments.polymorph)
    fats, notes, unused = open_fats(source_of(file), *options, **corrections_of(arguments))
    say(*(f"{quoted(file, 200)}: {text}" for text in unused))
    say_table_notes([note for note in notes if note.kind != "warning"], arguments)
    said = set(map(str, notes))
    for fat in fats if notes or arguments.verbose else ():
        remarks = fat.defined.notes if fat.defined.parents and not arguments.verbose else fat.remarks
        if own := [text for text in remarks if text not in said]:
            say(f"{quoted(fat.name)}: {' '.join(own)}")
    return fats


def _with_curves(fats: list[Mixture], file: str, arguments: Namespace) -> list[Mixture]:
    """Return the fats, each following the curve of its name in that file."""
    if file == "built-in":  # the built-in fats follow these anyway, so it is for a user's analysis of such a fat
        curves, notes = (
            pd.concat(followed_points(name).assign(fat=name) for name in shipped_mixing()["matches"]),
            list[Note](),
        )
    else:
        curves, notes = read_curves(file, arguments, "match-")
    with naming_flags("match-"):
        pairs = paired([fat.name for fat in fats], names := list(curves["fat"].unique()))
    if file == "built-in":
        pairs = {fat.name: pairs[fat.name] for fat in fats if fat.name in pairs and not fat.match}
    elif not pairs:
        has = f"has curves for {listed(map(quoted, names))}" if any(names) else "does not say which fat was measured"
        raise InputError(
            f"The table of --match {has}, and your fats are {listed(quoted(fat.name) for fat in fats)}. "
            "Give each curve the name of its fat, in a column called fat."
        )
    elif unused := [name for name in names if name not in pairs.values()]:  # a misspelt row must not go in silence
        say(f"The measured points of {listed(map(quoted, unused))} are not used: none of your fats has that name.")
    say(*(f"{quoted(fat)} gets the curve of {quoted(name)}." for fat, name in pairs.items() if name not in ("", fat)))
    points = {fat: curves[curves["fat"] == name] for fat, name in pairs.items()}
    return [following(fat, points[fat.name], notes, arguments.polymorph) if fat.name in points else fat for fat in fats]

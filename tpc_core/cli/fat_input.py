"""The fats of `tpc fat` and `tpc formulate`: read from files or the library, and matched to measured curves."""

import os
from argparse import Namespace
from collections.abc import Sequence

import pandas as pd

from tpc_core.chemistry.composition import Composition
from tpc_core.cli.output import progress_line, say, source_of
from tpc_core.cli.tables import corrections_of, naming_flags
from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import Blend, Reaction, reaction_asked
from tpc_core.fats.fat import Fat
from tpc_core.fats.forms import USED_IN_BETA
from tpc_core.fats.making import attach_curve, curve_of
from tpc_core.fats.shelf_file import is_shelf, whole_shelf
from tpc_core.fats.trial import Trial
from tpc_core.library.cautions import known_faults, likely_error, short_error, warnings_of
from tpc_core.library.fats import CURVES_POLYMORPH, LIBRARY, OFFERED, built_in_fat, followed_points, make_fats
from tpc_core.library.reading import open_fats
from tpc_core.library.trials import guess_trials, trials_in, trials_made
from tpc_core.tables.compositions.apply import named_polymorph
from tpc_core.tables.notes import Note
from tpc_core.tables.reader import content_of
from tpc_core.tables.sfc.apply import curves_of
from tpc_core.tables.sfc.pairing import paired
from tpc_core.tables.sfc.read import guess_curve
from tpc_core.wording import listed

BUILT_IN = "built-in"


def fats_and_polymorph(arguments: Namespace) -> tuple[list[Fat], str]:
    """Tell how each table was read, and which fats are matched."""
    fats, compositions = [], list[Composition]()
    for file in arguments.files:
        if file == "-" or os.path.exists(file):  # noqa: PTH110 (Path.exists raises on some names)
            fats += _read(file, arguments, compositions)
        elif file in LIBRARY:
            fats.append(fat := built_in_fat(file, arguments.placement))
            say(*([f"{quoted(file)}: {' '.join(fat.remarks)}"] if arguments.verbose else []))
        else:
            raise InputError(f"There is no file {quoted(file, 200)}. The built-in fats are: {', '.join(OFFERED)}.")
    polymorph = arguments.polymorph or named_polymorph(compositions) or "beta_prime"
    if not arguments.polymorph and polymorph != "beta" and set(arguments.files) & set(USED_IN_BETA):
        say("This is for the β′ form. Tempered chocolate is in β: add --polymorph beta to compare with it.")
    if not arguments.match and (
        off := [fat.name for fat in fats if fat.name in arguments.files and known_faults(fat.name)]
    ):
        say(f"Add --match built-in to make {listed(map(quoted, off))} follow measured values.")
    return _with_curves(fats, arguments, polymorph) if arguments.match else fats, polymorph


def reaction_in_flags(arguments: Namespace) -> Reaction | None:
    return reaction_asked(arguments.interesterify, arguments.method, arguments.conversion)


def read_trials(arguments: Namespace, fats: Sequence[Fat], polymorph: str) -> list[Trial]:
    """Return the trials of a shelf, or those of a sheet whose headings name these fats."""
    if arguments.trials is None:
        return []
    known = {fat.defined: fat for fat in fats}
    with progress_line("Reading the trials") as progress, naming_flags("trials-"):
        if is_shelf(content := content_of(source_of(arguments.trials))):
            shelf = whole_shelf(content)
            blends = make_fats(
                [fat for fat in shelf.fats if fat.curve and isinstance(fat.origin, Blend)], progress, known
            )
            trials = [*trials_made(shelf.trials, progress, known), *(fat.trial for fat in blends if fat.trial)]
        else:
            table = guess_trials(content, list(known), **corrections_of(arguments, "trials-"))
            say_table_notes(table.notes, arguments, "The trials: ")
            definitions, problems = trials_in(list(known), polymorph, table)
            say(*(f"A trial was left out. {problem}" for problem in problems))
            trials = trials_made(definitions, progress, known)
    if not trials:
        raise InputError(f"{quoted(arguments.trials, 200)} has no trial that can be used.")
    return trials


def say_how_far_off(fats: Sequence[Fat], polymorph: str, arguments: Namespace) -> None:
    say(*warnings_of(fats, [polymorph]))
    say(likely_error() if arguments.verbose else f"{short_error()} --verbose says more.")


def say_table_notes(notes: Sequence[Note], arguments: Namespace, lead: str = "") -> None:
    say(*(f"{lead}{note}" for note in notes if arguments.verbose or note.kind != "file"))


def read_curves(file: str, arguments: Namespace, prefix: str) -> pd.DataFrame:
    with naming_flags(prefix):
        table = guess_curve(source_of(file), **corrections_of(arguments, prefix))
        say_table_notes(table.notes, arguments, "The measured curve: ")
        return curves_of(table)


def _read(file: str, arguments: Namespace, compositions: list[Composition]) -> list[Fat]:
    """Return the fats of a file.

    What holds for all the table's fats is said once. A shelf's notes were checked when its fats were added.
    """
    options = (arguments.basis, arguments.letters, arguments.placement, arguments.polymorph or "beta_prime")
    with progress_line("Reading the fats") as progress:
        opened = open_fats(source_of(file), *options, **corrections_of(arguments))
        fats = make_fats(opened.definitions, progress)
    compositions += opened.compositions
    say(*(f"{quoted(file, 200)}: {text}" for text in opened.unused))
    say_table_notes([note for note in opened.notes if note.kind != "warning"], arguments)
    said = set(map(str, opened.notes))
    for fat in fats if opened.notes or arguments.verbose else ():
        own = [*(fat.remarks if opened.compositions or arguments.verbose else fat.defined.notes)]
        own += [fat.match.description] if fat.match and fat.match.is_measured else []
        if own := [note for note in own if note not in said]:
            say(f"{quoted(fat.name)}: {' '.join(own)}")
    return fats


def _with_curves(fats: list[Fat], arguments: Namespace, polymorph: str) -> list[Fat]:
    """Return the fats, matched to their curves. A user's curve comes before a shipped one."""
    found: dict[Fat, Fat] = {}
    for file in sorted(arguments.match, key=lambda file: file == BUILT_IN):
        if file == BUILT_IN and polymorph != CURVES_POLYMORPH:
            raise InputError("The built-in curves are for beta_prime. Choose that polymorph, or leave out --match.")
        curves = _built_in_curves() if file == BUILT_IN else read_curves(file, arguments, "match-")
        for fat, name in _curve_names(fats, list(curves["fat"].unique()), file).items():
            if fat in found or (file == BUILT_IN and fat.match):
                continue
            if file == BUILT_IN and fat.defined == built_in_fat(name).defined:
                found[fat] = built_in_fat(name, matched=True)
            else:
                with progress_line("Matching") as progress:
                    found[fat] = attach_curve(fat, curve_of(curves[curves["fat"] == name], polymorph), progress)
            whose = f" The curve is that of {quoted(name)}." if name not in ("", fat.name) else ""
            say(f"{quoted(fat.name)}: {(match := found[fat].match) and match.description}{whose}")
    unmatched = (fat for fat in fats if fat not in found and not fat.match)
    say(*(f"{quoted(fat.name)}: It has no measured curve, so it is not matched." for fat in unmatched))
    return [found.get(fat, fat) for fat in fats]


def _built_in_curves() -> pd.DataFrame:
    return pd.concat(points.assign(fat=name) for name in OFFERED if len(points := followed_points(name)))


def _curve_names(fats: list[Fat], names: list[str], file: str) -> dict[Fat, str]:
    """Return, for each fat that has a curve in the table, the curve's name."""
    with naming_flags("match-"):
        pairs = paired([fat.name for fat in fats], names)
    found = {fat: pairs[fat.name] for fat in fats if fat.name in pairs}
    if file == BUILT_IN:
        return found
    if not found:
        has = f"has curves for {listed(map(quoted, names))}" if any(names) else "does not say which fat was measured"
        raise InputError(
            f"The table of --match {has}, and your fats are {listed(quoted(fat.name) for fat in fats)}. "
            "Give each curve the name of its fat, in a column called fat."
        )
    # A name that is misspelt in one row must not lose that point in silence.
    if unused := [name for name in names if name not in found.values()]:
        say(f"The measured points of {listed(map(quoted, unused))} are not used: none of your fats has that name.")
    return found

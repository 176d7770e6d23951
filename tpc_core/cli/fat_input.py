"""The fats of `tpc fat` and `tpc formulate`: read from files or the library, and matched to measured curves."""

import os
from argparse import Namespace

import pandas as pd

from tpc_core.chemistry.composition import Composition
from tpc_core.cli.output import progress_line, say, source_of
from tpc_core.cli.tables import corrections_of, naming_flags
from tpc_core.errors import InputError, quoted
from tpc_core.fats.fat import Fat
from tpc_core.fats.melting.matching import matched
from tpc_core.fats.placement import fat_of
from tpc_core.library.cautions import known_faults
from tpc_core.library.fats import CURVES_POLYMORPH, LIBRARY, built_in_fat, matched_built_in, shipped_curves
from tpc_core.spelling import matching_name
from tpc_core.tables.compositions.apply import compositions_of, guess_compositions, named_polymorph
from tpc_core.tables.sfc.apply import curves_of, guess_curve
from tpc_core.wording import listed

BUILT_IN = "built-in"


def fats_and_polymorph(arguments: Namespace) -> tuple[list[Fat], str]:
    """Tells how each fat was read, whether it is matched, and what is known to be wrong with it."""
    fats, compositions, library = [], list[Composition](), []
    for file in arguments.files:
        if file == "-" or os.path.exists(file):  # noqa: PTH110 (Path.exists raises on some names)
            fats += _read(file, arguments, compositions)
        elif file in LIBRARY:
            library.append(len(fats))
            fats.append(fat := built_in_fat(file, arguments.placement))
            say(f"{quoted(fat.name)}: {' '.join(fat.notes)}")
        else:
            raise InputError(f"There is no file {quoted(file, 200)}. The built-in fats are: {', '.join(LIBRARY)}.")
    polymorph = arguments.polymorph or named_polymorph(compositions) or "beta_prime"
    if arguments.match:
        fats = _matched(fats, arguments, polymorph)
    for fat in (fats[place] for place in library):
        faults = [] if fat.match else known_faults(fat.name, polymorph)
        say(*(f"{quoted(fat.name)}: {fault}" for fault in faults if fault not in fat.notes))
    return fats, polymorph


def read_curves(file: str, arguments: Namespace, prefix: str) -> pd.DataFrame:
    with naming_flags(prefix):
        table = guess_curve(source_of(file), **corrections_of(arguments, prefix))
        say(*(f"The measured curve: {note}" for note in table.notes))
        return curves_of(table)


def _read(file: str, arguments: Namespace, compositions: list[Composition]) -> list[Fat]:
    """What holds for all the table's fats is said once."""
    table = guess_compositions(source_of(file), arguments.basis, arguments.letters, **corrections_of(arguments))
    say(*(shared := [str(note) for note in table.notes]))
    compositions += (own := compositions_of(table))
    fats = [fat_of(composition, arguments.placement or "random") for composition in own]
    for fat in fats:
        say(f"{quoted(fat.name)}: {' '.join(note for note in fat.notes if note not in shared)}")
    return fats


def _matched(fats: list[Fat], arguments: Namespace, polymorph: str) -> list[Fat]:
    """A user's curve comes before a shipped one."""
    found: dict[Fat, Fat] = {}
    for file in sorted(arguments.match, key=lambda file: file == BUILT_IN):
        if file == BUILT_IN and polymorph != CURVES_POLYMORPH:
            raise InputError("The built-in curves are for beta_prime. Choose that polymorph, or leave out --match.")
        curves = shipped_curves() if file == BUILT_IN else read_curves(file, arguments, "match-")
        for fat, name in _curve_names(fats, list(curves["fat"].unique()), file).items():
            if fat in found:
                continue
            if file == BUILT_IN and fat is built_in_fat(name):
                found[fat] = matched_built_in(name)
            else:
                with progress_line("Matching") as progress:
                    found[fat] = matched(fat, curves[curves["fat"] == name], polymorph, progress)
            whose = f" The curve is that of {quoted(name)}." if name not in ("", fat.name) else ""
            say(f"{quoted(fat.name)}: {found[fat].notes[-1]}{whose}")
    say(*(f"{quoted(fat.name)}: It has no measured curve, so it is not matched." for fat in fats if fat not in found))
    return [found.get(fat, fat) for fat in fats]


def _curve_names(fats: list[Fat], names: list[str], file: str) -> dict[Fat, str]:
    """For each fat that has a curve in the table, the curve's name."""
    if len(fats) == len(names) == 1:
        return {fats[0]: names[0]}
    found = {fat: name for fat in fats if (name := matching_name(fat.name, names)) is not None}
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

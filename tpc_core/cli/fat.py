import os
from argparse import Namespace

import pandas as pd

from tpc_core.chemistry.composition import Composition
from tpc_core.cli.output import progress_line, say, say_caveats, show, source_of
from tpc_core.cli.tables import corrections_of, naming_flags
from tpc_core.errors import InputError, quoted
from tpc_core.fats.built_in import LIBRARY, built_in_fat
from tpc_core.fats.composition import Fat
from tpc_core.fats.blending import blend
from tpc_core.fats.curves import PLANT_TEMPERATURES, curve
from tpc_core.fats.measured import beside_estimate, mean_errors
from tpc_core.fats.melting import MeltingFat
from tpc_core.fats.placement import fat_of
from tpc_core.tables.compositions import compositions_of, guess_compositions, named_polymorph
from tpc_core.tables.curves import curve_for, curves_of, guess_curve
from tpc_core.units import reading


def run(arguments: Namespace) -> int:
    temperatures = (
        _numbers("--temperatures", arguments.temperatures) if arguments.temperatures is not None else PLANT_TEMPERATURES
    )
    fats, compositions = _fats(arguments)
    polymorph = arguments.polymorph or named_polymorph(compositions) or "beta_prime"
    if arguments.blend:
        fats = [blend(fats, _numbers("--blend", arguments.blend))]
    measured = _measured_curves(arguments, fats) if arguments.measured else {}
    curves = []
    for fat in fats:
        melting = MeltingFat(fat.processed(arguments.hydrogenate, arguments.interesterify), polymorph)
        with progress_line("Melting") as progress:
            curves.append(curve(melting, temperatures, progress).assign(fat=fat.name))
        if arguments.format == "table":
            five, clear = reading(melting.temperature_at(5)), reading(melting.clear_point)
            say(f"{quoted(melting.fat.name)}: 5 % solid at {five} °C, fully melted at {clear} °C.")
        if fat.name in measured:
            error = mean_errors(beside_estimate(melting, measured[fat.name])).iloc[0]
            say(f"{quoted(melting.fat.name)}: off the measured curve by {reading(error)} SFC points on average.")
    table = pd.concat(curves, ignore_index=True)
    show(table, arguments.format)
    say_caveats([], table["flags"])
    return 1 if table["sfc_percent"].isna().any() else 0


def _fats(arguments: Namespace) -> tuple[list[Fat], list[Composition]]:
    """Tells how each table was read: first what holds for all its fats, then for each of them."""
    fats, compositions = [], []
    for file in arguments.files:
        shared = []
        if file == "-" or os.path.exists(file):  # noqa: PTH110 (Path.exists raises on some names)
            table = guess_compositions(source_of(file), arguments.basis, arguments.letters, **corrections_of(arguments))
            say(*(shared := [str(note) for note in table.notes]))
            compositions += (own := compositions_of(table))
            found = [fat_of(composition) for composition in own]
        elif file in LIBRARY:
            found = [built_in_fat(file)]
        else:
            names = ", ".join(LIBRARY)
            raise InputError(f"There is no file {quoted(file, 200)}. The built-in fats are: {names}.")
        for fat in found:
            say(f"{quoted(fat.name)}: {' '.join(note for note in fat.notes if note not in shared)}")
        fats += found
    return fats, compositions


def _measured_curves(arguments: Namespace, fats: list[Fat]) -> dict[str, pd.DataFrame]:
    with naming_flags("measured-"):
        table = guess_curve(source_of(arguments.measured), **corrections_of(arguments, "measured-"))
        say(*(f"The measured curve: {note}" for note in table.notes))
        curves = curves_of(table)
        measured = {fat.name: curve_for(curves, fat.name, arguments.measured_fat) for fat in fats}
    if curves["fat"].nunique() > 1:
        say(*(f"{quoted(name)} is compared with {quoted(curve['fat'].iloc[0])}." for name, curve in measured.items()))
    return measured


def _numbers(flag: str, text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} takes numbers parted by commas, such as 10,20,30, not {quoted(text)}.") from None

import os
from argparse import Namespace

import pandas as pd

from tpc_core.cli.output import progress_line, say, say_caveats, show, source_of
from tpc_core.errors import InputError, quoted
from tpc_core.fats.composition import Fat, blend
from tpc_core.fats.curves import CAVEAT, PLANT_TEMPERATURES, MeltingFat
from tpc_core.fats.library import built_in_fats, read_fats
from tpc_core.fats.measured import beside_estimate, mean_errors
from tpc_core.tables.curves import read_curve
from tpc_core.units import reading


def run(arguments: Namespace) -> int:
    temperatures = (
        _numbers("--temperatures", arguments.temperatures) if arguments.temperatures is not None else PLANT_TEMPERATURES
    )
    measured = read_curve(arguments.measured) if arguments.measured else None
    fats = [fat for file in arguments.files for fat in _fats(file, arguments)]
    for fat in fats:
        say(f"{quoted(fat.name)}: {' '.join(fat.notes)}")
    if arguments.blend:
        fats = [blend(fats, _numbers("--blend", arguments.blend))]
    curves = []
    for fat in fats:
        melting = MeltingFat(fat.processed(arguments.hydrogenate, arguments.interesterify), arguments.polymorph)
        with progress_line("Melting") as progress:
            curves.append(melting.curve(temperatures, progress).assign(fat=fat.name))
        if arguments.format == "table":
            five, clear = reading(melting.five_percent_point()), reading(melting.clear_point())
            say(f"{quoted(melting.fat.name)}: 5 % solid at {five} °C, fully melted at {clear} °C.")
        if measured is not None:
            error = mean_errors(beside_estimate(melting, measured, fat.name)).iloc[0]
            say(f"{quoted(melting.fat.name)}: off the measured curve by {reading(error)} SFC points on average.")
    table = pd.concat(curves, ignore_index=True)
    show(table, arguments.format)
    say_caveats([], table["flags"])
    say(CAVEAT)
    return 1 if table["sfc_percent"].isna().any() else 0


def _fats(file: str, arguments: Namespace) -> list[Fat]:
    if file == "-" or os.path.exists(file):  # noqa: PTH110 (Path.exists raises on some names)
        return list(read_fats(source_of(file), arguments.basis, arguments.letters).values())
    if file not in built_in_fats():
        raise InputError(f"There is no file {quoted(file, 200)}. The built-in fats are: {', '.join(built_in_fats())}.")
    return [built_in_fats()[file]]


def _numbers(flag: str, text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} takes numbers parted by commas, such as 10,20,30, not {quoted(text)}.") from None

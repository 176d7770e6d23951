from argparse import Namespace

import pandas as pd

from tpc_core.cli.fat_input import fats_and_polymorph, read_curves
from tpc_core.cli.output import progress_line, say, say_caveats, show
from tpc_core.cli.tables import naming_flags
from tpc_core.errors import InputError, quoted
from tpc_core.fats.blending import blend
from tpc_core.fats.fat import Fat
from tpc_core.fats.indices import ABOUT_INDICES
from tpc_core.fats.melting.errors import beside_estimate, mean_errors
from tpc_core.fats.melting.melting_fat import MELTED, MeltingFat
from tpc_core.fats.melting.solid_fat import PLANT_TEMPERATURES, curve
from tpc_core.library.cautions import likely_error
from tpc_core.tables.sfc.apply import curve_for
from tpc_core.units import reading


def run(arguments: Namespace) -> int:
    temperatures = (
        _numbers("--temperatures", arguments.temperatures) if arguments.temperatures is not None else PLANT_TEMPERATURES
    )
    fats, polymorph = fats_and_polymorph(arguments)
    if arguments.blend:
        fats = [blend(fats, _numbers("--blend", arguments.blend))]
    if arguments.indices:
        show(pd.DataFrame([{"fat": fat.name} | _processed(fat, arguments).indices() for fat in fats]), arguments.format)
        say(ABOUT_INDICES)
        return 0
    measured = _measured_curves(arguments, fats) if arguments.measured else {}
    curves = []
    for fat in fats:
        melting = MeltingFat(_processed(fat, arguments), polymorph)
        with progress_line("Melting") as progress:
            curves.append(curve(melting, temperatures, progress).assign(fat=fat.name))
        if arguments.format == "table":
            five, melted = reading(melting.temperature_at(5)), reading(melting.temperature_at(MELTED))
            say(f"{quoted(melting.fat.name)}: 5 % solid at {five} °C, melted at {melted} °C.")
        if fat.name in measured:
            error = mean_errors(beside_estimate(melting, measured[fat.name])).iloc[0]
            say(f"{quoted(melting.fat.name)}: off the measured curve by {reading(error)} SFC points on average.")
    table = pd.concat(curves, ignore_index=True)
    show(table, arguments.format)
    say_caveats([], table["flags"])
    say(likely_error())
    return 1 if table["sfc_percent"].isna().any() else 0


def _processed(fat: Fat, arguments: Namespace) -> Fat:
    after = fat.processed(arguments.hydrogenate, arguments.interesterify)
    if fat.match and (arguments.blend or not after.match):
        say(f"{quoted(after.name)}: {after.notes[-1]}")
    return after


def _measured_curves(arguments: Namespace, fats: list[Fat]) -> dict[str, pd.DataFrame]:
    curves = read_curves(arguments.measured, arguments, "measured-")
    with naming_flags("measured-"):
        measured = {fat.name: curve_for(curves, fat.name, arguments.measured_fat) for fat in fats}
    if curves["fat"].nunique() > 1:
        say(*(f"{quoted(name)} is compared with {quoted(rows['fat'].iloc[0])}." for name, rows in measured.items()))
    return measured


def _numbers(flag: str, text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} takes numbers parted by commas, such as 10,20,30, not {quoted(text)}.") from None

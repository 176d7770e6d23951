from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pandas as pd

from tpc_core.cli.fat_input import fats_and_polymorph, reaction_in_flags, read_curves, read_trials, say_how_far_off
from tpc_core.cli.output import check_target, progress_line, save, say, say_caveats, show
from tpc_core.cli.tables import naming_flags
from tpc_core.errors import InputError, quoted
from tpc_core.fats.blending import blend
from tpc_core.fats.definition import steps
from tpc_core.fats.fat import Fat
from tpc_core.fats.fractionation import AN_ESTIMATE, USUAL_CAKE, fractionate
from tpc_core.fats.indices import ABOUT_INDICES
from tpc_core.fats.melting.melting_fat import MELTED, MeltingFat
from tpc_core.fats.melting.residuals import beside_estimate, mean_errors
from tpc_core.fats.melting.solid_fat import PLANT_TEMPERATURES, curve_after
from tpc_core.fats.shelf_file import shelf_bytes, whole_shelf
from tpc_core.library.cautions import slip_point_error, warnings_of
from tpc_core.tables.reader import content_of
from tpc_core.tables.sfc.pairing import curve_for
from tpc_core.units import reading
from tpc_core.wording import counted


def run(arguments: Namespace) -> int:
    temperatures = (
        _numbers("--temperatures", arguments.temperatures) if arguments.temperatures is not None else PLANT_TEMPERATURES
    )
    if arguments.save is not None:
        check_target(arguments.save, arguments.measured, arguments.trials, *arguments.match or ())
    fats, polymorph = fats_and_polymorph(arguments)
    trials = read_trials(arguments, fats, polymorph)
    results, more_columns = _results(fats, arguments, polymorph)
    fats = [fat for _, fat in results]
    if arguments.save is not None:
        _save(fats, arguments)
    if trials and (arguments.indices or arguments.measured):
        say("The trials correct only the table of SFC, and not the slip point or the miss of --measured.")
    if arguments.indices:
        rows = [
            {"fat": name} | fat.indices() | more | {"slip_point_c": fat.slip_point(polymorph)}
            for (name, fat), more in zip(results, more_columns, strict=True)
        ]
        show(pd.DataFrame(rows), arguments.format)
        say(*warnings_of(fats, [polymorph]), ABOUT_INDICES, slip_point_error())
        return 0
    measured = _measured_curves(arguments, [name for name, _ in results]) if arguments.measured else {}
    curves = []
    for (name, fat), more in zip(results, more_columns, strict=True):
        melting = MeltingFat(fat, polymorph)
        with progress_line("Melting") as progress:
            curves.append(curve_after(trials, melting, temperatures, progress).assign(fat=name, **more))
        if trials:
            count = counted(int(curves[-1]["trials"].iloc[0]), "trial")
            say(f"{quoted(fat.name)}: Its curve rests on {count} of the same fats and process.")
        elif arguments.format == "table":
            slip, melted = reading(melting.slip_point()), reading(melting.temperature_at(MELTED))
            say(f"{quoted(fat.name)}: 5 % solid at {slip} °C (its slip point), melted at {melted} °C.")
        if name in measured:
            error = mean_errors(beside_estimate(melting, measured[name])).iloc[0]
            say(f"{quoted(fat.name)}: off the measured curve by {reading(error)} SFC points on average.")
    table = pd.concat(curves, ignore_index=True)
    show(table, arguments.format)
    say_caveats([], table["flags"])
    say_how_far_off(fats, polymorph, arguments)
    return 1 if table["sfc_percent"].isna().any() else 0


def _results(
    fats: list[Fat], arguments: Namespace, polymorph: str
) -> tuple[list[tuple[str, Fat]], list[dict[str, float]]]:
    """Return each fat with its name in the table, and any further columns. The order is blend, process, fractionate."""
    if arguments.liquid_in_cake is not None and arguments.fractionate is None:
        raise InputError("--liquid-in-cake belongs to --fractionate. Give a temperature too, as in --fractionate 21.")
    if arguments.blend:
        fats = [blend(fats, _numbers("--blend", arguments.blend))]
    results = [(fat.name, _processed(fat, arguments)) for fat in fats]
    if arguments.name is not None:
        if len(results) > 1:
            raise InputError(f"--name names one fat, but there are {len(results)}. Blend them, or choose one.")
        results = [(arguments.name, replace(results[0][1], name=arguments.name))]
    if arguments.fractionate is None:
        return results, [{} for _ in results]
    fractions, yields = [], []
    cake = USUAL_CAKE if arguments.liquid_in_cake is None else arguments.liquid_in_cake
    for _, fat in results:
        olein, stearin, percent = fractionate(fat, arguments.fractionate, cake, polymorph)
        for fraction, share in ((olein, 100 - percent), (stearin, percent)):
            say(f"{quoted(fraction.name)}: yield {share:.1f} %, iodine value {fraction.indices()['iodine_value']:.1f}.")
            fractions.append((fraction.name, fraction))
            yields.append({"yield_percent": share})
    say(f"The filter cake holds {cake:g} % liquid. {AN_ESTIMATE}")
    return fractions, yields


def _processed(fat: Fat, arguments: Namespace) -> Fat:
    after = fat.processed(steps(arguments.hydrogenate, reaction_in_flags(arguments)))
    if fat.match and (arguments.blend or not after.match):
        say(f"{quoted(after.name)}: {after.match.description if after.match else after.remarks[-1]}")
    return after


def _save(fats: list[Fat], arguments: Namespace) -> None:
    """Save the fats. An input is written over only if it is a shelf that loses nothing."""
    shelf, keeps_all = [fat.defined for fat in fats], False
    with suppress(InputError):
        if Path(arguments.save).is_file():
            old = whole_shelf(content_of(arguments.save))
            keeps_all = set(old.fats) <= set(shelf) and not old.trials and not old.products
    check_target(arguments.save, *([] if keeps_all else arguments.files))
    save(arguments.save, shelf_bytes(shelf))


def _measured_curves(arguments: Namespace, names: list[str]) -> dict[str, pd.DataFrame]:
    curves = read_curves(arguments.measured, arguments, "measured-")
    with naming_flags("measured-"):
        measured = {name: curve_for(curves, name, arguments.measured_fat) for name in names}
    if curves["fat"].nunique() > 1:
        say(*(f"{quoted(name)} is compared with {quoted(rows['fat'].iloc[0])}." for name, rows in measured.items()))
    return measured


def _numbers(flag: str, text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} takes numbers parted by commas, such as 10,20,30, not {quoted(text)}.") from None

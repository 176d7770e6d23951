from argparse import Namespace
from dataclasses import replace
from typing import Any

import pandas as pd

from tpc_core.api.defaults import PLANT_TEMPERATURES
from tpc_core.api.fats import add_to_shelf, fractionate, shelf_with_records
from tpc_core.api.melting import study
from tpc_core.cli.fat_input import named_fats, reaction_in_flags, read_curves, read_trials, say_how_far_off
from tpc_core.cli.output import check_target, say, say_caveats, show
from tpc_core.cli.tables import naming_flags
from tpc_core.errors import InputError, quoted
from tpc_core.fats.blending import blended
from tpc_core.fats.cautions import assumed, slip_point_error, warnings_of
from tpc_core.fats.definition import steps
from tpc_core.fats.forms import form_asked
from tpc_core.fats.fractionation import AN_ESTIMATE, USUAL_CAKE
from tpc_core.fats.indices import ABOUT_INDICES
from tpc_core.fats.learning import doubts_in
from tpc_core.fats.making import processed
from tpc_core.fats.measured_curve import curve_of, mean_miss
from tpc_core.fats.melting.corrected import corrected
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.trial import Trial
from tpc_core.tables.sfc.pairing import curve_for
from tpc_core.units import reading


def run(arguments: Namespace) -> int:
    celsius = (
        PLANT_TEMPERATURES if arguments.temperatures is None else _numbers("--temperatures", arguments.temperatures)
    )
    if arguments.save is not None:
        check_target(arguments.save, arguments, is_for_fats=True)
    given, form = named_fats(arguments), form_asked(arguments.polymorph)
    trials, results = read_trials(arguments, given), _results(given, arguments)
    fats = [fat for fat, _ in results]
    if arguments.save is not None:
        for name, field, before, after, is_loss in add_to_shelf(shelf_with_records(fats, given), arguments.save):
            change = f"It stays {before}" if is_loss else f"From {before} to {after}" if before else after
            say(f"{quoted(name)}: {field}: {change}.")
        say(f"Wrote {arguments.save}")
    say(*(doubt.text() for doubt in doubts_in(trials)))
    if arguments.indices:
        slip_points = {fat: corrected(fat, form, trials).slip_point() for fat in fats}
        rows = [{"fat": "", **fat.indices(), **more, "slip_point_c": slip_points[fat]} for fat, more in results]
        show(pd.DataFrame(rows), arguments.format)
        say(*warnings_of(fats, [form]), ABOUT_INDICES, slip_point_error(fats))
        return 0
    if arguments.measured:
        _compare(results, trials, arguments)
    studies = [study(fat, form, celsius, trials) for fat in fats]
    table = pd.concat(each.curve.assign(**more) for each, (_, more) in zip(studies, results, strict=True))
    show(table, arguments.format)
    for each in studies:
        if trials:
            say(f"{quoted(each.fat)}: {each.basis}")
        if arguments.format == "table":
            slip, melted = reading(each.slip_point_c), reading(each.melted_c)
            say(f"{quoted(each.fat)}: 5 % solid at {slip} °C (its slip point), melted at {melted} °C.")
    say(*assumed(fats, form, (each.polymorph for each in studies)))
    say_caveats([], table["flags"])
    say_how_far_off(fats, arguments)
    return 1 if table["sfc_percent"].isna().any() else 0


def _results(fats: list[Mixture], arguments: Namespace) -> list[tuple[Mixture, dict[str, Any]]]:
    """Return each fat with its own columns of the table. The order is blend, process, fractionate."""
    if arguments.liquid_in_cake is not None and arguments.fractionate is None:
        raise InputError("--liquid-in-cake belongs to --fractionate. Give a temperature too, as in --fractionate 21.")
    if arguments.blend:
        fats = [blended(fats, _numbers("--blend", arguments.blend))]
    made = [processed(fat, steps(arguments.hydrogenate, reaction_in_flags(arguments))) for fat in fats]
    if arguments.name is not None:
        if len(made) > 1:
            raise InputError(f"--name names one fat, but there are {len(made)}. Blend them, or choose one.")
        fats = made = [replace(made[0], name=arguments.name)]
    if arguments.fractionate is None:
        return [(new, {"fat": old.name}) for old, new in zip(fats, made, strict=True)]
    fractions, cake = [], USUAL_CAKE if arguments.liquid_in_cake is None else arguments.liquid_in_cake
    for olein, stearin, percent in (fractionate(fat, arguments.fractionate, cake, arguments.polymorph) for fat in made):
        for fraction, share in ((olein, 100 - percent), (stearin, percent)):
            say(f"{quoted(fraction.name)}: yield {share:.1f} %, iodine value {fraction.indices()['iodine_value']:.1f}.")
            fractions.append((fraction, {"fat": fraction.name, "yield_percent": share}))
    say(f"The filter cake holds {cake:g} % liquid. {AN_ESTIMATE}")
    return fractions


def _compare(results: list[tuple[Mixture, dict[str, Any]]], trials: list[Trial], arguments: Namespace) -> None:
    curves, _ = read_curves(arguments.measured, arguments, "measured-")
    for fat, columns in results:
        with naming_flags("measured-"):
            points = curve_for(curves, columns["fat"])
        miss = reading(mean_miss(fat, curve_of(points, form_asked(arguments.polymorph)), trials))
        whose = f" It is compared with {quoted(points['fat'].iloc[0])}." * (curves["fat"].nunique() > 1)
        say(f"{quoted(fat.name)}: off the measured curve by {miss} SFC points on average.{whose}")


def _numbers(flag: str, text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} takes numbers parted by commas, such as 10,20,30, not {quoted(text)}.") from None

"""A researcher's own liquidus points, and the Margules parameter that they give."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from tpc_core.errors import InputError
from tpc_core.fats.melting.binary import Binary, fit_margules
from tpc_core.fats.pair import Pair
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.ui import settings, widgets
from tpc_core.ui.jobs import remembered
from tpc_core.ui.pairs.view import BASES, OWN_POINTS, Points
from tpc_core.ui.text import remarks
from tpc_core.ui.typed import CELSIUS, Range
from tpc_core.units import ZERO_CELSIUS, Array

_FRACTION = Range(0, 1)


class Measured(NamedTuple):
    points: Array  # mole fractions and °C
    fitted: Binary | None = None
    answer: str = ""  # what the fit gives

    def beside(self, table: pd.DataFrame, pair: Pair) -> pd.DataFrame:
        """Return the pair's table with the fitted liquidus, and with a row for each point at its end."""
        if self.fitted:
            liquidus = self.fitted.liquidus(table["mole_fraction"].to_numpy())
            table = table.assign(fitted_liquidus_c=liquidus, fitted_margules=self.fitted.margules)
        fractions, celsius = self.points.T
        own = {"mole_fraction": fractions, "mass_fraction": pair.by_mass(fractions), "measured_liquidus_c": celsius}
        about = {name: table[name][0] for name in ("first", "second", "polymorph")}
        return pd.concat([table, pd.DataFrame(own | about)], ignore_index=True) if len(self.points) else table


def ask_points(pairs: list[Pair], names: list[str]) -> Measured:
    pair, points = pairs[0], list[tuple[float, float]]()
    if len(pairs) > 1:
        remarks(["Points belong to one polymorph. Choose it, to enter or to see them."])
        return Measured(np.zeros((0, 2)))
    tags = [tag.species.label for tag in pair.chains.tags]
    place = OWN_POINTS.at("by_pair").item(" ".join([*sorted(tags), pair.polymorph]), Points(of=tags[1]))
    whose, form = tags.index(place.value.of), FORM_SYMBOLS[pair.polymorph]
    remarks(
        [f"Give where the last {form} crystal melts, for fractions of {names[whose]} from 0 to 1. No link holds them."]
    )
    widgets.buttons("Your fractions are", BASES, place.at("basis"))
    widgets.grid("Your liquidus", {"Fraction": _FRACTION, "Liquidus (°C)": CELSIUS}, place.at("rows"))
    for number, (fraction, celsius) in enumerate(place.value.rows, start=1):
        try:
            if (fraction + celsius).strip():
                points.append((_FRACTION.need(fraction, f"Row {number}"), CELSIUS.need(celsius, f"Row {number}")))
        except InputError as error:
            remarks([f"{error} Until then, that row is left out."], "note")
    fractions, degrees = np.reshape(points, (-1, 2)).T
    fractions = fractions if whose else 1 - fractions
    found = np.c_[pair.by_mole(fractions) if place.value.basis == "mass" else fractions, degrees]
    try:
        return _show_fit(pair, found, names) if points and not pair.forms_compound else Measured(found)
    except InputError as error:
        remarks([str(error)], "note")
        return Measured(found)


def _show_fit(pair: Pair, points: Array, names: list[str]) -> Measured:
    start, units = pair.binary, settings.units()
    work = partial(fit_margules, start, pair.tm_errors, points[:, 0], points[:, 1])
    fit = remembered("Fitting your points", np.r_[start.tm, start.dh, points.ravel()].tolist(), work)
    first, second = (f"{units.from_celsius(tm - ZERO_CELSIUS):.1f} {units.degrees}" for tm in fit.binary.tm)
    found = f"{fit.binary.margules:z.1f} RT (90 % interval: {fit.low:z.2f} to {fit.high:z.2f})"
    remarks([answer := f"Your points give a Margules parameter of {found}."], "answer")
    remarks(
        [
            f"Our rule gives {start.margules:.1f} in {FORM_SYMBOLS[pair.polymorph]}. The fit misses your points by "
            f"{fit.rmse:.1f} K (RMSE). It also moves the melting points, to {first} for {names[0]} and {second} for "
            f"{names[1]}. The interval takes the model's enthalpies as exact."
        ]
    )
    return Measured(points, fit.binary, answer)

"""A researcher's own liquidus points, and the Margules parameter that they give."""

from functools import partial

import numpy as np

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

_FRACTION, _MOST_POINTS = Range(0, 1), 200


def ask_points(pairs: list[Pair], names: list[str]) -> tuple[Array, Binary | None]:
    """Return the points, as mole fractions and °C, and their fit if there is one."""
    pair, points = pairs[0], np.zeros((0, 2))
    place = OWN_POINTS.at("by_pair").item(" + ".join(pair.pure["tag"]), Points())
    remarks(
        [f"Type or paste where the last crystal melts, for fractions of {names[1]} from 0 to 1. No link holds them."]
    )
    widgets.buttons("Your fractions are", BASES, place.at("basis"))
    widgets.grid("Your liquidus", {"Fraction": _FRACTION, "Liquidus (°C)": CELSIUS}, place.at("rows"))
    try:
        points = _read(place.value, pair)
        if len(points) and len(pairs) > 1:
            raise InputError("Choose one polymorph to fit your points.")
        return points, _show_fit(pair, points, names) if len(points) and not pair.forms_compound else None
    except InputError as error:
        remarks([str(error)], "note")
        return points, None


def _read(typed: Points, pair: Pair) -> Array:
    rows = [(f"Row {number}", row) for number, row in enumerate(typed.rows, start=1) if "".join(row).strip()]
    if len(rows) > _MOST_POINTS:
        raise InputError(f"There are {len(rows):,} points, and the limit is {_MOST_POINTS}.")
    points = np.array([(_FRACTION.need(row[0], at), CELSIUS.need(row[1], at)) for at, row in rows]).reshape(-1, 2)
    return np.asarray(np.c_[pair.by_mole(points[:, 0]), points[:, 1]]) if typed.basis == "mass" else points


def _show_fit(pair: Pair, points: Array, names: list[str]) -> Binary:
    start, units = pair.binary, settings.units()
    work = partial(fit_margules, start, pair.tm_errors, points[:, 0], points[:, 1])
    fit = remembered("Fitting your points", np.r_[start.tm, start.dh, points.ravel()].tolist(), work)
    first, second = (f"{units.from_celsius(tm - ZERO_CELSIUS):.1f} {units.degrees}" for tm in fit.binary.tm)
    found = f"{fit.binary.margules:z.1f} RT (90 % interval: {fit.low:z.2f} to {fit.high:z.2f})"
    remarks([f"Your points give a Margules parameter of {found}."], "answer")
    remarks(
        [
            f"Our rule gives {start.margules:.1f} in {FORM_SYMBOLS[pair.polymorph]}. The fit misses your points by "
            f"{fit.rmse:.1f} K (RMSE). It also moves the melting points, to {first} for {names[0]} and {second} for "
            f"{names[1]}. The interval takes the model's enthalpies as exact."
        ]
    )
    return fit.binary

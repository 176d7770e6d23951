"""Bounded least squares that says "converged" only when a further run gains nothing."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
from scipy.optimize import least_squares

from tpc_core.units import Array

MAX_STEPS, MAX_RUNS = 200, 4  # the optimiser's steps in one run, and its pairs of runs in one descent
NO_GAIN = 1e-6  # a fresh run that lowers the objective by less than this share has gained nothing
_INSIDE = 1e-3  # how far inside its bounds a run starts

Function: TypeAlias = Callable[[Array], Array]
Limits: TypeAlias = tuple[Array, Array]


def squares(residuals: Array) -> float:
    return float(np.nan_to_num(residuals @ residuals, nan=np.inf, posinf=np.inf))


def descend(residuals: Function, jacobian: Function, point: Array, limits: Limits) -> tuple[Array, bool]:
    """Run the optimiser afresh until a run gains nothing; only then has the fit converged.

    One run's own verdict will not do: it may stop on a short step, at a place that depends on rounding.
    """
    objective = squares(residuals(point))
    for _ in range(MAX_RUNS):
        before = objective
        for scale in ("jac", 1.0):  # a valley that stalls one scaling of the steps seldom stalls the other
            found = run_once(residuals, jacobian, point, limits, scale)
            if (reached := squares(residuals(found))) < objective:
                point, objective = found, reached
        if before - objective < NO_GAIN * max(objective, 1):
            return point, True
    return point, False


def run_once(residuals: Function, jacobian: Function, point: Array, limits: Limits, scale: float | str = 1.0) -> Array:
    # SciPy takes its first trust radius from the length of its start, so each run counts from a start of ones.
    origin = np.clip(point, limits[0] + _INSIDE, limits[1] - _INSIDE) - 1
    run = partial(
        least_squares,
        lambda x: residuals(origin + x),
        np.ones(len(point)),
        lambda x: jacobian(origin + x),
        (limits[0] - origin, limits[1] - origin),
        max_nfev=MAX_STEPS,
        x_scale=scale,
        ftol=1e-10,
        xtol=1e-12,
    )
    try:
        return np.asarray(origin + run().x)
    except np.linalg.LinAlgError:  # LAPACK's fast decomposition fails on some nearly singular matrices
        return np.asarray(origin + run(tr_solver="lsmr").x)

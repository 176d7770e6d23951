"""From one blend to the best one near it, with SciPy's SLSQP."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, minimize

from tpc_core.fats.recipes.objective import Objective
from tpc_core.fats.recipes.quick_blend import QuickBlend
from tpc_core.units import Array

MOST_STEPS = 12
_FINELY = {"maxiter": 3 * MOST_STEPS, "ftol": 1e-5}  # a change is small, and curved
_POINTS = 10  # SFC points in one unit of the miss, so that it is of the size of a share


def improved(start: QuickBlend, objective: Objective, rows: Array, least: Array) -> QuickBlend:
    """Return a better blend.

    The unknowns are the shares, and after them the largest miss. The shares must keep `rows @ shares >= least`.

    SLSQP may step over a corner of a curve and end on the wrong side. So the answer is the best blend on its way.
    """
    way, count = [start], len(start.shares)

    def blend_at(unknowns: Array) -> QuickBlend:
        if not np.array_equal(unknowns[:-1], way[-1].shares):
            way.append(way[-1].moved_to(unknowns[:-1]))
        return way[-1]

    def spare(unknowns: Array) -> Array:
        """Return the room to each constraint. No constraint may be passed by more than the largest miss."""
        return np.array([room / _POINTS + unknowns[-1] for room in objective.room(blend_at(unknowns))])

    def spare_slopes(unknowns: Array) -> Array:
        return np.insert(objective.room_slopes(blend_at(unknowns)).reshape(-1, count) / _POINTS, count, 1, axis=1)

    def badness(unknowns: Array) -> tuple[float, Array]:
        shares, miss = unknowns[:-1], unknowns[-1]
        if not objective.cost:
            return miss, np.r_[np.zeros(count), 1]
        return objective.cost.of(shares) + _POINTS * miss, np.r_[objective.cost.slopes(shares), _POINTS]

    minimize(
        badness,
        np.r_[start.shares, objective.miss(start) / _POINTS],
        jac=True,
        method="SLSQP",
        bounds=Bounds(
            np.r_[objective.brief.lowest, objective.least_miss / _POINTS], np.r_[objective.brief.highest, np.inf]
        ),
        constraints=[
            {"type": "ineq", "fun": spare, "jac": spare_slopes},
            LinearConstraint(np.r_[np.ones(count), 0], 1, 1),
            LinearConstraint(np.c_[rows, np.zeros(len(rows))], least),
        ],
        options={"maxiter": MOST_STEPS, "ftol": 1e-3} if objective.brief.running is None else _FINELY,
    )
    allowed = [each for each in way if abs(each.shares.sum() - 1) < 1e-6 and np.all(rows @ each.shares > least - 1e-6)]
    return objective.best_of(allowed or [start])

"""Least squares on a model's own equations: Problems I and II of Seilert et al. 2021, doi:10.1002/aocs.12515."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import svd
from threadpoolctl import threadpool_limits

from tpc_core.chemistry.acids import NAMED_ACIDS, fatty_acid
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.triglyceride import all_species
from tpc_core.errors import InputError
from tpc_core.fitting import least_squares
from tpc_core.models import wesdorp
from tpc_core.models.parameters import ParameterSet
from tpc_core.models.registry import family_of
from tpc_core.progress import report
from tpc_core.units import ZERO_CELSIUS, Array

MARGIN = 0.1  # K and kJ/mol: the gap that the order constraints aim for, so that the order is strict
PENALTIES = (1, 10, 100, 1000)  # weights of a missing gap, tried in turn until the order holds
_LEAST_PRIOR = 1e-8  # too weak to move any estimate, but what no value fixes cannot then drift until it overflows
_STILL = 1e-3  # a move that changes predictions by less than this, in K or kJ/mol, is none


class Targets(NamedTuple):
    """The values to fit, one entry each."""

    quantity: Array  # 0 for Tm in °C, 1 for ΔH in kJ/mol
    form: Array  # −1 for the highest-melting form
    tag: Array
    value: Array


class Vector:
    """A parameter set as the flat vector that an optimiser wants."""

    def __init__(self, start: ParameterSet, names: Sequence[str]) -> None:
        self.start, self.names = start, names
        self.sizes = [len(start.values[name]) for name in names]
        self.offsets = np.cumsum([0, *self.sizes])
        self.initial = np.concatenate([start.values[name].ravel() for name in names])

    def parameters(self, vector: Array) -> ParameterSet:
        parts = (vector[first:last, None] for first, last in pairwise(self.offsets.tolist()))  # np.split is slower
        return replace(self.start, values={**self.start.values, **dict(zip(self.names, parts, strict=True))})

    def spread(self, by_name: Mapping[str, Array], otherwise: float) -> Array:
        named = zip(self.names, self.sizes, strict=True)
        return np.concatenate([np.broadcast_to(by_name.get(name, otherwise), size) for name, size in named])

    def outputs(self, vector: Array, chains: Chains) -> Array:
        """Return the model's values, in the shape (quantity, polymorph, TAG).

        Impossible values are kept, so that the fit can move away from them.
        """
        terms = family_of(self.start).equations(chains, self.parameters(vector))
        return np.array([terms["tm"] - ZERO_CELSIUS, terms["dh"]])

    def derivatives(self, vector: Array, chains: Chains) -> Array:
        """Return the derivatives, in the shape (quantity, polymorph, TAG, parameter).

        The forms are independent, so all three step at once.
        """
        base = self.outputs(vector, chains)
        slopes = np.zeros((*base.shape, len(vector)))
        for offset, size in zip(self.offsets[:-1], self.sizes, strict=True):
            step = np.zeros_like(vector)
            step[offset : offset + size] = 1e-7 * np.maximum(np.abs(vector[offset : offset + size]), 0.01)
            change = self.outputs(vector + step, chains) - base
            for form in range(3):
                column = offset + form % size
                slopes[:, form, :, column] = change[:, form] / step[column]
        return slopes

    def natural_steps(self) -> Array:
        """Return, for each parameter, the change that moves the ordinary TAGs it acts on by about 1 K or 1 kJ/mol."""
        acids = [*map(fatty_acid, (10, 12, 14, 16, 17, 18)), *(NAMED_ACIDS[label] for label in wesdorp.ACIDS.values())]
        slopes = self.derivatives(self.initial, Chains(all_species(acids))).reshape(-1, len(self.initial))
        typical = np.sqrt(np.nansum(slopes**2, axis=0) / np.maximum((slopes != 0).sum(axis=0), 1))
        return np.asarray(1 / np.maximum(typical, 1 / np.maximum(np.abs(self.initial), 1)))


@dataclass(frozen=True)
class Solution:
    values: Array
    touched: Array  # whether a target depends on the parameter
    determined: int  # how many independent combinations of them the targets fix
    converged: bool
    ordered: bool
    objectives: tuple[float, float]  # the sum of squares with its prior and penalty, at the start and at the end


def at_targets(array: Array, outputs: Array, targets: Targets) -> Array:
    form = np.where(targets.form < 0, outputs[0].argmax(axis=0)[targets.tag], targets.form)
    return np.asarray(array[targets.quantity, form, targets.tag])


@dataclass(frozen=True)
class _Problem:
    """The objective, in `moves`: how far each free parameter has gone from its start, in natural steps."""

    vector: Vector
    chains: Chains
    targets: Targets
    constrained: bool
    steps: Array
    free: Array
    pull: Array
    on_step: Callable[[], None]
    penalty: float = 0

    def values(self, moves: Array) -> Array:
        full = self.vector.initial.copy()
        full[self.free] += moves * self.steps[self.free]
        return full

    def least_gap(self, moves: Array) -> float:
        return float(np.diff(self.vector.outputs(self.values(moves), self.chains), axis=1).min())

    def keeps_order(self, moves: Array) -> bool:
        return not self.constrained or self.least_gap(moves) > MARGIN / 2

    def objective(self, moves: Array) -> float:
        return least_squares.squares(self.residuals(moves))

    def residuals(self, moves: Array) -> Array:
        outputs = self.vector.outputs(self.values(moves), self.chains)
        blocks = [at_targets(outputs, outputs, self.targets) - self.targets.value, self.pull * moves]
        if self.constrained:
            blocks.append(self.penalty * np.maximum(0, MARGIN - np.diff(outputs, axis=1)).ravel())
        return np.concatenate(blocks)

    def jacobian(self, moves: Array) -> Array:
        self.on_step()
        outputs = self.vector.outputs(self.values(moves), self.chains)
        slopes = (self.vector.derivatives(self.values(moves), self.chains) * self.steps)[..., self.free]
        blocks = [at_targets(slopes, outputs, self.targets), np.diag(self.pull)]
        if self.constrained:
            active = (np.diff(outputs, axis=1) < MARGIN)[..., None]
            blocks.append((-self.penalty * active * np.diff(slopes, axis=1)).reshape(-1, len(moves)))
        return np.asarray(np.nan_to_num(np.vstack(blocks), posinf=0, neginf=0))


@np.errstate(all="ignore")  # the optimiser may try, and then drops, values that overflow
def solve(
    vector: Vector,
    chains: Chains,
    targets: Targets,
    *,
    constrained: bool,
    prior: float,
    bounds: Mapping[str, tuple[Array, Array]],
) -> Solution:
    """Return the fitted parameters.

    `prior` is how many measurements' worth of weight holds each parameter to its start.
    """
    if constrained:  # where the order holds, β is the highest form
        targets = targets._replace(form=np.where(targets.form < 0, 2, targets.form))
    start, steps, slopes = vector.initial, vector.natural_steps(), vector.derivatives(vector.initial, chains)
    low = vector.spread({name: limits[0] for name, limits in bounds.items()}, -np.inf)
    high = vector.spread({name: limits[1] for name, limits in bounds.items()}, np.inf)
    if not (np.isfinite(slopes).all() and np.isfinite(vector.outputs(np.clip(start, low, high), chains)).all()):
        raise InputError("The starting set gives no finite value for some of these TAGs. Start from another.")
    iterations = count()

    def on_step() -> None:
        report(1 - 0.99 ** next(iterations))

    result, touched = start, _touched(vector, start, chains, targets)
    while True:
        free = touched | (constrained & (slopes != 0).any(axis=(0, 1, 2)))
        # A parameter that only the order needs is held even in a plain fit, so it moves no further than it must.
        pull = np.sqrt(np.where(touched, max(prior, _LEAST_PRIOR), max(prior, 1)))[free]
        limits = ((low - start) / steps)[free], ((high - start) / steps)[free]
        problem = _Problem(vector, chains, targets, constrained, steps, free, pull, on_step)
        first, moves = np.clip(0.0, *limits), np.clip(((result - start) / steps)[free], *limits)
        with threadpool_limits(1):  # on matrices this small, more threads only take the other users' core
            problem, moves, converged = _with_rising_penalty(problem, first, moves, limits)
        moves = np.where(touched[free] | (np.abs(moves) > _STILL), moves, 0)
        result = problem.values(moves)
        # Another form may have become the highest, so that a value of unstated form now rests on other parameters.
        newly_touched = _touched(vector, result, chains, targets) & ~touched
        if not newly_touched.any():
            break
        touched = touched | newly_touched
    on_targets = problem.jacobian(moves)[: len(targets.value), touched[free]]
    determined = int((svd(on_targets, compute_uv=False, lapack_driver="gesvd") > 1e-3).sum())
    objectives = problem.objective(first), problem.objective(moves)
    return Solution(result, touched, determined, converged, problem.least_gap(moves) > 0, objectives)


def _touched(vector: Vector, values: Array, chains: Chains, targets: Targets) -> Array:
    slopes = at_targets(vector.derivatives(values, chains), vector.outputs(values, chains), targets)
    return np.asarray((slopes != 0).any(axis=0))


def _with_rising_penalty(
    problem: _Problem, first: Array, moves: Array, limits: least_squares.Limits
) -> tuple[_Problem, Array, bool]:
    """Give the problem with the penalty that was needed, its solution, and whether that converged."""
    for penalty in PENALTIES:
        problem = replace(problem, penalty=penalty)
        moves = min(moves, first, key=problem.objective)
        moves = min(
            moves, least_squares.run_once(problem.residuals, problem.jacobian, moves, limits), key=problem.objective
        )
        if problem.keeps_order(moves) or penalty == PENALTIES[-1]:
            moves, converged = least_squares.descend(problem.residuals, problem.jacobian, moves, limits)
            if problem.keeps_order(moves):
                break
    return problem, moves, converged


def sensitivity(vector: Vector, values: Array, chains: Chains, targets: Targets) -> Array:
    """Return Φ = ∂J/∂P · P/J (eq 30), where J is the sum of squared errors."""
    outputs = vector.outputs(values, chains)
    errors = at_targets(outputs, outputs, targets) - targets.value
    gradient = 2 * errors @ at_targets(vector.derivatives(values, chains), outputs, targets)
    return np.asarray(gradient * values / max(errors @ errors, 1e-12))

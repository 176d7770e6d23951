"""Least squares on a model's own equations: Problems I and II of Seilert et al. 2021, doi:10.1002/aocs.12515."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from threadpoolctl import threadpool_limits

from tpc_core.chemistry.acids import NAMED_ACIDS, fatty_acid
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.triglyceride import all_species
from tpc_core.errors import InputError
from tpc_core.models import wesdorp
from tpc_core.models.parameters import ParameterSet
from tpc_core.models.registry import FAMILIES
from tpc_core.progress import Progress, quietly
from tpc_core.units import ZERO_CELSIUS, Array

MARGIN = 0.1  # K and kJ/mol: the gap that the order constraints aim for, so that the order is strict
PENALTIES = (1, 10, 100, 1000)  # weights of a missing gap, tried in turn until the order holds
MAX_STEPS = 300  # for each penalty
_STILL = 1e-3  # a move that changes predictions by less than this, in K or kJ/mol, is none


class Targets(NamedTuple):
    """The values to fit, one entry each."""

    quantity: Array  # 0 for Tm in °C, 1 for ΔH in kJ/mol
    form: Array  # −1 for the highest-melting form
    tag: Array
    value: Array
    weight: Array


class Vector:
    """A parameter set as the flat vector that an optimiser wants."""

    def __init__(self, start: ParameterSet, names: Sequence[str]) -> None:
        self.start, self.names = start, names
        self.sizes = [len(start.values[name]) for name in names]
        self.offsets = np.cumsum([0, *self.sizes])
        self.initial = np.concatenate([start.values[name].ravel() for name in names])

    def parameters(self, vector: Array) -> ParameterSet:
        parts = np.split(vector[:, None], self.offsets[1:-1])
        return replace(self.start, values={**self.start.values, **dict(zip(self.names, parts, strict=True))})

    def spread(self, by_name: Mapping[str, Array], otherwise: float) -> Array:
        named = zip(self.names, self.sizes, strict=True)
        return np.concatenate([np.broadcast_to(by_name.get(name, otherwise), size) for name, size in named])

    def outputs(self, vector: Array, chains: Chains) -> Array:
        """Shape (quantity, polymorph, TAG). Impossible values are kept, so that the fit can move away from them."""
        terms = FAMILIES[self.start.family].equations(chains, self.parameters(vector))
        return np.array([terms["tm"] - ZERO_CELSIUS, terms["dh"]])

    def derivatives(self, vector: Array, chains: Chains) -> Array:
        """Shape (quantity, polymorph, TAG, parameter). The forms are independent, so all three step at once."""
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
        """For each parameter, the change that moves the ordinary TAGs it acts on by about 1 K or 1 kJ/mol."""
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


def at_targets(array: Array, outputs: Array, targets: Targets) -> Array:
    form = np.where(targets.form < 0, outputs[0].argmax(axis=0)[targets.tag], targets.form)
    return np.asarray(array[targets.quantity, form, targets.tag])


@np.errstate(all="ignore")  # the optimiser may try, and then drops, values that overflow
def solve(
    vector: Vector,
    chains: Chains,
    targets: Targets,
    *,
    constrained: bool,
    prior: float,
    bounds: Mapping[str, tuple[Array, Array]],
    progress: Progress = quietly,
) -> Solution:
    """`prior` is how many measurements' worth of weight holds each parameter to its start."""
    if constrained:  # where the order holds, β is the highest form
        targets = targets._replace(form=np.where(targets.form < 0, 2, targets.form))
    start, steps = vector.initial, vector.natural_steps()
    outputs, slopes = vector.outputs(start, chains), vector.derivatives(start, chains)
    if not np.isfinite(slopes).all():
        raise InputError("The starting set gives no finite value for some of these TAGs. Start from another.")
    touched = (at_targets(slopes, outputs, targets) != 0).any(axis=0)
    free = touched | (constrained & (slopes != 0).any(axis=(0, 1, 2)))
    # A parameter that only the order needs is held even in a plain fit, so it moves no further than it must.
    pull = np.sqrt(np.where(touched, prior, max(prior, 1)))[free]
    low = vector.spread({name: limits[0] for name, limits in bounds.items()}, -np.inf)
    high = vector.spread({name: limits[1] for name, limits in bounds.items()}, np.inf)
    limits = ((low - start) / steps)[free], ((high - start) / steps)[free]
    iterations = count()

    def values(moves: Array) -> Array:
        full = start.copy()
        full[free] += moves * steps[free]
        return full

    def residuals(moves: Array, penalty: float) -> Array:
        outputs = vector.outputs(values(moves), chains)
        errors = targets.weight * (at_targets(outputs, outputs, targets) - targets.value)
        missing = np.maximum(0, MARGIN - np.diff(outputs, axis=1)).ravel() if constrained else np.empty(0)
        return np.concatenate([errors, pull * moves, penalty * missing])

    def jacobian(moves: Array, penalty: float) -> Array:
        progress(1 - 0.98 ** next(iterations))
        outputs = vector.outputs(values(moves), chains)
        slopes = (vector.derivatives(values(moves), chains) * steps)[..., free]
        blocks = [targets.weight[:, None] * at_targets(slopes, outputs, targets), np.diag(pull)]
        if constrained:
            active = (np.diff(outputs, axis=1) < MARGIN)[..., None]
            blocks.append((-penalty * active * np.diff(slopes, axis=1)).reshape(-1, len(moves)))
        return np.asarray(np.nan_to_num(np.vstack(blocks)))

    moves = np.clip(0.0, *limits)
    with threadpool_limits(1):  # on matrices this small, more threads only take the other users' core
        for penalty in PENALTIES:
            found = least_squares(residuals, moves, jacobian, limits, args=(penalty,), max_nfev=MAX_STEPS, ftol=1e-7)
            moves = found.x
            result = values(np.where(touched[free] | (np.abs(moves) > _STILL), moves, 0))
            gaps = np.diff(vector.outputs(result, chains), axis=1)
            if not constrained or gaps.min() > MARGIN / 2:
                break
        singular = np.linalg.svd(found.jac[: len(targets.value), touched[free]], compute_uv=False)
    return Solution(result, touched, int((singular > 1e-3).sum()), found.status > 0, bool(gaps.min() > 0))


def sensitivity(vector: Vector, values: Array, chains: Chains, targets: Targets) -> Array:
    """Φ = ∂J/∂P · P/J (eq 30), where J is the sum of squared errors."""
    outputs = vector.outputs(values, chains)
    errors = at_targets(outputs, outputs, targets) - targets.value
    gradient = 2 * errors @ at_targets(vector.derivatives(values, chains), outputs, targets)
    return np.asarray(gradient * values / max(errors @ errors, 1e-12))

"""The multiphase flash: an ideal liquid and any number of two-suffix Margules solids, at one temperature.

Arrays of phases have the shape (phase, TAG). The liquid comes first wherever it is among them.
"""

from copy import copy
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from tpc_core.units import Array

TOLERANCE = 1e-6  # on ln γ, and on the mole fractions of each phase summing to one
UNSTABLE = 1e-5  # a trial solid joins when it lies this far below the tangent plane, in RT
SAME_PHASE = 0.02  # two solids whose mole fractions differ by less than this in all are one
MAX_ITERATIONS, MAX_ROUNDS, TRIALS, TRIAL_STEPS = 3000, 30, 16, 120
_STEPS_BETWEEN_LEAPS, _SLOWEST_RATE, _LONGEST_LEAP = 5, 0.99, 0.5  # the last is a mean change in ln γ
_ROUNDING = 1e-13  # a rise in G/RT below this is none


@dataclass(frozen=True)
class Equilibrium:
    amounts: Array  # moles of each phase in one mole of fat
    compositions: Array
    converged: bool

    @property
    def solid(self) -> Array:
        """Moles of each TAG, over all solid phases."""
        return np.asarray(self.amounts[1:] @ self.compositions[1:])


class _Leap(NamedTuple):
    """A jump in ln γ over many small steps, and what is needed to take it back."""

    energy: float
    amounts: Array
    origin: Array
    distance: Array


class Mixture:
    """`z` are mole fractions, and `a` the Margules matrix: gE/RT = ½ x·a·x.

    `ln_k` is, for each TAG, ln(γ·x_solid/x_liquid) = (ΔH/R)(1/T − 1/Tm).
    """

    def __init__(self, z: Array, a: Array) -> None:
        self.z, self.a = z, a
        self.affinity = np.exp(-a)  # 1/γ at infinite dilution in a pure solid

    def with_moles(self, z: Array) -> "Mixture":
        other = copy(self)
        other.z = z
        return other

    def ln_gamma(self, solids: Array) -> Array:
        contact = solids @ self.a
        return np.asarray(contact - 0.5 * (contact * solids).sum(axis=1, keepdims=True))

    @property
    def melt(self) -> Equilibrium:
        return Equilibrium(np.ones(1), self.z[None], converged=True)

    def stays_liquid(self, ln_k: Array) -> bool:
        _, gains = self.trial_solids(self.z * _exp(ln_k), self.melt.compositions[1:])
        return bool(gains.max() <= UNSTABLE)

    def flash(self, ln_k: Array, start: Equilibrium | None = None) -> Equilibrium:
        """Adds solids for as long as the tangent-plane test finds one."""
        k, start = _exp(ln_k), start or self.melt
        amounts, solids = start.amounts, start.compositions[1:]
        for _ in range(MAX_ROUNDS):
            state, activity = self._settle(k, amounts, solids)
            amounts, solids = state.amounts, state.compositions[1:]
            trials, gains = self.trial_solids(activity, solids)
            new = trials[gains > UNSTABLE]
            if not len(new) or not state.converged:
                return state
            amounts, solids = _merge(np.r_[amounts, np.zeros(len(new))], np.vstack([solids, new]))
        return Equilibrium(state.amounts, state.compositions, converged=False)

    def trial_solids(self, activity: Array, present: Array | None = None) -> tuple[Array, Array]:
        """Solids that might form, each with how far it lies below the tangent plane, in RT.

        Given the solids that are `present`, it stops as soon as it is clear whether a new one forms.
        """
        w = activity * self.affinity[self._seeds(activity)]
        gains = np.log(w.sum(axis=1))
        trials = w / w.sum(axis=1, keepdims=True)
        for step in range(TRIAL_STEPS):
            w = activity * np.exp(-self.ln_gamma(trials))
            total, before = w.sum(axis=1), gains
            trials, gains = w / total[:, None], np.log(total)
            if step < 2:
                continue
            change = np.abs(gains - before)
            if change.max() < TOLERANCE:
                break
            if present is not None:
                hopeful = (gains + 20 * change >= UNSTABLE) & ~_alike(trials, present).any(axis=1)
                if not hopeful.any() or (step >= 5 and gains.max() > 100 * UNSTABLE):
                    break
                trials, gains = trials[hopeful], gains[hopeful]
        return trials, gains

    def _seeds(self, activity: Array) -> list[int]:
        """The pure TAGs that trial solids start from: the most promising first, and each unlike those before it."""
        promise, seeds = np.sqrt(activity * (self.affinity @ activity)), []
        for _ in range(TRIALS):
            seeds.append(seed := int(promise.argmax()))
            promise *= 1 - self.affinity[seed]
            if not promise.any():
                break
        return seeds

    def _settle(self, k: Array, amounts: Array, solids: Array) -> tuple[Equilibrium, Array]:
        """Successive substitution on γ with these phases; one that empties is dropped. Also gives the activities."""
        ln_gamma = self.ln_gamma(solids)
        previous, leap = np.zeros_like(ln_gamma), None
        for iteration in range(1, MAX_ITERATIONS + 1):
            ratios = np.vstack([np.ones_like(k), k * np.exp(-ln_gamma)])
            amounts = phase_amounts(self.z, ratios, amounts)
            liquid = self.z / (amounts @ ratios)
            totals = ratios @ liquid
            phases, present = ratios * liquid / totals[:, None], amounts > 0
            step = self.ln_gamma(phases[1:]) - ln_gamma
            in_solids = (amounts * totals)[1:, None] * phases[1:]
            energy = self.z @ np.log(liquid) - (amounts * totals) @ np.log(totals) + (in_solids * step).sum()  # G/RT
            error = (np.abs(step) * phases[1:]).sum(axis=1)[present[1:]].max(initial=0)
            converged = max(error, np.abs(totals - 1)[present].max(), totals.max() - 1) < TOLERANCE
            present[0] = True
            state = Equilibrium((amounts * totals)[present], phases[present], bool(converged))
            if converged:
                break
            if leap and energy > leap.energy + _ROUNDING:  # it overshot: go back, and leap half as far
                leap = leap._replace(distance=leap.distance / 2)
                amounts, ln_gamma = leap.amounts, leap.origin + leap.distance
                continue
            ln_gamma, leap = ln_gamma + step, None
            if iteration % _STEPS_BETWEEN_LEAPS == 0:
                amounts, solids = _merge(amounts[present], phases[present][1:])
                if len(solids) < len(ln_gamma):
                    ln_gamma = self.ln_gamma(solids)
                    step = np.zeros_like(ln_gamma)
                elif (distance := _remaining_steps(step, previous, in_solids, error)) is not None:
                    leap = _Leap(energy, amounts, ln_gamma, distance)
                    ln_gamma = ln_gamma + distance
            previous = step
        return state, k * liquid


def _exp(ln_k: Array) -> Array:
    return np.asarray(np.exp(np.clip(ln_k, -150, 150)))  # so that products of two stay finite


def _remaining_steps(step: Array, previous: Array, weights: Array, error: float) -> Array | None:
    """The dominant eigenvalue method: each step is `rate` times the last, so the rest sum as a geometric series.

    This is Aitken's extrapolation, with one rate for all TAGs. None when the two steps give no rate.
    """
    overlap = (weights * step * previous).sum()
    if not overlap:
        return None
    rate = np.clip(overlap / (weights * previous**2).sum(), -1, _SLOWEST_RATE)
    return np.asarray(step * min(rate / (1 - rate), _LONGEST_LEAP / max(error, TOLERANCE)))


def phase_amounts(z: Array, ratios: Array, amounts: Array) -> Array:
    """Minimises Michelsen's convex Q = Σβ − Σ z ln(β·K) over β ≥ 0, by Newton steps that respect the bound."""
    for _ in range(100):
        denominator = amounts @ ratios
        scaled = ratios / denominator
        totals = scaled @ z
        hessian = (scaled * z) @ scaled.T
        scale = 1 / np.sqrt(hessian.diagonal())
        # The small ridge covers more phases than TAGs, and two that are nearly one.
        factor = np.linalg.cholesky(hessian * scale * scale[:, None] + 1e-10 * np.eye(len(amounts)))
        target = factor.T @ (amounts / scale) + np.linalg.solve(factor, (totals - 1) * scale)
        step = scale * nnls(factor.T, target, maxiter=1000)[0] - amounts
        change = step @ scaled
        size = np.abs(change).max()
        while change.min() < -0.9 or (size > 1e-4 and step.sum() > z @ np.log1p(change)):
            step, change = step / 2, change / 2
            if np.abs(change).max() < 1e-12:
                break
        amounts = np.maximum(amounts + step, 0)
        if size < 0.05:
            break
        amounts = amounts * (ratios @ (z / (amounts @ ratios)))  # far from the answer, this is the faster step
    return amounts


def _alike(first: Array, second: Array) -> Array:
    """For each solid in `first`, which in `second` are the same phase."""
    return np.asarray(np.abs(first[:, None] - second).sum(axis=2) < SAME_PHASE)


def _merge(amounts: Array, solids: Array) -> tuple[Array, Array]:
    """Pools the solids that have become the same."""
    if not len(solids):
        return amounts, solids
    first_alike = _alike(solids, solids).argmax(axis=1)
    kept = np.unique(first_alike)
    return np.r_[amounts[0], np.bincount(first_alike, amounts[1:])[kept]], solids[kept]

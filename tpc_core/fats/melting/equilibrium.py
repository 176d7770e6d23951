"""The multiphase flash: an ideal liquid and any number of two-suffix Margules solids, at one temperature.

Arrays of phases have the shape (phase, TAG). The liquid comes first wherever it is among them. Energies are in RT.
The arrays are small, so the time goes by the number of NumPy calls.
"""

from copy import copy
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv
from scipy.optimize import nnls

from tpc_core.fats.melting.response import RIDGE, Response, contact
from tpc_core.units import Array

TOLERANCE = 1e-6  # on the chemical potentials
ROUGH = 3e-4  # the same for a search. It is worth about 0.002 K.
_UNSTABLE = 4  # a trial solid joins when it lies this many tolerances below the tangent plane
SAME_PHASE = 0.02  # two solids whose mole fractions differ by less than this in all are one
MAX_ITERATIONS, MAX_ROUNDS, TRIALS, TRIAL_STEPS = 1000, 30, 16, 120
_DRAWN_IN = 0.3  # a trial solid that is this near to a present one, and still gains nothing, will only become that one
_CLEAR_GAIN = 1e-3  # with this, a trial solid need not be worked out any further
_LONGEST_STEP = 0.5  # the mean change in a solid's ln γ that Newton's method may add
_ROUNDING = 1e-13  # a rise in the Gibbs energy below this is none


@dataclass(frozen=True)
class Equilibrium:
    amounts: Array  # moles of each phase in one mole of fat
    compositions: Array
    converged: bool

    @property
    def solid(self) -> Array:
        """Return moles of each TAG, over all solid phases."""
        return np.asarray(self.amounts[1:] @ self.compositions[1:])


class _Split(NamedTuple):
    """The TAGs shared out between the phases, on the way to an equilibrium."""

    amounts: Array
    compositions: Array
    ln_gamma: Array  # that these compositions have; zero in the liquid
    excess: Array  # of each chemical potential over the level that they must all reach
    activity: Array
    energy: float
    error: float


class FlashSolver:
    """`z` are mole fractions, and `a` the Margules matrix: gE/RT = ½ x·a·x.

    `ln_k` is, for each TAG, ln(γ·x_solid/x_liquid) = (ΔH/R)(1/T − 1/Tm).
    """

    def __init__(self, z: Array, a: Array, tolerance: float = TOLERANCE) -> None:
        self.z, self.a, self.tolerance = z, a, tolerance
        self.affinity = np.exp(-a)  # 1/γ at infinite dilution in a pure solid

    def varied(self, z: Array, tolerance: float | None = None) -> "FlashSolver":
        other = copy(self)
        other.z, other.tolerance = z, tolerance or self.tolerance
        return other

    def ln_gamma(self, solids: Array) -> Array:
        felt = contact(solids, self.a)
        return np.asarray(felt - 0.5 * np.vecdot(felt, solids)[:, None])

    @property
    def melt(self) -> Equilibrium:
        return Equilibrium(np.ones(1), self.z[None], converged=True)

    def stays_liquid(self, ln_k: Array) -> bool:
        _, gains = self.trial_solids(self.z * _exp(ln_k), self.melt.compositions[1:])
        return bool(gains.max() <= _UNSTABLE * self.tolerance)

    def first_crystal(self, ln_k: Array) -> tuple[Array, float]:
        """Return the solid that is nearest to forming in the melt, and what it would gain: below zero, all stays
        liquid.
        """
        trials, gains = self.trial_solids(self.z * _exp(ln_k))
        return trials[gains.argmax()], float(gains.max())

    def flash(self, ln_k: Array, start: Equilibrium | None = None) -> Equilibrium:
        """Return the equilibrium. It adds solids for as long as the tangent-plane test finds one that stays.

        Near a critical point, a solid may gain a trifle by splitting into two that count as one. That ends it too.
        """
        k, start = _exp(ln_k), start or self.melt
        amounts, phases, energy = start.amounts, start.compositions, np.inf
        for _ in range(MAX_ROUNDS):
            split = self._settle(k, amounts, phases)
            if not split.error < self.tolerance:
                break
            trials, gains = self.trial_solids(split.activity, split.compositions[1:])
            new = trials[gains > _UNSTABLE * self.tolerance]
            if not len(new) or (split.energy > energy - _ROUNDING and gains.max() < _CLEAR_GAIN):
                return Equilibrium(split.amounts, split.compositions, converged=True)
            energy = split.energy
            amounts, phases = _merge(np.append(split.amounts, np.zeros(len(new))), np.vstack([split.compositions, new]))
        return Equilibrium(split.amounts, split.compositions, converged=False)

    def trial_solids(self, activity: Array, present: Array | None = None) -> tuple[Array, Array]:
        """Return solids that might form, each with how far it lies below the tangent plane.

        Given the solids that are `present`, it stops as soon as it is clear whether a new one forms.
        """
        w = activity * self.affinity[self._seeds(activity)]
        total, enough = w.sum(axis=1), _UNSTABLE * self.tolerance
        trials, gains = w / total[:, None], np.log(total)
        for step in range(TRIAL_STEPS):
            w = activity * np.exp(-self.ln_gamma(trials))
            total, before = w.sum(axis=1), gains
            trials, gains = w / total[:, None], np.log(total)
            if step < 2:
                continue
            change = np.abs(gains - before)
            if change.max() < self.tolerance:
                break
            if present is not None:
                away = _distances(trials, present).min(axis=1, initial=2)
                hopeful = (gains + 12 * change >= enough) & (away > np.where(gains < 0, _DRAWN_IN, SAME_PHASE))
                if not hopeful.any() or (step >= 5 and gains.max() > max(enough, _CLEAR_GAIN)):
                    break
                trials, gains = trials[hopeful], gains[hopeful]
        return trials, gains

    def _seeds(self, activity: Array) -> list[int]:
        """Return the pure TAGs that trial solids start from: the most promising first, and each unlike
        those before it.
        """
        promise, seeds = np.sqrt(activity * (self.affinity @ activity)), list[int]()
        while len(seeds) < TRIALS and promise[seed := int(promise.argmax())] > 0:
            seeds.append(seed)
            promise *= 1 - self.affinity[seed]
        return seeds or [int(activity.argmax())]

    def _settle(self, k: Array, amounts: Array, phases: Array) -> _Split:
        """Return the equilibrium between these phases. Solids may vanish or become one, but none is added."""
        split = self._split(k, amounts, self._ln_gamma_of_all(phases))
        for _ in range(MAX_ITERATIONS - 1):
            if split.error < self.tolerance:
                break
            amounts, phases = _merge(split.amounts, split.compositions)
            merged = len(amounts) < len(split.amounts)
            split = self._split(k, amounts, self._ln_gamma_of_all(phases)) if merged else self._improved(k, split)
        return split

    def _improved(self, k: Array, split: _Split) -> _Split:
        """Return Newton's step, or a part of it, if that lowers the Gibbs energy.

        If not, substitution: slow but sure.
        """
        response = Response(split.amounts, split.compositions, self.a)
        _, step = response.to(-split.excess, tolerance=0.05)
        step /= max(1, np.vecdot(np.abs(step), split.compositions).max() / _LONGEST_STEP)
        for part in (1, 0.25):
            if (tried := self._split(k, split.amounts, split.ln_gamma + part * step)).energy < split.energy + _ROUNDING:
                return tried
        return self._split(k, split.amounts, split.ln_gamma)

    def _split(self, k: Array, amounts: Array, ln_gamma: Array) -> _Split:
        """Share the TAGs out as if γ did not depend on the outcome. A solid that gets nothing is dropped."""
        ratios = k * np.exp(-ln_gamma)
        ratios[0] = 1
        amounts = phase_amounts(self.z, ratios, amounts)
        if not amounts[1:].all():
            kept = np.append(True, amounts[1:] > 0)
            amounts, ratios, ln_gamma = amounts[kept], ratios[kept], ln_gamma[kept]
        liquid = self.z / (amounts @ ratios)
        totals = ratios @ liquid
        amounts, phases = amounts * totals, ratios * liquid / totals[:, None]
        actual = self._ln_gamma_of_all(phases)
        excess = actual - ln_gamma - np.log(totals)[:, None]
        if not amounts[0]:  # a liquid that is absent may lie above the level, but not below it
            excess[0] = min(excess[0, 0], 0)
        energy = self.z @ np.log(liquid) + amounts @ np.vecdot(excess, phases)
        return _Split(amounts, phases, actual, excess, k * liquid, energy, np.vecdot(np.abs(excess), phases).max())

    def _ln_gamma_of_all(self, phases: Array) -> Array:
        ln_gamma = np.zeros(phases.shape)
        ln_gamma[1:] = self.ln_gamma(phases[1:])
        return ln_gamma


def _exp(ln_k: Array) -> Array:
    return np.asarray(np.exp(ln_k.clip(-150, 150)))  # so that products of two stay finite


def phase_amounts(z: Array, ratios: Array, amounts: Array) -> Array:
    """Minimise the convex Q = Σβ − Σ z ln(β·K) over the amounts β ≥ 0, by Newton steps that respect the bound.

    ∂Q/∂β is one less the sum of that phase's mole fractions. So at the minimum they sum to one in each phase that is
    present, and to less in each that is absent.
    """
    for _ in range(100):
        scaled = ratios / (amounts @ ratios)
        weighted = scaled * z
        step = _bounded_step(weighted @ scaled.T, scaled @ z - 1, amounts)
        change = step @ scaled
        size = np.abs(change).max()
        if size < 0.05:
            return np.asarray(np.maximum(amounts + step, 0))
        while (change.min() < -0.9 or step.sum() > z @ np.log1p(change)) and np.abs(change).max() > 1e-12:
            step, change = step / 2, change / 2
        amounts = np.maximum(amounts + step, 0)
        amounts = amounts * (ratios @ (z / (amounts @ ratios)))  # far from the answer, this is the faster step
    return amounts


def _bounded_step(hessian: Array, downhill: Array, amounts: Array) -> Array:
    """Return the step to the minimum of a quadratic, with no amount below zero."""
    if not amounts.all() and not (free := (amounts > 0) | (downhill > 0)).all():
        step = np.zeros_like(amounts)  # a phase that is far from forming would only cost the others their precision
        step[free] = _bounded_step(hessian[free][:, free], downhill[free], amounts[free])
        return step
    hessian.flat[:: len(amounts) + 1] *= 1 + RIDGE
    factor, step, failed = dposv(hessian, downhill)
    if not failed and (amounts + step).min() >= 0:
        return np.asarray(step)
    scale = 1 / np.sqrt(hessian.diagonal())
    factor = np.linalg.cholesky(hessian * scale * scale[:, None])
    target = factor.T @ (amounts / scale) + np.linalg.solve(factor, downhill * scale)
    return np.asarray(scale * nnls(factor.T, target, maxiter=1000)[0] - amounts)


def _distances(first: Array, second: Array) -> Array:
    """Return from each solid in `first` to each in `second`: how much their mole fractions differ in all."""
    return np.asarray(np.abs(first[:, None] - second).sum(axis=2))


def _merge(amounts: Array, phases: Array) -> tuple[Array, Array]:
    """Pool the solids that have become the same."""
    solids = phases[1:]
    if len(solids) < 2 or np.count_nonzero(alike := _distances(solids, solids) < SAME_PHASE) == len(solids):
        return amounts, phases
    first_alike = np.append(0, 1 + alike.argmax(axis=1))
    kept = np.unique(first_alike)
    return np.bincount(first_alike, amounts)[kept], phases[kept]

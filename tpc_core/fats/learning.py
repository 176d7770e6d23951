"""Learning from trials: a Gaussian process corrects the physical estimate. docs/method.md has the equations."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import cho_factor, cho_solve
from scipy.sparse.csgraph import connected_components

from tpc_core.errors import InputError, quoted
from tpc_core.fats.trial import Ingredient, MakeUp, Trial
from tpc_core.units import TENTH_OUTSIDE, Array
from tpc_core.wording import counted

MOST_TRIALS = 500
FAR = 0.25  # a blend is far from a trial when more than this share of it must be replaced to give that trial
_ALIKE_SHARES, _ALIKE_K, _NOISE = 0.35, 8, 0.3  # two lengths of the kernel, and the variance of a measurement
_SCALES = 2.0 ** np.arange(-2, 3, 0.5)  # of a user's misses, over those that we expect
_POINTS_FOR_SCALE, _ONLY_THE_NEAREST = 300, 30
_MAIN, _COVERED = 0.2, (0.4, 0.9)  # shares of a blend's saturated acids: see `_families` and `_coverage`
_ODD_TIMES, _ODD_POINTS = 3, 2.5  # a trial disagrees when it is off by so many times the others' miss, and by so much


class Learnt(NamedTuple):
    """A blend's curve after the correction."""

    sfc: Array
    reach: Array  # of the likely range, to each side
    weight: float  # from 0 to 1: how far the trials, and not the rule of thumb, give that range
    trials: int  # that it rests on
    is_far: bool

    @property
    def basis(self) -> str:
        if not self.trials:
            return "None of your trials has these fats and this process, so nothing was learnt for it."
        far = " It is far from all of them, so the correction is less sure." if self.is_far else ""
        return f"It rests on {counted(self.trials, 'trial')} of yours.{far}"


def usual_miss(sfc: Array, slopes: Array) -> Array:
    """Return the SFC points by which an estimate is usually off: more where its curve is steep, or half solid."""
    return np.asarray(0.3 + np.hypot(2 * slopes, 0.1 * np.minimum(sfc, 100 - sfc)))


class Learning:
    """What the trials of one process and polymorph say of any blend of these ingredients."""

    def __init__(self, trials: Sequence[Trial], make_up: MakeUp, polymorph: str) -> None:
        if len(trials) > MOST_TRIALS:
            raise InputError(f"There are {len(trials):,} trials, and the limit is {MOST_TRIALS}. Leave out the oldest.")
        self._polymorph, self._is_plain, self._ingredients = polymorph, not make_up.steps, make_up.ingredients
        self._names = {each.id: each.name for each in make_up.ingredients if each.id}
        alike = [trial for trial in trials if trial.make_up.steps == make_up.steps and polymorph in trial.forms]
        every = (each for blend in (make_up, *(trial.make_up for trial in alike)) for each in blend.ingredients)
        self._places = {name: place for place, name in enumerate(dict.fromkeys(map(self._name, every)))}
        self._own = np.eye(len(self._places))[[self._places[self._name(each)] for each in make_up.ingredients]]
        self._saturated = np.array([each.saturated + 1 for each in make_up.ingredients])

        blends = np.array([self._shares(trial.make_up) for trial in alike]).reshape(len(alike), len(self._places))
        families = self._families(alike)
        has_fat = np.array([blends[families == family].any(axis=0) for family in families]).reshape(blends.shape)
        bears = (has_fat @ self._own.T).any(axis=1)
        self.trials = [trial for trial, is_used in zip(alike, bears, strict=True) if is_used]
        self._blends, self._family, self._has_fat = blends[bears], families[bears], has_fat[bears] @ self._own.T
        if self.trials:
            self._fit()

    def _name(self, ingredient: Ingredient) -> str:
        return self._names.get(ingredient.id, ingredient.name)

    def _shares(self, make_up: MakeUp, weights: Sequence[float] | float = 1) -> Array:
        places = [self._places[self._name(each)] for each in make_up.ingredients]
        return np.bincount(places, np.multiply(make_up.shares, weights), len(self._places))

    def _families(self, trials: Sequence[Trial]) -> Array:
        """Return a number for each trial. Trials that share no main source of solid fat say nothing of each other."""
        solids = [self._shares(t.make_up, [each.saturated + 1 for each in t.make_up.ingredients]) for t in trials]
        is_main = np.array([each >= min(_MAIN * each.sum(), each.max()) for each in solids])
        return np.asarray(connected_components(is_main @ is_main.T)[1]) if trials else np.zeros(0, int)

    def _coverage(self, shares: Array) -> Array:
        """Return for each blend and trial how far the blend's solid comes from fats that the trial's family has."""
        solids = shares * self._saturated
        covered = np.interp(solids @ self._has_fat.T / solids.sum(axis=1, keepdims=True), _COVERED, (0, 1))
        return np.asarray(covered**2 * (3 - 2 * covered))

    def _openness(self, ingredients: Sequence[Ingredient], shares: Array) -> Array:
        """Return 0 for a fat that follows its own measured curve, which it must keep, and 1 for a real blend."""
        is_known = [self._is_plain and self._polymorph in each.measured_in for each in ingredients]
        return np.asarray(np.minimum(1, 2 * (1 - shares**2 @ is_known)))

    def _fit(self) -> None:
        trials = self.trials
        self._of_trial = np.repeat(np.arange(len(trials)), [len(trial.celsius) for trial in trials])
        self._celsius = np.concatenate([trial.celsius for trial in trials])
        self._misses = np.concatenate([trial.measured - trial.estimated for trial in trials])
        self._usual = np.concatenate([usual_miss(trial.estimated, trial.slopes) for trial in trials])
        openness = np.array([self._openness(t.make_up.ingredients, np.array(t.make_up.shares)) for t in trials])
        self._sizes = self._usual * openness[self._of_trial]
        of_trials = self._likeness(self._blends) * (self._family[:, None] == self._family)
        signal = of_trials[np.ix_(self._of_trial, self._of_trial)] * self._nearness(self._celsius)
        signal *= self._sizes[:, None] * self._sizes
        self._scale = _likeliest_scale(
            signal[-_POINTS_FOR_SCALE:, -_POINTS_FOR_SCALE:], self._misses[-_POINTS_FOR_SCALE:]
        )
        signal *= self._scale**2
        signal.flat[:: len(signal) + 1] += _NOISE
        self._inverse = cho_solve(cho_factor(signal, overwrite_a=True), np.eye(len(signal)), overwrite_b=True)
        self._weights = self._inverse @ self._misses

    def _likeness(self, blends: Array) -> Array:
        squares = (blends**2).sum(axis=1)[:, None] + (self._blends**2).sum(axis=1) - 2 * blends @ self._blends.T
        return np.asarray(0.3 + 0.7 * np.exp(-squares / (2 * _ALIKE_SHARES**2)))

    def _nearness(self, celsius: Array) -> Array:
        apart = celsius[:, None] - self._celsius
        return np.asarray(0.85 * np.exp(-(apart**2) / (2 * _ALIKE_K**2)) + 0.15 * (np.abs(apart) < 0.01))

    def _links(self, shares: Array) -> Array:
        """Return the covariance of blends with each measured point, but for the blends' sizes and temperatures."""
        with_trials = self._likeness(shares @ self._own) * self._coverage(shares)
        openness = self._openness(self._ingredients, shares)[:, None]
        return np.asarray(self._scale**2 * openness * with_trials[:, self._of_trial] * self._sizes)

    def learnt(self, shares: Array, celsius: Array, sfc: Array, slopes: Array) -> Learnt:
        """Return the corrected curve of the blend with these shares of the ingredients, given its estimate."""
        if not self.trials or not (coverage := self._coverage(shares[None])[0]).any():
            return Learnt(sfc, np.zeros(len(sfc)), 0, 0, False)
        usual, openness = usual_miss(sfc, slopes), float(self._openness(self._ingredients, shares))
        links = usual[:, None] * self._links(shares[None]) * self._nearness(celsius)
        variance = (self._scale * usual * openness) ** 2 - np.vecdot(links @ self._inverse, links)
        corrected, rising = np.clip(sfc + links @ self._weights, 0, 100), np.argsort(celsius)
        corrected[rising] = np.fmin.accumulate(corrected[rising]) + 0 * sfc[rising]  # a missing point stays so
        reach = TENTH_OUTSIDE * self._widening * np.sqrt(np.maximum(variance, 0) + _NOISE)
        nearest = np.abs(self._blends[coverage > 0] - shares @ self._own).sum(axis=1).min() / 2
        return Learnt(
            corrected, reach, float(coverage.max()) * openness, int(np.count_nonzero(coverage)), bool(nearest > FAR)
        )

    def rough_weights(self, celsius: Sequence[float]) -> tuple[Array, Array]:
        """Return what `rough` needs for these temperatures: each point's weight, and each trial's usual miss."""
        ends = np.flatnonzero(np.diff(self._of_trial)) + 1
        points = zip(np.split(self._celsius, ends), np.split(self._usual, ends), strict=True)
        usual = np.array([np.interp(celsius, at, own) for at, own in points])
        return (self._nearness(np.array(celsius)) * self._weights).T, usual

    def rough(self, shares: Array, weights: Array, usual: Array) -> Array:
        """Return the corrections of several blends, near enough to guide a search. Near trials give the usual miss."""
        shares = shares / shares.sum(axis=1, keepdims=True)
        near = self._likeness(shares @ self._own) ** _ONLY_THE_NEAREST
        return np.asarray(self._links(shares) @ weights * (near @ usual) / near.sum(axis=1, keepdims=True))

    @cached_property
    def _left_out(self) -> tuple[Array, Array]:
        """Return how far each point lies from what the other trials predict, and the variance of that."""
        misses, variances = np.zeros(len(self._misses)), np.zeros(len(self._misses))
        for number in range(len(self.trials)):
            own = np.flatnonzero(self._of_trial == number)
            covariance = np.linalg.inv(self._inverse[np.ix_(own, own)])
            misses[own], variances[own] = covariance @ self._weights[own], covariance.diagonal()
        return misses, variances

    @cached_property
    def _widening(self) -> float:
        """Return by how much the range must grow to hold the trials that were left out. Few trials prove little."""
        misses, variances = self._left_out
        return float(np.sqrt(max(1, np.mean(misses**2 / variances)) * (1 + 1 / len(self.trials))))

    def comparison(self) -> pd.DataFrame:
        """Return each measured point beside its estimate, without any trial and with all the other trials."""
        measured = np.concatenate([trial.measured for trial in self.trials])
        columns = {"trial": [self.trials[number].name for number in self._of_trial], "temperature_c": self._celsius}
        left_out = np.clip(measured - self._left_out[0], 0, 100)
        return pd.DataFrame(
            columns | {"measured": measured, "estimated": measured - self._misses, "left_out": left_out}
        )

    def summary(self) -> list[str]:
        """Return in words what the trials have gained, and which one disagrees with the rest."""
        if not self.trials:
            return []
        table = self.comparison()
        before, after = ((table[name] - table["measured"]).abs() for name in ("estimated", "left_out"))
        texts = [f"Without trials, the estimate missed your measurements by {before.mean():.1f} SFC points on average."]
        if len(self.trials) > 1:
            texts.append(f"With each trial left out and the others used, it missed by {after.mean():.1f}.")
            if after.mean() > before.mean():
                texts.append("So your trials do not predict each other yet. Check them, and add more.")
        each = after.groupby(self._of_trial).mean()
        odd = int(each.argmax())
        if len(each) > 2 and each.max() > _ODD_POINTS and each.max() > _ODD_TIMES * self._miss_without(odd):
            texts.append(
                f"The trial {quoted(self.trials[odd].name)} disagrees with the rest, by {each.max():.1f} points. "
                "Check its recipe and its values. It is still used."
            )
        return texts

    def _miss_without(self, odd: int) -> float:
        """Return the others' mean miss when each is left out, with this one gone. It would spoil its neighbours."""
        others = Learning([*self.trials[:odd], *self.trials[odd + 1 :]], self.trials[odd].make_up, self._polymorph)
        return float(np.abs(others._left_out[0]).mean()) if others.trials else np.inf


def _likeliest_scale(signal: Array, misses: Array) -> float:
    """Return the scale that explains the misses best, where one far from 1 needs more evidence."""
    sizes, directions = np.linalg.eigh(signal)
    variances = _SCALES[:, None] ** 2 * np.maximum(sizes, 0) + _NOISE
    surprise = (np.log(variances) + (misses @ directions) ** 2 / variances).sum(axis=1) + np.log2(_SCALES) ** 2
    return float(_SCALES[surprise.argmin()])

"""Learning from trials: a Gaussian process corrects the physical estimate. docs/method.md has the equations."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression
from scipy.sparse.csgraph import connected_components

from tpc_core.errors import InputError, quoted
from tpc_core.fats.regression import NOISE, Regression, eigenfeatures, outliers
from tpc_core.fats.trial import MakeUp, Trial
from tpc_core.text import counted
from tpc_core.units import DEFAULT_UNITS, TENTH_OUTSIDE, Array, Units

MOST_TRIALS = 500
FAR = 0.25  # a blend is far from a trial when more than this share of it must be replaced to give that trial
_SHARES_SCALE, _KELVIN_SCALES = 0.35, (8, 2.5)  # the kernel's length scales
_MOST_FEATURES, _ONLY_THE_NEAREST, _ENOUGH_BLENDS = 400, 30, 3
_MAIN, _COVERED = 0.2, (0.4, 0.9)  # shares of a blend's saturated acids: see `_families` and `Family.coverage`
_STEP, _FADING = 2.5, (5, 15)  # K between the knots of a corrected curve, and beyond the measured temperatures


class Learnt(NamedTuple):
    """What the trials say of one blend, at knots that depend on the trials alone."""

    basis: str
    trials: int = 0  # that it rests on
    is_far: bool = False
    largest_miss: float = 0
    knots: pd.DataFrame | None = None  # see `Learning.learnt`


class Doubt(NamedTuple):
    """A measured point that disagrees with the others."""

    trial: str
    celsius: float
    measured: float
    expected: float

    def text(self, units: Units = DEFAULT_UNITS) -> str:
        return (
            f"The trial {quoted(self.trial)} has {self.measured:g} % at {units.from_celsius(self.celsius):g} "
            f"{units.degrees}, but your other measurements point to about {self.expected:.0f}. "
            "That value does not count until you correct or confirm it."
        )


def usual_miss(sfc: Array, slopes: Array) -> Array:
    """Return the SFC points by which an estimate is usually off: more where its curve is steep, or half solid."""
    return np.asarray(0.3 + np.hypot(2 * slopes, 0.1 * np.minimum(sfc, 100 - sfc)))


def _correctability(make_up: MakeUp, shares: Array, polymorph: str) -> Array:
    """Return 0 for a fat that follows its own measured curve, which it must keep, and 1 for a real blend."""
    is_known = [not make_up.steps and polymorph in each.measured_in for each in make_up.ingredients]
    return np.asarray(np.minimum(1, 2 * (1 - shares**2 @ is_known)))


def _share_kernel(squared_distances: Array) -> Array:
    return np.asarray(0.3 + 0.7 * np.exp(-squared_distances / (2 * _SHARES_SCALE**2)))


def _temperature_kernel(first: Array, second: Array) -> Array:
    long, short = (np.exp(-((first[:, None] - second) ** 2) / (2 * scale**2)) for scale in _KELVIN_SCALES)
    return np.asarray(0.85 * long + 0.15 * short)


class Family:
    """The fit to trials that share a main source of solid fat. It does not depend on the blend that is asked for."""

    def __init__(self, trials: Sequence[Trial], shares: Array, asked: Array, polymorph: str) -> None:
        """`shares` has a row for each trial, and `asked` one for each ingredient of the blends that are asked for."""
        self._blends, of_trial = np.unique(shares.round(4), axis=0, return_inverse=True)
        self._asked, self.size = asked, len(self._blends)
        columns = [
            {"trial": [each.name] * len(each.celsius), "blend": [blend] * len(each.celsius)}
            | {"temperature_c": each.celsius, "measured": each.measured, "estimated": each.estimated}
            | {"usual": usual_miss(each.estimated, each.slopes), "confirmed": np.isin(each.celsius, each.confirmed)}
            | {
                "correctability": [_correctability(each.make_up, np.array(each.make_up.shares), polymorph)]
                * len(each.celsius)
            }
            for each, blend in zip(trials, of_trial.ravel(), strict=True)
        ]
        points = pd.DataFrame({name: np.concatenate([each[name] for each in columns]) for name in columns[0]})
        points = points.sort_values("confirmed", kind="stable", ascending=False)
        points = points.drop_duplicates(["blend", "temperature_c", "measured"], ignore_index=True)  # a copy is no proof
        self._celsius = np.unique(points["temperature_c"])
        of_blends, self._blend_map = eigenfeatures(self._kernel(self._blends, (self._blends**2).sum(axis=1)))
        of_celsius, self._celsius_map = eigenfeatures(_temperature_kernel(self._celsius, self._celsius))
        strongest = np.argsort(-np.outer(of_blends, of_celsius), axis=None, kind="stable")[:_MOST_FEATURES]
        rows, across = np.unravel_index(strongest, (len(of_blends), len(of_celsius)))
        self._blend_map, self._celsius_map = self._blend_map[:, rows], self._celsius_map[:, across]

        odd = outliers(*self._features_and_misses(points), points["confirmed"].to_numpy())
        cells = points[["trial", "temperature_c", "measured"]].to_numpy()[list(odd)].tolist()
        self.doubts = [
            Doubt(name, at, sfc, min(100, max(0, sfc - off)))
            for (name, at, sfc), off in zip(cells, odd.values(), strict=True)
        ]
        means = dict.fromkeys(["measured", "estimated", "usual", "correctability"], "mean") | {"trial": "first"}
        self.points = points.drop(list(odd)).groupby(["blend", "temperature_c"], as_index=False).agg(means)
        features, misses = self._features_and_misses(self.points)
        self._fit, self.largest_miss = Regression(features, misses), float(np.abs(misses).max())
        errors, variances = self._fit.left_out(self.points["blend"].to_numpy())
        self.points["left_out"] = np.clip(self.points["measured"] - errors, 0, 100)
        is_few = self.size < _ENOUGH_BLENDS
        self.helps = is_few or np.abs(errors).mean() <= np.abs(misses).mean()
        self._widening = np.sqrt((1 if is_few else max(1, np.mean(errors**2 / variances))) * (1 + 1 / self.size))

    def _kernel(self, blends: Array, squares: Array) -> Array:
        return _share_kernel(squares[:, None] + (self._blends**2).sum(axis=1) - 2 * blends @ self._blends.T)

    def covariance(self, shares: Array) -> Array:
        return self._kernel(shares @ self._asked, (shares**2).sum(axis=1))

    def _temperature_features(self, celsius: Array) -> Array:
        return np.asarray(_temperature_kernel(celsius, self._celsius) @ self._celsius_map)

    def _features_and_misses(self, points: pd.DataFrame) -> tuple[Array, Array]:
        of_blends = self._kernel(self._blends, (self._blends**2).sum(axis=1)) @ self._blend_map
        features = of_blends[points["blend"]] * self._temperature_features(points["temperature_c"].to_numpy())
        sizes = (points["usual"] * points["correctability"]).to_numpy()
        return features * sizes[:, None], (points["measured"] - points["estimated"]).to_numpy()

    def coverage(self, solids: Array) -> Array:
        """Return for each blend how far its solid comes from fats that these trials have."""
        covered = np.interp(solids @ self._asked @ self._blends.any(axis=0) / solids.sum(axis=1), _COVERED, (0, 1))
        return np.asarray(covered**2 * (3 - 2 * covered))

    def distance(self, shares: Array) -> float:
        return float(1 - np.minimum(self._blends, shares @ self._asked).sum(axis=1).max())

    def fading(self, celsius: Array) -> Array:
        beyond = np.maximum(self._celsius[0] - celsius, celsius - self._celsius[-1])
        return np.asarray(np.interp(beyond, _FADING, (1, 0)))

    @property
    def knots(self) -> Array:
        first, last = (self._celsius[0] - _FADING[1]) // _STEP, -((-self._celsius[-1] - _FADING[1]) // _STEP)
        return _STEP * np.arange(first, last + 1)

    def predicted(self, shares: Array, celsius: Array, sizes: Array) -> tuple[Array, Array]:
        """Return one blend's misses, and how far their likely range reaches. `sizes` are its usual misses."""
        features = (self.covariance(shares[None]) @ self._blend_map) * self._temperature_features(celsius)
        unseen = self._fit.scale**2 * np.maximum(0, 1 - (features**2).sum(axis=1))
        deviations = np.sqrt(sizes**2 * (unseen + self._fit.variances(features)) + NOISE)
        return sizes * (features @ self._fit.weights), TENTH_OUTSIDE * self._widening * deviations

    def rough(self, celsius: Array) -> Callable[[Array], Array]:
        """Return a function for the misses of blends, near enough to guide a search. Near trials give their size."""
        weights = self._blend_map @ (self._temperature_features(celsius) * self._fit.weights).T * self.fading(celsius)
        table = self.points.pivot(index="blend", columns="temperature_c", values="usual")
        at, rows = table.columns.to_numpy(float), table.to_numpy()
        usual = np.array([np.interp(celsius, at[known], row[known]) for row in rows for known in [~np.isnan(row)]])

        def misses(shares: Array) -> Array:
            near = (covariance := self.covariance(shares))[:, table.index] ** _ONLY_THE_NEAREST
            return np.asarray(covariance @ weights * (near @ usual) / near.sum(axis=1, keepdims=True))

        return misses


def _families(trials: Sequence[Trial], make_up: MakeUp, polymorph: str, is_all: bool = False) -> list[Family]:
    """Return those that have a fat of this make-up, or else all. A fat is known by its id, or else by its name."""
    alike = [each for each in trials if each.make_up.steps == make_up.steps and polymorph in each.forms]
    if not (alike := [each for each in alike if len(each.celsius)]):
        return []
    names, places = {each.id: each.name for each in make_up.ingredients if each.id}, dict[str, int]()
    blends = [make_up, *(each.make_up for each in alike)]
    own = [[places.setdefault(names.get(fat.id, fat.name), len(places)) for fat in each.ingredients] for each in blends]

    def spread(amounts: Callable[[MakeUp], Array | Sequence[float]]) -> Array:
        return np.array([np.bincount(at, amounts(each), len(places)) for at, each in zip(own, blends, strict=True)])[1:]

    shares, solids = spread(lambda each: each.shares), spread(lambda each: each.solids(np.array(each.shares)))
    is_main = solids >= np.minimum(_MAIN * solids.sum(axis=1), solids.max(axis=1))[:, None]
    count, numbers = connected_components(is_main @ is_main.T)
    members = (np.flatnonzero(numbers == number) for number in range(count))
    return [
        Family([alike[at] for at in rows], shares[rows], np.eye(len(places))[own[0]], polymorph)
        for rows in members
        if is_all or shares[rows][:, own[0]].any()
    ]


def doubts_in(trials: Sequence[Trial]) -> list[Doubt]:
    kinds: Mapping[tuple[object, str], MakeUp] = {(each.make_up.steps, each.forms[-1]): each.make_up for each in trials}
    families = (each for (_, form), make_up in kinds.items() for each in _families(trials, make_up, form, is_all=True))
    return list(dict.fromkeys(doubt for family in families for doubt in family.doubts))


class Learning:
    """What the trials of one process and polymorph say of any blend of these ingredients."""

    def __init__(self, trials: Sequence[Trial], make_up: MakeUp, polymorph: str) -> None:
        if len(trials) > MOST_TRIALS:
            raise InputError(f"There are {len(trials):,} trials, and the limit is {MOST_TRIALS}. Leave out the oldest.")
        self._make_up, self._polymorph, self.families = make_up, polymorph, _families(trials, make_up, polymorph)
        self.doubts = [doubt for family in self.families for doubt in family.doubts]

    def _weights(self, shares: Array) -> Array:
        """Return how much each family says of each blend. They add up to at most 1."""
        weights = np.array([each.coverage(self._make_up.solids(shares)) * each.helps for each in self.families])
        return np.asarray(weights / np.maximum(1, weights.sum(axis=0)))

    def learnt(self, shares: Array, estimate: Callable[[Array], tuple[Array, Array]]) -> Learnt:
        """Return the correction of one blend, given a function for its estimated SFC and slopes.

        Each knot has a `temperature_c`, the `estimated` and the corrected `sfc`, the `reach` of the likely range to
        each side, and a `weight` from 0 to 1: how far the trials, and not the rule of thumb, give that range.
        """
        near = [each for each in self.families if each.coverage(self._make_up.solids(shares[None])).any()]
        if not near:
            return Learnt("None of your trials has these fats and this process, so nothing was learnt for it.")
        if not (
            used := [pair for pair in zip(self.families, self._weights(shares[None])[:, 0], strict=True) if pair[1]]
        ):
            return Learnt("Your trials do not predict each other, so they are not used. Check them, and add more.")
        celsius = np.unique(np.concatenate([family.knots for family, _ in used]))
        sfc, slopes = estimate(celsius)
        celsius, sfc, slopes = (each[~np.isnan(sfc)] for each in (celsius, sfc, slopes))
        correctability = _correctability(self._make_up, shares, self._polymorph)
        found = np.array(
            [family.predicted(shares, celsius, correctability * usual_miss(sfc, slopes)) for family, _ in used]
        )
        weights = np.array([weight * family.fading(celsius) for family, weight in used])
        reach, weight = np.average(found[:, 1], 0, weights + 1e-9), weights.sum(axis=0)
        corrected = np.clip(sfc + (weights * found[:, 0]).sum(axis=0), 0, 100)
        falling = isotonic_regression(corrected, weights=(weight + 0.01) / reach**4, increasing=False).x
        knots = {
            "temperature_c": celsius,
            "estimated": sfc,
            "sfc": falling,
            "reach": reach,
            "weight": weight * correctability,
        }
        count, is_far = sum(each.size for each, _ in used), min(each.distance(shares) for each, _ in used) > FAR
        far = " It is far from all of them, so the correction is less sure." * is_far
        largest = max(each.largest_miss for each, _ in used)
        return Learnt(
            f"It rests on {counted(count, 'trial')} of yours.{far}", count, is_far, largest, pd.DataFrame(knots)
        )

    def rough(self, celsius: Sequence[float]) -> Callable[[Array], Array]:
        """Return a function for the corrections of several blends at these temperatures, to guide a search."""
        of_families = [family.rough(np.array(celsius)) for family in self.families]

        def corrections(shares: Array) -> Array:
            shares = shares / shares.sum(axis=1, keepdims=True)
            weights = self._weights(shares) * _correctability(self._make_up, shares, self._polymorph)
            return np.asarray(sum(w[:, None] * misses(shares) for w, misses in zip(weights, of_families, strict=True)))

        return corrections

    def comparison(self) -> pd.DataFrame:
        """Return each point that counts beside its estimate, without any trial and with all the other blends."""
        columns = ["trial", "temperature_c", "measured", "estimated", "left_out"]
        return pd.concat([family.points[columns] for family in self.families], ignore_index=True)

    def summary(self) -> list[str]:
        """Return in words what the trials have gained."""
        if not self.families:
            return []
        table = self.comparison()
        before, after = ((table[name] - table["measured"]).abs().mean() for name in ("estimated", "left_out"))
        texts = [f"Without trials, the estimate missed your measurements by {before:.1f} SFC points on average."]
        if any(family.size > 1 for family in self.families):
            texts.append(f"With each trial left out and the others used, it missed by {after:.1f}.")
        return texts

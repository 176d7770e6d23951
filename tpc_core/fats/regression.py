"""A Gaussian process as a regression on features, so that its cost grows only as the number of points does."""

import numpy as np

from tpc_core.units import Array

NOISE = 0.3  # the variance of a measurement
_SCALES = 2.0 ** np.arange(-2, 3, 0.5)  # of a user's misses, over those that we expect
_SUSPECT, _ODD, _ODD_POINTS = 2, 4.5, 4  # standard deviations, twice, and the SFC points of the smallest slip
_ROUNDS, _POINTS_FOR_A_SUSPECT = 8, 100


def eigenfeatures(kernel: Array) -> tuple[Array, Array]:
    """Return a kernel's eigenvalues, and the matrix that turns a new row of it into features (Nyström's method)."""
    values, vectors = np.linalg.eigh(kernel)
    counts = values > 1e-9 * values[-1]
    return values[counts], vectors[:, counts] / np.sqrt(values[counts])


class Regression:
    """Its scale is the one that explains the misses best, where one far from 1 needs more evidence."""

    def __init__(self, features: Array, misses: Array) -> None:
        values, directions = np.linalg.eigh(features.T @ features)
        along, squares = misses @ features @ directions, _SCALES[:, None] ** 2
        variances = squares * np.maximum(values, 0) + NOISE
        surprise = (np.log(variances) - squares * along**2 / (NOISE * variances)).sum(axis=1) + np.log2(_SCALES) ** 2
        self.scale = float(_SCALES[best := surprise.argmin()])
        self.weights = directions @ (along * squares[best] / variances[best])
        self._root = directions * np.sqrt(NOISE * squares[best] / variances[best])
        self._features, self._residuals = features, misses - features @ self.weights

    def variances(self, features: Array) -> Array:
        return np.asarray(((features @ self._root) ** 2).sum(axis=1))

    def left_out(self, groups: Array | None = None) -> tuple[Array, Array]:
        """Return how far each point lies from what is predicted without it or its group, and the variance of that."""
        if groups is None:
            own_share = 1 - self.variances(self._features) / NOISE
            return self._residuals / own_share, NOISE / own_share
        errors, variances, roots = np.zeros(len(groups)), np.zeros(len(groups)), self._features @ self._root
        for own in (np.flatnonzero(groups == group) for group in np.unique(groups)):
            inverse = np.linalg.inv(np.eye(len(own)) - roots[own] @ roots[own].T / NOISE)
            errors[own], variances[own] = inverse @ self._residuals[own], NOISE * inverse.diagonal()
        return errors, variances


def outliers(features: Array, misses: Array, is_confirmed: Array) -> dict[int, float]:
    """Return the place of each point that disagrees with the others, and how far it lies from what they predict.

    One slip would hide another. So all suspects are first set aside, and each is then held against the rest.
    """
    kept = np.arange(len(misses))
    for last in range(_ROUNDS, -1, -1):
        errors, variances = (fit := Regression(features[kept], misses[kept])).left_out()
        scores = np.abs(errors) / np.sqrt(variances)
        suspects = np.flatnonzero((scores > _SUSPECT) & (np.abs(errors) > _ODD_POINTS) & ~is_confirmed[kept])
        if not last or not len(suspects) or len(kept) < 3:
            break
        kept = np.delete(kept, suspects[np.argsort(-scores[suspects])][: 1 + len(kept) // _POINTS_FOR_A_SUSPECT])
    aside = np.setdiff1d(np.arange(len(misses)), kept)
    errors, scatter = misses[aside] - features[aside] @ fit.weights, max(1, np.sqrt(np.mean(scores**2)))
    limits = np.maximum(_ODD_POINTS, _ODD * scatter * np.sqrt(fit.variances(features[aside]) + NOISE))
    return {int(at): float(error) for at, error, limit in zip(aside, errors, limits, strict=True) if abs(error) > limit}

"""How TAGs move between the phases when they are pushed a little: the second derivatives of the Gibbs energy.

It gives Newton's step towards an equilibrium, and the slopes of one that has converged. Arrays have the shape
(phase, TAG), with the liquid first, and energies are in RT.
"""

import numpy as np
from scipy.linalg.lapack import dgesv

from tpc_core.units import Array

RIDGE = 1e-10  # on a diagonal, it covers more phases than TAGs, and two that are nearly one
_FLATTEST = 0.01  # the least curvature that is trusted, as a share of that of ideal phases
_MOST_STEPS = 30


def contact(solids: Array, a: Array) -> Array:
    """Return `solids @ a`.

    A few rows are quicker one by one, because BLAS first copies `a` for a product of matrices.
    """
    return np.asarray(solids @ a if len(solids) > 4 else (solids[:, None] @ a)[:, 0])


class Response:
    """`a` is the Margules matrix of the solids. Only the liquid may be empty, and then it stays so."""

    def __init__(self, amounts: Array, compositions: Array, a: Array) -> None:
        self._a, self._x, self._moles = a, compositions, amounts[:, None] * compositions
        self._shares, self._solid_amounts = self._moles / (amounts @ compositions), amounts[1:, None]
        rivalry = self._shares @ self._moles.T  # how much two phases draw on the same TAGs
        rivalry.flat[:: len(amounts) + 1] *= 1 + RIDGE
        rivalry[0, 0] = rivalry[0, 0] or 1  # for an empty liquid
        self._growth = dgesv(rivalry, np.eye(len(amounts)))[2]  # its inverse, without the checks that cost more

    def to(self, push: Array, tolerance: float) -> tuple[Array, Array]:
        """Return the moles that each phase gains when its chemical potentials fall by `push`, and the change in its ln
        γ.

        The equations are solved by conjugate gradients, with the response of ideal phases as the preconditioner,
        until the share of the push that is `left` is within the tolerance.
        """
        moved, ln_gamma = np.zeros(push.shape), np.zeros(push.shape)
        direction = self._if_ideal(push)
        ideal_cost, left = push, np.vdot(push, direction)  # the push that would move ideal phases along `direction`
        enough = tolerance**2 * left
        for _ in range(_MOST_STEPS):
            if left <= max(enough, 0):
                break
            bend = self._change_in_ln_gamma(direction)
            curvature, least = np.vdot(direction, ideal_cost + bend), _FLATTEST * left
            length = left / max(curvature, least)
            moved += length * direction
            ln_gamma += length * bend
            if curvature < least:  # a solid is about to split in two
                break
            push = push - length * (ideal_cost + bend)
            ideal = self._if_ideal(push)
            before, left = left, np.vdot(push, ideal)
            direction, ideal_cost = ideal + left / before * direction, push + left / before * ideal_cost
        return moved, ln_gamma

    def of_solid_shares(self, ln_k: Array, ln_z: Array) -> Array:
        """Return how the solid share of each TAG follows a small change in its ln k, and in the
        logarithm of its moles.
        """
        # New moles first go where that TAG already is. That upsets the balance between the phases, which is the push.
        push = (self._x @ ln_z)[:, None] - self._change_in_ln_gamma(self._moles * ln_z)
        push[1:] += ln_k
        return np.asarray(self.to(push, tolerance=0.01)[0][1:].sum(axis=0) / self._moles.sum(axis=0))

    def _if_ideal(self, push: Array) -> Array:
        """Return the response of ideal phases.

        Each TAG moves to where it is pushed more than on average. Phases then grow to sum to one again.
        """
        push = push - (self._shares * push).sum(axis=0)
        growth = self._growth @ np.vecdot(self._moles, push)
        return np.asarray(self._moles * (push + growth[:, None] - growth @ self._shares))

    def _change_in_ln_gamma(self, moved: Array) -> Array:
        solids, change = self._x[1:], np.zeros(moved.shape)
        change[1:] = contact((moved[1:] - solids * moved[1:].sum(axis=1)[:, None]) / self._solid_amounts, self._a)
        change -= np.vecdot(change, self._x)[:, None]
        return change

"""The SFC of any blend of a brief's fats, and its slopes: near enough to guide a search, and far quicker."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.fats.blending import Parts
from tpc_core.fats.definition import Reaction
from tpc_core.fats.forms import USUAL
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.processing import fully_reacted, pools
from tpc_core.fats.recipes.recipe import Brief
from tpc_core.progress import report
from tpc_core.units import Array

SYMMETRICAL = -1  # in the place of a temperature: the % of SUS, which a reaction does not keep linear
_NUDGE, _FLOOR = 1e-5, 1e-7  # shares


class Blender:
    """Pools the TAGs once, in an even blend. Other blends only vary the amounts."""

    def __init__(self, brief: Brief) -> None:
        self.brief, self._solved, reaction = brief, 0, brief.reaction
        self._parts, even = Parts(brief.fats), np.ones(len(brief.fats))
        self._conversion = reaction.conversion / 100 if reaction else 0
        if reaction and self._conversion:  # the reacted fat is one more part, whose TAGs vary with the recipe
            reacted = fully_reacted(self._parts.blended(even), reaction)
            self._parts = Parts([*brief.fats, reacted] if self._conversion < 1 else [reacted])
            self._pools = np.array([_pools_in_a_gram(fat, reaction, reacted.chains.acids) for fat in brief.fats])
        self._even = MeltingFat(self._parts.blended(self._of_parts(even)), brief.polymorph).rough
        self._even.sfcs(brief.temperatures)
        self._rough = brief.learning.rough(brief.temperatures) if brief.learning.families else None

    def corrections(self, shares: Array) -> Array:
        """Return what the trials add at each temperature: to this blend, and then to each that is nudged from it."""
        blends = np.vstack([shares, shares + _NUDGE * np.eye(len(shares))])
        if self._rough is None:
            return np.zeros((len(blends), len(self.brief.temperatures)))
        return self._rough(blends)

    def blend(self, shares: Array) -> "QuickBlend":
        return QuickBlend(self, shares, self._even)

    def count_one(self) -> None:
        """Report progress. How many equilibria a search needs is not known, so its progress only nears the end."""
        self._solved += 1
        report(1 - 0.5 ** (self._solved / (4 * len(self.brief.fats) * len(self.brief.temperatures))))

    def varied(self, melting: MeltingFat, shares: Array, is_nudged: bool = False) -> MeltingFat:
        parts, of_parts = self._parts, self._of_parts(shares)
        if self._conversion:
            outer, inner = np.tensordot(shares, self._pools, 1)
            first, middle, last = parts.fats[-1].chains.acid_index
            parts = parts.with_last(outer[first] * inner[middle] * outer[last] * np.where(first == last, 1, 2))
        forms = parts.forms(of_parts) if melting.form == USUAL else None
        return melting.varied(parts.moles(of_parts), parts.match(of_parts, melting.form), forms, is_nudged)

    def _of_parts(self, shares: Array) -> Array:
        if not self._conversion:
            return shares
        return np.append((1 - self._conversion) * shares / shares.sum(), self._conversion)[-len(self._parts.fats) :]


def _pools_in_a_gram(fat: Mixture, reaction: Reaction, acids: Sequence[FattyAcid]) -> Array:
    own = dict(zip(fat.chains.acids, pools(fat, reaction).T / (fat.moles @ fat.chains.molar_mass), strict=True))
    return np.array([own.get(acid, np.zeros(2)) for acid in acids]).T


class QuickBlend:
    """A temperature is solved when it is asked for, by its place in the window.

    It starts from the same temperature in `near`, so it depends on no other blend that was worked out before.
    """

    def __init__(self, blender: Blender, shares: Array, near: MeltingFat) -> None:
        self._blender, self._temperatures, self.shares = blender, blender.brief.temperatures, shares.copy()
        self._melting = blender.varied(near, np.maximum(shares, _FLOOR))
        self._sfc, self._slopes = dict[int, float](), dict[int, Array]()

    def moved_to(self, shares: Array) -> "QuickBlend":
        return QuickBlend(self._blender, shares, self._melting)

    @property
    def sfc(self) -> Array:
        return np.maximum([self.signed_sfc(at) for at in range(len(self._temperatures))], 0)

    def signed_sfc(self, at: int) -> float:
        """Return the SFC.

        It goes below zero only where the window allows no solid at all, so that this limit has a slope too.
        """
        if at == SYMMETRICAL:
            return self._melting.symmetrical_percent
        if at not in self._sfc:
            self._blender.count_one()
            sfc_at = self._melting.sfc if self._blender.brief.limits[1, at] else self._melting.signed_sfc
            self._sfc[at] = float(np.nan_to_num(sfc_at(self._temperatures[at])) + self._corrections[0, at])
        return self._sfc[at]

    def slopes(self, at: int) -> Array:
        """Return the slopes of `signed_sfc`, by each share."""
        if at == SYMMETRICAL:
            return np.array([(each.symmetrical_percent - self.signed_sfc(at)) / _NUDGE for each in self._nudged])
        if at not in self._slopes:
            has_slope = self.signed_sfc(at) != self._corrections[0, at]
            changes = self._melting.changes(self._temperatures[at], self._nudged) if has_slope else 0
            self._slopes[at] = (np.nan_to_num(changes) + self._corrections[1:, at] - self._corrections[0, at]) / _NUDGE
        return self._slopes[at]

    @cached_property
    def _corrections(self) -> Array:
        return self._blender.corrections(np.maximum(self.shares, _FLOOR))

    @cached_property
    def _nudged(self) -> list[MeltingFat]:
        each_nudged = np.maximum(self.shares, _FLOOR) + _NUDGE * np.eye(len(self.shares))
        return [self._blender.varied(self._melting, shares, is_nudged=True) for shares in each_nudged]

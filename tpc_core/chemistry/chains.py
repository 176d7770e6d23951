"""Many triglycerides as arrays: what every model computes on."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.chemistry.triglyceride import BACKBONE_MASS, Triglyceride
from tpc_core.units import Array


class Chains:
    """Arrays for each chain have the shape (position, TAG); arrays for each TAG have the shape (TAG,)."""

    def __init__(self, tags: Sequence[Triglyceride]) -> None:
        self.tags = tags
        labels = [acid.label for acid in chain.from_iterable(tags)]
        self.acids = list(dict(zip(labels, chain.from_iterable(tags), strict=True)).values())
        number = {acid.label: index for index, acid in enumerate(self.acids)}
        indices = np.fromiter(map(number.__getitem__, labels), np.intp, len(labels))
        self.acid_index = indices.reshape(-1, 3).T.copy()
        self._counts: dict[str, Array] = {}

    def each(self, property_of: Callable[[FattyAcid], float], dtype: type = int) -> Array:
        return np.array([property_of(acid) for acid in self.acids], dtype)[self.acid_index]

    def is_acid(self, *labels: str) -> Array:
        return self.each(lambda acid: acid.label in labels, bool)

    def count(self, label: str) -> Array:
        if label not in self._counts:
            self._counts[label] = self.is_acid(label).sum(axis=0)
        return self._counts[label]

    @cached_property
    def carbons(self) -> Array:
        return self.each(lambda acid: acid.carbons)

    @cached_property
    def double_bonds(self) -> Array:
        return self.each(lambda acid: len(acid.geometry))

    @cached_property
    def cis_bonds(self) -> Array:
        return self.each(lambda acid: acid.cis_bonds)

    @cached_property
    def saturated(self) -> Array:
        return np.asarray((self.double_bonds == 0).all(axis=0))

    @cached_property
    def odd(self) -> Array:
        return np.asarray((self.carbons % 2 == 1).any(axis=0))

    @cached_property
    def spread(self) -> Array:
        """Return longest chain less shortest chain, in carbons."""
        return np.asarray(np.ptp(self.carbons, axis=0))

    @cached_property
    def molar_mass(self) -> Array:
        first, middle, last = self.each(lambda acid: acid.molar_mass, float)
        return np.asarray(first + last + middle + BACKBONE_MASS)

"""A fat that is much like a measured one takes over that fat's match. So two routes to one fat give one curve."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tpc_core.fats.carried_match import Match
from tpc_core.fats.mixture import Mixture
from tpc_core.units import Array

_ALIKE = (0.9, 0.98)  # between these shares of TAGs in common, the match fades in


def overlap(fat: Mixture, other: Mixture) -> float:
    """Return the share of their mass that two fats have in common."""
    return float(np.minimum(fat.masses, np.append(other.masses, 0)[_places(fat, other)]).sum())


def _places(fat: Mixture, other: Mixture) -> Array:
    """Return where each of the fat's TAGs stands in the other, or −1."""
    places = {tag: place for place, tag in enumerate(other.tags)}
    return np.array([places.get(tag, -1) for tag in fat.tags])


def with_match_of(fat: Mixture, measured: Mixture, strength: float = 1.0) -> Mixture:
    if not strength or not (match := measured.match):
        return fat
    places = _places(fat, measured)

    def taken(values: Array) -> Array:
        return np.asarray(np.append(values, 0)[places])

    shares = [strength * taken(trim.masses / np.maximum(measured.masses, 1e-300)) for trim in match.trims]
    trims = (
        trim._replace(masses=share * fat.masses, sample=taken(trim.sample))
        for trim, share in zip(match.trims, shares, strict=True)
        if share.any()
    )
    return replace(fat, matches=(Match(fat.form, strength * taken(match.shifts), tuple(trims)),))


def melting_like(fat: Mixture, measured: Mixture) -> Mixture:
    remark = f"Such fats come out wrong from composition alone, so it is corrected as {measured.name} is."
    return replace(with_match_of(fat, measured), remarks=(*fat.remarks, remark.replace("_", " ")))


def with_nearest_match(new: Mixture, old: Mixture, measured: Sequence[Mixture]) -> Mixture:
    """Return what a process made of `old`. It follows the nearest fat, as far as `old` followed a measured curve."""
    overlaps = {each: overlap(new, each) for each in (old, *measured)}
    nearest = max(overlaps, key=overlaps.__getitem__)
    followed = 1 if nearest is old or not old.match else old.match.percent / 100
    return with_match_of(new, nearest, followed * float(np.interp(overlaps[nearest], _ALIKE, (0, 1))))

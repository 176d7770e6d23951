"""From shares to percentages that a plant can weigh out."""

from collections.abc import Iterator

import numpy as np

from tpc_core.units import Array

TRACE = 0.005  # a smaller share is left out, if the recipe can do without it
MOST_DECIMALS = 6
_SLACK = 1e-10  # %, for the last digits of a float


def roundings(shares: Array, lowest: Array, highest: Array) -> Iterator[Array]:
    """Yield percentages that sum to 100 and keep every limit, the plainest first. The last are not rounded at all."""
    shares = _within(shares, lowest, highest)
    at_minimum = (lowest > 0) & (shares < lowest + 1e-9)
    most = np.where(at_minimum, lowest, highest)  # a minimum of 0.04 % must not become 0.1 %
    without_traces = np.where((shares < TRACE) & (lowest == 0), 0, most)
    tidy = _within(shares, lowest, without_traces) if without_traces.sum() >= 1 else shares
    for decimals in range(1, MOST_DECIMALS + 1):
        for each in (tidy, shares):
            percents = _rounded(each, decimals)
            if np.all((100 * lowest - _SLACK <= percents) & (percents <= 100 * most + _SLACK)):
                yield percents
    yield 100 * shares


def _within(shares: Array, lowest: Array, highest: Array) -> Array:
    """Return the shares within their limits.

    What is too much or too little in all is shared out by the room that each fat has.
    """
    shares = shares.clip(lowest, highest)
    missing = 1 - shares.sum()
    room = highest - shares if missing > 0 else shares - lowest
    if (in_use := np.where(shares > 0, room, 0)).sum() >= abs(missing):
        room = in_use
    return np.asarray(shares + missing * room / (room.sum() or 1)).clip(lowest, highest)


def _rounded(shares: Array, decimals: int) -> Array:
    """Return rounded percentages.

    All are rounded down, and then those that lost most are raised until the sum is 100 again.
    """
    total = 100 * 10**decimals
    steps = np.floor(total * shares + 1e-6)
    steps[np.argsort(steps - total * shares, kind="stable")[: total - int(steps.sum())]] += 1
    return np.asarray(steps / 10**decimals)

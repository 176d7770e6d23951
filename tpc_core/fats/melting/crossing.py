"""Where a falling curve crosses a level, from few of its points, because each is dear."""

from collections.abc import Callable, Mapping

import numpy as np

from tpc_core.units import COLDEST

_FIRST_STRIDE, _LONGEST_STRIDE = 1, 16  # K
_NEAR_SFC, _NEAR_K = 0.3, 0.1  # from here, the tangent is as good as the curve
_SHARP = 0.02  # K to which a jump in the curve is located


def crossing(
    level: float, known: Mapping[float, float], sfc_at: Callable[[float], float], slope_at: Callable[[float], float]
) -> float:
    """Return the °C at which the SFC has this level, or NaN.

    `known` holds the SFC at some temperatures, of which at least one is below the level.

    It takes Newton's steps. Where they do not close in, as at the jump of a pure TAG, it halves what is left.
    """
    warm = min((at for at, sfc in known.items() if sfc < level), default=max(known))
    cold = max((at for at in known if at < warm), default=-np.inf)
    here = cold if cold in known and (not known[warm] or known[cold] - level < level - known[warm]) else warm
    sfc, last_step = known[here], np.inf
    while warm - cold > _SHARP:
        if np.isnan(sfc) or warm <= COLDEST:
            return np.nan
        slope = slope_at(here) if sfc else 0
        step = (level - sfc) / slope if slope < 0 else -np.inf
        if abs(level - sfc) < _NEAR_SFC and abs(step) < _NEAR_K:
            return float(np.clip(here + step, cold, warm))
        if cold == -np.inf:
            step = np.clip(step, -_LONGEST_STRIDE, -_SHARP) if sfc or last_step < np.inf else -_FIRST_STRIDE
        elif not cold < here + step < warm or abs(step) > last_step / 2:
            step = (cold + warm) / 2 - here
        here, last_step = here + step, abs(step)
        sfc = sfc_at(here)
        cold, warm = (cold, here) if sfc < level else (here, warm)
    return np.nan if np.isnan(sfc) else float(cold + warm) / 2

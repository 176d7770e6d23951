"""How much of a TAG dissolves in a liquid oil, by Hildebrand's law: an ideal liquid over a pure crystal.

Each function gives a value for each polymorph of the result's first TAG.
"""

import numpy as np

from tpc_core.chemistry.notation import read_tag
from tpc_core.models.estimate import Estimate
from tpc_core.units import GAS_CONSTANT, ZERO_CELSIUS, Array

_OIL_G_MOL = read_tag("triolein").tags[0].molar_mass


def _saturated(result: Estimate, celsius: Array) -> Array:
    """Return the mole fraction that dissolves. Above the melting point it passes 1."""
    tm, dh = result.tm_c[:, :1] + ZERO_CELSIUS, 1000 * result.dh_kj_mol[:, :1] / GAS_CONSTANT
    return np.asarray(np.exp(dh * (1 / tm - 1 / (celsius + ZERO_CELSIUS))))


def _mole_fraction(result: Estimate, percent: float) -> float:
    own = percent / result.chains.tags[0].molar_mass
    return own / (own + (100 - percent) / _OIL_G_MOL)


def dissolved_percent(result: Estimate, celsius: Array) -> Array:
    """Return the most that a solution can hold at these temperatures, in % of its mass."""
    moles = np.minimum(_saturated(result, celsius), 1)
    own = moles * result.chains.tags[0].molar_mass
    return np.asarray(100 * own / (own + (1 - moles) * _OIL_G_MOL))


def saturation_c(result: Estimate, percent: float, tm_c: Array | None = None) -> Array:
    """Return the temperature at which this share just dissolves, with the result's melting points or with others."""
    tm = (result.tm_c if tm_c is None else tm_c)[:, 0] + ZERO_CELSIUS
    dh = 1000 * result.dh_kj_mol[:, 0] / GAS_CONSTANT
    return np.asarray(1 / (1 / tm - np.log(_mole_fraction(result, percent)) / dh) - ZERO_CELSIUS)


def supersaturation(result: Estimate, percent: float, celsius: float) -> Array:
    """Return the mole fraction of this share over that of a saturated solution."""
    return np.asarray(_mole_fraction(result, percent) / _saturated(result, np.array([celsius]))[:, 0])

"""Physical constants, and the units that people read results in."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

TENTH_OUTSIDE = 1.645  # standard deviations to each end of a 90 % interval
GAS_CONSTANT = 8.314462618  # J/(mol K)
ZERO_CELSIUS = 273.15  # K
HIGHEST_IODINE_VALUE = 500  # above that of any fatty acid in a fat
COLDEST, HOTTEST = -150, 150  # °C: no fat melts outside this range

TEMPERATURE_UNITS = {"C": ("°C", 1.0, 0.0), "K": ("K", 1.0, ZERO_CELSIUS), "F": ("°F", 1.8, 32.0)}
ENTHALPY_UNITS = {"kj_mol": "kJ/mol", "j_g": "J/g"}


def per_gram(kj_mol: Any, molar_mass: Any) -> Any:
    return 1000 * kj_mol / molar_mass


def reading(value: float) -> str:
    """Return one decimal and a true minus sign; a dash where there is no value."""
    return "–" if np.isnan(value) else f"{value:z.1f}".replace("-", "−")


@dataclass(frozen=True)
class Units:
    """Converts from °C and kJ/mol, for numbers, arrays and columns alike."""

    temperature: str = "C"
    enthalpy: str = "kj_mol"

    @property
    def degrees(self) -> str:
        return TEMPERATURE_UNITS[self.temperature][0]

    @property
    def energy(self) -> str:
        return ENTHALPY_UNITS[self.enthalpy]

    def from_celsius(self, celsius: Any) -> Any:
        _, factor, offset = TEMPERATURE_UNITS[self.temperature]
        return celsius * factor + offset

    def to_celsius(self, shown: Any) -> Any:
        _, factor, offset = TEMPERATURE_UNITS[self.temperature]
        return (shown - offset) / factor

    def from_kj_mol(self, kj_mol: Any, molar_mass: Any) -> Any:
        return per_gram(kj_mol, molar_mass) if self.enthalpy == "j_g" else kj_mol


DEFAULT_UNITS = Units()

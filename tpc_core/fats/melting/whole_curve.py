"""All that the Fats page shows of one fat's melting."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from tpc_core.fats.fat import Fat
from tpc_core.fats.melting.melting_fat import MELTED, MeltingFat
from tpc_core.fats.melting.solid_fat import curve
from tpc_core.progress import Progress, quietly

TEMPERATURES = np.arange(0, 100.1, 2.5)  # °C; every plant temperature is among them


class Study(NamedTuple):
    fat: str
    polymorph: str
    curve: pd.DataFrame
    slip_point_c: float
    melted_c: float

    def renamed(self, names: Mapping[str, str]) -> "Study":
        name = names.get(self.fat, self.fat)
        return self._replace(fat=name, curve=self.curve.assign(fat=name))


def study(fat: Fat, polymorph: str, progress: Progress = quietly) -> Study:
    melting = MeltingFat(fat, polymorph)
    table = curve(melting, TEMPERATURES, progress)
    return Study(fat.name, polymorph, table, melting.slip_point(), melting.temperature_at(MELTED))

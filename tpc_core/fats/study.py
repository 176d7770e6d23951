"""Several fats in several polymorphs: all that the Fats page shows of their melting."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from tpc_core.fats.composition import Fat
from tpc_core.fats.curves import MeltingFat
from tpc_core.progress import Progress, quietly, stage

COLDEST_DRAWN, STEP = -10, 2.5  # °C; every plant temperature is on this grid


@dataclass(frozen=True)
class Study:
    curves: pd.DataFrame
    ranges: pd.DataFrame  # a row for each fat and polymorph

    @property
    def plant_table(self) -> pd.DataFrame:
        temperature = self.curves["temperature_c"]
        return self.curves[(temperature >= 10) & (temperature % 5 == 0)]


def study(fats: Sequence[Fat], polymorphs: Sequence[str], progress: Progress = quietly) -> Study:
    cases, curves, ranges = list(product(fats, polymorphs)), [], []
    for done, (fat, polymorph) in enumerate(cases):
        melting = MeltingFat(fat, polymorph)
        clear = melting.clear_point()
        temperatures = np.arange(COLDEST_DRAWN, 100 + STEP, STEP)
        curves.append(melting.curve(temperatures, stage(progress, done / len(cases), (done + 1) / len(cases))))
        ranges.append((fat.name, polymorph, melting.five_percent_point(), clear))
    ends = pd.DataFrame(ranges, columns=["fat", "polymorph", "five_percent_c", "melted_c"])
    hottest = max(45, ends["melted_c"].max() + 5)
    return Study(pd.concat(curves, ignore_index=True).loc[lambda rows: rows["temperature_c"] <= hottest], ends)

"""Two fats across all ratios: the temperatures at which their blends are equally solid."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tpc_core.errors import InputError
from tpc_core.fats.blending import blended
from tpc_core.fats.melting.corrected import corrected
from tpc_core.fats.melting.melting_fat import MELTED
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.pair import forms_compound
from tpc_core.fats.trial import Trial
from tpc_core.progress import tracked

LEVELS = (MELTED, 10, 25, 50, 75, 95)  # % solid
PERCENTS = range(0, 101, 5)


def equal_sfc_lines(
    first: Mixture, second: Mixture, polymorph: str, percents: Sequence[float] = PERCENTS, trials: Sequence[Trial] = ()
) -> pd.DataFrame:
    """Return columns `second_percent`, `sfc_percent` and `temperature_c`, which is NaN where the level was not found.

    A blend's rows do not depend on the other `percents`, so a diagram can be worked out in parts.
    """
    if len(first.tags) == len(second.tags) == 1 and forms_compound(first.tags + second.tags):
        raise InputError("These two are known to form a compound, which the model cannot give. See them on Pairs.")
    rows: list[tuple[float, float, float]] = []
    for percent in tracked(percents):
        melting = corrected(blended([first, second], [100 - percent, percent]), polymorph, trials)
        rows += [(percent, level, np.round(melting.temperature_at(level), 2)) for level in tracked(LEVELS)]
    return pd.DataFrame(rows, columns=["second_percent", "sfc_percent", "temperature_c"])

"""The heat of melting: what the solid must still take up, without the heat that only warms the fat."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tpc_core.fats.melting.corrected import CorrectedCurve, corrected
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.trial import Trial
from tpc_core.units import GAS_CONSTANT, Array

FIRST_C = -40.0  # where a total starts; a liquid oil is not all solid even there
STEP = 2.0  # K


def heat_to_melt(melting: MeltingFat, celsius: float) -> float:
    """Return the heat that the solid must still take up, in J/g.

    Where a match trims the solid, it trims the heat alike.
    """
    fat, shares = melting.fat, melting.solid_shares(celsius)
    if (solid := fat.masses @ shares) == 0:
        return 0.0
    per_gram_of_solid = (fat.masses * shares) @ (GAS_CONSTANT * melting.pure_dh / fat.chains.molar_mass) / solid
    return float(per_gram_of_solid * melting.sfc(celsius) / 100)


def heats_to_melt(curve: CorrectedCurve, temperatures: Sequence[float]) -> Array:
    """Return the heat at each temperature. Where trials correct the solid, they correct the heat alike."""
    sfc, estimated = curve.sfcs(temperatures), curve.estimate.sfcs(temperatures)
    heats = np.array([heat_to_melt(curve.estimate, at) for at in temperatures])
    return np.asarray(heats * np.divide(sfc, estimated, np.ones(len(sfc)), where=estimated > 0))


def heat_curve(fat: Mixture, polymorph: str, trials: Sequence[Trial] = ()) -> pd.DataFrame:
    """Return the heat of melting against temperature.

    `heat_flow_j_g_k` is the mean over the step that starts at each temperature, so the steps add up to the total.
    """
    melting = (curve := corrected(fat, polymorph, trials)).estimate
    celsius = np.arange(FIRST_C, max(melting.clear_point, 0) + 2 * STEP, STEP)
    heat = heats_to_melt(curve, celsius.tolist())
    columns = {"temperature_c": celsius, "heat_to_melt_j_g": heat, "heat_flow_j_g_k": -np.diff(heat, append=0) / STEP}
    return pd.DataFrame({"fat": fat.name, "polymorph": melting.polymorph} | columns)

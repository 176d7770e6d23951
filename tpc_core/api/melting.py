"""How fats melt: their curves, and all that a page or the command shows of one."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from tpc_core.api.defaults import PLANT_TEMPERATURES
from tpc_core.api.given_trials import curves_with_warnings
from tpc_core.fats.forms import form_asked
from tpc_core.fats.learning import Doubt
from tpc_core.fats.melting.corrected import corrected
from tpc_core.fats.melting.melting_fat import MELTED
from tpc_core.fats.melting.solid_fat import checked, curve
from tpc_core.fats.mixture import Mixture, several_fats
from tpc_core.fats.trial import Trial
from tpc_core.progress import tracked

TEMPERATURES = np.arange(0, 100.1, 2.5)  # °C; every plant temperature is among them


class Study(NamedTuple):
    fat: str
    polymorph: str
    curve: pd.DataFrame
    slip_point_c: float
    melted_c: float
    basis: str = ""  # what its trials say
    doubts: Sequence[Doubt] = ()

    def renamed(self, names: Mapping[str, str]) -> "Study":
        name = names.get(self.fat, self.fat)
        return self._replace(fat=name, curve=self.curve.assign(fat=name))


def study(
    fat: Mixture, polymorph: str | None, temperatures: Iterable[float] = TEMPERATURES, trials: Sequence[Trial] = ()
) -> Study:
    whole = corrected(fat, form_asked(polymorph), trials)
    table, basis = curve(whole, temperatures), whole.learnt.basis if whole.learnt else ""
    slip_point, melted = whole.slip_point(), whole.temperature_at(MELTED)
    return Study(fat.name, whole.estimate.polymorph, table, slip_point, melted, basis, whole.doubts)


def solid_fat_content(
    fats: Mixture | Iterable[Mixture],
    polymorph: str | None = None,
    temperatures: Iterable[float] = PLANT_TEMPERATURES,
    *,
    trials: Iterable[Mixture] | None = None,
) -> pd.DataFrame:
    """Return how much of a fat is solid at each temperature, at equilibrium.

    Parameters
    ----------
    fats : Fat or list of Fat
        As `read_fats`, `blend` or `match_curve` returns them.
    polymorph : {"alpha", "beta_prime", "beta"}, optional
        The crystal form of all the solid. By default each fat is in its usual form, in a blend too.
    temperatures : list of float
        In °C. The default is every 5 °C from 10 to 70.
    trials : list of Fat, optional
        Blends that you made and measured, each as `match_curve(blend(…), curve)` returns it. They correct other blends
        of the fats with the same names, after the same process, and the likely range then comes from their misses.
        A point that disagrees with the others is left out, with a warning, unless its curve is `confirmed`.

    Returns
    -------
    DataFrame
        A row for each fat and temperature. `sfc_percent` is the solid, in % by mass, or NaN where the equilibrium was
        not found. `sfc_low` and `sfc_high` are its likely range. `polymorph` is the solid's form, or "mixed".
        `matched_percent` is the share of the fat that follows a measured curve. `heat_to_melt_j_g` is the heat that
        its solid must still take up to melt. With trials, the column `trials` says how many of them a result rests on.

    Examples
    --------
    >>> from tpc_core import read_fats
    >>> solid_fat_content(read_fats()["palm_oil"], temperatures=[20, 60])["sfc_percent"].round(-1).tolist()
    [20.0, 0.0]

    References
    ----------
    Wesdorp, Liquid-multiple solid phase equilibria in fats, TU Delft, 1990, with the changes in docs/method.md.
    """
    temperatures, curves = checked(temperatures), curves_with_warnings(several_fats(fats), polymorph, trials)
    return pd.concat([curve(each, temperatures) for each in tracked(curves)], ignore_index=True)

"""The Fats page's view of the heat of melting."""

from collections.abc import Mapping, Sequence

import pandas as pd

from tpc_core.fats.cautions import heat_error
from tpc_core.fats.forms import FORM_LABELS
from tpc_core.fats.melting.heat import FIRST_C, heat_curve
from tpc_core.fats.mixture import Mixture
from tpc_core.plots.melting import heat_flows
from tpc_core.ui import settings
from tpc_core.ui.fats.details import download_job
from tpc_core.ui.fats.work import calculated
from tpc_core.ui.frame import about_fats, chart
from tpc_core.ui.text import html, show_cautions, small_table

NOT_A_SCAN = (
    "This is what an endlessly slow DSC scan would show, without the heat that only warms the fat. A real scan lags, "
    "so its peaks are wider and warmer. The fat may also change its crystal form on the way, which gives other peaks."
)


def show_heat(
    cases: Sequence[tuple[Mixture, str]], warnings: Sequence[str], legend: Mapping[str, str], match: bool
) -> None:
    curves, units = calculated("Finding the heat", heat_curve, cases, match), settings.units()
    table = pd.concat(curves, ignore_index=True)
    totals = [(fat, FORM_LABELS[form], f"{heat:.0f}") for fat, form, _, heat, _ in (each.iloc[0] for each in curves)]
    html(small_table("Fat", ["Form", f"Total heat from {units.from_celsius(FIRST_C):g} {units.degrees} (J/g)"], totals))
    figure, cautions = heat_flows(table.replace({"fat": legend}) if legend else table, units), [*warnings, NOT_A_SCAN]
    chart(figure, "heat", "Heat of melting for each kelvin, against temperature", about_fats(table), "", cautions)
    show_cautions(cautions, [heat_error()])
    download_job(table, "heat_of_melting", [fat.defined for fat, _ in cases], [*cautions, heat_error()])

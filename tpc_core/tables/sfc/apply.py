"""From a table of measured solid fat curves, with its plan, to points."""

import pandas as pd

from tpc_core.errors import InputError
from tpc_core.tables.plan import Table
from tpc_core.tables.sfc.points import points_of
from tpc_core.text import table_cache


@table_cache()
def curves_of(table: Table) -> pd.DataFrame:
    table.check_settled()
    points = list(points_of(table))
    for point in points:
        if point.problem:
            raise table.refusal(point.row, "measured curve", point.problem)
    if not points and table.plan.kind == "curve":
        first = table.rows[0].number
        raise InputError(f"Row {first} and those below it have no SFC value. Give numbers from 0 to 100.")
    curves = pd.DataFrame([point[1:4] for point in points], columns=["fat", "temperature_c", "measured"])
    if table.plan.repeats == "median":
        return curves.groupby(["fat", "temperature_c"], sort=False).median().reset_index()
    return curves

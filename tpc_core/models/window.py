"""The window that a fat's curve should lie in: a table with a lowest and a highest SFC for each temperature."""

from collections.abc import Iterable

import pandas as pd

SLIP_SFC = 5.0  # % solid at the slip point. Methods differ, and this is a refinery's rule.
Ends = tuple[float | None, float | None]


def window_table(points: Iterable[tuple[float, float, float]], slip_point: Ends = (None, None)) -> pd.DataFrame:
    """Return the window, from cold to warm. A range for the slip point becomes two rows, marked `is_slip`."""
    ends = zip(slip_point, ((SLIP_SFC, 100), (0, SLIP_SFC)), strict=True)
    rows = [*((*point, False) for point in points), *((at, *sfc, True) for at, sfc in ends if at is not None)]
    table = pd.DataFrame(sorted(rows), columns=["temperature_c", "sfc_min", "sfc_max", "is_slip"], dtype=float)
    return table.astype({"is_slip": bool})


def sfc_points(window: pd.DataFrame) -> list[tuple[float, float, float]]:
    return [(at, least, most) for at, least, most, is_slip in window.to_numpy(float).tolist() if not is_slip]


def slip_range(window: pd.DataFrame) -> Ends:
    """Return the lowest and the highest slip point that the window allows, in °C."""
    ends = {least: at for at, least, _, is_slip in window.to_numpy(float).tolist() if is_slip}
    return ends.get(SLIP_SFC), ends.get(0)

"""Which measured curve belongs to which fat. The pages, the command and Python all ask here."""

from collections.abc import Sequence

import pandas as pd

from tpc_core.errors import quoted
from tpc_core.tables.notes import Answer, ask
from tpc_core.tables.sfc.lots import TAKE_REPEATS
from tpc_core.text import listed, matching_name


def paired(fats: Sequence[str], curves: Sequence[str]) -> dict[str, str]:
    """Return the name of the curve of each fat that has one.

    A lone fat takes a lone curve, whatever its name. Where a log has several lots of a fat, it asks which one counts.
    """
    if len(fats) == len(curves) == 1:
        return {fats[0]: curves[0]}
    pairs = {fat: curve for fat in fats if (curve := matching_name(fat, curves)) is not None}
    for curve in pairs.values():
        if lots := [each for each in curves if each.startswith(f"{curve} (row ")]:
            ones = (Answer(f"Use {quoted(each)}", {"only": [each]}) for each in [curve, *lots][-4:])
            text = f"The table has {len(lots) + 1} curves of {quoted(curve)}. Which one counts?"
            raise ask(text, *TAKE_REPEATS, *ones)
    return pairs


def curve_for(curves: pd.DataFrame, fat: str) -> pd.DataFrame:
    """Return the points of one fat. It asks where there are none."""
    names = list(curves["fat"].unique())
    if (found := paired([fat], names).get(fat)) is None:
        raise ask(
            f"The table has curves for {listed(map(quoted, names))}, and none is called {quoted(fat)}. Choose one.",
            *(Answer(f"Use {quoted(each)}", {"only": [each]}) for each in names[:6]),
        )
    return curves[curves["fat"] == found]

"""The papers' own error tables."""

import pandas as pd

from tpc_core.paths import PARAMS


def published_errors() -> pd.DataFrame:
    """RMSE by polymorph, in K or kJ/mol, on the authors' data."""
    return pd.read_csv(PARAMS / "published_errors.csv")

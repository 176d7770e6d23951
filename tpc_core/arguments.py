"""Checks for the arguments of the public functions. Looping over a DataFrame or a text would misread them."""

import io
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tpc_core.errors import InputError, quoted


def several(value: object, name: str) -> list[Any]:
    """Return one item or many, as a list. Of a dictionary, such as `read_fats` gives, the values."""
    if isinstance(value, pd.DataFrame | bytes | bytearray | io.IOBase):
        raise InputError(f"Give {name} as a list, not as a table or a file. One column of a table will do.")
    if isinstance(value, Mapping):
        return list(value.values())
    if isinstance(value, np.ndarray):
        return list(np.atleast_1d(value))
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def numbers(value: object, name: str) -> list[float]:
    """Return one number or many. The text "20" is one number."""
    if isinstance(value, Mapping):
        raise InputError(f"Give {name} as a list of numbers, such as [10, 20, 30], not as a dictionary.")
    found = []
    for item in several(value, name):
        try:
            if isinstance(item, bool | np.bool_) or np.ndim(item):
                raise TypeError
            found.append(float(item))
        except (OverflowError, TypeError, ValueError):
            raise InputError(f"Give {name} as a list of numbers, such as [10, 20, 30], not {quoted(item)}.") from None
    return found

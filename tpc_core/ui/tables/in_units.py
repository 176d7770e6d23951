"""A result table in the units that are on the screen."""

import re

import pandas as pd

from tpc_core.units import Units


def in_units(table: pd.DataFrame, units: Units) -> pd.DataFrame:
    """Return the table with a twin in these units before each column in °C or kJ/mol. Programs rely on the others."""
    letter, columns = units.temperature.lower(), {}
    for name, values in table.items():
        name = str(name)
        if name.endswith("_c"):
            columns[name[:-1] + letter] = units.from_celsius(values)
        elif at := re.fullmatch(r"(.+_)(-?[0-9.]+)c", name):  # a value at a temperature
            columns[f"{at[1]}{units.from_celsius(float(at[2])):g}{letter}"] = values
        elif name.endswith("_kj_mol") and "molar_mass_g_mol" in table:
            twin = name.removesuffix("kj_mol") + units.enthalpy
            columns[twin] = units.from_kj_mol(values, table["molar_mass_g_mol"])
        columns[name] = values
    return pd.DataFrame(columns)

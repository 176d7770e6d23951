"""Results with one row a TAG, under headings that people read."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.notation import Interpretation
from tpc_core.models.best_terms import stable_forms
from tpc_core.models.estimate import estimate
from tpc_core.models.flags import FLAGS, FORM_CAVEAT, flag_bits, flag_texts, reading_bits
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.registry import Model
from tpc_core.units import DEFAULT_UNITS, Units


def one_row_a_tag(
    readings: Sequence[Interpretation], models: Sequence[Model], units: Units = DEFAULT_UNITS
) -> pd.DataFrame:
    tags = [tag for reading in readings for tag in reading.tags]
    chains, names = Chains(tags), {tag: tag.name for tag in set(tags)}
    melting: dict[str, Any] = {}
    energies: dict[str, Any] = {}
    for model in models:
        result = estimate(chains, model)
        dh, ds = units.from_kj_mol(result.dh_kj_mol, chains.molar_mass), result.ds_j_mol_k
        for index, symbol in enumerate(FORM_SYMBOLS.values()):
            melting[f"Tm {symbol} {model.label} ({units.degrees})"] = units.from_celsius(result.tm_c[index])
            if result.has_interval:
                for end, limit in zip(("low", "high"), result.interval_c, strict=True):
                    energies[f"90 % {end} {symbol} {model.label} ({units.degrees})"] = units.from_celsius(limit[index])
            energies[f"ΔH {symbol} {model.label} ({units.energy})"] = dh[index]
            if "dh_low" in result.terms:
                for end, limit in zip(("low", "high"), result.interval_kj_mol, strict=True):
                    heading = f"ΔH 90 % {end} {symbol} {model.label} ({units.energy})"
                    energies[heading] = units.from_kj_mol(limit[index], chains.molar_mass)
            energies[f"ΔS {symbol} {model.label} (J/(mol K))"] = ds[index]
        melting[f"flags {model.label}"] = flag_texts(np.bitwise_or.reduce(flag_bits(result)) | reading_bits(readings))
    identity = pd.DataFrame({"tag": [tag.label for tag in tags], "name": [names[tag] for tag in tags]}, dtype="str")
    identity["stable form"] = np.array(list(FORM_SYMBOLS.values()))[stable_forms(chains)]
    return identity.join(pd.DataFrame(melting | energies | {"molar mass (g/mol)": chains.molar_mass}))


def caveats(models: Sequence[Model]) -> list[str]:
    """Return what a reader of a saved table should know."""
    return [
        f"These are estimates. {FORM_CAVEAT}",
        *(f"{model.label}: {model.entry.summary}" for model in models),
        *(f"Flag {flag}: {meaning}" for flag, meaning in FLAGS.items()),
    ]

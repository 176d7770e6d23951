"""The tidy table of results."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.notation import Interpretation
from tpc_core.models.best_terms import stable_forms
from tpc_core.models.estimate import estimate
from tpc_core.models.flags import flag_bits, flag_texts, reading_bits
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.registry import Model
from tpc_core.units import Array, per_gram


def result_table(readings: Sequence[Interpretation], models: Sequence[Model]) -> pd.DataFrame:
    tags = [tag for reading in readings for tag in reading.tags]
    chains = Chains(tags)
    results = [estimate(chains, model) for model in models]
    shape = (len(tags), len(models), len(POLYMORPHS))

    def column(by_model: Iterable[Array]) -> Array:
        return np.array(list(by_model)).transpose(2, 0, 1).ravel()

    input_bits = reading_bits(readings)
    tag_index, model_index, form_index = np.indices(shape).reshape(3, -1)
    dh, molar_mass = column(result.dh_kj_mol for result in results), chains.molar_mass[tag_index]
    return pd.DataFrame(
        {
            "tag": _texts([tag.label for tag in tags], tag_index),
            "model": _texts([model.name for model in models], model_index),
            "polymorph": _texts(POLYMORPHS, form_index),
            "tm_c": column(result.tm_c for result in results),
            "dh_kj_mol": dh,
            "dh_j_g": per_gram(dh, molar_mass),
            "ds_j_mol_k": column(result.ds_j_mol_k for result in results),
            "molar_mass_g_mol": molar_mass,
            "tm_low_c": column(result.interval_c[0] for result in results),
            "tm_high_c": column(result.interval_c[1] for result in results),
            "flags": flag_texts(column(flag_bits(result) | input_bits for result in results)),
            "dh_low_kj_mol": column(result.interval_kj_mol[0] for result in results),
            "dh_high_kj_mol": column(result.interval_kj_mol[1] for result in results),
            "stable": stable_forms(chains)[tag_index] == form_index,
        },
        copy=False,
    )


def _texts(distinct: Sequence[str], index: Array) -> "pd.api.extensions.ExtensionArray":
    return pd.array(list(distinct), dtype="str").take(index)

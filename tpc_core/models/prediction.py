"""From text to the tidy result table."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from tpc_core.arguments import several, tag_texts
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.notation import Interpretation, check_letters, read_tag
from tpc_core.models.estimate import estimate
from tpc_core.models.flags import flag_bits, flag_texts, reading_bits
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.registry import DEFAULT_MODELS, Model, ModelLike, get_models
from tpc_core.spelling import one_reading
from tpc_core.units import Array, per_gram


def predict(
    tags: str | Iterable[str] | pd.DataFrame,
    models: ModelLike | Iterable[ModelLike] | None = None,
    pairs: str = "published",
    letters: str | None = None,
) -> pd.DataFrame:
    """Estimate the melting point, enthalpy and entropy of fusion of pure triglycerides, in α, β′ and β.

    Parameters
    ----------
    tags : str, iterable of str, or DataFrame
        In letters ("POP"), numbers ("16:0/18:1/16:0") or words ("tripalmitin"). Of a DataFrame, the column TAG.
    models : str, path, model, or an iterable of them, optional
        Names such as "best", paths of parameter files, or a fit's `model`. By default "tpc-a" and "tpc-b".
    pairs : {"published", "printed", "counted", "tpc2"}
        How "tpc-a" and "tpc-b" count pairs of unsaturated chains.
    letters : {"tpc", "common", "seilert"}, optional
        The alphabet of letter codes. Without it, a code on which they disagree is read as "tpc", and flagged.

    Returns
    -------
    DataFrame
        A row for each TAG, model and polymorph, with `tag`, `model`, `polymorph`, the melting point `tm_c` [°C], the
        enthalpy `dh_kj_mol` [kJ/mol] and `dh_j_g` [J/g], the entropy `ds_j_mol_k` [J/(mol K)], `molar_mass_g_mol`
        [g/mol], and `flags`. Where the model has them, the 90 % intervals are `tm_low_c` to `tm_high_c` [°C] and
        `dh_low_kj_mol` to `dh_high_kj_mol` [kJ/mol]. An impossible value is NaN.
        Read the flags before you use a number.

    Raises
    ------
    InputError
        When a TAG or another argument cannot be read. The message names the cause.

    Examples
    --------
    >>> from tpc_core import predict
    >>> predict("SOS").query("polymorph == 'beta'").tm_c.round(1).tolist()
    [44.7, 44.9]

    References
    ----------
    Moorthy, Liu, Mazzanti, Wesdorp and Marangoni, Estimating thermodynamic properties of pure triglyceride systems
    using the Triglyceride Property Calculator, J Am Oil Chem Soc 2017, 94:187, doi:10.1007/s11746-016-2935-1.
    docs/method.md has the equations, and the sources of the other models.
    """
    check_letters(letters)
    wanted = list(models) if isinstance(models, Mapping) else several(models, "the models")
    chosen = get_models(DEFAULT_MODELS if models is None else wanted, pairs)
    with one_reading():
        return result_table([read_tag(text, letters) for text in tag_texts(tags)], chosen)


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
        },
        copy=False,
    )


def _texts(distinct: Sequence[str], index: Array) -> "pd.api.extensions.ExtensionArray":
    return pd.array(list(distinct), dtype="str").take(index)

"""The public function for pure TAGs."""

import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import pandas as pd

from tpc_core.api.defaults import DEFAULT_MODELS, DEFAULT_PAIRS
from tpc_core.arguments import several
from tpc_core.chemistry.notation import check_letters, read_tag
from tpc_core.errors import InputError, quoted
from tpc_core.models.prediction import result_table
from tpc_core.models.registry import ModelLike, get_models
from tpc_core.text import table_cache


def predict(
    tags: str | Iterable[str] | pd.DataFrame,
    models: ModelLike | Iterable[ModelLike] | None = None,
    pairs: str = DEFAULT_PAIRS,
    letters: str | None = None,
) -> pd.DataFrame:
    """Estimate the melting point, enthalpy and entropy of fusion of pure triglycerides, in α, β′ and β.

    Parameters
    ----------
    tags : str, iterable of str, or DataFrame
        In letters ("POP"), numbers ("16:0/18:1/16:0") or words ("tripalmitin"). Of a DataFrame, the column TAG.
    models : str, path, model, or an iterable of them, optional
        Names such as "best", paths of parameter files, or a fit's `model`. By default "best", "tpc-a" and "tpc-b".
    pairs : {"counted", "published", "printed", "tpc2"}
        How "tpc-a" and "tpc-b" count pairs of unsaturated chains. "published" gives the numbers of the 2017 program.
        With any rule but "counted", every model also gives a value where it has no term for an acid.
    letters : {"tpc", "common", "seilert"}, optional
        The alphabet of letter codes. Without it, a code on which they disagree is read as "tpc", and flagged.

    Returns
    -------
    DataFrame
        A row for each TAG, model and polymorph, with `tag`, `model`, `polymorph`, the melting point `tm_c` [°C], the
        enthalpy `dh_kj_mol` [kJ/mol] and `dh_j_g` [J/g], the entropy `ds_j_mol_k` [J/(mol K)], `molar_mass_g_mol`
        [g/mol], and `flags`. Where the model has them, the 90 % intervals are `tm_low_c` to `tm_high_c` [°C] and
        `dh_low_kj_mol` to `dh_high_kj_mol` [kJ/mol]. `stable` is true for the form that a TAG ends in. A value is
        NaN where it is impossible, or where the model has no term for an acid.

    Raises
    ------
    InputError
        When a TAG or another argument cannot be read. The message names the cause.

    Examples
    --------
    >>> from tpc_core import predict
    >>> predict("SOS").query("stable").tm_c.round(1).tolist()
    [43.0, 44.7, 44.9]

    References
    ----------
    Moorthy, Liu, Mazzanti, Wesdorp and Marangoni, Estimating thermodynamic properties of pure triglyceride systems
    using the Triglyceride Property Calculator, J Am Oil Chem Soc 2017, 94:187, doi:10.1007/s11746-016-2935-1.
    docs/method.md has the equations, and the sources of the other models.
    """
    check_letters(letters)
    wanted = list(models) if isinstance(models, Mapping) else several(models, "the models")
    chosen = get_models(DEFAULT_MODELS if models is None else wanted, pairs)
    with table_cache():
        return result_table([read_tag(text, letters) for text in tags_given(tags)], chosen)


def tags_given(tags: object) -> list[Any]:
    """Return the TAGs that were given: a table's column TAG or its only column, or a dictionary's keys."""
    if isinstance(tags, Mapping) and all(isinstance(amount, Real) for amount in tags.values()):
        return list(tags)
    if not isinstance(tags, pd.DataFrame | Mapping):
        return several(tags, "the TAGs")
    names = [name for name in tags if str(name).strip().casefold() in ("tag", "tags", "triglyceride")]
    if not names and isinstance(tags, pd.DataFrame) and len(tags.columns) == 1:
        names = list(tags)
        if re.fullmatch(r"[A-Z]{3}|.*[0-9]:[0-9].*|(?i:tri[a-z]+in)", str(names[0])):
            raise InputError(f"The heading {quoted(names[0])} looks like a TAG. Read the file with header=None.")
    if len(names) != 1:
        raise InputError('The table has no single column called TAG. Give the column itself, as in table["name"].')
    return several(tags[names[0]], "the TAGs")

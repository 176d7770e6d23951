"""Models against a table of measurements: scoring them, and fitting them."""

from collections.abc import Iterable
from typing import Unpack

import pandas as pd

from tpc_core.api.defaults import DEFAULT_PAIRS, DEFAULT_STARTS
from tpc_core.api.lab import measurements_on_file
from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.fitting.refit import Fit, refit
from tpc_core.fitting.scores import compare, score
from tpc_core.models.measurements import Measurements
from tpc_core.models.registry import MODELS, ModelLike, get_model, get_models
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.measurements.read import get_measurements
from tpc_core.tables.reader import Source


def accuracy(
    models: ModelLike | Iterable[ModelLike] | None = None,
    data: Source | Measurements | None = None,
    pairs: str = DEFAULT_PAIRS,
    letters: str | None = None,
    **corrections: Unpack[Corrections],
) -> pd.DataFrame:
    """Score models against measured melting points and enthalpies.

    Parameters
    ----------
    models : str, path or a list of them, optional
        Names of models, or paths of parameter files. The default is every built-in model.
    data : path, bytes or DataFrame, optional
        A table of measurements. The default is the shipped table, with any that TPC_MEASUREMENTS names.
    pairs : {"counted", "published", "printed", "tpc2"}
        As in `predict`.
    letters : {"tpc", "common", "seilert"}, optional
        The alphabet of the table's letter codes. By default its rows decide.
    **corrections
        How to read the table where the guess is wrong, such as `sheet` or `header_row`. docs/tables.md lists them.

    Returns
    -------
    DataFrame
        A row for each model, quantity, polymorph and group of TAGs. Errors are in K and kJ/mol. The column `basis`
        says whether the model was fitted on those TAGs; if it was, the error is not a measure of accuracy.

    Examples
    --------
    >>> scores = accuracy("tpc-b", b"TAG,polymorph,tm_c\\nSSS,beta,73.1")
    >>> scores.loc[0, ["n", "rmse"]].astype(float).round(1).tolist()
    [1.0, 1.9]

    References
    ----------
    The measures are those of Seilert and Flöter 2021, doi:10.1002/ejlt.202100010.
    """
    chosen = get_models(MODELS if models is None else models, pairs)
    measurements = get_measurements(measurements_on_file() if data is None else data, letters, **corrections)
    return score(compare(measurements, chosen), chosen)


def fit(
    family: str = "wesdorp",
    data: Source | Measurements | None = None,
    *,
    start: ModelLike | None = None,
    pairs: str = DEFAULT_PAIRS,
    constrained: bool = True,
    bounds: bool = True,
    enthalpies: bool = True,
    curated: bool = False,
    test_fraction: float = 0.0,
    seed: int = 0,
    prior: float = 1.0,
    name: str = "my-fit",
    letters: str | None = None,
    **corrections: Unpack[Corrections],
) -> Fit:
    """Fit a model's parameters to measured melting points and enthalpies, by least squares.

    Parameters
    ----------
    family : {"wesdorp", "configurational"}
        The equations to fit.
    data : path, bytes or DataFrame, optional
        A table of measurements. The default is the shipped table, with any that TPC_MEASUREMENTS names.
    start : str or path, optional
        The parameter set to start from. The default is "tpc-a" or "configurational".
    pairs : {"counted", "published", "printed", "tpc2"}
        As in `predict`. With "counted", TAGs with an acid that the model has no term for are not fitted.
    constrained : bool
        Whether every TAG in the data must keep α < β′ < β (the paper's Problem II).
    bounds : bool
        Whether h, s and T∞ stay within the paper's bounds.
    enthalpies : bool
        Whether enthalpies (kJ/mol) are fitted beside the melting points (K), with equal weight.
    curated : bool
        Whether to use only the TAGs that were measured in two or more forms, in the right order.
    test_fraction : float
        The share of the TAGs, from 0 to below 1, that is held out to test the fit.
    seed : int
        Chooses which TAGs are held out.
    prior : float
        How strongly each parameter is held to its start, as a number of measurements. 0 is the paper's plain fit.
    name : str
        The name of the fitted model.
    letters : {"tpc", "common", "seilert"}, optional
        The alphabet of the table's letter codes. By default its rows decide.
    **corrections
        How to read the table where the guess is wrong, such as `sheet` or `header_row`. docs/tables.md lists them.

    Returns
    -------
    Fit
        It has `model` (for `predict` and `accuracy`), the tables `scores`, `parameters` and `points`, `converged`,
        `warnings` and `save(path)`. Only the test rows of `scores` say how the fit does on new TAGs.

    Examples
    --------
    >>> result = fit("wesdorp", start="tpc-b", test_fraction=0.2)
    >>> result.converged, result.scores["data"].unique().tolist()
    (True, ['training', 'test'])

    References
    ----------
    Seilert et al. 2021, doi:10.1002/aocs.12515. docs/fitting.md explains each choice.
    """
    require_choice("model family", family, tuple(DEFAULT_STARTS))
    if not 0 <= prior <= 1e12:
        raise InputError(f"The prior is a weight from 0 to 1e12, not {prior}. 0 is the paper's plain fit.")
    origin = get_model(start or DEFAULT_STARTS[family], pairs)
    if origin.parameters.family != family:
        raise InputError(f"A {family} fit cannot start from {quoted(origin.name)}. Try {DEFAULT_STARTS[family]}.")
    measurements = get_measurements(measurements_on_file() if data is None else data, letters, **corrections)
    return refit(
        origin,
        measurements,
        name,
        constrained=constrained,
        bounds=bounds,
        enthalpies=enthalpies,
        curated=curated,
        test_fraction=test_fraction,
        seed=seed,
        prior=prior,
    )

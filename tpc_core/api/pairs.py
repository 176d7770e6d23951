"""The public function for two pure TAGs."""

import pandas as pd

from tpc_core.arguments import tag_texts
from tpc_core.chemistry.notation import check_letters
from tpc_core.errors import InputError
from tpc_core.library.pairs import pair_of
from tpc_core.models.registry import ModelLike, get_model


def phase_diagram(
    first: str,
    second: str,
    polymorph: str = "beta",
    *,
    model: ModelLike = "best",
    pairs: str = "published",
    letters: str | None = None,
) -> pd.DataFrame:
    """Return the phase diagram of two pure triglycerides in one polymorph, at equilibrium.

    Parameters
    ----------
    first, second : str
        In letters ("POP"), numbers ("16:0/18:1/16:0") or words ("tripalmitin").
    polymorph : {"alpha", "beta_prime", "beta"}
        α mixes ideally. In the others, two TAGs mix well only if they are alike.
    model : str, path or model
        It gives the two melting points and enthalpies.
    pairs, letters : str, optional
        As in `predict`.

    Returns
    -------
    DataFrame
        A row for each `mole_fraction` of the second TAG, from 0 to 1 in steps of 0.01. Above `liquidus_c` [°C] all is
        liquid, and below `solidus_c` [°C] all is solid. `liquidus_low_c` and `liquidus_high_c` [°C] follow from the
        90 % intervals of the two melting points alone, where the model has them. `flags` has those of both TAGs. The
        other columns are `mass_fraction`, `first`, `second`, `polymorph` and `model`.

    Raises
    ------
    InputError
        When a TAG cannot be read, when both are the same, or when the model gives an impossible value for one.

    Examples
    --------
    >>> from tpc_core import phase_diagram
    >>> phase_diagram("POS", "SOS", "alpha").liquidus_c[[0, 50, 100]].round().tolist()
    [19.0, 22.0, 24.0]

    References
    ----------
    Wesdorp, Liquid-multiple solid phase equilibria in fats, dissertation, TU Delft, 1990. docs/method.md has the
    equations.
    """
    check_letters(letters)
    if len(texts := [*tag_texts(first), *tag_texts(second)]) != 2:
        raise InputError("Give two TAGs, each as one text.")
    return pair_of(texts[0], texts[1], polymorph, get_model(model, pairs), letters).table()

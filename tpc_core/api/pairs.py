"""Two pure TAGs: their phase diagram, and how the published pairs bear it out."""

import pandas as pd

from tpc_core.api.defaults import BEST, DEFAULT_PAIRS, FORM_OF_A_PAIR
from tpc_core.api.tags import tags_given
from tpc_core.chemistry.notation import check_letters, read_tag
from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.fats.pair import Pair
from tpc_core.models.parameters import FORM_SYMBOLS, POLYMORPHS
from tpc_core.models.registry import Model, ModelLike, get_model
from tpc_core.paths import citation, shipped_rows

_FORMS = {"alpha": "alpha", "metastable": "beta_prime"}  # in which we take a published pair; any other in β


def phase_diagram(
    first: str,
    second: str,
    polymorph: str = FORM_OF_A_PAIR,
    *,
    model: ModelLike = BEST,
    pairs: str = DEFAULT_PAIRS,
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
        other columns are `mass_fraction`, `first`, `second`, `polymorph` and `model`. A pair that is known to form a
        compound has values only at its two ends.

    Raises
    ------
    InputError
        When a TAG cannot be read, when both are the same, or when the model gives no value for one.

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
    if len(texts := [*tags_given(first), *tags_given(second)]) != 2:
        raise InputError("Give two TAGs, each as one text.")
    return pair_of(texts[0], texts[1], polymorph, get_model(model, pairs), letters).table()


def pair_of(first: str, second: str, polymorph: str, model: Model, letters: str | None = None) -> Pair:
    require_choice("polymorph", polymorph, POLYMORPHS)
    readings = read_tag(first, letters), read_tag(second, letters)
    for text, reading in zip((first, second), readings, strict=True):
        if len(reading.tags) > 1:
            raise InputError(
                f"{quoted(text)} does not say where its acids sit. Write it as in {reading.tags[0].label}."
            )
    if readings[0].tags[0].species == readings[1].tags[0].species:
        raise InputError(f"{quoted(first)} and {quoted(second)} are the same TAG to the models. Give two that differ.")
    return Pair(readings, polymorph, model)


def scored_pairs() -> pd.DataFrame:
    """Return each published pair beside the best estimate's behaviour. Nothing was fitted on them."""
    rows = []
    for row in shipped_rows("tag_pairs.csv"):
        pair = pair_of(row["first"], row["second"], _FORMS.get(row["form"], "beta"), get_model("best"))
        rows.append(
            {
                "Pair": " + ".join(tag.code("tpc") for tag in pair.chains.tags),
                "Published": row["behaviour"],
                "Model": pair.binary.behaviour,
                "Result": "right" if pair.binary.behaviour == row["behaviour"] else "missed",
                "Published form": row["form"],
                "Our form": FORM_SYMBOLS[pair.polymorph],
                "Source": citation(row["source"]),
            }
        )
    return pd.DataFrame(rows)

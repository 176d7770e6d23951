"""The flags, and what each means in words that a student understands."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from tpc_core.chemistry.notation import Reading
from tpc_core.models import wesdorp
from tpc_core.models.estimate import Estimate, rises
from tpc_core.units import Array

FORM_CAVEAT = "A value for a form does not promise that the form exists: some TAGs never form β."
FLAGS = {
    "unphysical": "The equations give an impossible value, so it is left empty.",
    "order": "The forms do not rise as α < β′ < β, as real ones do, so at least one of them is wrong.",
    "no_parameters": "The model has no term for one of the acids, so the value can be far off.",
    "guessed_parameter": "A parameter in use was guessed by its authors, or not refitted for lack of data.",
    "phantom_pairs": "The pair rule counts a pair of unsaturated chains that this TAG does not have.",
    "by_analogy": "An acid has no terms of its own, so it borrows those of the nearest C18 acid.",
    "extrapolated": "The chains are outside the range that the model was made for.",
    "ambiguous_letters": "The letters mean another TAG in another alphabet.",
    "positions_unknown": "The positions were not given, so each possible isomer is listed.",
    "not_converged": "The equilibrium was not found at this temperature, so no value is given.",
}


_BITS = {flag: 1 << place for place, flag in enumerate(FLAGS)}


def flag_bits(result: Estimate) -> Array:
    """One bit a flag, so that long tables join each distinct set of names only once."""
    return np.asarray(sum(raised * _BITS[flag] for flag, raised in result.flags.items()))


def reading_bits(readings: Sequence[Reading]) -> Array:
    bits = {flags: sum(_BITS[flag] for flag in flags) for flags in {reading.flags for reading in readings}}
    return np.array([bits[reading.flags] for reading in readings for _ in reading.tags], int)


def flag_texts(bits: Array) -> "pd.api.extensions.ExtensionArray":
    index, distinct = pd.factorize(bits)
    return pd.array([";".join(f for f in FLAGS if found & _BITS[f]) for found in distinct], dtype="str").take(index)


def meanings(joined_flags: Iterable[str]) -> dict[str, str]:
    """Of the flags that occur in a `flags` column."""
    present = {flag for joined in set(joined_flags) for flag in str(joined).split(";")}
    return {flag: meaning for flag, meaning in FLAGS.items() if flag in present}


def explain(flag: str, result: Estimate) -> str:
    """The flag's meaning, made specific to the first TAG of the result."""
    tag, parameters = result.chains.tags[0], result.model.parameters
    foreign = " and ".join(dict.fromkeys(a.name for a in tag if a.geometry and a.label not in wesdorp.ACIDS.values()))
    linolenic = wesdorp.ACIDS["N"] in (acid.label for acid in tag)
    parts = []
    if flag == "order":
        what = "enthalpy" if rises(result.terms["tm"])[0] else "melting point"
        alpha, beta_prime, _ = result.terms["dh" if what == "enthalpy" else "tm"][:, 0]
        lower, upper = ("β′", "β") if alpha < beta_prime else ("α", "β′")
        parts = [f"The {what} of {lower} comes out above {upper}'s. Real forms rise as α < β′ < β, so one is off."]
    elif flag == "no_parameters" and parameters.family == "wesdorp":
        parts += [f"There is no term for {foreign} acid: it is taken as saturated, which is far too high."] * bool(
            foreign
        )
        parts += ["Linolenic acid has no enthalpy term, so ΔH and ΔS are too high."] * linolenic
        if result.chains.odd[0] and not parameters.rules["odd_chains"]:
            parts += ["Odd chains are treated as if they packed like even ones."]
    elif flag == "no_parameters":
        parts = [f"There is no term for {foreign} acid: it is taken to pack like oleic acid."]
    elif flag == "by_analogy":
        parts += [f"With no data for {foreign} acid, the nearest C18 acid stands in; the interval is wider."] * bool(
            foreign
        )
        parts += ["Linolenic acid's enthalpy is extended from oleic and linoleic."] * linolenic
    elif flag == "phantom_pairs":
        parts = [f"{FLAGS[flag]} The rule “counted” does not."] if result.model.name.startswith("tpc-") else []
    elif flag == "extrapolated":
        low, high, spread = parameters.domain
        limit = f", at most {spread} apart" if spread < high - low else ""
        kinds = ", even, and saturated or one of four C18 acids" if parameters.family == "configurational" else ""
        parts = [f"The model was made for chains of {low} to {high} carbons{limit}{kinds}; this TAG is outside that."]
    return " ".join(parts) or FLAGS[flag]


def sentences(results: Iterable[Estimate], forms: list[int]) -> dict[str, list[str]]:
    """Each sentence once, with the labels of the models that it concerns."""
    said: dict[str, list[str]] = {}
    results = list(results)
    for flag in FLAGS:
        for result in results:
            if flag in result.flags and np.any(result.flags[flag][forms, 0]):
                said.setdefault(explain(flag, result), []).append(result.model.label)
    return said

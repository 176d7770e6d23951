"""The flags, and what each means in words that a student understands."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from tpc_core.chemistry.notation import Interpretation
from tpc_core.models import wesdorp
from tpc_core.models.estimate import Estimate, rises
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.units import ZERO_CELSIUS, Array, Units, reading

FORM_CAVEAT = "A value for a crystal form does not prove that the form exists. Some TAGs never form β."
FLAGS = {
    "unphysical": "The equations give an impossible value, so it is left empty.",
    "order": "Real forms melt in the order α, β′, β. These do not, so at least one of them is wrong.",
    "no_parameters": "The model has no term for one of the acids. Use the best estimate for this TAG.",
    "guessed_parameter": "The model's authors had no data for one of the parameters used here, so they guessed it.",
    "phantom_pairs": "The pair rule counts a pair of unsaturated chains that this TAG does not have.",
    "by_analogy": "The model has no term for one of the acids, so it uses the most similar C18 acid.",
    "extrapolated": "The chains are outside the range that the model was made for.",
    "ambiguous_letters": "These letters mean a different TAG in another alphabet.",
    "positions_unknown": "The positions were not given, so each possible isomer is listed.",
    "not_converged": "The equilibrium was not found at this temperature, so no value is given.",
    "doubtful_match": "The fat, or one of its parents, was forced onto a measured curve. Do not trust its blends.",
    "turns_to_beta": "The fat's solid is mostly tristearin, so it is known to turn from β′ to β in storage.",
    "forms_compound": "This pair forms a compound, which the model cannot give. So its lines are left empty.",
    "far_from_trials": "The blend is far from all the trials that correct it, so the correction is less sure.",
    "form_unlikely": "A TAG of this shape usually stays in β′ and does not form β. Use the value for β′.",
}

_BITS = {flag: 1 << place for place, flag in enumerate(FLAGS)}


def flag_bits(result: Estimate) -> Array:
    """Return one bit for each flag, so that long tables join each distinct set of names only once."""
    return np.asarray(sum(raised * _BITS[flag] for flag, raised in result.flags.items()))


def reading_bits(readings: Sequence[Interpretation]) -> Array:
    bits = {flags: sum(_BITS[flag] for flag in flags) for flags in {reading.flags for reading in readings}}
    return np.array([bits[reading.flags] for reading in readings for _ in reading.tags], int)


def flag_texts(bits: Array) -> "pd.api.extensions.ExtensionArray":
    index, distinct = pd.factorize(bits)
    return pd.array([";".join(f for f in FLAGS if found & _BITS[f]) for found in distinct], dtype="str").take(index)


def meanings(joined_flags: Iterable[str]) -> dict[str, str]:
    """Return the meanings of the flags that occur in a `flags` column."""
    present = {flag for joined in set(joined_flags) for flag in str(joined).split(";")}
    return {flag: meaning for flag, meaning in FLAGS.items() if flag in present}


def sentences(results: Iterable[Estimate], forms: list[int], units: Units) -> dict[str, list[str]]:
    """Return each sentence once, with the labels of the models that it concerns."""
    said: dict[str, list[str]] = {}
    results = list(results)
    for flag in FLAGS:
        for result in results:
            if flag in result.flags and np.any(result.flags[flag][forms, 0]):
                said.setdefault(explain(flag, result, units), []).append(result.model.label)
    return said


def explain(flag: str, result: Estimate, units: Units) -> str:
    """Return the flag's meaning for the result's first TAG.

    One that speaks of another form gives that form's number.
    """
    if flag == "order":
        return _order(result, units)
    if flag == "form_unlikely":
        return f"{FLAGS[flag].removesuffix('.')}: {reading(units.from_celsius(result.tm_c[1, 0]))} {units.degrees}."
    return _EXPLAINED[flag](result) if flag in _EXPLAINED else FLAGS[flag]


def _foreign_acids(result: Estimate) -> str:
    acids = (acid for acid in result.chains.tags[0] if acid.geometry and acid.label not in wesdorp.ACIDS.values())
    return " and ".join(dict.fromkeys(acid.name for acid in acids))


def _has_linolenic(result: Estimate) -> bool:
    return bool(result.chains.count(wesdorp.ACIDS["N"])[0])


def _order(result: Estimate, units: Units) -> str:
    what, values, unit = "melting point", units.from_celsius(result.terms["tm"][:, 0] - ZERO_CELSIUS), units.degrees
    if rises(values):
        what, unit = "enthalpy", units.energy
        values = units.from_kj_mol(result.terms["dh"][:, 0], result.chains.molar_mass[0])
    named = [f"{form} ({reading(value)} {unit})" for form, value in zip(FORM_SYMBOLS.values(), values, strict=True)]
    lower, upper = named[1:] if values[0] < values[1] else named[:2]
    return f"The {what} of {lower} should be below that of {upper}, so one of the two is wrong."


def _no_parameters(result: Estimate) -> str:
    if not (acids := _foreign_acids(result) or "linolenic" * _has_linolenic(result)):
        return "The model treats odd chains as if they packed like even ones."
    if result.model.is_mirror:
        return f"The model lacks a term for {acids} acid, so these values can be far too high."
    return f"The model has no {'term' if np.isnan(result.tm_c[:, 0]).all() else 'enthalpy term'} for {acids} acid."


def _by_analogy(result: Estimate) -> str:
    parts = []
    if foreign := _foreign_acids(result):
        parts.append(f"There are too few data for {foreign} acid, so the most similar C18 acid is used in its place.")
        parts.append("The interval is wider for that reason.")
    if _has_linolenic(result):
        parts.append("The enthalpy for linolenic acid is estimated from those for oleic and linoleic acid.")
    return " ".join(parts)


def _extrapolated(result: Estimate) -> str:
    low, high, spread = result.model.parameters.domain
    parts = [f"This TAG is outside the model's range. The model was made for chains of {low} to {high} carbons."]
    if spread < high - low:
        parts.append(f"They may differ by at most {spread} carbons.")
    return " ".join([*parts, result.model.entry.domain_note]).strip()


_EXPLAINED: dict[str, Callable[[Estimate], str]] = {
    "no_parameters": _no_parameters,
    "by_analogy": _by_analogy,
    "extrapolated": _extrapolated,
}


def why_2017_differs(result: Estimate, mirrored: Estimate) -> str:
    """Return in a few words why the 2017 program gives the first TAG another value than this result."""
    if foreign := _foreign_acids(result):
        return f"takes {foreign} acid as saturated"
    if mirrored.flags["phantom_pairs"][0, 0]:
        return "counts pairs that are not there"
    return "lacks the term" if np.allclose(result.tm_c, mirrored.tm_c) else "counts pairs in another way"

"""Wesdorp's model, numbered as in the mathematical details of Moorthy et al. 2017, doi:10.1007/s11746-016-2935-1.

Enthalpies are in kJ/mol, entropies in J/(mol K), temperatures in K. Results have the shape (polymorph, TAG).
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tpc_core.chemistry.chains import Chains
from tpc_core.models.parameters import ParameterSet, Values
from tpc_core.units import GAS_CONSTANT, Array

ACIDS = {"O": "18:1", "E": "18:1t", "J": "18:2", "N": "18:3"}  # E is elaidic here, erucic in the letter table
PAIRS = ("OO", "EE", "JJ", "NN", "OJ", "ON", "JN")
COUNTED = "counted"  # the other rules mirror a program or a paper, with its faults
PAIR_RULES = (COUNTED, "published", "printed", "tpc2")
POLYNOMIAL = tuple(letter + term for letter in "AB" for term in ("0", "_odd", "_x", "_x2", "_xy", "_y", "_y2"))
IS_BETA = np.array([[0], [0], [1]])

REFERENCE_FILE = "moorthy2017"
RULES: dict[str, tuple[Any, ...]] = {
    "coefficients": ("from_enthalpy", "polynomial"),
    "t_inf": ("h/s", "T_inf"),
    "pairs": PAIR_RULES,
    "odd_chains": (True, False),
}


def parameter_names(rules: Mapping[str, Any]) -> tuple[str, ...]:
    return (
        *("h0", "h", "s0", "s", "h_xy", "s_xy", "k", "x0", "T_inf", "h_odd", "s_odd", "h_O", "h_E", "h_J"),
        *(f"A_{acids}" for acids in (*ACIDS, *PAIRS)),
        *("B_O", "B_J", "B_N"),
        *(POLYNOMIAL if rules["coefficients"] == "polynomial" else ()),
    )


def length_differences(carbons: Array) -> tuple[Array, Array]:
    """Return x = Q − P and y = R − P, where P and R are the shorter and longer outer chain and Q the middle one."""
    shorter = np.minimum(carbons[0], carbons[2])
    return carbons[1] - shorter, np.maximum(carbons[0], carbons[2]) - shorter


def pair_counts(counts: Values, rule: str) -> dict[str, Array]:
    """Return the pairs of unsaturated chains by a rule. The Method page has a table of these rules."""
    pairs = {}
    for pair in PAIRS:
        first, second = counts[pair[0]], counts[pair[1]]
        if pair[0] == pair[1]:
            pairs[pair] = first * (first - 1) // 2 if rule == "counted" else np.maximum(0, first - 1)
        else:
            pairs[pair] = first * second if rule in ("counted", "tpc2") else np.maximum(0, first + second - 1)
    if rule == "printed":
        pairs["ON"] = pairs["OJ"]
    if rule == "tpc2":
        pairs["EE"] = np.zeros_like(pairs["EE"])
    return pairs


def saturated_terms(n: Array, x: Array, y: Array, f_odd: Array, p: Values) -> dict[str, Array]:
    """Return the terms of the saturated TAG with these chain lengths (eqs 2-7, 10 and 11)."""
    f_xy = 2 - np.exp(-(((x - p["x0"]) / p["k"]) ** 2)) - np.exp(-((y / p["k"]) ** 2))
    f_asym = (y != 0).astype(int)
    h_end = p["h0"] + p["h_xy"] * f_xy + p["h_odd"] * IS_BETA * f_odd
    s_end = p["s0"] + p["s_xy"] * f_xy + IS_BETA * (p["s_odd"] * f_odd + GAS_CONSTANT * np.log(2) * f_asym)
    return {
        "f_xy": f_xy,
        "f_asym": f_asym,
        "h_end": h_end,
        "s_end": s_end,
        "dh_sat": p["h"] * n + h_end,
        "ds_sat": p["s"] * n + s_end,
    }


def polynomial(letter: str, x: Array, y: Array, f_odd: Array, p: Values) -> Array:
    """Return A by eq 18, or B by eq 19."""
    powers = {"_odd": f_odd, "_x": x, "_x2": x * x, "_xy": x * y, "_y": y, "_y2": y * y}
    return p[letter + "0"] + weighted_sum(p, letter, powers)


def unsaturation_terms(counts: Values, pairs: Values, p: Values) -> tuple[Array, Array]:
    """Return what eqs 22 and 23 add to A and to B."""
    return weighted_sum(p, "A_", {**counts, **pairs}), weighted_sum(p, "B_", {acid: counts[acid] for acid in "OJN"})


def weighted_sum(p: Values, prefix: str, amounts: Values) -> Array:
    return np.asarray(np.hstack([p[prefix + name] for name in amounts]) @ np.array(list(amounts.values()), float))


def series(t_inf: Array, a: Array, b: Array, n: Array) -> Array:
    """Return the melting point, as a series in 1/n cut after its third term (eqs 13 and 21)."""
    return np.asarray(t_inf * (1 + a / n - a * b / n**2))


def equations(chains: Chains, parameters: ParameterSet) -> dict[str, Array]:
    p, rules = parameters.values, parameters.rules
    n = chains.carbons.sum(axis=0)
    x, y = length_differences(chains.carbons)
    f_odd = chains.odd.astype(int)
    counts = {letter: chains.count(label) for letter, label in ACIDS.items()}
    pairs = pair_counts(counts, rules["pairs"])
    terms = saturated_terms(n, x, y, f_odd, p)
    if rules["coefficients"] == "polynomial":
        a_sat, b_sat = polynomial("A", x, y, f_odd, p), polynomial("B", x, y, f_odd, p)
    else:
        b_sat = terms["s_end"] / p["s"]
        a_sat = terms["h_end"] / p["h"] - b_sat
    a_extra, b_extra = unsaturation_terms(counts, pairs, p)
    a, b = a_sat + a_extra, b_sat + b_extra
    t_inf = 1000 * p["h"] / p["s"] if rules["t_inf"] == "h/s" else p["T_inf"]
    terms |= {f"n_{acids}": count for acids, count in (counts | pairs).items()}
    return terms | {
        "n": n,
        "x": x,
        "y": y,
        "f_odd": f_odd,
        "A_sat": a_sat,
        "B_sat": b_sat,
        "A": a,
        "B": b,
        "t_inf": t_inf,
        "dh": terms["dh_sat"] + weighted_sum(p, "h_", {acid: counts[acid] for acid in "OEJ"}),
        "tm": series(t_inf, a, b, n),
    }


def is_foreign(chains: Chains) -> Array:
    """Return for each chain whether it is an unsaturated acid that no equation names."""
    return np.asarray((chains.double_bonds > 0) & ~chains.is_acid(*ACIDS.values()))


def foreign_chains(chains: Chains) -> Array:
    """Return for each TAG whether it has a chain that no equation names."""
    return np.asarray(is_foreign(chains).any(axis=0))


def uses_guess(parameters: ParameterSet, counts: Values) -> Array:
    """Return where a guessed parameter multiplies one of these counts and the count is not zero."""
    used = np.zeros((3, 1), bool)
    for name in parameters.values:
        amount = counts.get(name.partition("_")[2])
        if parameters.about[name].get("guessed"):
            used = used | (parameters.guessed(name) & (True if amount is None else amount > 0))
    return used


def caveats(chains: Chains, parameters: ParameterSet, terms: Values) -> dict[str, Array]:
    counts = {acids: terms[f"n_{acids}"] for acids in (*ACIDS, *PAIRS)}
    real_pairs = pair_counts(counts, "counted")
    ignores_odd = not parameters.rules["odd_chains"]
    return {
        "no_tm": foreign_chains(chains),
        "no_dh": foreign_chains(chains) | (counts["N"] > 0),
        "no_parameters": chains.odd & ignores_odd,
        "guessed_parameter": uses_guess(parameters, counts),
        "phantom_pairs": np.any([counts[pair] > real_pairs[pair] for pair in PAIRS], axis=0),
    }

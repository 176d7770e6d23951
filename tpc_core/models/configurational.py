"""The configurational model, eqs 5-10 of Seilert and Flöter 2021, doi:10.1002/ejlt.202100010.

The equations are the paper's. The decision trees are our reconstruction from its prose, and the shipped parameters
are our calibration. Enthalpies are in kJ/mol, temperatures in K.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tpc_core.chemistry.chains import Chains
from tpc_core.models import wesdorp
from tpc_core.models.parameters import ParameterSet, Values
from tpc_core.units import Array

RULES: dict[str, tuple[Any, ...]] = {}
REFERENCE_FILE = "configurational"
GEOMETRY = ("d", "tilt")  # the paper's constants, never fitted
ACIDS = {"E": "18:1t", "l": "18:2", "le": "18:3"}
TRIPLE_FROM_SPREAD = 4  # carbons


def parameter_names(rules: Mapping[str, Any]) -> tuple[str, ...]:
    return (
        *("A_SS", "A_SU", "A_UU", "A_SS_middle", "A_UU_middle", "A_SS_outer", "A_UU_outer"),
        *(f"p_{acid}{layer}" for layer in ("", "_middle", "_outer") for acid in ACIDS),
        *("g", "g_tr", "g_tf", "c", "a", "c_tr", "a_tr"),
        *("x_saturated", "y_saturated", "x_unsaturated", "y_unsaturated"),
        *GEOMETRY,
    )


def is_triple(chains: Chains) -> Array:
    """Return whether the stacking is triple (TCL) rather than double (DCL), for each polymorph and TAG."""
    kinked = (chains.cis_bonds > 0).sum(axis=0)
    unsaturated = np.array([np.zeros_like(kinked, bool), kinked == 1, (kinked == 1) | (kinked == 2)])
    return np.where(chains.saturated, chains.spread >= TRIPLE_FROM_SPREAD, unsaturated)


def odd_chain_out(chains: Chains) -> Array:
    """Return true at the one position whose chain makes the middle layer of a triple stacking."""
    kinked, carbons = chains.cis_bonds > 0, chains.carbons
    others = [1, 0, 0], [2, 2, 1]
    lexical_order = (
        kinked[others[0]] != kinked[others[1]],
        np.abs(carbons[others[0]] - carbons[others[1]]),
        carbons,
        chains.acid_index[others[0]] != chains.acid_index[others[1]],
        np.broadcast_to([[1], [0], [1]], carbons.shape),
        chains.double_bonds,
    )
    return np.asarray(np.arange(3)[:, None] == np.lexsort(lexical_order[::-1], axis=0)[0])


def _acid_factor(chains: Chains, in_layer: Array, layer: str, p: Values) -> Array:
    """Return the bracket of eqs 7 to 9."""
    present = {acid + layer: (chains.is_acid(label) & in_layer).max(axis=0) for acid, label in ACIDS.items()}
    return 1 + wesdorp.weighted_sum(p, "p_", present)


def _layer_interaction(chains: Chains, in_layer: Array, layer: str, p: Values) -> Array:
    unsaturated = ((chains.double_bonds > 0) & in_layer).any(axis=0)
    return np.where(unsaturated, p["A_UU" + layer] * _acid_factor(chains, in_layer, layer, p), p["A_SS" + layer])


def _void(mismatch: Array, longest: Array, power: Array, p: Values) -> Array:
    relative = np.sin(np.radians(p["tilt"])) * np.maximum(mismatch, 1) / longest
    return np.where(mismatch > 0, np.tanh(relative**power), 0)


def equations(chains: Chains, parameters: ParameterSet) -> dict[str, Array]:
    p, carbons = parameters.values, chains.carbons
    triple, middle = is_triple(chains), odd_chain_out(chains)
    tuning_fork = middle[1] | (chains.acid_index[0] == chains.acid_index[2])

    share = (chains.double_bonds > 0).mean(axis=0)  # gives the weights of Table 3
    a_unsaturated = 2 * share * (1 - share) * p["A_SU"] + share**2 * p["A_UU"]
    a_double = (1 - share) ** 2 * p["A_SS"] + a_unsaturated * _acid_factor(chains, np.array(True), "", p)
    longest = carbons.max(axis=0)
    voids = np.sort([_void(longest - chain, longest, p["a"], p) for chain in carbons], axis=0).sum(axis=0)

    c_middle, c_outer = (carbons * middle).sum(axis=0), (carbons * ~middle).max(axis=0)
    outer_mismatch = 2 * c_outer - (carbons * ~middle).sum(axis=0)
    layers = (
        _layer_interaction(chains, middle, "_middle", p) * c_middle
        + 2 * _layer_interaction(chains, ~middle, "_outer", p) * c_outer
    ) / 3

    interaction = np.where(triple, layers, a_double * longest) / p["d"] ** 6
    glycerol = np.where(triple, p["g_tr"], p["g"]) * (1 + p["g_tf"] * tuning_fork)
    end_plane = np.where(triple, p["c_tr"] * _void(outer_mismatch, c_outer, p["a_tr"], p), p["c"] * voids)
    dh = interaction + glycerol + end_plane
    x, y = (np.where(chains.saturated, p[f"{name}_saturated"], p[f"{name}_unsaturated"]) for name in "xy")
    return {
        "triple": triple,
        "tuning_fork": tuning_fork,
        "h_interaction": interaction,
        "h_glycerol": glycerol,
        "h_end_plane": end_plane,
        "t_inf": 1 / x,
        "dh": dh,
        "tm": dh / (x * dh + y),
    }


def caveats(chains: Chains, parameters: ParameterSet, terms: Values) -> dict[str, Array]:
    foreign, p = wesdorp.foreign_chains(chains), parameters.values
    # A fit in which a third double bond costs less than the second has found no term for linolenic acid.
    lacking = foreign | ((chains.count(ACIDS["le"]) > 0) & (p["p_le"][0] >= p["p_l"][0]))
    return {"no_tm": lacking, "no_dh": lacking, "extrapolated": foreign | chains.odd}

"""Builds the configurational model's parameters, which its authors' paper does not print."""

from dataclasses import replace
from typing import Any

import numpy as np

from tpc_core.chemistry.acids import NAMED_ACIDS, fatty_acid
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.triglyceride import Triglyceride, all_species
from tpc_core.errors import InputError
from tpc_core.fitting.refit import EXPONENT_BOUNDS, marked, statuses, targets_of, vector_of
from tpc_core.fitting.solver import solve
from tpc_core.models import configurational, wesdorp
from tpc_core.models.measurements import Measurements
from tpc_core.models.parameters import Domain, ParameterSet
from tpc_core.models.provenance import fingerprints
from tpc_core.models.registry import RECONSTRUCTION

DOMAIN = Domain(min_carbons=8, max_carbons=20, max_spread=12)
PRIOR = 0.01  # only enough to make the optimum unique

_INTERACTION = "kJ nm^6/mol per carbon"
# Where the fit starts, and where a parameter that nothing touches would stay. A_UU is the paper's (section 4.1).
_NEUTRAL: dict[str, tuple[Any, str]] = {
    "A_SS": (0.1, _INTERACTION),
    "A_SS_middle": (0.1, _INTERACTION),
    "A_SS_outer": (0.1, _INTERACTION),
    "A_SU": (0.064, _INTERACTION),
    "A_UU_middle": (0.064, _INTERACTION),
    "A_UU_outer": (0.064, _INTERACTION),
    "A_UU": (0.045, _INTERACTION),
    "g": ([-10, -10, -10], "kJ/mol"),
    "g_tr": ([-10, -10, -10], "kJ/mol"),
    "c": ([-10, -10, -10], "kJ/mol"),
    "c_tr": ([-10, -10, -10], "kJ/mol"),
    "a": ([1, 1, 1], "1"),
    "a_tr": ([1, 1, 1], "1"),
    "g_tf": (0, "1"),
    "x_saturated": (0.0025, "1/K"),
    "x_unsaturated": (0.0025, "1/K"),
    "y_saturated": (0.06, "kJ/(mol K)"),
    "y_unsaturated": (0.06, "kJ/(mol K)"),
    "d": ([0.479, 0.472, 0.463], "nm"),
    "tilt": ([90, 70, 60], "degrees"),
}
_NEUTRAL |= {f"p_{acid}{layer}": (0, "1") for acid in configurational.ACIDS for layer in ("", "_middle", "_outer")}


def domain_tags() -> list[Triglyceride]:
    saturated = map(fatty_acid, range(DOMAIN.min_carbons, DOMAIN.max_carbons + 1, 2))
    return all_species([*saturated, *(NAMED_ACIDS[label] for label in wesdorp.ACIDS.values())])


def in_domain(measurements: Measurements) -> Measurements:
    return measurements.only(set(domain_tags()).__contains__)


def calibrate_configurational(measurements: Measurements) -> ParameterSet:
    """Return the paper's constrained fit, on the measurements alone. The order is asked of every TAG of the domain."""
    tags, used = domain_tags(), in_domain(measurements)
    vector, targets = vector_of(_neutral_set()), targets_of(used, tags)
    solution = solve(vector, Chains(tags), targets, constrained=True, prior=PRIOR, bounds=EXPONENT_BOUNDS)
    if not (solution.converged and solution.ordered):
        raise InputError("The configurational model did not converge on these measurements. Check them for errors.")
    record = {
        "command": "tpc calibrate configurational",
        "data": {"name": measurements.name, "tags": len(used.tags), "fitted_values": len(targets.value)},
        "settings": {"constrained": True, "prior": PRIOR},
        "fitted_on": fingerprints(used.tags),
    }
    rounded = np.array([float(f"{value:.6g}") for value in solution.values])
    return replace(vector.parameters(rounded), about=marked(vector.start, statuses(vector, solution)), record=record)


def _neutral_set() -> ParameterSet:
    return ParameterSet(
        name="configurational",
        family="configurational",
        source=f"{RECONSTRUCTION} d and tilt are from Seilert and Flöter 2021, doi:10.1002/ejlt.202100010.",
        rules={},
        domain=DOMAIN,
        values={name: np.array(value, float).reshape(-1, 1) for name, (value, _) in _NEUTRAL.items()},
        about={name: {"unit": unit} for name, (_, unit) in _NEUTRAL.items()},
    )

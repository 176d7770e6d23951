"""The crystal forms that a fat is used in.

They are an array with a row for α, β′ and β: the share of each TAG in that form. One column stands for all TAGs.
In a blend, each fat's TAGs keep that fat's form, so its curve is continuous in the shares.
"""

import numpy as np

from tpc_core.chemistry.chains import Chains
from tpc_core.errors import require_choice
from tpc_core.models.parameters import FORM_SYMBOLS, POLYMORPHS
from tpc_core.units import Array

USUAL, MIXED = "usual", "mixed"  # what is asked for where no form is named; and a solid that has more than one
FORM_LABELS = FORM_SYMBOLS | {USUAL: "its usual form", MIXED: "mixed forms"}
TURNS_TO_BETA = "Its solid is mostly tristearin, so it is known to turn from β′ to β in storage."
_LEAST_TRISTEARIN = 0.02  # of the fat's mass
_TURNING = (0.9, 1.1)  # from this excess of tristearin to this one, the usual form goes over from β′ to β


def form_asked(polymorph: str | None) -> str:
    if polymorph is not None and not (isinstance(polymorph, str) and polymorph == USUAL):
        require_choice("polymorph", polymorph, POLYMORPHS)
    return polymorph or USUAL


def in_one_form(polymorph: str) -> Array:
    return np.array([[float(each == polymorph)] for each in POLYMORPHS])


def by_composition(chains: Chains, masses: Array) -> Array:
    """Return the forms of a fat of which only the TAGs are known: β′, unless it turns to β."""
    beta = np.interp(tristearin_excess(chains, masses), _TURNING, (0, 1))
    return np.array([[0], [1 - beta], [beta]])


def tristearin_excess(chains: Chains, masses: Array) -> float:
    """Return 1 where tristearin is half of the TAGs without a cis bond, and a quarter of those with at most one."""
    tristearin = masses[((chains.carbons == 18) & (chains.double_bonds == 0)).all(axis=0)].sum()
    cis_bonds = chains.cis_bonds.sum(axis=0)
    enough = max(_LEAST_TRISTEARIN, masses[cis_bonds == 0].sum() / 2, masses[cis_bonds <= 1].sum() / 4)
    return float(tristearin / enough)

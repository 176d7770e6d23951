"""The work that is the same for every user, which the server does before anyone asks."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from tpc_core.fats.melting.ratios import equal_sfc_lines
from tpc_core.fats.melting.whole_curve import study
from tpc_core.fats.recipes.recipe import Brief
from tpc_core.library.fats import LIBRARY
from tpc_core.ui.fats.link import FIRST_FATS, FIRST_PAIR
from tpc_core.ui.fats.recipe_inputs import EXAMPLE_FATS, EXAMPLE_TARGET
from tpc_core.ui.fats.recipe_results import _search
from tpc_core.ui.fats.shelf import _labelled
from tpc_core.ui.jobs import Work

FORM = "beta_prime"


def common_jobs() -> list[tuple[Hashable, Work[Any]]]:
    """The most wanted first, each with the key that its page asks for."""
    fats = {name: _labelled(name, True) for name in (*FIRST_FATS, *LIBRARY)}
    ones = np.ones(len(EXAMPLE_FATS))
    example = Brief(tuple(fats[name] for name in EXAMPLE_FATS), EXAMPLE_TARGET, 0 * ones, ones, None, None, False, FORM)
    return [
        *(((name, bool(fat.match), FORM), partial(study, fat, FORM)) for name, fat in fats.items()),
        ("the example", partial(_search, example)),
        ((*FIRST_PAIR, True, FORM), partial(equal_sfc_lines, fats[FIRST_PAIR[0]], fats[FIRST_PAIR[1]], FORM)),
    ]

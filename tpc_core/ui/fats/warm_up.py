"""The work that is the same for every user, which the server does before anyone asks."""

from collections.abc import Hashable
from typing import Any

from tpc_core.api.melting import study
from tpc_core.fats.built_in import built_in
from tpc_core.fats.forms import USUAL
from tpc_core.fats.making import make_fats
from tpc_core.library.fats import LIBRARY
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.ui.fats.ratios import diagram_jobs
from tpc_core.ui.fats.recipe_results import example_jobs
from tpc_core.ui.fats.view import FIRST_PAIR
from tpc_core.ui.fats.work import calculation_jobs
from tpc_core.ui.jobs import Jobs, Work


def common_jobs() -> list[tuple[Hashable, Work[Any]]]:
    """Return the jobs, the most wanted first, each with the key that its page asks for."""

    def curves(form: str) -> Jobs[Any]:
        return calculation_jobs(study, [(fat, form) for fat in make_fats(list(map(built_in, LIBRARY)))])

    first, second = make_fats([built_in(name) for name in FIRST_PAIR])
    groups = [curves(USUAL), example_jobs(), diagram_jobs(first, second, USUAL, {}), *map(curves, POLYMORPHS)]
    return [job for group in groups for job in group.items()]

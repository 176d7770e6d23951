"""The work that is the same for every user, which the server does before anyone asks."""

from collections.abc import Hashable
from functools import partial
from typing import Any

from tpc_core.fats.forms import usual_form
from tpc_core.fats.melting.whole_curve import study
from tpc_core.library.fats import OFFERED, made, result_for
from tpc_core.library.names import built_in
from tpc_core.ui.fats.ratios import RATIOS, diagram_jobs
from tpc_core.ui.fats.recipe_results import example_job
from tpc_core.ui.fats.view import FIRST_PAIR
from tpc_core.ui.jobs import Work


def common_jobs() -> list[tuple[Hashable, Work[Any]]]:
    """Return the jobs, the most wanted first, each with the key that its page asks for."""

    def curves(form: str = "") -> list[tuple[Hashable, Work[Any]]]:
        forms = {name: form or usual_form(built_in(name)) for name in OFFERED}
        cases = [(built_in(name), each) for name, each in forms.items()]
        return [(("Melting", case), partial(result_for, study, *case)) for case in cases]

    first, second = made([built_in(name) for name in FIRST_PAIR])
    pair = diagram_jobs(first, second, "beta_prime")
    diagram = [((RATIOS, key), work) for key, work in pair.items()]
    return [*curves(), example_job(), *diagram, *curves("beta"), *curves("alpha")]

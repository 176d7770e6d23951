"""The fats of definitions, and results about them. Each is worked out once, for everyone or for this user."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias, TypeVar

from tpc_core.fats.definition import BuiltIn, Definition, lineage_of
from tpc_core.fats.fat import Fat
from tpc_core.library.fats import OFFERED, made, result_for
from tpc_core.library.lab_shelf import lab_shelf
from tpc_core.library.names import built_in
from tpc_core.progress import Progress
from tpc_core.ui.jobs import Work, together
from tpc_core.ui.state import session

Result = TypeVar("Result")
Calculation: TypeAlias = Callable[[Fat, str, Progress], Result]  # of a fat in a polymorph
SPARE = 10  # a user's earlier results of each kind, so that going back a step is quick
_BUILT_IN = {fat for name in OFFERED for fat in (built_in(name), built_in(name).without_curves())}


def is_shared(fat: Definition) -> bool:
    """Return whether nothing of a user's is in it."""
    return fat in _BUILT_IN or fat in lab_shelf()


def fats_of(definitions: Sequence[Definition]) -> list[Fat]:
    fats: dict[Definition, Fat] = {}
    waiting = everything = lineage_of(definitions)
    while waiting:  # a generation at a time, each side by side
        ready = [fat for fat in waiting if all(parent in fats for parent in fat.parents)]
        quick = [fat for fat in ready if isinstance(fat.origin, BuiltIn) and not fat.then and not fat.curve]
        fats |= dict(zip(quick, made(quick), strict=True))
        jobs = {
            fat: partial(made, [fat], known={parent: fats[parent] for parent in fat.parents})
            for fat in ready
            if fat not in quick
        }
        found = results_of("Making the fats", jobs, [fat for fat in jobs if is_shared(fat)], everything)
        fats |= {fat: result[0] for fat, result in zip(jobs, found, strict=True)}
        waiting = [fat for fat in waiting if fat not in fats]
    return [fats[definition] for definition in definitions]


def calculated(task: str, calculation: Calculation[Result], cases: Iterable[tuple[Definition, str]]) -> list[Result]:
    """Return a result for each case. Each case is a fat and a polymorph."""
    cases = list(cases)
    own = [fat for fat, _ in cases if fat not in _BUILT_IN]
    fats = dict(zip(own, fats_of(own), strict=True))
    jobs = {
        (fat, form): partial(calculation, fats[fat], form)
        if fat in fats
        else partial(result_for, calculation, fat, form)
        for fat, form in cases
    }
    return results_of(task, jobs, [case for case in jobs if is_shared(case[0])])


def results_of(
    task: str, jobs: Mapping[Any, Work[Result]], shared: Sequence[Hashable] = (), needed: Sequence[Hashable] = ()
) -> list[Result]:
    """Return the results of jobs, by their keys. Those that are not `shared` stay in this user's session."""
    held: dict[Hashable, Result] = session.current().results.setdefault(("several", task), {})
    for key in [key for key in held if key not in jobs and key not in needed][:-SPARE]:
        del held[key]
    missing = [key for key in jobs if key not in held]
    found = dict(
        zip(
            missing,
            together(task, [((task, key) if key in shared else None, jobs[key]) for key in missing]),
            strict=True,
        )
    )
    held |= {key: result for key, result in found.items() if key not in shared}
    return [found[key] if key in found else held[key] for key in jobs]

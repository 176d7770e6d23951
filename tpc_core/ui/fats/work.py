"""The fats of definitions, and results about them. Each is worked out once, for everyone or for this user."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import TypeAlias, TypeVar

from tpc_core.api.lab import lab_shelf
from tpc_core.fats.built_in import built_in
from tpc_core.fats.definition import BuiltIn, Definition, lineage_of
from tpc_core.fats.making import make_fats
from tpc_core.fats.mixture import Mixture
from tpc_core.library.fats import LIBRARY
from tpc_core.ui.fats.records import trials_for
from tpc_core.ui.jobs import Jobs, Work, results_of

Result = TypeVar("Result")
Calculation: TypeAlias = Callable[..., Result]  # of a fat in a polymorph, with any trials
_BUILT_IN = {fat for name in LIBRARY for fat in (built_in(name), built_in(name).without_curves())}


def is_shared(fat: Definition) -> bool:
    """Return whether nothing of a user's is in it."""
    return fat in _BUILT_IN or fat in lab_shelf()


def make_on_workers(definitions: Sequence[Definition]) -> list[Mixture]:
    """Return what `make_fats` returns, with the long steps done by workers."""
    fats: dict[Definition, Mixture] = {}
    waiting = everything = lineage_of(definitions)
    while waiting:  # a generation at a time, each side by side
        ready = [fat for fat in waiting if all(parent in fats for parent in fat.parents)]
        quick = [fat for fat in ready if isinstance(fat.origin, BuiltIn) and not fat.then and not fat.curve]
        fats |= dict(zip(quick, make_fats(quick), strict=True))
        jobs = {
            fat: partial(make_fats, [fat], known={parent: fats[parent] for parent in fat.parents})
            for fat in ready
            if fat not in quick
        }
        found = results_of("Making the fats", jobs, [fat for fat in jobs if is_shared(fat)], everything)
        fats |= {fat: result[0] for fat, result in zip(jobs, found, strict=True)}
        waiting = [fat for fat in waiting if fat not in fats]
    return [fats[definition] for definition in definitions]


def calculated(
    task: str, calculation: Calculation[Result], cases: Sequence[tuple[Mixture, str]], with_trials: bool = True
) -> list[Result]:
    """Return a result for each case, as the user's trials correct it. Each case is a fat and a polymorph."""
    jobs, shared = dict[Hashable, Work[Result]](), []
    for fat, form in cases:
        trials = trials_for(fat.make_up.steps, form) if with_trials and not fat.is_measured(form) else {}
        jobs[key := (calculation, fat.defined, form, *trials)] = partial(
            calculation, fat, form, trials=[*trials.values()]
        )
        shared += [key] * (is_shared(fat.defined) and not trials)
    return results_of(task, jobs, shared)


def calculation_jobs(calculation: Calculation[Result], cases: Sequence[tuple[Mixture, str]]) -> Jobs[Result]:
    return {(calculation, fat.defined, form): partial(calculation, fat, form) for fat, form in cases}

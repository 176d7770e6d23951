"""A large table is a place to choose from: which of its fats are meant."""

from collections.abc import Iterable

from tpc_core.errors import quoted
from tpc_core.tables.limits import MAX_FATS, MAX_FATS_READ, at_most
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.plan import Plan
from tpc_core.text import listed, words


def choose_fats(plan: Plan, names: Iterable[str], most: int = MAX_FATS) -> None:
    """Set `plan.fats` to all the names, and `plan.chosen` to those that `plan.only` asks for."""
    plan.fats = list(dict.fromkeys(names))
    at_most(len(plan.fats), MAX_FATS_READ, "fats")
    spelt = {name: f" {words(name)} " for name in plan.fats} if plan.only else {}
    chosen = set() if plan.only else set(plan.fats)
    example = Answer("", {"only": plan.fats[:1]})
    for wanted in plan.only:
        text = words(wanted) or wanted
        alike = [name for name in spelt if f" {text} " in spelt[name]] or [n for n in spelt if text in spelt[n]]
        found = [wanted] if wanted in spelt else [name for name in alike if spelt[name] == f" {text} "] or alike
        chosen.update(found)
        if not found:
            known = listed(map(quoted, plan.fats), most=6)
            return plan.ask(f"No fat has {quoted(wanted)} in its name. The table has {known}.", example)
        twins = [name for name in alike if name.startswith(f"{found[0]} (row ")]
        if twins and not {*found, *plan.only} & set(twins):
            text = f"{quoted(found[0])} is the first with that name. Others are {listed(map(quoted, twins), most=3)}."
            plan.notes.append(Note("warning", text))
    if len(chosen) > most:
        names = listed([quoted(name) for name in plan.fats if name in chosen][:3])
        text = f"More than {most} fats {'fit your choice' if plan.only else 'are in the table'}, such as {names}."
        return plan.ask(f"{text} Choose the ones that you want: the limit is {most} fats at once.", example)
    plan.chosen = chosen
    return None

"""Reads the TAG of every row of a table; a row that fails keeps its place, with the cause."""

from collections.abc import Sequence

from tpc_core.chemistry.notation import Interpretation, resolve
from tpc_core.errors import InputError, quoted
from tpc_core.progress import report
from tpc_core.tables.letters import alphabet_for
from tpc_core.tables.peak_names import FREE_ACID, Part, free_acids, spell_cell
from tpc_core.tables.plan import Plan


def read_tags(texts: Sequence[str], plan: Plan) -> list[Interpretation | str]:
    distinct = dict.fromkeys(texts)
    free = free_acids(distinct)
    outcomes: dict[str, Interpretation | str] = {}
    for done, text in enumerate(distinct):
        try:
            if plan.meant(text) in free and plan.kind == "list" and not plan.letters:
                raise InputError(
                    f"{quoted(text)} was not read as a code: {FREE_ACID}. If it is a code, choose its alphabet."
                )
            spelling = spell_cell(plan.meant(text), plan.letters)
            outcomes[text] = resolve(spelling, alphabet_for(Part(text, spelling.meanings), plan))
        except InputError as error:
            outcomes[text] = plan.explained(text, error)
        if done % 500 == 0:
            report(done / len(distinct))
    return [outcomes[text] for text in texts]

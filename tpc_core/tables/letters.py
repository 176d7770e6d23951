"""Which alphabet a table's letter codes are in."""

import re
from collections.abc import Mapping, Sequence

from tpc_core.chemistry.acids import ALPHABETS, LETTERS, FattyAcid
from tpc_core.chemistry.notation import ALPHABET_CLUES, is_ambiguous
from tpc_core.errors import quoted
from tpc_core.tables.names import Part
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.plan import Plan
from tpc_core.wording import listed

_LEAST_SHARE = 0.1  # of the table, for rare letters to decide the alphabet
_ANSWERS = [Answer(f"{name}: {clue}", {"letters": name}) for name, clue in ALPHABET_CLUES.items()]
_SYMBOL = re.compile("[A-Z][a-z]?|le?")


def decide_letters(plan: Plan, parts: Sequence[Part], weights: Mapping[str, float]) -> None:
    """The other rows settle an ambiguous code, or the user is asked. `weights` are the amounts of the names."""
    codes = [part for part in parts if len(part.meanings) < len(LETTERS) or _is_code(part)]
    ambiguous = [part for part in codes if is_ambiguous(part.meanings)]
    if ambiguous and not plan.letters:
        # SUS may be a class of TAGs, and not have butyric acid in it.
        witnesses = [p for p in codes if len(p.meanings) < len(LETTERS) and set(p.text.upper()) - set("SU")]
        possible = set(LETTERS).intersection(*(witness.meanings for witness in witnesses))
        unsettled = [p for p in ambiguous if len({p.meanings[name] for name in possible & set(p.meanings)}) != 1]
        if unsettled:
            cause = "The other rows do not show which is meant." if possible else "The other rows mix alphabets."
            return _ask(plan, unsettled[0], cause)
        deciding = [witness for witness in witnesses if set(witness.meanings) == possible] or witnesses
        if possible == {"tpc"} and not _are_sure(deciding, weights):
            return _ask(
                plan, ambiguous[0], f"The only sign of the alphabet is a rare letter in {quoted(deciding[0].text)}."
            )
        plan.likely_letters = min(possible, key=LETTERS.index)
        shown_by = f", as {quoted(deciding[0].text)} shows" if deciding else ""
        clue = ALPHABET_CLUES[plan.likely_letters]
        plan.notes.append(Note("letters", f"The letters are in the {plan.likely_letters} alphabet ({clue}){shown_by}."))
    _spell_out(plan, codes)
    return None


def alphabet_for(part: Part, plan: Plan) -> str | None:
    return plan.letters or (plan.likely_letters if plan.likely_letters and is_ambiguous(part.meanings) else None)


def _is_code(part: Part) -> bool:
    """In letters; numbers and names mean the same in every alphabet."""
    return ":" not in part.text and (is_ambiguous(part.meanings) or not re.search("[a-z]{4}|[A-Z]{5}|[0-9]", part.text))


def _are_sure(witnesses: Sequence[Part], weights: Mapping[str, float]) -> bool:
    """Only tpc has J. Its other own letters mean other acids elsewhere: G is as a rule gadoleic, not lignoceric."""
    texts = {witness.text for witness in witnesses}
    if any("J" in text.upper() for text in texts):
        return True
    telling = sum(weights.get(text, 0) for text in texts if set(text.upper()) - set(ALPHABETS["common"]) - {"G", "-"})
    return telling >= _LEAST_SHARE * sum(weights.values()) > 0


def _ask(plan: Plan, part: Part, cause: str) -> None:
    chains = [molecule if part.spelling else [molecule] for molecule in part.meanings.values()]
    acids = next(found for found in map(dict.fromkeys, zip(*chains, strict=True)) if len(found) > 1)
    options = listed((f"{acid.name} acid" for acid in acids), "or")
    plan.ask(f"A letter in {quoted(part.text)} can mean {options}. {cause} Choose the alphabet.", *_ANSWERS)


def _spell_out(plan: Plan, codes: Sequence[Part]) -> None:
    acids: dict[str, FattyAcid] = {}
    for part in codes[:2000]:
        alphabet = alphabet_for(part, plan) or next(iter(part.meanings))
        if (molecule := part.meanings.get(alphabet)) is not None and (part.spelling or len(part.text) < 3):
            symbols = _SYMBOL.findall(part.text) or list(part.text.upper())
            chains = molecule if part.spelling else [molecule]
            acids |= {s: ALPHABETS[alphabet][s] for s in symbols if ALPHABETS[alphabet].get(s) in chains}
    if acids:
        spelled = listed((f"{symbol} is {acid.name} ({acid.label})" for symbol, acid in acids.items()), most=40)
        plan.notes.append(Note("letters", f"In the codes, {spelled}."))
    if "G" in acids and "J" not in acids and not plan.letters:
        cure = "If you mean gadoleic or gondoic acid, write that TAG in numbers, as in 20:1/18:1/18:1."
        plan.notes.append(Note("warning", f"The letter G was read as lignoceric acid (24:0). {cure}"))

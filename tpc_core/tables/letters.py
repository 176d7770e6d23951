"""Which alphabet a table's letter codes are in."""

import re
from collections.abc import Mapping, Sequence

from tpc_core.chemistry.acids import ALPHABETS, LETTERS, FattyAcid
from tpc_core.chemistry.chemical_names import ABBREVIATIONS
from tpc_core.chemistry.notation import ALPHABET_CLUES, is_ambiguous
from tpc_core.chemistry.reported import in_english
from tpc_core.errors import quoted
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import is_number
from tpc_core.tables.peak_names import Part, spell_peak, strength
from tpc_core.tables.plan import Plan, Table
from tpc_core.text import listed

_LEAST_SHARE = 0.1  # of the table, for rare letters to decide the alphabet
_ANSWERS = [Answer(f"{name}: {clue}", {"letters": name}) for name, clue in ALPHABET_CLUES.items()]
_LONE_SYMBOL = re.compile(r"(?<![\w/'])(?<!\w-)([A-Z][a-z]?)(?![\w/'])")
_LINK = re.compile(r"^(?:\W|stands|for\b|is\b|means|denotes)+|(?:[ (=:.–-]|\band)+$")
_RIVALS = {"G": "gadoleic or gondoic acid", "R": "ricinoleic acid", "D": "DHA"}
_SYMBOL = re.compile("[A-Z][a-z]?|le?")


def read_legend(table: Table) -> None:
    """Read the table's own legend.

    A title or a footnote such as "B, butyric; O, oleic" overrules the alphabets. The user overrules both.
    """
    plan, legend = table.plan, dict[str, str]()
    names = [column.index for column in plan.all("tag", "acid", "sn1")] if plan.direction == "down" else []
    for row in dict.fromkeys([*table.grid.head, *table.rows[-30:]]):
        is_data = any(map(is_number, row.cells)) or any(strength(row.cell(column), "tag") for column in names)
        if is_data or row.number in plan.header_rows or (plan.all("sn1") and len(row.filled) > 2):
            continue
        pieces = _LONE_SYMBOL.split(", ".join(row.filled)[:2000])
        texts = [re.split(r"[;,.] |;", _LINK.sub("", text)) for text in pieces[::2]]
        after = [_acid_in(clauses[0]) for clauses in texts[1:]]
        before = [_acid_in(" ".join(clauses[-1].removesuffix(" acid").split()[-1:])) for clauses in texts[:-1]]
        acids = min(after, before, key=lambda found: found.count(""))
        if any(acids):
            legend |= {symbol: acid for symbol, acid in zip(pieces[1::2], acids, strict=True) if acid}
            table.leave_out([row.number] if row.number >= plan.first_row else [], "it explains the letters")
    for symbol, acid in legend.items():
        if {alphabet[symbol].label for alphabet in ALPHABETS.values() if symbol in alphabet} != {acid}:
            plan.meanings.setdefault(symbol, acid)
    if taken := [f"{symbol} is {acid}" for symbol, acid in legend.items() if plan.meanings.get(symbol) == acid]:
        plan.notes.append(Note("letters", f"The table's own footnote or title says that {listed(taken, most=40)}."))


def _acid_in(gloss: str) -> str:
    """Return the label of the acid in a text, or the name of one that the models lack, such as ricinoleic."""
    for text in (gloss, gloss.strip(" .)"), gloss.split(" (")[0]):
        if strength(text, "acid") == 2 or text in ABBREVIATIONS:
            return str(spell_peak(text, "acid")[0].meanings["tpc"].label)
    return gloss if re.fullmatch(r"\S+(?:[oe]l?ic|ic acid)", in_english(gloss)) else ""


def decide_letters(plan: Plan, parts: Sequence[Part], weights: Mapping[str, float]) -> None:
    """Decide the alphabet.

    The other rows settle an ambiguous code, or the user is asked. `weights` are the amounts of the names.
    """
    codes = [part for part in parts if len(part.meanings) < len(LETTERS) or _is_code(part)]
    ambiguous = [part for part in codes if is_ambiguous(part.meanings)]
    texts = {"".join(sorted(part.text)) for part in codes}
    if not plan.letters and "RRR" in texts and texts & {"ORR", "LRR"} and "J" not in "".join(texts):
        text = "In castor oil, R is ricinoleic acid, which the models lack. In the tpc alphabet, it is caprylic acid."
        return plan.ask(text, Answer("R is caprylic acid", {"letters": "tpc"}))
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
    """Return whether it is in letters. Numbers and names mean the same in every alphabet."""
    return is_ambiguous(part.meanings) or not re.search("[a-z]{4}|[A-Z]{5}|[0-9]", part.text)


def _are_sure(witnesses: Sequence[Part], weights: Mapping[str, float]) -> bool:
    """Return whether the codes settle the alphabet.

    Only tpc has J. Its other own letters mean other acids elsewhere: G is as a rule gadoleic, not lignoceric.
    """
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
    for symbol in sorted(_RIVALS.keys() & acids.keys()) if "J" not in acids and not plan.letters else ():
        text = f"The letter {symbol} was read as {acids[symbol].name} acid ({acids[symbol].label})."
        plan.notes.append(Note("warning", f"{text} If you mean {_RIVALS[symbol]}, say what the letter means."))

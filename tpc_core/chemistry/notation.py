"""The one parser: any spelling of a TAG or an acid, read rightly or refused with the cause."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeVar

from tpc_core.chemistry.acids import ALPHABETS, LETTERS, NAMED_ACIDS, FattyAcid, fatty_acid
from tpc_core.chemistry.chemical_names import read_acid_name, read_tag_name
from tpc_core.chemistry.extras import FOOTNOTE_NUMBER, name_and_gloss, without_extras
from tpc_core.chemistry.shorthand import SIZE, read_shorthand
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.text import cached_per_table, counted

MAX_LENGTH = 300
HOW_TO_WRITE = "Write three letters (POP), three chains (16:0/18:1/16:0) or a name (tripalmitin)."
ALPHABET_CLUES = {"tpc": "L lauric, E erucic", "common": "L linoleic, E elaidic", "seilert": "L lauric, E elaidic"}

Molecule = TypeVar("Molecule", Triglyceride, FattyAcid)

_IN_NUMBERS = "You can write any chain in numbers, as in 16:0/17:0/18:1."
_ALL_SYMBOLS = {symbol for symbols in ALPHABETS.values() for symbol in symbols}
_SYMBOL = "([A-Z][a-z]?|le?|[12]?[0-9])"
_CODE = re.compile(_SYMBOL * 3)
_PREFIX = re.compile(r"^(?:(?:sn|rac)[- ]+|(?:TAG|TG)(?:[ :_-]+(?=\S)|(?=[(\[]|C?[0-9]+:)))+", re.IGNORECASE)
_SUFFIX = re.compile(r"(?: ?\[(?:iso[36]?|rac|[RSU])\]| \(rac\))+$")
_NEXT_CHAIN = r"(?=[Cct]? ?[0-9]+ ?:)"
_SEPARATORS = [
    re.compile(pattern)
    for pattern in ("[/_]", f"- ?{_NEXT_CHAIN}", f"[,;] ?{_NEXT_CHAIN}", f"(?<!\\bC) {_NEXT_CHAIN}", "-", "[,;]", " ")
]
_OTHER_THINGS = (
    (r"(DA?G|MA?G)[ (\[]*[0-9]+:", "is a diglyceride or monoglyceride. A triglyceride has three chains."),
    (
        r"(TA?G)?[ (\[]*(C[0-9]{2}|C?[0-9]+:[0-9]+)[)\]]?([-/_ ]*\(?(FA|NL) ?[0-9:]+\)?)?$",
        f"does not give the three chains (a carbon number or sum formula fits many TAGs). {HOW_TO_WRITE}",
    ),
    (
        r"(LM[A-Z]{2}|HMDB|CHEBI|SLM|CID|CAS)[ :]*[0-9]|InChI|[0-9]{2,7}-[0-9]{2}-[0-9]$|[A-Z]{14}-[A-Z]{10}",
        f"looks like a database id, and ids are not looked up. {HOW_TO_WRITE}",
    ),
)


class Spelling(NamedTuple):
    """What a text means in each alphabet that can spell it, the preferred one first."""

    text: str
    meanings: dict[str, Triglyceride]
    positions_known: bool = True


class Interpretation(NamedTuple):
    """What a text was taken to mean: one TAG, or its isomers when the positions are unknown."""

    tags: tuple[Triglyceride, ...]
    flags: tuple[str, ...] = ()
    spelling: Spelling = Spelling("", {})

    @property
    def caution(self) -> str:
        """Return what else the text may have meant, in words; empty when there is no doubt."""
        if re.fullmatch("(?=.*U)[SU]{3}", self.spelling.text.upper()):
            return f"In {quoted(self.spelling.text)}, U is butyric acid. If you meant any unsaturated acid, name one."
        if "ambiguous_letters" not in self.flags:
            return ""
        readings = {tag: alphabet for alphabet, tag in reversed(self.spelling.meanings.items())}
        taken = next(iter(self.spelling.meanings.values()))
        others = [
            f"In the {name} alphabet it is {tag.name} ({tag.label})." for tag, name in readings.items() if tag != taken
        ]
        return " ".join([f"{quoted(self.spelling.text)} was read as {taken.name} ({taken.label}).", *others])


def read_tag(text: str, letters: str | None = None) -> Interpretation:
    if isinstance(text, str) and (tag := _plain_chains(text)):
        return Interpretation((tag,))
    return resolve(spell_tag(text), letters)


def resolve(spelling: Spelling, letters: str | None) -> Interpretation:
    tag = choose(spelling.text, spelling.meanings, letters)
    flags = ("ambiguous_letters",) if letters is None and is_ambiguous(spelling.meanings) else ()
    if spelling.positions_known:
        return Interpretation((tag,), flags, spelling)
    return Interpretation(tag.isomers(), (*flags, "positions_unknown"), spelling)


def is_ambiguous(meanings: Mapping[str, Molecule]) -> bool:
    return len(meanings) > 1 and len(set(meanings.values())) > 1


def choose(text: str, meanings: Mapping[str, Molecule], letters: str | None) -> Molecule:
    if letters is None:
        return next(iter(meanings.values()))
    if letters not in meanings:
        check_letters(letters)
        others = " or ".join(meanings)
        raise InputError(
            f"The {letters} alphabet cannot spell {quoted(text)}, but {others} can. {_IN_NUMBERS} {_choices(letters)}"
        )
    return meanings[letters]


def check_letters(letters: str | None) -> None:
    if letters is not None:
        require_choice("alphabet", letters, LETTERS)


def spell_tag(text: str) -> Spelling:
    if not isinstance(text, str):
        raise InputError(f"A triglyceride is written as text, not as {quoted(text)}. {HOW_TO_WRITE}")
    if meanings := _spell_code(text):  # the commonest input needs no tidying
        return Spelling(text, meanings if not text.islower() else _with_capitals(text, meanings))
    if tag := _plain_chains(text):
        return Spelling(text, dict.fromkeys(LETTERS, tag))
    text = tidy(text)
    try:
        return _spell_name(text)
    except InputError:
        if spelling := _spell_with_extras(text):
            return spelling
        raise


def _plain_chains(text: str) -> Triglyceride | None:
    """Return the TAG of a plain text such as 16:0/18:1/16:0, in which no alphabet has a say."""
    try:
        first, middle, last = text.split("/")
        return Triglyceride(NAMED_ACIDS[first], NAMED_ACIDS[middle], NAMED_ACIDS[last])
    except (KeyError, ValueError):
        return None


def _spell_with_extras(text: str) -> Spelling | None:
    """Return the spelling of a name with an adduct, a sum formula or a second name beside it.

    What they say must agree.
    """
    name, size = without_extras(text)
    spelling = _attempt(name)
    if spelling is None and (halves := name_and_gloss(name)):
        spelling = _spell_halves(text, *halves)
    if spelling is None:
        return None
    meanings = {alphabet: tag for alphabet, tag in spelling.meanings.items() if size in (None, _size(tag))}
    if not meanings:
        raise InputError(f"In {quoted(text)} the chains do not add up to the sum formula. Keep one of the two.")
    return Spelling(text, meanings, spelling.positions_known)


def _spell_halves(text: str, name: str, gloss: str) -> Spelling | None:
    first, second = _attempt(name), _attempt(gloss)
    if first and not second and SIZE.fullmatch(gloss):  # Tricaprin (C10:0)
        second = _attempt("/".join([gloss] * 3))
    if not first or not second:
        return None
    if not first.positions_known:
        first, second = second, first
    meanings = {
        alphabet: tag
        for alphabet, tag in first.meanings.items()
        if (other := second.meanings.get(alphabet))
        and tag.species in ((other.species,) if second.positions_known else other.isomers())
    }
    if not meanings:
        raise InputError(f"In {quoted(text)} the two names mean different triglycerides. Keep one.")
    return Spelling(text, meanings, first.positions_known)


def _attempt(text: str) -> Spelling | None:
    try:
        return _spell_name(text)
    except InputError:
        return None


def _size(tag: Triglyceride) -> tuple[int, int]:
    return sum(acid.carbons for acid in tag), sum(len(acid.geometry) for acid in tag)


def _spell_name(text: str) -> Spelling:
    body = _unwrap(_SUFFIX.sub("", _PREFIX.sub("", _unwrap(text))).strip())
    if meanings := _with_capitals(body, _spell_code(body)):
        return Spelling(text, meanings)
    if ":" not in body and len(body) > 6 and (named := read_tag_name(body)):
        return Spelling(text, dict.fromkeys(LETTERS, named[0]), named[1])
    for pattern, cause in _OTHER_THINGS if body.count(":") != 3 or body[:1] in "DM" else ():
        if re.match(pattern, text, re.IGNORECASE):
            raise InputError(f"{quoted(text)} {cause}")
    return Spelling(text, spell_chains(_split(text, body)), "_" not in body)


def spell_chains(parts: Iterable[str]) -> dict[str, Triglyceride]:
    """Return three acids, each spelt in any way."""
    first, middle, last = spelt = [spell_acid(part) for part in parts]
    preferred = dict.fromkeys([*first, *middle, *last])
    meanings = {a: Triglyceride(first[a], middle[a], last[a]) for a in preferred if all(a in acid for acid in spelt)}
    if not meanings:
        raise InputError(f"These letters come from different alphabets. {_IN_NUMBERS} {_choices(*LETTERS)}")
    return meanings


@cached_per_table
def spell_acid(text: str) -> dict[str, FattyAcid]:
    """Return what one acid's letter, name or shorthand means in each alphabet.

    Shared within a reading: do not change it.
    """
    text = _unwrap(tidy(text))
    if re.fullmatch("C?[0-9]{1,3}", text):
        return dict.fromkeys(LETTERS, fatty_acid(int(text.lstrip("C"))))
    if ":" in text:
        return dict.fromkeys(LETTERS, _read_named_shorthand(text))
    meanings: dict[str, FattyAcid] = {}
    for written in (text, text.upper()) if text.islower() else (text,):
        for alphabet, symbols in ALPHABETS.items():
            if written in symbols:
                meanings.setdefault(alphabet, symbols[written])
    if meanings:
        return meanings
    if acid := read_acid_name(text):
        return dict.fromkeys(LETTERS, acid)
    if len(text) <= 2:
        raise InputError(f"There is no letter {quoted(text)} for a fatty acid. {_IN_NUMBERS} {_choices(*LETTERS)}")
    raise InputError(f"{quoted(text)} is not a fatty acid known here. Write it in numbers, such as 18:1 or 20:1n-9.")


def tidy(text: str) -> str:
    if len(text) > MAX_LENGTH:
        raise InputError(f"{quoted(text)} is longer than {MAX_LENGTH} characters. {HOW_TO_WRITE}")
    if not text.isascii():
        text = re.sub(
            "[\u200b-\u200d\u2060\ufeff\u00ad]", "", unicodedata.normalize("NFKC", FOOTNOTE_NUMBER.sub("", text))
        )
        text = re.sub("[\u2010-\u2015\u2212]", "-", text)
    if not (text := " ".join(text.split())):
        raise InputError(f"The text is empty. {HOW_TO_WRITE}")
    return text


def _spell_code(text: str) -> dict[str, Triglyceride]:
    if len(text) == 3:
        first, middle, last = text[0], text[1], text[2]
    elif match := _CODE.fullmatch(text):
        first, middle, last = match.groups()
    else:
        return {}
    meanings = {}
    for alphabet, acids in ALPHABETS.items():
        if first in acids and middle in acids and last in acids:
            meanings[alphabet] = Triglyceride(acids[first], acids[middle], acids[last])
    return {} if text.isdigit() else meanings


def _with_capitals(text: str, as_written: dict[str, Triglyceride]) -> dict[str, Triglyceride]:
    """Return the code's TAG in each alphabet.

    An alphabet that cannot spell a lower-case code as written reads it as capitals.
    """
    return as_written | _spell_code(text.upper()) | as_written if text.islower() else as_written


def _unwrap(text: str) -> str:
    """Return the text without brackets that enclose all of it."""
    if text[:1] + text[-1:] in ("()", "[]", "{}") and not re.match(r"[^(\[]*[)\]]", text[1:-1]):
        return text[1:-1].strip()
    return text


def _split(text: str, body: str) -> list[str]:
    splits = [separator.split(body) for separator in (_SEPARATORS[:1] if re.search("[/_]", body) else _SEPARATORS)]
    for parts in splits:
        if len(parts) == 3 and (":" not in body or parts is splits[0] or _is_clear(parts)):
            return parts
    symbols = re.findall("le|[A-Z][a-z]?|[0-9]+|.", body)
    if body.isalnum() and len(body) <= 6 and not body.isdigit():
        if not body.isupper() and _spell_code(body.upper()):
            raise InputError(f"Cannot read {quoted(text)}: capitals matter in a code. Did you mean {body.upper()}?")
        if len(symbols) == 3 and body.isalpha():
            spell_chains(symbols)  # raises, naming the letter at fault
    chains = symbols if _ALL_SYMBOLS.issuperset(symbols) else SIZE.findall(body)
    if len(chains) not in (0, 3):
        raise InputError(
            f"{quoted(text)} has {counted(len(chains), 'chain')}, and a triglyceride has three. {HOW_TO_WRITE}"
        )
    raise InputError(f"Cannot read {quoted(text)} as a triglyceride. {HOW_TO_WRITE}")


def _is_clear(parts: list[str]) -> bool:
    """Return whether the text has only one reading.

    In 18:1-9t-18:1-16:0 nobody can tell which chain the 9t belongs to.
    """
    return not any(
        part.count(":") > 1 or re.search(r":.*-(cis|trans|[0-9]*[ctZE])$", re.sub("n-", "n", part))
        for part in parts[:2]
    )


def _read_named_shorthand(text: str) -> FattyAcid:
    """Return the acid of a name with a shorthand.

    Reports write both, as in "Oleic acid (C18:1)": the name picks the isomer, and must fit the numbers.
    """
    for pattern in (
        r"(?P<name>[^:]{3,}?),? \(?(?P<size>C? ?[0-9]+:[^ ]*(?: ?n-?[0-9]+)?)",
        r"(?P<size>[^ ]*:.*?),? \(?(?P<name>[^:0-9]{3,}?)\)?",
    ):
        if (match := re.fullmatch(pattern, text)) and (named := read_acid_name(match["name"])):
            acid = read_shorthand(match["size"])
            bare = SIZE.fullmatch(match["size"].strip("()"))
            if named == acid or (bare and (named.carbons, len(named.geometry)) == (acid.carbons, len(acid.geometry))):
                return named
            raise InputError(f"In {quoted(text)} the name means {named.label} and the numbers {acid.label}. Keep one.")
    return read_shorthand(text)


def _choices(*alphabets: str) -> str:
    symbols = {name: " ".join(symbol for symbol in ALPHABETS[name] if not symbol.isdigit()) for name in alphabets}
    return " ".join(f"The {name} alphabet has {letters}." for name, letters in symbols.items())

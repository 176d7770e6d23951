"""What a cell in a column of names is: a TAG, an acid, or something else that reports list beside them."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from difflib import get_close_matches
from typing import Any, NamedTuple

from tpc_core.chemistry.acids import LETTERS, FattyAcid
from tpc_core.chemistry.chemical_names import ABBREVIATIONS
from tpc_core.chemistry.lexicon import has_word, is_word, pattern, role_in, without_words
from tpc_core.chemistry.notation import MAX_LENGTH, Spelling, spell_chains, spell_tag
from tpc_core.chemistry.reported import NOT_ALL_TRANS, coeluting_isomers, in_english, spell_reported_acid
from tpc_core.chemistry.shorthand import SIZE
from tpc_core.errors import InputError, quoted
from tpc_core.tables.vocabulary import split_form
from tpc_core.text import cached_per_table, key, words

CHAINS_APART = "\x1f"  # joins the three cells of a TAG that is given by position
_WORDS = {"TAG", "FAT", "SUM", "DAG", "MAG", "FFA"}  # the tpc alphabet can spell them, but a table does not mean that
_ODD_CHAINS = re.compile("([12][13579]|[579])" * 3)
_FREE_ACIDS = {*ABBREVIATIONS, "DPA", "CLA"}
_MAIN_ACIDS = ("lauric", "myristic", "palmitic", "stearic", "oleic", "linoleic", "linolenic")
FREE_ACID = "among TAGs in numbers, such a name is a free acid or another lipid"
CLASSES = ("saturated", "unsaturated", "monounsaturated", "polyunsaturated", "trans", "omega")
_TOTAL = re.compile(
    r"(grand|sub)?totals?.*|[σ∑].*|(omega|n|ω|w)[369](fattyacids?|pufa)?|transfat.*|.{3,}totals?|epadha"
    r"|(sum)?(sfa|safa|mufa|pufa|ufa|tfa|lcpufa|mcfa|scfa|bcfa|(mono|poly|di|tri)?(un)?sat(urate[ds]|$)).*"
)
_INDEX = re.compile(r"[nω] ?[36] [nω] ?[36]|[pu] s|o l|n ?[1-5][05]|[at]i|i[at]|h h|dbi|cox|.*(ster|pher)ols?\b.*")
_SYMBOL = "([A-Z][a-z]{0,2})"
_CODE = re.compile(f"(?<![A-Za-z]){_SYMBOL}[-/]?{_SYMBOL}[-/]?{_SYMBOL}(?![A-Za-z])")
_LIPID = re.compile(r"([A-Za-z][A-Za-z0-9]{1,7}?)[ (\[_]*(?:[dtmOP]-? ?)?(?<![0-9])[0-9]{1,2}:[0-9]")
_ISOMER_WORD = re.compile(r"(?i)cis|trans|tfa|iso|anteiso|branched|conjugated|[ct]|(?:n|ω|w|omega)[ -]?[0-9]+ ?[ct]?")
_UNNAMED = re.compile(r"|(peak|rt|u|x)?[0-9]*|n[ia]|nn")
_STANDARD = re.compile(
    r"(?i:\bi\.?s\.?t\.?d\b|\bint(?:ernal|\.)?[ _]?st(?:andar)?d|\bsurrogate|\(d[0-9]\)|-d[0-9]\b)|\bI\.?S\b"
)
_NO_NAME = re.compile(r"[-0-9.,% ]{1,6}|[0-9.,]+|[(\[] ?(?:[mµμuk]?g|mcg|ml|IU) ?[)\]]")  # a number, or a unit
_UNIT_OF_A_PROPERTY = re.compile(r"^[^:]*(?:\bpp[mb]\b|\bm(?:eq|g KOH) ?/|° ?[CF]\b|\bk(?:cal|J)\b)")
_CARBON_NUMBER = re.compile(r"(?i)(?:c|e?cn|ta?g|t)[ (:-]*(?:3[1-9]|[4-6][0-9])(?::[0-9]+)?\)?|[3-6][0-9]:[0-9]{1,2}")


class Part(NamedTuple):
    """One molecule of a peak, in each alphabet that can spell it."""

    text: str
    meanings: dict[str, Any]
    spelling: Spelling | None = None  # for a TAG


def spell_cell(text: str, letters: str | None = None) -> Spelling:
    if CHAINS_APART in text:
        return Spelling(shown(text), spell_chains(text.split(CHAINS_APART)))
    form, text = split_form(text)
    if (form or letters == "tpc") and (odd := _ODD_CHAINS.fullmatch(text)):  # the original calculator's 151517
        return spell_tag("-".join(odd.groups()))
    if text.upper() in _WORDS:
        raise InputError(f"{quoted(text)} is taken for a word, not a code. If it is a code, write it with hyphens.")
    return spell_tag(text)


def meant(name: str, meanings: Mapping[str, str], role: str) -> str:
    """Return a name as it was explained. A letter that was explained counts inside the codes of TAGs too."""
    if found := meanings.get(name) or (len(name) > 3 and meanings.get(" ".join(name.casefold().split()))):
        return found
    if CHAINS_APART in name:
        return CHAINS_APART.join(meant(chain, meanings, "acid") for chain in name.split(CHAINS_APART))

    def spelt_out(code: re.Match[str]) -> str:
        is_explained = code[0] not in _WORDS and meanings.keys() & set(code.groups())
        return "/".join(meanings.get(symbol, symbol) for symbol in code.groups()) if is_explained else code[0]

    codes = name.upper() if re.fullmatch("[a-z]{3}", name) else re.sub(r"(?<=\w{3}) ?/ ?(?=[A-Z]\w{2})", "+", name)
    return spelt if role == "tag" and (spelt := _CODE.sub(spelt_out, codes)) != codes else name


def shown(name: str) -> str:
    return name.replace(CHAINS_APART, "/")


def spell_peak(text: str, role: str, letters: str | None = None) -> list[Part]:
    """Return two molecules in one peak are written StLO/OOO or POO+PLS."""
    if is_another_lipid(text):
        raise InputError(f"{quoted(text)} is a lipid of another class, such as a diglyceride, and not a triglyceride.")
    try:
        return [_spell_part(text, role, letters)]
    except InputError:
        if role == "acid" and (isomers := coeluting_isomers(text)):
            return [_spell_part(isomer, role, letters) for isomer in isomers]
        parts = [part.strip() for part in re.split("[+]" if "+" in text else "/", text[: MAX_LENGTH + 1])]
        if len(parts) > 1 and (role == "tag" or "+" in text or all(map(SIZE.search, parts))):
            with suppress(InputError):
                return [_spell_part(part, role, letters) for part in parts]
        raise


def _spell_part(text: str, role: str, letters: str | None) -> Part:
    if role == "tag":
        spelling = spell_cell(text, letters)
        return Part(split_form(spelling.text)[1], spelling.meanings, spelling)
    if text.isdecimal() and not 4 <= int(text[:4]) <= 30:
        raise InputError(f"{quoted(text)} is a carbon number, which fits many TAGs, and not a fatty acid.")
    return Part(text, spell_reported_acid(text))


@cached_per_table
def strength(text: str, role: str = "") -> int:
    """Return how surely a cell names a TAG or an acid: 2 in numbers or words, 1 in letters, as a sample code may be
    too.
    """
    if not role:
        return 2 if (weight := strength(text, "tag")) == 2 else max(weight, strength(text, "acid"))
    if not text or len(text) > MAX_LENGTH or _NO_NAME.fullmatch(text):
        return 0
    if is_another_lipid(text):  # it shows where an export of all lipids has its TAGs
        return 2 if role == "tag" else 0
    if role == "acid" and text.count("/") == 2 and text.count(":") == 3:
        return 0
    try:
        parts = spell_peak(text, role)
    except InputError:
        return 0
    if role == "acid" and len(parts) > 2:
        return 0
    return 1 if all(re.fullmatch("[A-Za-z]{1,6}", part.text) and not _is_word(part) for part in parts) else 2


@cached_per_table
def sizes_of(name: str, role: str) -> set[tuple[int, int]]:
    """Return the carbons and the double bonds of a name's molecule, in each alphabet that can spell it."""
    if not strength(name, role) or is_another_lipid(name):
        return set()
    molecules = (each if role == "tag" else [each] for each in spell_peak(name, role)[0].meanings.values())
    return {(sum(acid.carbons for acid in each), sum(len(acid.geometry) for acid in each)) for each in molecules}


def free_acids(names: Collection[str]) -> set[str]:
    """Return the names that are no TAGs, as the others show. Among TAGs in numbers, DHA and EPA are free acids."""
    in_numbers = sum(":" in name for name in names)
    if in_numbers < 2 or (2 * in_numbers < len(names)):
        return set()
    others = set(filter(is_another_lipid, names))
    says_tag = others and 2 * sum(bool(re.match("TA?G", name)) for name in names) >= in_numbers - len(others) > 0

    def is_free(name: str) -> bool:
        if says_tag:
            return "TG" not in name and "TAG" not in name and name not in others and name.count(":") != 3
        return name in _FREE_ACIDS or (bool(others) and strength(name, "tag") == 1)

    return set(filter(is_free, filter(None, names)))


def _is_word(part: Part) -> bool:
    return len(part.text) > 3 and isinstance(part.meanings.get(LETTERS[0]), FattyAcid)


def looks_like_a_name(text: str) -> bool:
    """Return whether it looks like a name, also of a molecule that the models lack, such as iso-15:0,
    CLA or TG 52:2.
    """
    is_time = re.search("[0-9]:[0-9]{2}:[0-9]{2}", text)
    named = r"(?i:[a-z]{3}(?:oic|[^ ]ic acid|oleic|lenic)\b|iso ?-?C?[0-9])|\bCLA|\bDPA\b|^[cCX][12][0-9][._][0-6]"
    return not is_time and bool(SIZE.search(text) or re.search(named, in_english(text)) or is_carbon_number(text))


def is_misspelt_acid(text: str, likeness: float) -> bool:
    return bool(get_close_matches(words(text).removesuffix(" acid"), _MAIN_ACIDS, 1, likeness))


@cached_per_table
def is_a_peak(name: str, role: str) -> bool:
    """Return whether it is a TAG or an acid, whether or not the models can use it."""
    return bool(strength(name, role) or looks_like_a_name(name)) and not is_another_lipid(name)


@cached_per_table
def class_of(name: str) -> str:
    """Return one of CLASSES, for the total of one class of acids."""
    alone = re.sub(r"[(\[].*|m?g ?/.*", "", name).lstrip("Σ∑") or name
    if other_thing(name) != "total" or re.search("[/+:&]", alone):
        return ""
    return role_in(alone, *CLASSES) or ("omega" if re.match("[nωw] ?[369]", words(alone)) else "")


def is_another_lipid(text: str) -> bool:
    """Return whether it is like PC 34:1 or Cer d18:1/16:0: a known class, or any class in capitals that has two or four
    chains.
    """
    if not (found := _LIPID.match(text)) or re.fullmatch("(?i).*(ta?g|fa|fame)|e?cn|c?la", found[1]):
        return False
    has_chains = re.search("[0-9][/_][0-9]| d-?1", text) and text.count(":") != 3
    return bool(has_chains and re.search("[A-Z].*[A-Z]", found[1])) or is_word(found[1], "lipid_class")


def is_carbon_number(text: str) -> bool:
    return _CARBON_NUMBER.fullmatch(text) is not None


def is_isomer_word(text: str) -> bool:
    return _ISOMER_WORD.fullmatch(text) is not None


def says_trans(text: str) -> bool:
    return (has_word(text, "trans", "elaidic") or "elaid" in words(text)) and not NOT_ALL_TRANS.search(text)


@cached_per_table
def is_standard(text: str) -> bool:
    return _STANDARD.search(text) is not None or has_word(text, "standard")


@cached_per_table
def other_thing(name: str) -> str:
    """Return, for a name that is no molecule: total, other, property or unnamed; empty when it is none of them."""
    rest = without_words(name.lstrip("Σ"), *CLASSES, "acid", "padding", "amount", "area")
    is_a_class = has_word(name, *CLASSES) and not re.search(r"[^\W\d]{4}", rest)
    if _TOTAL.fullmatch(key(name)) or name.startswith("∑") or is_a_class or has_word(name, "total"):
        return "" if SIZE.search(name) else "total"
    if pattern("other").match(words(name)) or is_another_lipid(name):
        return "other"
    is_ratio = re.fullmatch(r"(?i)[^:]*(?:FA|[nω]-?[36]) ?[/:] ?[^:]*(?:FA|[nω]-?[36])", name)
    if has_word(name, "property") or _UNIT_OF_A_PROPERTY.search(name) or _INDEX.fullmatch(words(name)) or is_ratio:
        return "property"
    return "unnamed" if _UNNAMED.fullmatch(key(name)) or pattern("unknown").match(words(name)) else ""

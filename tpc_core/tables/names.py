"""What a cell in a column of names is: a TAG, an acid, or something else that reports list beside them."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

from tpc_core.chemistry.acids import LETTERS, FattyAcid
from tpc_core.chemistry.notation import MAX_LENGTH, Spelling, spell_chains, spell_tag
from tpc_core.chemistry.reported import NOT_ALL_TRANS, spell_reported_acid
from tpc_core.chemistry.shorthand import SIZE
from tpc_core.errors import InputError, quoted
from tpc_core.spelling import key, once_a_reading, words
from tpc_core.tables.vocabulary import split_form

CHAINS_APART = "\x1f"  # joins the three cells of a TAG that is given by position
_WORDS = {"TAG", "FAT", "SUM", "DAG", "MAG", "FFA"}  # the tpc alphabet can spell them, but a table does not mean that
_ODD_CHAINS = re.compile("([12][13579]|[579])" * 3)
_TOTAL = re.compile(
    r"(grand|sub)?totals?.*|sum(of.*|me|ma|a)?|gesamt.*|[σ∑].*|(omega|n|ω|w)[369](fattyacids?|pufa)?|trans(fat.*)?"
    r"|(sum)?(sfa|safa|mufa|pufa|ufa|tfa|lcpufa|mcfa|scfa|bcfa|(mono|poly|di|tri)?(un)?sat(urate[ds]|$)).*"
    r"|fattyacidstotal.*|.{3,}totals?|(mono|poly)enes?|epadha"
)
_OTHER = re.compile(
    r"(other|minor|rest|remainder|sonstige|autres|otros)\w*|(da?g|ma?g|ffa)s?|(di|mono)(acyl)?glycer(ide|ol)s?"
    r"|(da?g|ma?g|l?p[acegis]|sm|cer|ce|che)[op]?[0-9]{3}.*|freefattyacids?.*|ffaas.*|unsaponifiable.*"
)
_PROPERTY = re.compile(
    r"\b(iodine|iv|sap|sv|saponification|ins|naoh|koh|moisture|(slip|melting|cloud|dropping|smoke) point|smp|mp|sfc"
    r"|ratio|index|peroxide|pv|acid (value|number)|acidity|density|refractive|colou?r|hardness|solvent|hexane|heptane"
    r"|bht|energy|water|protein|ash|carbohydrates?|fib(er|re)|sugars?|vitamin|\w*sterols?|\w*tocopherols?|tocotrienol"
    r"|calcium|iron|magnesium|phosphorus|potassium|sodium|zinc|copper|selenium|choline|(oil|fat) content|yield"
    r"|thiamin|riboflavin|niacin|folate|retinol|carotene|caffeine|manganese|fluoride|alcohol|starch"
    r"|cleansing|conditioning|bubbly|creamy)\b"
    r"|^(n ?[36] n ?[36]|p s|u s|o l|ω ?[36] ω ?[36]|n ?[1-5][05]|[at]i|i[at]|h h|dbi|cox)$"
)
_ISOMER_WORD = re.compile(r"(?i)cis|trans|tfa|iso|anteiso|branched|conjugated|[ct]|(?:n|ω|w|omega)[ -]?[0-9]+ ?[ct]?")
_UNNAMED = re.compile(r"|(un(known|identified|named|k)|notidentified|unbekannt)\w*|(peak|rt|u|x)?[0-9]*|n[ia]|nn")
_STANDARD = re.compile(
    r"(?i:\bi\.?s\.?t\.?d\b|\bint(?:ernal|\.)?[ _]?st(?:andar)?d|\bsurrogate|\(d[0-9]\)|-d[0-9]\b)|\bI\.?S\b"
)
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


def shown(name: str) -> str:
    return name.replace(CHAINS_APART, "/")


def spell_peak(text: str, role: str, letters: str | None = None) -> list[Part]:
    """Two molecules in one peak are written StLO/OOO or POO+PLS."""
    try:
        return [_spell_part(text, role, letters)]
    except InputError:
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


@once_a_reading
def strength(text: str, role: str = "") -> int:
    """How surely a cell names a TAG or an acid: 2 in numbers or words, 1 in letters, as a sample code may be too."""
    if not role:
        return max(strength(text, "tag"), strength(text, "acid"))
    if not text or len(text) > MAX_LENGTH or re.fullmatch("[-0-9.,% ]{1,6}|[0-9.,]+", text):
        return 0
    try:
        parts = spell_peak(text, role)
    except InputError:
        return 0
    if role == "acid" and len(parts) > 2:
        return 0
    return 1 if all(re.fullmatch("[A-Za-z]{1,6}", part.text) and not _is_word(part) for part in parts) else 2


def _is_word(part: Part) -> bool:
    return len(part.text) > 3 and isinstance(part.meanings.get(LETTERS[0]), FattyAcid)


def looks_like_a_name(text: str) -> bool:
    """Also of a molecule that the models lack, such as iso-15:0, CLA or TG 52:2."""
    is_time = re.search("[0-9]:[0-9]{2}:[0-9]{2}", text)
    named = r"(?i:[a-z]{3}(?:oic|[^ ]ic acid|oleic|lenic)\b|iso ?-?C?[0-9])|\bCLA|\bDPA\b"
    return not is_time and bool(SIZE.search(text) or re.search(named, text) or is_carbon_number(text))


def is_carbon_number(text: str) -> bool:
    return _CARBON_NUMBER.fullmatch(text) is not None


def is_isomer_word(text: str) -> bool:
    return _ISOMER_WORD.fullmatch(text) is not None


def says_trans(text: str) -> bool:
    return bool(re.search(r"(?i)\b(?:trans|tfa)\b|ela[iïí]d", text)) and not NOT_ALL_TRANS.search(text)


def is_standard(text: str) -> bool:
    return _STANDARD.search(text) is not None


@once_a_reading
def other_thing(name: str) -> str:
    """For a name that is no molecule: total, other, property or unnamed; empty when it is none of them."""
    if _TOTAL.fullmatch(key(name)) or name.startswith("∑"):
        return "" if SIZE.search(name) else "total"
    if _OTHER.fullmatch(key(name)):
        return "other"
    if _PROPERTY.search(words(name)) or re.fullmatch(r"(?i)[^:]*(?:FA|[nω]-?[36]) ?[/:] ?[^:]*(?:FA|[nω]-?[36])", name):
        return "property"
    return "unnamed" if _UNNAMED.fullmatch(key(name)) else ""

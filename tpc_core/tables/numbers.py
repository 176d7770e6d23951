"""Numbers as people type them into cells."""

import re
import unicodedata

from tpc_core.chemistry.extras import FOOTNOTE_NUMBER
from tpc_core.chemistry.lexicon import has_word, is_word, pattern, without_words
from tpc_core.errors import InputError, quoted
from tpc_core.text import cached_per_table, unaccented, words

_SIMPLE = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,20})?")
_DIGITS = r"(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)"
_NUMBER = re.compile(
    rf"(?:[~≈]|ca\.?)? ?([-+]?{_DIGITS}(?:e[-+]?[0-9]{{1,2}})?)(?: ?(?:±|\+/?-) ?[0-9.,]+ ?[a-z]{{0,3}})?"
)
_GROUPED = re.compile(r"(?P<whole>[1-9][0-9]{0,2}(?P<mark>[., '’])[0-9]{3}(?:(?P=mark)[0-9]{3})*)(?P<rest>[.,][0-9]+)?")
_NOT_MEASURED = re.compile(
    r"|[-_./?]+|n[./]? ?[amr]\.?|n|#n/a|nan|null|not (?:measured|determined|analy[sz]ed|reported)"
)
_NONE_FOUND = re.compile(r"\*+|<=? ?(?:0?[.,][0-9]+|1(?:[.,]0*)?)")
_FOOTNOTE = r"%|(?<=[0-9]) ?(?:[*†‡]+|\^?[a-j]{1,3}|g ?/ ?100 ?g|\(±? ?[0-9., -]+\))$"  # 5.0 b, 41*, 10 (0.2), 44 g
_END = rf"{_DIGITS}|n\.?d\.?|tr\.?|traces?|[<≤] ?{_DIGITS}"
_BETWEEN = re.compile(rf"(?:between |from )?(?P<low>{_END}) ?(?P<link>[-~÷]|\.\.\.?|[^\W\d]+) ?(?P<high>{_DIGITS})")
_AFTER_WORD = rf"(?!(?<=[^\W\d])[.,]){_DIGITS}"  # max.5 is not max 0.5
_TWO_ENDS = re.compile(rf"([^0-9-]+?)({_AFTER_WORD})([^0-9]+?)({_AFTER_WORD})")
_ONE_END = re.compile(rf"([^0-9+-]*?) ?({_AFTER_WORD}) ?([^0-9]*)")
_DEGREES = re.compile(
    rf"(?P<front>[^0-9]*?)(?P<minus>-)?\+?(?P<number>{_AFTER_WORD}(?:e[-+]?[0-9][0-9]?)?)"
    rf"(?: ?± ?{_DIGITS})? ?(?:°|o|deg\w*)? ?(?:[cfk](?![a-z]))?(?P<back>[^0-9]*)"
)


def _plain(text: str, unit: str = "") -> str:
    text = FOOTNOTE_NUMBER.sub("", text[:100])
    text = re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", text).lower())
    return " ".join(re.sub(unit, "", text).split()).lstrip("'")


def read_number(text: str, unit: str = "", decimal: str = "") -> float | None:
    """Return none for a cell that says there is no value. `unit` is a pattern for what may follow the number.

    A comma and a point are both decimal marks, except that in 48,100 or 48.100 the one that is not `decimal` marks
    thousands.
    """
    if decimal != "comma" and _SIMPLE.fullmatch(text):
        return float(text)
    plain = _plain(text, unit)
    if _NOT_MEASURED.fullmatch(plain) or re.fullmatch(r"n\.? ?d\.?|none|not detected", plain):
        return None
    if (grouped := _GROUPED.fullmatch(plain)) and _marks_thousands(grouped, decimal):
        plain = grouped["whole"].replace(grouped["mark"], "") + (grouped["rest"] or "")
    if match := _NUMBER.fullmatch(plain):
        return float(match[1].replace(",", "."))
    if text.startswith("="):
        raise InputError(
            f"{quoted(text)} is a formula with no computed value. Open the file in a spreadsheet program and save it."
        )
    what = "a range, not one number" if read_range(text, unit) else "not a number in this column's unit"
    raise InputError(f"{quoted(text)} is {what}. Write it like 12.3 or 12,3.")


def _marks_thousands(grouped: re.Match[str], decimal: str) -> bool:
    if grouped["rest"]:
        return grouped["rest"][0] != grouped["mark"]
    return not is_two_faced(grouped[0]) or {"point": ",", "comma": "."}.get(decimal) == grouped["mark"]


def is_two_faced(text: str) -> bool:
    """Return whether a number has two meanings.

    48,100 is forty-eight thousand in one country and forty-eight in the next.
    """
    return re.fullmatch("[1-9][0-9]{0,2}[.,][0-9]{3}", text) is not None


def decimal_mark(text: str) -> str:
    """Return which of point and comma this number shows to be the decimal mark; empty when it shows nothing."""
    if is_two_faced(text) or not re.fullmatch("[0-9 ]*[.,][0-9.,]*[0-9]", text):
        return ""
    last = re.findall("[.,]", text)[-1]
    return "point" if (last == ".") == (text.count(last) == 1) else "comma"


@cached_per_table
def is_trace(text: str) -> bool:
    """Return whether none was found, or too little to measure. That is not the same as not measured."""
    plain = pattern("below").sub("<", unaccented(_plain(text, "%"))).replace("≤", "<")
    return bool(_NONE_FOUND.fullmatch(plain)) or is_word(plain, "trace", "detection_limit")


def read_amount(text: str, decimal: str = "") -> float | None:
    """Return a percentage or a peak area; None for none or a trace. Of a range, the middle."""
    if decimal != "comma" and _SIMPLE.fullmatch(text):
        return float(text)
    if is_trace(text):
        return None
    if (ends := read_range(text)) and ends[1] is not None:
        return ((ends[0] or 0) + ends[1]) / 2
    amount = read_number(text, _FOOTNOTE, decimal)
    if amount is not None and amount < 0:
        raise InputError(f"The amount {quoted(text)} is negative. Amounts are zero or more.")
    return amount


def read_range(text: str, unit: str = "%") -> tuple[float | None, float | None] | None:
    """Return the ends of 20-30, ND-0.4, <5 or min 30, with None for an open end; None when the text is no range."""
    if _SIMPLE.fullmatch(text):
        return None
    plain = _plain(text, unit)
    if (match := _BETWEEN.fullmatch(plain)) and (not words(match["link"]) or is_word(match["link"], "through")):
        low, high = _float(match["low"]) if re.match("[0-9.,]", match["low"]) else 0.0, _float(match["high"])
        return (low, high) if low <= high else None
    if (
        (match := _TWO_ENDS.fullmatch(plain))
        and has_word(match[1], "min", "from")
        and has_word(match[3], "max", "up_to")
    ):
        return _float(match[2]), _float(match[4])
    if (match := _ONE_END.fullmatch(plain)) and (said := match[1] + match[3]):
        if said in ("<", "<=", "≤") or is_word(said, "max", "up_to", "below"):
            return None, _float(match[2])
        if said in (">", ">=", "≥") or is_word(said, "min", "from"):
            return _float(match[2]), None
    return None


def _float(digits: str) -> float:
    return float(digits.replace(",", "."))


@cached_per_table
def is_number(text: str) -> bool:
    """Return whether a cell holds a figure, with or without a sign or a unit."""
    if _SIMPLE.fullmatch(text) or text.startswith("="):
        return True
    plain = _plain(text, rf"{_FOOTNOTE}|(?<=[0-9]) ?(?:[°o]? ?[cfk]|°|kj/mol|j/g)$")
    return bool(_NUMBER.fullmatch(plain) or _GROUPED.fullmatch(plain) or read_range(plain))


@cached_per_table
def is_amount(text: str) -> bool:
    """Return whether it is a figure, or one of the ways to write that there is none."""
    return is_number(text) or is_trace(text) or (text != "" and _NOT_MEASURED.fullmatch(_plain(text)) is not None)


@cached_per_table
def degrees_of(text: str) -> float | None:
    """Return the number in a temperature as it may be written: 20, 20 °C, N20, t20, "SFC (%) at 68 °F"."""
    if _SIMPLE.fullmatch(text):
        return float(text)
    match = _DEGREES.fullmatch(_plain(text, r"[(\[]?%[)\]]?|[()\[\]]|° ?[cf](?=\W+[0-9])").replace("_", " "))
    if match is None or re.fullmatch(r"[0-9., ]+%|.*[0-9]O|\([0-9.,]+\)", text):  # in accounts, (5) is minus 5
        return None
    around = f"{match['front']} {match['back']}"
    rest = without_words(around, "sfc", "solid", "temperature", "degrees", "at", "content")
    if rest not in ("", "n", "t", "x", "n t") or re.search(r"[<>≤≥~≈#$€/*]|^=", around):
        return None
    is_told = has_word(around, "sfc", "solid", "temperature", "degrees") or re.search("°|(?i:^(at|temp|n value))", text)
    if (not is_told and words(around) != rest) or (rest and words(match["back"]) == rest):
        return None  # Fat 25 is a name, and 12.3 a is a value with a footnote
    is_negative = match["minus"] and match["front"] not in ("n", "sfc", "sfi", "nmr")  # N-20 is the value at 20 °C
    return -_float(match["number"]) if is_negative else _float(match["number"])


@cached_per_table
def lenient(text: str, decimal: str = "") -> float:
    """Return a number for weighing a guess. Whatever is no amount counts as zero."""
    try:
        return read_amount(text, decimal) or 0.0
    except InputError:
        return 0.0

"""What instruments and authors write around a name: an adduct, a sum formula, a second name in brackets."""

import re

FOOTNOTE_NUMBER = re.compile(r"(?<=[0-9])[¹²³⁴⁵⁶⁷⁸⁹][⁰¹²³⁴⁵⁶⁷⁸⁹,]*[⁾)]?$")  # 18:0¹ must not become 18:01
_ION = r"(?:NH4|Na|Li|K|H|Ag|HCOO|CH3COO)"
_ADDUCT = re.compile(rf"[ ;,_]*(?:[(\[]?M ?[+-] ?{_ION}[)\]]?|[(\[]?\+ ?{_ION}[)\]]?|NH4) ?1?[+-]?$")
_ION_IN_BRACKETS = re.compile(rf"\[(.*) ?\+ ?{_ION}\] ?1?\+")
_SUM_FORMULA = r"(?:TA?G)? ?\(?C?(?P<carbons>[3-8][0-9]):(?P<bonds>[0-9]{1,2})\)?"
_LEADING_SUM = re.compile(rf"{_SUM_FORMULA}(?: ?[|;=] ?| -? ?|(?=[(\[]))(?=.*[A-Za-z:])")
_TRAILING_SUM = re.compile(rf"(?: ?[|;=] ?| )[(\[]?{_SUM_FORMULA}[)\]]?$")
_TRAILING_CLASS = re.compile(r"(?i)(?<=[0-9)])[ _-]+\(?(?:TA?G|triglyceride|triacylglycerol)\)?$| \(TA?G\)$")


def without_extras(text: str) -> tuple[str, tuple[int, int] | None]:
    """Return the name alone, and the carbons and double bonds of a sum formula that stood beside it."""
    if ion := _ION_IN_BRACKETS.fullmatch(text):
        text = ion[1].strip()
    text = _TRAILING_CLASS.sub("", _ADDUCT.sub("", text))
    if match := _LEADING_SUM.match(text) or _TRAILING_SUM.search(text):
        return text[: match.start()] + text[match.end() :], (int(match["carbons"]), int(match["bonds"]))
    return text, None


def name_and_gloss(text: str) -> tuple[str, str] | None:
    """Return the two halves of "Tristearin (SSS)", or of "POP = 16:0/18:1/16:0"."""
    if text.endswith((")", "]")):
        depth = 0
        for place in reversed(range(1, len(text))):
            depth += (text[place] in ")]") - (text[place] in "([")
            if depth == 0:
                return text[:place].strip(" ,"), text[place + 1 : -1].strip()
    halves = re.split(r" ?[=|] ?|[,;:] | - ", text)
    return (halves[0], halves[1]) if len(halves) == 2 else None

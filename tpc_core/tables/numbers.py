"""Numbers as people type them into cells."""

import re
import unicodedata

from tpc_core.errors import InputError, quoted

_NUMBER = re.compile(
    r"([-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[-+]?[0-9]{1,2})?)(?: ?(?:±|\+/?-) ?[0-9.,]+[a-z]{0,3})?"
)
_NOTHING = re.compile(r"|-+|n\.? ?[da]\.?|#?n/a|nan|null|none|not detected")
_TRACE = re.compile(r"tr\.?|traces?|[<≤] ?(?:0[.,][0-9]+|1(?:[.,]0*)?|lo[dq])")


def _plain(text: str, unit: str) -> str:
    text = re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", text[:100]).lower())
    return " ".join(re.sub(unit, "", text).split()).lstrip("'")


def read_number(text: str, unit: str = "") -> float | None:
    """None for a cell that says there is no value. `unit` is a pattern for what may follow the number."""
    plain = _plain(text, unit)
    if _NOTHING.fullmatch(plain):
        return None
    if match := _NUMBER.fullmatch(plain):
        return float(match[1].replace(",", "."))  # nothing read here reaches a thousand, so a comma is decimal
    raise InputError(f"{quoted(text)} is not a number in this column's unit. Write it like 12.3 or 12,3.")


def read_amount(text: str) -> float | None:
    """A percentage; None for none or a trace."""
    footnote = r"%|(?<=[0-9]) ?(?:\*+|[a-d]{1,3}|\([0-9.,]+\))$"  # as in 5.0 b, 41* and 10 (0.2)
    amount = None if _TRACE.fullmatch(_plain(text, "%")) else read_number(text, footnote)
    if amount is not None and amount < 0:
        raise InputError(f"The amount {quoted(text)} is negative. Amounts are zero or more.")
    return amount

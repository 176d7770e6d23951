"""Rows from text that was copied from a PDF or a web page: "Oleic acid 39.2 ± 0.4 41.0", or "Oleic acid: 39 %"."""

import re
from collections import Counter
from collections.abc import Iterator

from tpc_core.tables.limits import LOOK_AHEAD
from tpc_core.tables.names import strength
from tpc_core.tables.numbers import is_amount
from tpc_core.tables.vocabulary import is_heading

_JOINED = re.compile(r"(?<=[0-9]) ?(?:±|\+/-) ?(?=[0-9])|(?<=[0-9]) (?:[-–] (?=[0-9]+[.,])|(?=%|°|g\b))|(?<=[<≤>≥]) ")
_SECOND_WORD = re.compile(r"(?i)oils?|fat|butter|acids?|olein|stearin|kernel|name|%|°[CF]|\(.*|.*\)|\[.*\]")


def split_at_spaces(lines: list[str]) -> Iterator[list[str]]:
    """A name may have spaces in it, so the values are counted from the end of the line."""
    counts = Counter(_trailing_values(_words(line)) for line in lines[:LOOK_AHEAD] if line.strip())
    usual = [count for count in counts if count and 4 * counts[count] >= counts.total()]
    values = max(usual, key=lambda count: (counts[count], -count), default=0)
    for line in lines:
        words = _words(line)
        if values > 1 and len(wide := re.split(r"\s{2,}", line.strip())) == values + 1:
            yield wide
        elif count := min(_trailing_values(words), values):
            yield [" ".join(words[:-count]).rstrip(":=. ").lstrip("•*· "), *words[-count:]]
        else:
            yield _headings(line, words, values)


def _words(line: str) -> list[str]:
    line = _JOINED.sub(lambda match: match[0].replace(" ", ""), " ".join(line.split()))
    return re.sub(r"(?<=[A-Za-z)]):(?=[0-9])|(?<=[A-Za-z)])=| = ", " ", line).split()


def _trailing_values(words: list[str]) -> int:
    count = 0
    while count < len(words) - 1 and is_amount(words[-1 - count]):
        count += 1
    return count


def _headings(line: str, words: list[str], values: int) -> list[str]:
    """A line without values is the header if it falls into a heading for each column. If not, it stays whole."""
    if len(wide := re.split(r"\s{2,}", line.strip())) == values + 1:
        return wide
    phrases: list[str] = []
    for word in words:
        if phrases and _SECOND_WORD.fullmatch(word) and (word != "%" or len(phrases) > 1):
            phrases[-1] += f" {word}"
        else:
            phrases.append(word)
    if not phrases or not values or strength(line.strip()):
        return [line]
    if len(phrases) == values + 1:
        return phrases
    if values == 1 and is_heading(phrases[0]) and len(phrases) > 1:
        return [phrases[0], " ".join(phrases[1:])]
    return ["", *phrases] if len(phrases) == values > 1 and not is_heading(phrases[0]) else [line]

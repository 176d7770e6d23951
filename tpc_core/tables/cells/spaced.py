"""Rows from text that was copied from a PDF or a web page: "Oleic acid 39.2 ± 0.4 41.0", or "Oleic acid: 39 %"."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from tpc_core.chemistry.lexicon import has_word
from tpc_core.tables.limits import LOOK_AHEAD
from tpc_core.tables.numbers import degrees_of, is_amount, is_number
from tpc_core.tables.peak_names import strength
from tpc_core.tables.vocabulary import is_heading

_JOINED = re.compile(r"(?<=[0-9]) ?(?:±|\+/-) ?(?=[0-9])|(?<=[0-9]) (?:[-–] (?=[0-9]+[.,])|(?=%|°|g\b))|(?<=[<≤>≥]) ")
_RULE = re.compile(r"[-=|+\s]*")
_SECOND_WORD = re.compile(r"(?i)oils?|fat|butter|acids?|olein|stearin|kernel|name|%|°[CF]|\(.*|.*\)|\[.*\]")


def split_at_spaces(lines: list[str]) -> Iterator[list[str]]:
    """Yield the cells of each line.

    A name may have spaces in it, so the values are counted from the end of the line.
    """
    if cuts := _fixed_columns(lines[:LOOK_AHEAD]):
        yield from ([] if _RULE.fullmatch(line) else _cut(line, cuts) for line in lines)
        return
    pairs = [_name_and_range(line) for line in lines]
    if any(len(pair) > 1 and " " in pair[1] for pair in pairs) and all(
        pair[1:] or not re.search("[0-9]$", pair[0]) for pair in pairs
    ):
        yield from pairs
        return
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


def _name_and_range(line: str) -> list[str]:
    """Return the two parts of a target's line, such as “SFC 10 °C: 46 - 56” or “N35 max 7”, or else the whole."""
    for gap in re.finditer(r" *[:=] *| +", line := line.strip()[:200]):
        name, rest = line[: gap.start()].lstrip("•*-· "), re.sub(" ?° ?[CF]$", "", line[gap.end() :])
        if (degrees_of(name) is not None or has_word(name, "slip_point")) and is_number(rest):
            return [name, rest]
    return [line]


def _fixed_columns(lines: list[str]) -> list[int]:
    """Return where the columns of an instrument's report start, if its rows begin with numbers and end with a name."""
    for line, below in pairwise(lines):
        if re.fullmatch(r" *-+(?:\|-+){2,}\|?\s*", line) and "|" not in below:  # a ruler shows them
            return [0, *(bar.end() for bar in re.finditer(r"\|(?=-)", line))]
    body = [index for index, line in enumerate(lines) if re.match(r" *[0-9.,]+ +[0-9.,]+ ", line)]
    if not body or not body[0] or 2 * sum(not _trailing_values(_words(lines[index])) for index in body) < len(body):
        return []
    above = lines[body[0] - 1]
    above = re.sub("[|+]", " ", above) if _RULE.fullmatch(above) else above
    aligned = [line.rstrip().ljust(len(above)) for line in (above, *(lines[index] for index in body))]
    ink = "".join(" " if set(column) == {" "} else "x" for column in zip(*aligned, strict=False))
    cuts = [0, *(gap.end() for gap in re.finditer("(?<=x) +(?=x)", ink))]
    return cuts if len(cuts) > 2 else []


def _cut(line: str, cuts: list[int]) -> list[str]:
    """Return a line's cells. A title, which does not keep to the columns, stays whole."""
    is_title = any(len(line[cut - 1 : cut + 1].strip()) > 1 for cut in cuts[1:])
    return [line] if is_title else [line[start:end] for start, end in pairwise([*cuts, None])]


def _words(line: str) -> list[str]:
    line = _JOINED.sub(lambda match: match[0].replace(" ", ""), " ".join(line.split()))
    return re.sub(r"(?<=[A-Za-z)]):(?=[0-9])|(?<=[A-Za-z)])=| = ", " ", line).split()


def _trailing_values(words: list[str]) -> int:
    count = 0
    while count < len(words) - 1 and is_amount(words[-1 - count]):
        count += 1
    return count


def _headings(line: str, words: list[str], values: int) -> list[str]:
    """Return a line's headings.

    A line without values is the header if it falls into a heading for each column. If not, it stays whole.
    """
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

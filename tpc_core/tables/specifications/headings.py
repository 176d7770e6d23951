"""What a heading of a sheet says."""

import re

from tpc_core.chemistry.lexicon import has_word, is_word, without_words
from tpc_core.tables.numbers import degrees_of
from tpc_core.text import cached_per_table

FIELDS = ("made_from", "iodine_value", "price")


@cached_per_table
def role_of(heading: str) -> str:
    """Return one of FIELDS, or sfc for an N-value; empty for any other heading."""
    bare = re.sub(r"\([^()]*\)|\[.*\]", " ", heading[:200])
    if is_word(bare, "made_from"):
        return "made_from"
    if has_word(bare, "iodine_value") and not re.search(
        r"[^\W\d]{2}", without_words(bare, "iodine_value", "iodine_note", "min", "max", "from", "up_to")
    ):
        return "iodine_value"
    is_money = re.match("[€$£]", bare.strip()) or has_word(bare, "currency")
    is_rate = is_money and re.fullmatch(r"(per )?(m?t|kg|tonne|ton|lb)", without_words(bare, "currency"))
    if is_rate or (has_word(bare, "price") and not has_word(bare, "replicate", "total", "price_unit", "not_a_price")):
        return "price"
    return "" if degrees_of(heading) is None else "sfc"

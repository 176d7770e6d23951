"""What a heading of a sheet says."""

import re

from tpc_core.spelling import words
from tpc_core.tables.numbers import degrees_of
from tpc_core.tables.vocabulary import meaning

FIELDS = ("made_from", "iodine_value", "price")
_WORDS = {
    "made_from": r"(made|derived|fraction|fractionated) ?(from|of)|(parent|base|source|feed) ?(oil|fat|stock)|parent",
    "iodine_value": r"(i ?v|iodine ?(value|number|no|index)?|[ij]odzahl|indice d[e ]* ?[iy]od[eo]|bilangan iod\w*"
    r"|nilai iodin|иодное число|碘[值价])( (wijs|hanus|g|cg|i2?|iodine|per|100 ?g?|typical|value))*",
    "price": r"(unit )?(prices?|costs?|preis|prix|precio|preco|harga|цена|价格|单价)( .*)?"
    r"|(usd|eur|gbp|myr|rm|idr|rp)( per)? (m?t|kg|tonne|ton|lb)",
}


def role_of(heading: str) -> str:
    """One of FIELDS, or sfc for an N-value; empty for any other heading."""
    bare = words(re.sub(r"\([^()]*\)|\[.*\]", " ", re.sub("[€$£]", " usd ", heading[:200])))
    for role, pattern in _WORDS.items():
        if re.fullmatch(pattern, bare):
            return role
    return "sfc" if temperature_in(heading) else ""


def temperature_in(heading: str) -> str:
    """The part that gives the temperature of an N-value; empty when the heading is not that of one."""
    if degrees_of(heading) is not None:
        return heading
    found = re.fullmatch(r"(.*?)(?<![0-9.,])((?:N ?)?-?[0-9]+(?:[.,][0-9]+)? ?°? ?[CF]?)\W*", heading[:200])
    is_solid = found and (meaning(found[1]).role in ("sfc", "temperature") or words(found[1]) == "nmr")
    return found[2] if found and is_solid else ""

"""One fatty acid as a GC report, a food database or a paper names it: "PUFA 18:3 n-3 c,c,c (ALA)", "c18.1w9"."""

import re
from contextlib import suppress

from tpc_core.chemistry.acids import LETTERS, FattyAcid, fatty_acid
from tpc_core.chemistry.extras import name_and_gloss
from tpc_core.chemistry.names import ESTER, read_acid_name
from tpc_core.chemistry.notation import spell_acid, tidy
from tpc_core.chemistry.shorthand import SIZE, read_shorthand
from tpc_core.errors import InputError, quoted

SUM_WORDS = re.compile(r"(?i)\b(?:totals?|sum(?: of)?|undifferentiated|undiff|(?:all )?isomers)\b|[σ∑]")
_PADDING = re.compile(
    r"(?i)\b(?:s|sa|mu|pu|u)fas?\b|\b(?:mono|poly)?-?(?:un)?saturated\b|\bfatty acids?\b|\bfa(?![a-z])"
    r"|not further defined|[*†‡]+|(?<= )(?:min|max|mean|avg)$"
)
_UNIT = re.compile(
    r"(?i)(?: ?/ ?|(?<!g)(?<!per)_)100 ?g\b.*|[ ,_]*[(\[]?(?:\b(?:mol|wt|mass|area|weight)\.? ?)?"
    r"(?:%(?: ?(?:w/w|m/m|wt|mol|area|of .*?))?|(?<=[ _(\[])(?:[mμu]?g(?: ?(?:/|per|_) ?(?:100 ?)?k?g[a-z ]*)?"
    r"|pct|percent))[)\]]?$"
)
_AS_IDENTIFIER = re.compile(r"(?i)^(?:c|x|fa?)[ ._]?([0-9]{1,2})[._d-]([0-6])(?![0-9])")  # c18.1, C18_1, F18D1
_DETAIL = r"(?:(?:cis|trans|omega|delta|all|[ctzenwωΔ])(?![a-z]{3})|[0-9]+(?![0-9:])|[ ,-])++"
_NUMBERS = re.compile(
    rf"(?i)(?:(?<![a-z])(?:cis|trans)[ -])?(?:(?<![a-z])c ?)?(?<![0-9])[0-9]{{1,2}} ?: ?[0-9]{{1,2}}"
    rf"(?:{_DETAIL}|\({_DETAIL}\))*"
)
_ANOTHER_KIND = re.compile(
    r"(?i:iso\b|\biso|\bante|branch|conj|konj|hydrox|oxo|epox|cycl|methyl|ricin|eleost|punic|calend|rumen|vacc|petrosel)"
    r"|CLn?A|\bT?VA\b|\b(?:OH|DMA|Me|ai?|i|br)\b"
)
NOT_ALL_TRANS = re.compile(r"(?i)\b(?:no|non|not|low|zero|incl\w*|excl\w*|with|without|and)\b.*trans|trans.free")


def spell_reported_acid(text: str) -> dict[str, FattyAcid]:
    """Like `spell_acid`, but the words around the name are understood or passed over."""
    try:
        return spell_acid(text)
    except InputError:
        if re.match(r"(?i)\W*(?:of which|thereof|davon|dont|incl)", text):
            raise InputError(
                f"{quoted(text)} is part of another row. Give each acid once, with its own amount."
            ) from None
        name = bare_name(text)
        if len(name) <= 2 or re.fullmatch("C?[0-9]+", name):  # "Total C18" is not stearic acid
            raise
    with suppress(InputError):
        return spell_acid(name)
    return dict.fromkeys(LETTERS, _with_gloss(name, text))


def bare_name(text: str) -> str:
    """Without its class, its unit and the ester that it was measured as."""
    name = _UNIT.sub("", tidy(text))
    if match := _AS_IDENTIFIER.match(name):
        name = f"{match[1]}:{match[2]} {re.sub('[._]', ' ', name[match.end() :])}"
    name = re.sub(r"(?i)^((?:cis |trans )?)(n-?[0-9]+) (C?[0-9]+:[0-9])", r"\1\3 \2", name)  # cis n-6 C18:2
    name, is_trans = re.subn(r"\bTFA\b", "", re.sub(r"_|(?<=[a-z]{2})\.(?=[A-Za-z])|-(?=acid)", " ", name))
    name = ESTER.sub(" ", _PADDING.sub(" ", SUM_WORDS.sub(" ", name)))
    name = " ".join(re.sub(r"\([ ,]*\)", " ", name).split()).strip(" ,;:-")
    lacks_trans = is_trans and SIZE.search(name) and not re.search(r"trans|(?<![a-z])t|[0-9]E|(?i:ela|vacc)", name)
    return f"{name} t" if lacks_trans else name


def detail(text: str) -> int:
    """How much a name says: 0 for the size alone (18:1), 1 with cis or trans (18:1t), 2 with the isomer."""
    name = bare_name(text)
    rest = re.sub(r"[ ,()-]", "", SIZE.sub("", name).lower())
    if not SIZE.search(name) or not re.fullmatch("(?:cis|trans|[ct])*", rest):
        return 2
    return 1 if rest else 0


def _with_gloss(name: str, text: str) -> FattyAcid:
    numbers = _NUMBERS.search(name)
    if numbers is None:
        return _two_names(name, text)
    shorthand = numbers[0].strip(" ,-")
    gloss = f"{name[: numbers.start()]} {name[numbers.end() :]}"
    gloss = " ".join(re.sub(r"\(\s*\)", " ", gloss).split()).strip(" ,;:-")
    gloss = re.sub(r"^[(\[](.*)[)\]]$", r"\1", gloss)
    acid = read_shorthand(shorthand)
    if named := _named(gloss):
        return _agreed(acid, shorthand, named, text)
    if acid.label == "18:3" and gloss.lower() in ("gamma", "γ"):
        return read_shorthand("18:3n-6")
    if _ANOTHER_KIND.search(gloss):
        raise InputError(f"{quoted(text)} is a branched, conjugated or other special acid, which the models lack.")
    if (
        re.search("[0-9+/&]", gloss)
        or re.search(r"(?i)\b(?:cis|[a-z])\b|gamma|γ", gloss)
        or NOT_ALL_TRANS.search(gloss)
    ):
        raise InputError(f"Cannot read the chain {quoted(text)}. Write it like 18:1, 18:1t, 18:1(11Z) or 18:1n-7.")
    if (
        re.search("(?i)trans|ela[iïí]d|транс|элаид|反|トランス|エライ", gloss)
        and acid.geometry
        and "E" not in acid.geometry
    ):
        return read_shorthand(f"{shorthand} trans")
    return acid


def _named(gloss: str) -> FattyAcid | None:
    """The acid of a gloss such as "Oleic acid", "α-linolenic, ALA" or "18:1t n-7"."""
    for part in (gloss, *(name_and_gloss(gloss) or ())):
        with suppress(InputError):
            if acid := read_shorthand(part) if ":" in part else read_acid_name(part):
                return acid
    return None


def _agreed(acid: FattyAcid, shorthand: str, named: FattyAcid, text: str) -> FattyAcid:
    """The numbers count where they speak, and the name settles what they leave open."""
    details = SIZE.sub("", shorthand).lower()
    says_cis = "E" not in acid.geometry and re.search("[cz]", details)
    if (named.carbons, len(named.geometry)) != (acid.carbons, len(acid.geometry)) or (
        says_cis and "E" in named.geometry
    ):
        raise InputError(f"In {quoted(text)} the name means {named.label} and the numbers {acid.label}. Keep one.")
    positions = acid.positions if re.search("[0-9]", details) else named.positions
    return fatty_acid(acid.carbons, acid.geometry if "E" in acid.geometry else named.geometry, positions)


def _two_names(name: str, text: str) -> FattyAcid:
    """As in "Oleic acid (cis-9-octadecenoic acid)" or "Palmitic (P)"."""
    carbons = re.search(r"\(?\bC-?([0-9]{1,2})\b\)?", name)  # Lauric (C12)
    if carbons and (acid := read_acid_name(name.replace(carbons[0], " "))) and acid.carbons == int(carbons[1]):
        return acid
    first, second = name_and_gloss(name) or (name, "")
    acids = [acid for part in (first, second) if (acid := read_acid_name(part))]
    is_plain = len(acids) == 2 or not (_ANOTHER_KIND.search(name) or re.search("(?i)trans|[0-9+/]", second))
    if is_plain and len({(acid.carbons, len(acid.geometry)) for acid in acids}) == 1:
        return max(acids, key=lambda acid: len(acid.label))
    if _ANOTHER_KIND.search(name):
        raise InputError(f"{quoted(text)} is a branched, conjugated or other special acid, which the models lack.")
    raise InputError(f"{quoted(text)} is not a fatty acid known here. Write it in numbers, such as 18:1 or 20:1n-9.")

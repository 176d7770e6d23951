"""One fatty acid as a GC report, a food database or a paper names it: "PUFA 18:3 n-3 c,c,c (ALA)", "c18.1w9"."""

import re
from contextlib import suppress

from tpc_core.chemistry.acids import LETTERS, FattyAcid, fatty_acid
from tpc_core.chemistry.chemical_names import ESTER, read_acid_name
from tpc_core.chemistry.extras import name_and_gloss
from tpc_core.chemistry.lexicon import all_roles, has_word, is_word, pattern, role_in
from tpc_core.chemistry.notation import spell_acid, tidy
from tpc_core.chemistry.shorthand import SIZE, read_shorthand
from tpc_core.errors import InputError, quoted
from tpc_core.text import cached_per_table, unaccented, words

_SUM_WORDS = re.compile(r"(?i)\b(?:totals?|sum(?: of)?|undifferentiated|undiff|(?:all )?isomers)\b|[σ∑]")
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
_DETAIL = r"(?:(?:cis|trans|omega|delta|all|[ctzenwωΔ])(?![a-z]{3}|PA)|[0-9]+(?![0-9:])|[ ,-])++"
_NUMBERS = re.compile(
    rf"(?i)(?:(?<![a-z])(?:cis|trans)[ -])?(?:(?<![a-z])c ?)?(?<![0-9])[0-9]{{1,2}} ?: ?[0-9]{{1,2}}"
    rf"(?:{_DETAIL}|\({_DETAIL}\))*"
)
_ANOTHER_KIND = re.compile(
    r"(?i:iso\b|\biso|\bante|branch|conj|konj|hydrox|oxo|epox|cycl|methyl|ricin|eleost|punic|calend|rumen|vacc|petrosel)"
    r"|CLn?A|\bT?VA\b|\b(?:OH|DMA|Me|ai?|i|br)\b"
)
_MODIFIERS = ("alpha", "gamma", "cis", "trans", "iso", "conjugated", "omega", "total", "padding")
_CLOCK = re.compile(r"(?i)(?:[0-9/.-]{8,10} )?(上午|下午)? ?([0-9]{1,2}):(0[0-6])(?::00)? ?(?:([ap])\.? ?m\.?)?")
_PLACE = r"(?:trans|cis|[tc])?[ -]?[0-9]{1,2}[tcEZ]?"
NOT_ALL_TRANS = re.compile(r"(?i)\b(?:no|non|not|low|zero|incl\w*|excl\w*|with|without|and)\b.*trans|trans.free")


def spell_reported_acid(text: str) -> dict[str, FattyAcid]:
    """Return what `spell_acid` does, but understand or pass over the words around the name."""
    try:
        return spell_acid(from_clock_time(text) or text)
    except InputError:
        if pattern("part").match(words(text)):
            raise InputError(
                f"{quoted(text)} is part of another row. Give each acid once, with its own amount."
            ) from None
        name = bare_name(text)
        if len(name) <= 2 or re.fullmatch("C?[0-9]+", name):  # "Total C18" is not stearic acid
            raise
    with suppress(InputError):
        return spell_acid(name)
    return dict.fromkeys(LETTERS, _with_gloss(name, text))


def from_clock_time(text: str) -> str:
    """Return the acid that a time of day stands for.

    A spreadsheet shows 16:0 as 4:00 PM, and 24:1 as 12:01 AM. Empty for any other text.
    """
    if not (time := _CLOCK.fullmatch(text)) or not (time[1] or time[4]):
        return ""
    hours = int(time[2]) % 12 + (12 if (time[1] or time[4]) in ("下午", "p", "P") else 0)
    return f"{hours if hours >= 4 else hours + 24}:{int(time[3])}"


def coeluting_isomers(text: str) -> list[str]:
    """Return the isomers of one peak, such as 18:1 t10+t11.

    A run such as 18:1 t6-8 stands for the one in its middle.
    """
    name = bare_name(text)
    size = SIZE.search(name)
    places = re.sub(r"(?i)[()Δ]|delta", "", SIZE.sub("", name, count=1)).strip(" ,-")
    if not size or size[2] != "1" or not re.fullmatch(rf"{_PLACE}(?: ?[-+/,&] ?{_PLACE})+(?: trans| cis)?", places):
        return []
    found = re.findall(r"(trans|cis|[tc])?[ -]?([0-9]+)([tcEZ](?![a-z]))?", places)
    usual = (re.findall("trans|cis|[tcEZ]", places) or [""])[0]
    if len(found) == 2 and re.search("[0-9][tcEZ]? ?-", places):
        return [f"{size[1]}:1 {usual} {(int(found[0][1]) + int(found[1][1])) // 2}"]
    return [f"{size[1]}:1 {before or after or usual} {place}" for before, place, after in found]


def in_english(text: str) -> str:
    """Return the name in English, word by word: "Ácido γ-linolénico" is "γ-linolenic"."""
    roles = (*(role for role in all_roles() if role.endswith("ic")), *_MODIFIERS)

    def translated(word: re.Match[str]) -> str:
        return " " if is_word(word[0], "padding") else f" {role_in(word[0], *roles)} "

    english, count = pattern(*roles).subn(translated, unaccented(text))
    return re.sub(r"(?<=[-(]) | (?=[-),])", "", " ".join(english.split())) if count else text


def is_called_a_sum(text: str) -> bool:
    return _SUM_WORDS.search(text) is not None or has_word(text, "total")


@cached_per_table
def bare_name(text: str) -> str:
    """Return the name without its class, its unit and the ester that it was measured as."""
    name = tidy(text)
    if re.fullmatch(r"[\w.]*\.\.[\w.]*", name):  # R writes a point for each sign: X18.1..g.
        name = " ".join(re.sub(r"^X(?=[0-9])", "", re.sub(r"(?<=[0-9])\.", ":", name, count=1)).split("."))
        name = re.sub(r" +(?:m?g\b.*)?$", "", name)
    name = re.sub(r"(?i) ?/ ?(?=(?:omega|[nω])[ -]?[0-9]+(?![0-9]*[:/]))(?<![0-9]/)", " ", _UNIT.sub("", name))
    name = re.sub(r"(?i)^(omega[ -]?[0-9]+) ?/ ?(?=[a-z]{4})", r"\1 ", name)
    if match := _AS_IDENTIFIER.match(name):
        name = f"{match[1]}:{match[2]} {re.sub('[._]', ' ', name[match.end() :])}"
    name = re.sub(r"(?i)^((?:cis |trans )?)(n-?[0-9]+) (C?[0-9]+:[0-9])", r"\1\3 \2", name)  # cis n-6 C18:2
    name, is_trans = re.subn(r"\bTFA\b", "", re.sub(r"_|(?<=[a-z]{2})\.(?=[A-Za-z])|-(?=acid)", " ", name))
    name = _PADDING.sub(" ", _SUM_WORDS.sub(" ", in_english(ESTER.sub(" ", name))))
    name = " ".join(re.sub(r"\([ ,]*\)", " ", name).split()).strip(" ,;:-")
    lacks_trans = is_trans and SIZE.search(name) and not re.search(r"trans|(?<![a-z])t|[0-9]E|(?i:ela|vacc)", name)
    return f"{name} t" if lacks_trans else name


def detail(text: str) -> int:
    """Return how much a name says: 0 for the size alone (18:1), 1 with cis or trans (18:1t), 2 with the isomer."""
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
    if re.match("(?:[4-9]|1[0-2]):0[0-9]", shorthand) and len(gloss) < 12 and not _named(gloss):
        raise InputError(f"{quoted(text)} looks like a clock time. Write the acid with a C in front, as in C16:0.")
    if (omega := re.fullmatch(r"(?i)(.*?)\b(?:omega|[nω])[ -]?([0-9]+)\)?", gloss)) and SIZE.fullmatch(shorthand):
        gloss, shorthand = omega[1].strip(" ,(-"), f"{shorthand} n-{omega[2]}"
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
    if re.search("(?i)trans|ela[iïí]d|トランス|エライ", gloss) and acid.geometry and "E" not in acid.geometry:
        return read_shorthand(f"{shorthand} trans")
    return acid


def _named(gloss: str) -> FattyAcid | None:
    """Return the acid of a gloss such as "Oleic acid", "α-linolenic, ALA" or "18:1t n-7"."""
    for part in (gloss, *(name_and_gloss(gloss) or ())):
        with suppress(InputError):
            if acid := read_shorthand(part) if ":" in part else read_acid_name(part):
                return acid
    return None


def _agreed(acid: FattyAcid, shorthand: str, named: FattyAcid, text: str) -> FattyAcid:
    """Return the acid of both. The numbers count where they speak, and the name settles what they leave open."""
    details = SIZE.sub("", shorthand).lower()
    says_cis = "E" not in acid.geometry and re.search("[cz]", details)
    if (named.carbons, len(named.geometry)) != (acid.carbons, len(acid.geometry)) or (
        says_cis and "E" in named.geometry
    ):
        raise InputError(f"In {quoted(text)} the name means {named.label} and the numbers {acid.label}. Keep one.")
    positions = acid.positions if re.search("[0-9]", details) else named.positions
    return fatty_acid(acid.carbons, acid.geometry if "E" in acid.geometry else named.geometry, positions)


def _two_names(name: str, text: str) -> FattyAcid:
    """Return the acid of two names, as in "Oleic acid (cis-9-octadecenoic acid)" or "Palmitic (P)"."""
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

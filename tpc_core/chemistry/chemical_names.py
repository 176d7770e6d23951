"""Chemical names: oleic acid, tripalmitin, glyceryl tristearate, 1,3-dipalmitoyl-2-oleoylglycerol."""

import re
from functools import cache

from tpc_core.chemistry.acids import BOND_STEMS, CARBON_STEMS, NAMED_ACIDS, FattyAcid, acyl_stem, fatty_acid
from tpc_core.chemistry.shorthand import read_shorthand
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted

_OTHER_STEMS = {"alpha-linolen": "18:3", "trans-vaccen": "18:1(11E)", "cer": "26:0", "caprin": "10:0"}
ABBREVIATIONS = {"ALA": "18:3", "GLA": "18:3(6Z,9Z,12Z)", "ARA": "20:4", "EPA": "20:5", "DHA": "22:6"}
_ENDING = "(?:o?ic|o?yl|o?in[ea]?|o?ate|o)"
_TRANS_STEMS = {"linolelaid": (18, "EE"), "palmitelaid": (16, "E")}
_BOND_WORDS = r"(?:cis|trans|all|omega|[ctzenωδ](?![a-z])|[0-9 ,()-])*"
_INNER_LOCANTS = re.compile(r"(?P<front>.*?)(?P<stem>[a-z]+)-(?P<places>[0-9][0-9ze,]*)-(?P<rest>[a-z]*eno.*)")
ESTER = re.compile(
    r"(?i:^m?ethyl[ -]|(?<=[a-z)]-)m?ethyl (?=.*ate\b)|,? ?(?<![a-z-])m?ethyl ?esters?\b|\bfames?\b)|\bME\b"
)
_RUN_TOGETHER = re.compile(
    r"(?<=[a-z]{3})(?=[A-Z][a-z]{3})|(?i:(?<=ic)(?=acid)|(?<=^methyl)(?=[a-z]+ate$))"
)  # OleicAcid
_GLYCEROL = re.compile(r"(?:\b(?:sn|rac)-)?glycer(?:ol|yl|in)e?|\btri(?:acylglycerol|glyceride)\b|^(?:sn|rac)-")


@cache
def _stems() -> dict[str, FattyAcid]:
    stems = {acyl_stem(acid.name): acid for acid in NAMED_ACIDS.values() if not acid.name.endswith("enoic")}
    stems |= {stem: fatty_acid(*chain) for stem, chain in _TRANS_STEMS.items()}
    return stems | {stem: NAMED_ACIDS[label] for stem, label in _OTHER_STEMS.items()}


@cache
def _acid_pattern() -> str:
    trivial = "|".join(sorted(_stems(), key=len, reverse=True))
    carbons = "|".join([*sorted(CARBON_STEMS.values(), key=len, reverse=True), "icos"])
    bonds = r"(?:\(?(?P<bonds>(?:[0-9]{0,2}[ze],?){1,6}|(?:cis|trans)(?:-[0-9,]{1,17})?)\)?-)?"
    systematic = f"{bonds}(?P<carbons>{carbons})(?P<unsaturation>{'|'.join(BOND_STEMS)})"
    return f"(?:(?P<trivial>{trivial})|{systematic}){_ENDING}"


def _acid_of(match: re.Match[str]) -> FattyAcid:
    if match["trivial"]:
        if re.search(r"caproyl|capryl(?![a-z])", match[0]):
            raise InputError(
                "“Caproyl” and “capryl” are used for several chains. Write hexanoyl, octanoyl or decanoyl."
            )
        return _stems()[match["trivial"]]
    carbons = next((count for count, stem in CARBON_STEMS.items() if stem == match["carbons"]), 20)
    bonds = BOND_STEMS.index(match["unsaturation"])
    return read_shorthand(f"{carbons}:{bonds} {match['bonds']}") if match["bonds"] else fatty_acid(carbons, "Z" * bonds)


def _plain(text: str) -> str:
    return re.sub(r"\bacid\b", "", text.lower().replace("α", "alpha").replace("γ", "gamma")).strip()


def read_acid_name(text: str) -> FattyAcid | None:
    """Return the acid of a name, also of an ester or in an index's order: 9-Octadecenoic acid (Z)-, methyl ester."""
    if text in ABBREVIATIONS:
        return NAMED_ACIDS[ABBREVIATIONS[text]]
    name = re.sub(r"(?<=[ze])\.(?=[ze]\b)", ",", _plain(ESTER.sub(" ", _RUN_TOGETHER.sub(" ", text))).strip(" ,"))
    name = re.sub(r"^(alpha|gamma) *(?=l)|^(linolenic) +(alpha|gamma)$", r"\1\3-\2", name)
    name = re.sub(r"^[gy][- ]?(?=linolen)", "gamma-", re.sub(r"^a[- ]?(?=linolen)|^n-(?![0-9])", "", name))
    if match := re.fullmatch(_acid_pattern(), name):
        return _acid_of(match)
    if inner := _INNER_LOCANTS.fullmatch(name):  # octadec-9-enoic
        front = inner["front"] if re.search("[0-9]", inner["front"]) else f"{inner['front']}{inner['places']}-"
        name = front + inner["stem"] + inner["rest"]
    match = re.fullmatch(f"(?P<before>{_BOND_WORDS}?){_acid_pattern()}(?P<after>{_BOND_WORDS})", name)
    if match is None:
        return None
    named, details = _acid_of(match), f"{match['before']} {match['bonds'] or ''} {match['after']}"
    stated = read_shorthand(f"{named.carbons}:{len(named.geometry)} {details}")
    geometry = stated.geometry if re.search("[ctz]|e(?!ga)", details) else named.geometry
    return fatty_acid(named.carbons, geometry, stated.positions if re.search("[0-9]", details) else named.positions)


def _as_a_glycerol(name: str) -> str:
    """Return a glycerol's name for one that starts from propane, such as 2,3-di(tetradecanoyloxy)propyl
    tetradecanoate.
    """
    if (ester := re.fullmatch(r"(.*), \S*1,2,3-propanetriyl\)? ester", name)) and (acid := read_acid_name(ester[1])):
        return Triglyceride(acid, acid, acid).name.lower()
    name = re.sub(r"propane-1,2,3-tri[yo]l|1,2,3-propanetri[yo]l", "glyceryl", name)
    name = re.sub(r"\(([ze])\)-([a-z]+)-([0-9]+)-en", r"(\3\1)-\2en", name)
    name = re.sub(r"(\([0-9][0-9,ze]+\)-[a-z]+)-[0-9,]+-", r"\1", name).replace("[[", "[").replace("]oxy]", "oxy]")
    name = re.sub(r"\bbis(?=[(\[])", "di", re.sub(r"\btris(?=[(\[])", "tri", name))
    if ester := re.fullmatch(r"(.*?)prop(?:an-1-yl|yl|(an-2-yl))[)\]]? (.*)", name):
        chains = re.sub(r"^(?:\(2[rs]\)-|[(\[])+", "", ester[1]).replace("oxy", "")
        return f"{chains} {2 if ester[2] else 1}-{ester[3]}"
    return name


def read_tag_name(text: str) -> tuple[Triglyceride, bool] | None:
    """Return the TAG, and whether the name fixes its positions. None when the text is no such name."""
    name = _as_a_glycerol(_plain(text))
    rest = _GLYCEROL.sub(" ", name).strip(" -")
    if name.endswith("ic"):  # a list of acids, not the name of a TAG
        return None
    rest = re.sub(r"^(1, ?2, ?3-)?tri(decano[a-z]{1,3})$", r"tri-\2", rest)  # three 10:0 chains, not one 13:0
    group = re.compile(
        r"(?:(?P<places>[123](?:, ?[123]){0,2})[- ])?(?P<times>mono|di|tri|)??-?[(\[]?"
        + _acid_pattern()
        + r"[)\]]?(?:$|[ ,-]+|(?=[a-z]{4}))"
    )
    placed: dict[int, FattyAcid] = {}
    loose: list[FattyAcid] = []
    while rest:
        match = group.match(rest)
        if match is None:
            return None
        places = [int(place) for place in re.findall("[123]", match["places"] or "")]
        times = {"mono": 1, "di": 2, "tri": 3}.get(match["times"] or "", len(places) or 1)
        if places and (len(set(places) - set(placed)) != times or len(places) != times):
            raise InputError(f"The positions in {quoted(text)} do not add up. Name each of 1, 2 and 3 once.")
        placed |= dict.fromkeys(places, _acid_of(match))
        loose += [] if places else [_acid_of(match)] * times
        rest = rest[match.end() :]
    if len(loose) == 1 and not placed and re.search("acid tri(glyceride|acylglycerol)$", text.lower()):
        loose *= 3
    if not (count := len(placed) + len(loose)):
        return None
    if count != 3:
        chains = {1: "1 chain", 2: "2 chains, so it is a diglyceride"}.get(count, f"{count} chains")
        raise InputError(f"{quoted(text)} names {chains}. A triglyceride has three, as in tripalmitin.")
    fixed = 2 in placed or len(set(loose)) <= 1
    return Triglyceride(*(placed.get(place) or loose.pop(0) for place in (1, 2, 3))), fixed

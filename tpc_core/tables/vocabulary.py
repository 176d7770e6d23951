"""The roles that a column can have, and what a heading says of its column. All kinds of table share these."""

import re
import unicodedata
from typing import NamedTuple

from tpc_core.chemistry.chemical_names import ESTER
from tpc_core.chemistry.lexicon import has_word, is_word, joined_words, pattern, spaced_words, without_words
from tpc_core.chemistry.shorthand import SIZE
from tpc_core.errors import InputError, quoted
from tpc_core.text import cached_per_table, key, words

ROLES = {
    "tag": "TAG",
    "acid": "Fatty acid",
    "isomer": "Second name or isomer",
    "sn1": "Acid at sn-1",
    "sn2": "Acid at sn-2",
    "sn3": "Acid at sn-3",
    "fat": "Name of the fat",
    "amount": "Amount",
    "min": "Lower limit",
    "max": "Upper limit",
    "range": "Range or target value",
    "tolerance": "Tolerance, ±",
    "position": "Position on the glycerol",
    "unit": "Unit or basis",
    "polymorph": "Polymorph",
    "subform": "Sub-form",
    "tm": "Melting point",
    "dh": "Enthalpy of fusion",
    "count": "Number of measurements",
    "source": "Source",
    "note": "Note",
    "doubt": "Doubt",
    "temperature": "Temperature",
    "sfc": "Solid fat content",
    "made_from": "Made from",
    "iodine_value": "Iodine value",
    "price": "Price",
    "process": "Process",
    "conversion": "Conversion (%)",
    "confirmed": "Confirmed",
    "ignore": "Not used",
}
_CHAINS = ("tag", "sn1", "sn2", "sn3")
ROLES_OF = {
    "list": (*_CHAINS, "ignore"),
    "composition": ("acid", "isomer", *_CHAINS, "amount", "min", "max", "fat", "position", "unit", "ignore"),
    "measurements": (*_CHAINS, "polymorph", "subform", "tm", "dh", "count", "source", "note", "doubt", "ignore"),
    "curve": ("temperature", "sfc", "fat", "ignore"),
    "sheet": ("fat", "made_from", "iodine_value", "price", "polymorph", "sfc", "temperature", "ignore"),
    "trials": ("fat", "amount", "process", "conversion", "polymorph", "confirmed", "sfc", "ignore"),
    "window": ("temperature", "min", "max", "range", "tolerance", "ignore"),
}
DEGREES = {"C": "°C", "K": "K", "F": "°F"}
_BASES = {"mass": "by mass", "mole": "by mole", "mg": "by mass, in mg"}
_SOLIDS = {"percent": "% solid", "fraction": "solid, 0 to 1", "liquid": "% liquid", "liquid_fraction": "liquid, 0 to 1"}
POSITIONS = {"all": "all positions", "sn1": "sn-1", "sn2": "sn-2", "sn3": "sn-3", "sn13": "sn-1,3"}
FORMS = {"alpha": "α", "beta_prime": "β′", "beta": "β", "unstated": "form not stated"}


def units_of(kind: str, role: str) -> dict[str, str]:
    if role in ("amount", "min", "max", "range", "sfc") and (kind, role) != ("trials", "amount"):
        return _BASES if kind == "composition" else _SOLIDS
    enthalpies = {"kj_mol": "kJ/mol", "j_g": "J/g", "j_mol": "J/mol", "kcal_mol": "kcal/mol", "cal_g": "cal/g"}
    return {"tm": DEGREES, "temperature": DEGREES, "dh": enthalpies}.get(role, {})


def places_of(kind: str, role: str) -> dict[str, str]:
    """Return the positions that a column of amounts can be for, or the forms of a column of measurements."""
    if role in ("tm", "dh"):
        return FORMS
    return POSITIONS if kind == "composition" and role in ("amount", "min", "max") else {}


_QUALIFIER, _LABEL = joined_words("qualifier"), joined_words("label")
# A whole heading, as `key` gives it. `name` is a column of TAGs or of acids, and `group` one that may tell fats apart.
_WHOLE = {
    "tag": f"{_QUALIFIER}?{joined_words('tag')}{_QUALIFIER}?",
    "acid": f"{_QUALIFIER}?{joined_words('acid')}{_QUALIFIER}?",
    "name": f"{_QUALIFIER}?{joined_words('name')}",
    "sn1": r"(sn|fa|r|chain|position|acid|fattyacid)1",
    "sn2": r"(sn|fa|r|chain|position|acid|fattyacid)2",
    "sn3": r"(sn|fa|r|chain|position|acid|fattyacid)3",
    "fat": f"{_LABEL}{{0,2}}{joined_words('fat')}{_LABEL}?(?:(?<=nom)[a-z]{{2}})?",
    "group": joined_words("group"),
    "position": r"position|pos|sn|snposition",
    "unit": joined_words("unit"),
    "polymorph": r"(polymorph(s|ic|ism)?|crystal(line)?)(form|type|phase|name|modification)?|forms?|modification|phase",
    "subform": r"subform",
    "count": r"fom",
    "source": r"source|references?|ref",
    "note": r"notes?|remarks?|comments?",
    "doubt": r"doubts?",
    "ignore": joined_words("serial"),
    "min": r"(sfc)?(low|lower|lowest|from|von)(limit|bound)?(sfc)?(percent)?",
    "max": r"(sfc)?(high|higher|highest|upper|to|bis)(limit|bound)?(sfc)?(percent)?",
}
# Words anywhere in a heading, as `words` gives it. The first role that fits counts.
_WORDS = {
    "ignore": spaced_words("spread", "time", "height", "constant", "instrument")
    + r"|sem|cv(?= percent|$)|mol wt(?! percent)|id$|s n(?= average|$)|r2|m h|p(?= 0 0[15]$)",
    "dh": r"(d|δ|∆|delta ?)?(h ?([fm]|fus)?|fus ?h)|\w*enthalp\w+|heat of (fusion|melting)",
    "tm": r"t ?[mf]|m ?p|melting ?(points?|temp\w*)|t ?(peak|melt\w*|fus)|peak temp\w*"
    r"|schmelz(punkt|temp\w*)|(point|punto) de fusion",
    "min": r"min(imum)?|lsl",
    "max": r"max(imum)?|usl",
    "range": r"range|window|spec(ification)?|limits",
    "sfc": r"(measured)?sfc\w*|solids?\w*|sfi|n values?|liquid",
    "temperature": r"temp\w*|t",
}
_AMOUNT = f"{spaced_words('amount', 'area')}|100 ?g|g100g|average(?= amount)"
_BESIDE_AN_AMOUNT = rf"\b(?:of|by|in|pa|ml|[wmsl]|total|fatty|de|del|do|мв|с|масс)\b|{spaced_words('acid', 'mole')}"
_FORM = r"(?:alpha|α)|(?:beta|β|ß)[ _-]?[0-9]?(?:[ _-]?(?:prime|p(?![a-z])|['′’´`ʹ])[ _]?[0-9]?)?"
_TEMPERATURE = re.compile(r"(t|temp|temperatur[ae]?)( ?(in )?(o|deg\w*)? ?([cfk]|celsius|kelvin|fahrenheit))?")
_FORM_AT_END = re.compile(rf"(?i),? \(?({_FORM})(?: form)?\)?$")
_SN = re.compile(
    r"(?i)(?<![a-z])sn[ _-]?([123](?:[ ,/+(&_-]*(?:sn-?)?[123])*)\)?(?![0-9])|\b(1,3|2|α|β)[ -](?:position|mag|mg)s?\b"
    r"|\bpositions? (1,3|[123])\b"
)


class Meaning(NamedTuple):
    """What a heading says. The role is empty when it says nothing known, and may then be a fat's name."""

    role: str
    is_exact: bool = False  # nothing else is in the heading, apart from a unit or a form


@cached_per_table
def meaning(heading: str) -> Meaning:
    if heading.strip() in ("#", "±", "+/-"):
        return Meaning("ignore", True)
    if re.match(r"(?i)(ta?g|fa) ?[(\[]", heading) and SIZE.search(heading):  # TG(16:0/18:1/16:0) is a name
        return Meaning("")
    if heading in ("WT", "PA", "ML", "MG"):  # in capitals these are codes of samples, not units
        return Meaning("")
    bare = words(re.sub(r"\([^()]*\)|\[.*\]", " ", heading[:200])) or words(heading)
    is_fusion = bare == "tf" and words(heading) != "tf"  # Tf (K) is a temperature of fusion
    if _TEMPERATURE.fullmatch(bare) and not is_fusion:
        return Meaning("temperature", True)
    if re.fullmatch(r"°\s*[CF]|℃|℉|(?i:deg\w*[ _]?[cf]|celsius|kelvin|fahrenheit)|K", heading.strip("()[] ")):
        return Meaning("temperature", True)
    for role, whole in _WHOLE.items():
        if re.fullmatch(whole, bare.replace(" ", "")) or (role not in ("min", "max") and is_word(bare, role)):
            return Meaning(role, True)
    spaced = words(re.sub(_FORM, " ", re.sub("(?<=[a-z])(?=[A-Z][a-z]|SFC)", " ", heading[:200]), flags=re.IGNORECASE))
    spaced = re.sub(r"^(tm|dh|mp)(?=(c|k|f|kjmol|jg)$)|^sfc(?=min|max)", r"\g<0> ", spaced)
    for role, part in _WORDS.items():
        rest, found = re.subn(rf"\b(?:{part})\b|{spaced_words(role)}", " ", spaced)
        if found:
            filler = r"peak|in|o?[ckf]|deg\w*|celsius|kelvin|k?j|kg|mol|g|1|of|fusion|melting|percent|sfc|[ab]"
            return Meaning(role, not re.sub(rf"\b(?:{filler})\b", "", rest).strip())
    return Meaning("amount", True) if _is_about_amounts(spaced) else Meaning("")


def _is_about_amounts(spaced: str) -> bool:
    rest, found = re.subn(_AMOUNT, " ", spaced)
    is_said = len(spaced) > 5 or (found and len(spaced) > 1) or spaced in ("pa", "ml")
    return bool(is_said) and not re.sub(_BESIDE_AN_AMOUNT, "", rest).strip()


@cached_per_table
def is_heading(cell: str) -> bool:
    """Return whether it heads one of the columns that a table is about."""
    found = meaning(cell) if 0 < len(cell) < 60 else Meaning("")
    return found.is_exact and found.role in ("tag", "acid", "name", "sn1", "tm", "temperature", "sfc", "fat")


def is_a_word(cell: str) -> bool:
    """Return whether it is a plain word. The headings lot, pos and Mol would read as TAGs, as POS does."""
    return is_heading(cell) or (len(cell) == 3 and bool(meaning(cell).role) and not cell.isupper())


@cached_per_table
def is_about_the_analysis(label: str) -> bool:
    """Return whether it names a row of standard deviations, retention times or molar masses, where each row is a
    sample.
    """
    last = " ".join(re.sub(" (?:percent|min|g mol)$", "", words(label)).split()[-2:])
    found = list(pattern("spread", "time", "constant").finditer(last))
    about = (found and found[-1].end() == len(last)) or re.search(r"\b(?:cv|sem)$", last)
    return bool(about) and not re.search(r"(?i)(?:mean|average) ?[±(]", label)


def is_estimate(heading: str) -> bool:
    return re.search(r"\b(?:calc|pred|estim|model|simul|fitted|theor)", words(heading)) is not None


def degrees_in(text: str) -> str:
    """Return C, K or F; empty when the text names none."""
    text = unicodedata.normalize("NFKC", text[:300].replace("º", "°"))
    sign = r"°|\bdeg\w*?[ ._]?|\bo(?=(?-i:[CcF]))|[(\[/_,]|\bin "  # oF, but not the word "of"
    symbol = r"^(?:t(?!f.)|t[mf]|mp|temp\w*?) ?"
    signed = rf"(?:{sign}|{symbol})\s*([ckf])(?![a-z0-9:])"
    found = re.search(rf"(?i){signed}|\b(celsius|kelvin|fahrenheit)|(?-i:(?:^|[ 0-9.])([CKF])$)", text)
    return next(filter(None, found.groups()))[0].upper() if found else ""


def degrees_in_prose(text: str) -> str:
    """Return the unit that a sentence gives.

    In a title, the unit of "tempered at 80 °F" is not that of the table, and the K of "Sato, K" is none.
    """
    text = unicodedata.normalize("NFKC", text[:300].replace("º", "°"))
    found = re.search(
        r"(?<![0-9])(?<![0-9] )(?:° ?|[Dd]eg\w*[ .]|\(|/|\bin )[CKF]\b|(?i:celsius|kelvin|fahrenheit)", text
    )
    return degrees_in(found[0]) if found else ""


def energy_in(text: str) -> str:
    units = {"kj_mol": "kj ?(per )?mol", "j_g": "j ?(per )?g|kj ?kg", "kcal_mol": "kcal ?mol", "cal_g": "cal ?g"}
    units["j_mol"] = "j ?(per )?mol"
    return next((unit for unit, spelt in units.items() if re.search(rf"(\b|h|\d)({spelt})", words(text))), "")


def basis_in(text: str) -> str:
    """Return mole, mass or mg; empty when the text says none of them, or both."""
    said = re.sub(
        r"\bmol(e|ar|ecular)? (ratios?|mass(es)?|weights?|l|excess)\b|\b(g|kj|[0-9]+) mol\b(?! percent)",
        " ",
        without_words(text, "constant").replace("mol 100 mol", "mol percent"),
    )
    by_mole = re.search(r"\b[mμunp]?mol(e|es|ar|percent|pct)?\b", said) or has_word(said, "mole")
    by_mass = re.search(r"\b(wt|w w|m m|mass|weight|g|g100g|grams?)\b", said)
    if by_mole:
        return "" if re.search(r"\b(wt|w w|mass|weight)\b", said) else "mole"
    return "mg" if re.search(r"\bmg\b", said) else "mass" if by_mass else ""


def basis_in_prose(text: str) -> str:
    """Return the basis that a sentence gives.

    In a title, "2 mol of acid" and "40 mol % of caprylic acid" are not about the table's amounts.
    """
    unit = r"(?<![0-9] )(?<![0-9])\b(?:mol(?:e|ar)?[ .-]*(?:%|percent)|mol ?/ ?(?:100 ?)?mol)|% ?\(?mol"
    phrase = r"\bmolar (?:\w+ ){0,2}(?:composition|basis|distribution)|(?:\(|\b(?:by|in|as|are) )mol(?:es?|ar fr\w+)?\b"
    by_mole = re.search(rf"(?i){unit}|(?:{phrase})(?! ratio)", text[:2000])
    by_mass = re.search(
        r"(?i)\b(?:wt|mass|weight)[ .-]*(?:%|percent)|w/w|m/m|by (?:mass|weight)|g ?/ ?100", text[:2000]
    )
    return "" if bool(by_mole) == bool(by_mass) else "mole" if by_mole else "mass"


def is_another_form(heading: str) -> bool:
    """Return whether it is one of γ, δ, sub-α, β″ and the numbered forms of cocoa butter, for which the models have no
    value.
    """
    return bool(
        re.search(r"(?i:γ|gamma|sub[ _-]?(?:α|alpha)|form [iv]+\b)|δ(?![ _]?[HhTt])|(?:β|beta)(?:″|''|′′)", heading)
    )


def form_in(text: str) -> str:
    """Return the part of a heading that names a polymorph."""
    found = re.search(
        rf"(?i)(?:(?<![a-z])|(?<=tm)|(?<=h)|(?<=^t))(?:{_FORM})(?![a-z])|(?<=[ _(-])(?:a|b['′p]?)(?=$|[ _)])",
        text[:200],
    )
    return found[0] if found else ""


@cached_per_table
def read_form(text: str) -> tuple[str, str] | None:
    """Return the polymorph, and the number of any sub-form. None when the text is no polymorph."""
    forms = {
        "alpha": "alpha|alfa|α|a|hexagonal",
        "beta_prime": "(?:beta|β|ß|b)([0-9]?)(?:prime|prim|p|['′’´`ʹ])([0-9]?)|orthorhombic",
        "beta": "(?:beta|β|ß|b)([0-9]?)|triclinic",
        "unstated": r"|unstated|unknown|notstated|stable|n/?a|\?",
    }
    plain = re.sub(r"[\s_–-]|forms?$|^form|phase$|polymorphs?$|[型形]$|[23]l$", "", text[:60].lower()).translate(
        str.maketrans("₁₂", "12")
    )
    for form, spelt in forms.items():
        if match := re.fullmatch(spelt, plain):
            return form, "".join(match.groups(""))
    return None


def named_form(cell: str) -> str:
    """Return the polymorph in a cell that is meant for one, or nothing where it is not stated."""
    if not (form := read_form(cell)):
        raise InputError(f"{quoted(cell)} is no polymorph. Write alpha, beta prime or beta.")
    return form[0].removesuffix("unstated")


def split_form(text: str) -> tuple[str, str]:
    """Return the form, or "", and the rest: of "beta prime SOP", as the original calculator writes it, and of "SOP
    (β′)".
    """
    if text[:1] in "aAbBαβß" and (match := re.match(rf"(?i)({_FORM}) +(?=\S)", text)) and (form := read_form(match[1])):
        return form[0], text[match.end() :]
    if " " in text and (match := _FORM_AT_END.search(text[:400])) and (form := read_form(match[1])):
        return form[0], text[: match.start()]
    return "", text


@cached_per_table
def position_in(text: str) -> tuple[str, str]:
    """Return the position that a heading names, or "", and the rest of the heading."""
    if found := _SN.search(text):
        places = "".join(re.findall("[123]", found[0].replace("α", "13").replace("β", "2")))
        return "all" if places == "123" else f"sn{places}", text.replace(found[0], " ")
    return "", text


def read_position(text: str) -> str | None:
    if re.fullmatch("|all|overall|total|whole|tags?|(sn)?123", key(text)):
        return "all"
    position = position_in(text)[0] or "sn" + re.sub("^(sn|position)", "", key(text))
    return position if position in POSITIONS else None


@cached_per_table
def fat_in(heading: str) -> str:
    """Return a heading without its unit and such words: "Palm (mol %)" is about Palm, and "Area %" about no fat."""
    unit = r"(?:(?:mole?|wt|mass|area|weight)[ .-]*)?%(?: ?(?:w/w|m/m))?|m?g ?/ ?(?:100 ?)?g"
    name = re.sub(rf"(?i)(?:^|[ ,_]*)[(\[]?(?:{unit})[)\]]?(?= |$)", " ", ESTER.sub(" ", heading[:200]))
    name = " ".join(re.sub(r"\(\s*\)", " ", name).split()).strip(" ,_-:/")
    name = re.sub(r"(?i)(?<=.)[ ,_]+\(?(?:mean|average|avg)\)?(?: ?± ?sd)?$", "", name)
    return "" if _is_about_amounts(words(name)) and meaning(name).role == "amount" else name

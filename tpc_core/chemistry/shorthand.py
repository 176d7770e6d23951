"""Lipid shorthand for one chain: 18:1, C18:1n-9, 18:2(9Z,12Z), 9t-18:1."""

import re

from tpc_core.chemistry.acids import FattyAcid, check_size, fatty_acid
from tpc_core.errors import InputError, quoted

# A spreadsheet takes 18:1 for a time of day and saves it as 18:01 or 18:01:00.
SIZE = re.compile(r"(?:[Cc] ?)?(?<![0-9])([0-9]{1,3}) ?: ?([0-9]{1,2})(?::00)?(?![0-9:])")
_OMEGA = re.compile(r"(?:omega|[nωw]) ?-? ?([0-9]{1,2})(?![0-9])", re.IGNORECASE)
_SHAPES = {"cis": "Z", "c": "Z", "z": "Z", "trans": "E", "tr": "E", "t": "E", "e": "E"}
_SHAPE = re.compile("cis|trans|tr|[ctze]")
_FILLER = re.compile(r"delta|all|[δ∆^\s,()\[\]-]")
_UNSUPPORTED = (
    (re.compile(r"^[OP]-? ?[0-9]|:0[ep]$|:[0-9]p$|:[1-9]e$"), "is an ether chain. The models cover only esters"),
    (
        re.compile(r"^(a|ai|i|iso|anteiso)\b|^(a|ai|i)[C0-9]|iso|Me|br|cy"),
        "is branched. The models cover only straight chains",
    ),
    (re.compile(r"O[0-9H]?\b|;|oxo|[Ee]p|hydroxy"), "is an oxidised chain. The models cover only plain acids"),
    (re.compile(r"^0:0$"), "is an empty position, so this is a diglyceride or monoglyceride. Give three chains"),
)


def read_shorthand(text: str) -> FattyAcid:
    size = SIZE.search(text)
    if size is None:
        raise InputError(f"{quoted(text)} is not a chain. Write carbons:double bonds, such as 16:0 or 18:1.")
    for pattern, cause in _UNSUPPORTED:
        if pattern.search(text):
            raise InputError(f"{quoted(text)} {cause}.")
    carbons, bonds = int(size[1]), int(size[2])
    check_size(carbons, bonds)
    details = f"{text[: size.start()]} {text[size.end() :]}".lower()
    omegas = [int(found) for found in _OMEGA.findall(details)]
    details = _OMEGA.sub(" ", details)
    positions = tuple(int(found) for found in re.findall("[0-9]+", details))
    if positions == 2 * positions[:bonds]:  # 9-Octadecenoic acid (9Z)-
        positions = positions[:bonds]
    details = _FILLER.sub(" ", details)
    shapes = "".join(_SHAPES[found] for found in _SHAPE.findall(details))
    if re.search("[^0-9 ]", _SHAPE.sub("", details)) or len(omegas) > 1:
        raise InputError(f"Cannot read the chain {quoted(text)}. Write it like 18:1, 18:1t, 18:1(11Z) or 18:1n-7.")
    if bonds == 0 and (shapes or positions or omegas):
        raise InputError(f"{quoted(text)} describes a double bond, but {carbons}:0 has none.")
    if len(shapes) not in (0, 1, bonds):
        raise InputError(f"{quoted(text)} gives cis or trans {len(shapes)} times for {carbons}:{bonds}.")
    if omegas and not positions:
        positions = tuple(carbons - omegas[0] - 3 * step for step in reversed(range(bonds)))
    if omegas and max(positions) != carbons - omegas[0]:
        raise InputError(f"In {quoted(text)} the n-{omegas[0]} and the positions disagree. Give one of them.")
    return fatty_acid(carbons, shapes if len(shapes) == bonds else (shapes or "Z") * bonds, positions)

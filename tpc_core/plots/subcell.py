"""The chains of each form seen from their ends, as SVG. The rows are as far apart as the short spacings say."""

import cmath
from functools import cache
from math import acos, radians, sin
from typing import NamedTuple

from tpc_core.paths import shipped_rows
from tpc_core.plots import svg
from tpc_core.plots.style import GREY, PALETTE

NANOMETRE = 70  # in the drawing's units
# The corners of each subcell, in steps along a row and to the next row.
_OUTLINES = {
    "hexagonal": [(1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1)],
    "orthorhombic": [(0, 1), (-1, 1), (0, -1), (1, -1)],
    "triclinic": [(0, 0), (1, 0), (1, -1), (0, -1)],
}


class Subcell(NamedTuple):
    name: str
    short_spacings: tuple[float, ...]  # nm
    source: str


SUBCELLS = {
    row["polymorph"]: Subcell(row["subcell"], tuple(map(float, row["short_spacings_nm"].split())), row["source"])
    for row in shipped_rows("subcells.csv")
}


def lattice_steps(subcell: Subcell) -> tuple[complex, complex]:
    """Return the steps to the next chain in a row, and to one in the next row, in nm.

    Three neighbours make a triangle whose heights are the short spacings; where symmetry makes some equal, the last
    one repeats. Each side is inversely proportional to its height, which gives the angle by the law of cosines.
    """
    spacings = subcell.short_spacings
    first, second, third = (*spacings, spacings[-1], spacings[-1])[:3]
    angle = acos((first**-2 + second**-2 - third**-2) * first * second / 2)
    return second / sin(angle), cmath.rect(first / sin(angle), angle)


def _chain_end(subcell: Subcell, centre: complex, row: int) -> str:
    """Return a disc for a chain that spins, and otherwise a bar in the plane of its zigzag."""
    if subcell.name == "hexagonal":
        return svg.dot(centre, 8, PALETTE[0])
    crosswise = 45 if row % 2 else -45
    half = cmath.rect(7, radians(crosswise if subcell.name == "orthorhombic" else 0))
    return svg.line([centre - half, centre + half], PALETTE[0], 'stroke-width="6"')


@cache
def subcell_svg(form: str) -> str:
    subcell = SUBCELLS[form]
    along, across = (step * NANOMETRE for step in lattice_steps(subcell))
    corners = [steps * along + row * across for steps, row in _OUTLINES[subcell.name]]
    shapes = [svg.line([*corners, corners[0]], GREY, 'stroke-width="1.5"')]
    for steps, row in [(0, 0), *_OUTLINES["hexagonal"]]:  # a chain and its six nearest neighbours
        shapes.append(_chain_end(subcell, steps * along + row * across, row))
    next_row = 1j * across.imag
    shapes.append(svg.line([49, 54, 54 + next_row, 49 + next_row], GREY, 'stroke-width="1.5"'))
    shapes.append(svg.text(58 + next_row / 2 - 2j, f"{subcell.short_spacings[0]:g}"))
    shapes.append(svg.text(58 + next_row / 2 + 12j, "nm"))
    return svg.drawing(shapes, -50 - 40j, 96 + 40j)

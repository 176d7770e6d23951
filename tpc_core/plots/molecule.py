"""A sketch of the molecule as SVG: chains to scale, with a kink at each cis bond."""

import cmath
from math import radians

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.plots import svg
from tpc_core.plots.style import GREY, PALETTE

BOND, SPACING, ZIGZAG, KINK = 10, 30, radians(30), radians(28)
SATURATED, UNSATURATED, DOUBLE_BOND = PALETTE[0], PALETTE[1], PALETTE[5]


def chain_colour(acid: FattyAcid) -> str:
    return UNSATURATED if acid.geometry else SATURATED


def bond_positions(acid: FattyAcid) -> tuple[int, ...]:
    """Return where the double bonds are drawn: around the middle of the chain, if their places are not known."""
    bonds = len(acid.geometry)
    return acid.positions or tuple(max(2, (acid.carbons - 3 * bonds + 3) // 2) + 3 * n for n in range(bonds))


def _atoms(acid: FattyAcid, start: complex, turn: int) -> list[complex]:
    """Return the glycerol carbon, the ester oxygen and the chain's carbons."""
    cis = {at for at, shape in zip(bond_positions(acid), acid.geometry, strict=True) if shape == "Z"}
    atoms, heading, side = [start, start + 1.6 * BOND], 0.0, turn * (-1) ** min(cis, default=0)
    for carbon in range(acid.carbons):
        if carbon in cis:  # both neighbours of a cis bond lie on one side of it, so the chain turns
            atoms.append(atoms[-1] + cmath.rect(BOND, heading - side * KINK / 2))
            heading -= side * KINK
            continue
        atoms.append(atoms[-1] + cmath.rect(BOND, heading - side * ZIGZAG))
        side = -side
    return atoms


def molecule_svg(tag: Triglyceride) -> str:
    """Return the molecule, drawn as a tuning fork, sn-2 to the left, so that kinked chains do not cross."""
    parts, everything = [svg.line([0j, 2j * SPACING], GREY)], []
    for place, acid in enumerate(tag):
        atoms = _atoms(acid, 1j * SPACING * place, turn=1 if place == 0 else -1)
        if place == 1:
            atoms = [-atom.conjugate() for atom in atoms]
        everything += atoms
        parts.append(svg.line(atoms, chain_colour(acid)))
        for position in bond_positions(acid):
            first, second = atoms[position + 1 : position + 3]
            aside = (second - first) * 0.4j
            parts.append(svg.line([first + aside, second + aside], DOUBLE_BOND))
        carbonyl = atoms[2] + (9j if atoms[2].imag > atoms[1].imag else -9j)
        parts.append(svg.line([atoms[2], carbonyl], GREY))
        parts += [svg.dot(oxygen, 3, PALETTE[5]) for oxygen in (atoms[1], carbonyl)]
        parts.append(svg.text(complex(6 if place == 1 else -34, SPACING * place + 4), f"sn-{place + 1}"))
    # At least the room of tristearin, so that a short chain looks short.
    xs, ys = [-180, 180, *(atom.real for atom in everything)], [-16, 76, *(atom.imag for atom in everything)]
    return svg.drawing(parts, complex(min(xs) - 5, min(ys) - 5), complex(max(xs) + 5, max(ys) + 5))

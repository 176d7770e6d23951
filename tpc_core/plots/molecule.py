"""A sketch of the molecule as SVG: chains to scale, with a kink at each cis bond."""

import cmath
from itertools import pairwise
from math import radians

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.plots.style import GREY, PALETTE

BOND, SPACING, ZIGZAG, KINK = 10, 30, radians(30), radians(28)


def _atoms(acid: FattyAcid, start: complex, turn: int) -> tuple[list[complex], tuple[int, ...]]:
    """The glycerol carbon, the ester oxygen and the chain's carbons; and where its double bonds are drawn."""
    bonds = len(acid.geometry)
    positions = acid.positions or tuple(max(2, (acid.carbons - 3 * bonds + 3) // 2) + 3 * n for n in range(bonds))
    cis = {at for at, shape in zip(positions, acid.geometry, strict=True) if shape == "Z"}
    atoms, heading, side = [start, start + 1.6 * BOND], 0.0, turn * (-1) ** min(cis, default=0)
    for carbon in range(acid.carbons):
        if carbon in cis:  # both neighbours of a cis bond lie on one side of it, so the chain turns
            atoms.append(atoms[-1] + cmath.rect(BOND, heading - side * KINK / 2))
            heading -= side * KINK
            continue
        atoms.append(atoms[-1] + cmath.rect(BOND, heading - side * ZIGZAG))
        side = -side
    return atoms, positions


def _path(points: list[complex], colour: str) -> str:
    return f'<polyline stroke="{colour}" points="{" ".join(f"{p.real:.1f},{p.imag:.1f}" for p in points)}"/>'


def molecule_svg(tag: Triglyceride) -> str:
    """Drawn as a tuning fork, sn-2 to the left, so that kinked chains do not cross."""
    parts, everything = [_path([0j, 2j * SPACING], GREY)], []
    for place, acid in enumerate(tag):
        atoms, positions = _atoms(acid, 1j * SPACING * place, turn=1 if place == 0 else -1)
        if place == 1:
            atoms = [-atom.conjugate() for atom in atoms]
        everything += atoms
        parts.append(_path(atoms, PALETTE[1] if acid.geometry else PALETTE[0]))
        for first, second in (pair for at, pair in enumerate(pairwise(atoms[1:])) if at in positions):
            aside = (second - first) * 0.4j
            parts.append(_path([first + aside, second + aside], PALETTE[5]))
        carbonyl = atoms[2] + (9j if atoms[2].imag > atoms[1].imag else -9j)
        parts.append(_path([atoms[2], carbonyl], GREY))
        parts += [
            f'<circle cx="{o.real:.1f}" cy="{o.imag:.1f}" r="3" fill="{PALETTE[5]}"/>' for o in (atoms[1], carbonyl)
        ]
        parts.append(
            f'<text x="{6 if place == 1 else -34}" y="{SPACING * place + 4}" fill="{GREY}">sn-{place + 1}</text>'
        )
    # At least the room of tristearin, so that a short chain looks short.
    xs, ys = [-180, 180, *(atom.real for atom in everything)], [-16, 76, *(atom.imag for atom in everything)]
    box = f"{min(xs) - 5:.0f} {min(ys) - 5:.0f} {max(xs) - min(xs) + 10:.0f} {max(ys) - min(ys) + 10:.0f}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" fill="none" stroke-width="2" '
        f'stroke-linejoin="round" font-family="sans-serif" font-size="14">{"".join(parts)}</svg>'
    )

"""One layer of a crystal seen from the side, as a schematic in SVG.

A place in the layer is a complex number: the real part counts chains across, the imaginary part carbons along them.
"""

import cmath
from collections.abc import Callable, Iterator, Mapping
from math import radians, sin, tan
from typing import NamedTuple

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.models.structure import Stacking
from tpc_core.plots import svg
from tpc_core.plots.molecule import DOUBLE_BOND, bond_positions, chain_colour
from tpc_core.plots.style import GREY, PALETTE

CARBON, ACROSS = 4, 13  # in the drawing's units: one carbon along a chain, and from one chain to the next
GLYCEROL = 3  # the room that it takes along the chains, in carbons
BEND = 0.5  # how far a cis bond pushes its chain aside, in chains
CHAINS_ACROSS = 6
GAP = PALETTE[3]


class Chain(NamedTuple):
    acid: FattyAcid
    start: complex
    direction: int  # 1 is up, -1 is down
    gap: int  # in carbons

    def at(self, carbons: float, aside: float = 0) -> complex:
        return self.start + aside + 1j * self.direction * carbons


def depth(stacking: Stacking) -> int:
    """Return the depth of the whole layer, in carbons."""
    middle = stacking.lone.carbons + GLYCEROL if stacking.triple else 0
    return 2 * stacking.outer_carbons + GLYCEROL + middle


def molecules(stacking: Stacking) -> Iterator[list[Chain]]:
    """Yield each molecule's pair of chains and its lone chain.

    Every second one is upside down, so that the chains fill the layer.
    """
    foot_of_pair = depth(stacking) / 2 - stacking.outer_carbons
    lone_across = 0.5 if stacking.tuning_fork else 0
    left, right = stacking.pair
    upright = [
        Chain(left, complex(0, foot_of_pair), 1, stacking.gap(left)),
        Chain(right, complex(1, foot_of_pair), 1, stacking.gap(right)),
        Chain(
            stacking.lone,
            complex(lone_across, foot_of_pair - GLYCEROL),
            -1,
            0 if stacking.triple else stacking.gap(stacking.lone),
        ),
    ]
    # In a triple layer the lone chains alternate in the middle. In a double one each lies beside its neighbour's pair.
    repeat, turned_about = (2, 1 + 2 * lone_across) if stacking.triple else (3, 2 + lone_across)
    turned = [chain._replace(start=turned_about - chain.start, direction=-chain.direction) for chain in upright]
    for shift in range(0, CHAINS_ACROSS, repeat):
        for molecule in (upright, turned):
            yield [chain._replace(start=chain.start + shift) for chain in molecule]


def _chain_shapes(chain: Chain, on_paper: Callable[[complex], complex]) -> Iterator[str]:
    acid, corners, bonds, aside = chain.acid, [chain.start], [], 0.0
    for position, geometry in zip(bond_positions(acid), acid.geometry, strict=True):
        if geometry == "Z":
            aside = BEND - aside
        bonds.append(chain.at(position, aside))
    corners += [*bonds, chain.at(acid.carbons)]
    yield svg.line(map(on_paper, corners), chain_colour(acid), 'class="chain" stroke-width="4"')
    yield from (svg.dot(on_paper(bond), 3, DOUBLE_BOND) for bond in bonds)


def _molecule_shapes(molecule: list[Chain], on_paper: Callable[[complex], complex]) -> Iterator[str]:
    left, right, lone = molecule
    crossbar = [left.start, left.at(-GLYCEROL / 3), right.at(-GLYCEROL / 3), right.start]
    for glycerol in (crossbar, [lone.start, lone.at(-2 * GLYCEROL / 3)]):
        yield svg.line(map(on_paper, glycerol), GREY, 'stroke-width="3"')
    for chain in molecule:
        yield from _chain_shapes(chain, on_paper)


def _gap_shape(chain: Chain, on_paper: Callable[[complex], complex]) -> str:
    empty = [chain.at(chain.acid.carbons + 0.5), chain.at(chain.acid.carbons + chain.gap)]
    return svg.line(map(on_paper, empty), GAP, 'class="gap" stroke-width="3" stroke-dasharray="0.1 4.5"')


def _layer_shapes(stacking: Stacking) -> Iterator[str]:
    tilt = radians(stacking.tilt)

    def on_paper(place: complex) -> complex:
        return (place.real - CHAINS_ACROSS / 2) * ACROSS / sin(tilt) + cmath.rect(place.imag * CARBON, -tilt)

    surface = depth(stacking) / 2 + 0.7
    for side in (surface, -surface):
        yield svg.line(
            [on_paper(complex(across, side)) for across in (-1, CHAINS_ACROSS + 1)], GREY, 'stroke-width="1"'
        )
    for place, molecule in enumerate(molecules(stacking)):
        yield f'<g opacity="{1 if place == 2 else 0.55}">{"".join(_molecule_shapes(molecule, on_paper))}</g>'
        yield from (_gap_shape(chain, on_paper) for chain in molecule if chain.gap)


def layer_svgs(stackings: Mapping[str, Stacking]) -> dict[str, str]:
    """Return a drawing of each form, all to one scale, so that the forms can be compared."""
    half_width = half_height = 0.0
    for stacking in stackings.values():
        tilt = radians(stacking.tilt)
        top = (depth(stacking) / 2 + 1.5) * CARBON * sin(tilt)
        half_height = max(half_height, top)
        half_width = max(half_width, top / tan(tilt) + (CHAINS_ACROSS / 2 + 1) * ACROSS / sin(tilt))
    corner = complex(half_width, half_height)
    return {form: svg.drawing(_layer_shapes(stacking), -corner, corner) for form, stacking in stackings.items()}

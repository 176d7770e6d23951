"""The few SVG shapes of our sketches. A point is a complex number, with y downwards."""

from collections.abc import Iterable

# No one grey is easy to read on both white and black.
_TEXT_STYLE = "<style>text { fill: #5F646C } @media (prefers-color-scheme: dark) { text { fill: #B0B4BB } }</style>"


def line(points: Iterable[complex], colour: str, look: str = "") -> str:
    """Return a line through these points. `look` holds further attributes."""
    return f'<polyline stroke="{colour}" points="{" ".join(f"{p.real:.1f},{p.imag:.1f}" for p in points)}" {look}/>'


def dot(centre: complex, radius: float, colour: str) -> str:
    return f'<circle cx="{centre.real:.1f}" cy="{centre.imag:.1f}" r="{radius}" fill="{colour}"/>'


def text(start: complex, words: str) -> str:
    return f'<text x="{start.real:.0f}" y="{start.imag:.0f}">{words}</text>'


def drawing(shapes: Iterable[str], top_left: complex, bottom_right: complex) -> str:
    size = bottom_right - top_left
    box = f"{top_left.real:.0f} {top_left.imag:.0f} {size.real:.0f} {size.imag:.0f}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" fill="none" stroke-width="2" '
        f'stroke-linejoin="round" stroke-linecap="round" font-family="sans-serif" font-size="14">'
        f"{_TEXT_STYLE}{''.join(shapes)}</svg>"
    )

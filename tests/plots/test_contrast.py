"""WCAG AA for what is drawn: 3:1 for a mark, and 4.5:1 for text."""

import re

import numpy as np
import pytest

from tpc_core.plots import svg
from tpc_core.plots.style import GREY, HEAT_SCALE, PALETTE

LIGHT_PAGE, DARK_PAGE, PLOTLYS_DARK_TEXT = "#FFFFFF", "#171614", "#444444"


def channels(colour):
    return np.array(list(bytes.fromhex(colour[1:]))) / 255


def contrast(first, second):
    linear = [np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4) for rgb in (first, second)]
    darker, lighter = sorted(rgb @ [0.2126, 0.7152, 0.0722] for rgb in linear)
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("page", [LIGHT_PAGE, DARK_PAGE])
def test_marks(page):
    assert [colour for colour in (*PALETTE, GREY) if contrast(channels(colour), channels(page)) < 3] == []


def test_the_numbers_of_a_heat_map():
    cells = np.linspace(*map(channels, HEAT_SCALE))
    assert min(contrast(cell, channels(PLOTLYS_DARK_TEXT)) for cell in cells) >= 4.5


def test_the_words_in_a_sketch():
    inks = re.findall(r"fill: (#\w+)", svg.drawing([], 0j, 1 + 1j))
    for ink, page in zip(inks, (LIGHT_PAGE, DARK_PAGE), strict=True):
        assert contrast(channels(ink), channels(page)) >= 4.5

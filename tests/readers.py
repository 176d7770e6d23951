"""Each kind of table, read in one call."""

from tpc_core.tables.compositions.apply import compositions_of
from tpc_core.tables.compositions.guess import composition_layouts
from tpc_core.tables.compositions.read import guess_with, look_at_peaks
from tpc_core.tables.sfc.apply import curves_of
from tpc_core.tables.sfc.read import guess_curve, guess_window
from tpc_core.tables.sfc.window import window_of


def guess_compositions(source, basis=None, letters=None, **corrections):
    return guess_with(composition_layouts, look_at_peaks, source, basis, letters, corrections)


def read_compositions(source, basis=None, letters=None, **corrections):
    return compositions_of(guess_compositions(source, basis, letters, **corrections))


def read_curve(source, **corrections):
    return curves_of(guess_curve(source, **corrections))


def read_window(source, **corrections):
    return window_of(guess_window(source, **corrections))

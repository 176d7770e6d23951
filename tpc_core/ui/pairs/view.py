"""All that the user has entered on Pairs."""

from tpc_core.api.defaults import BEST, FORM_OF_A_PAIR
from tpc_core.ui.choices import FORMS
from tpc_core.ui.state.links import TEXT, Linked, linked, one_of
from tpc_core.ui.state.values import Value, kept
from tpc_core.ui.typed import Rows

BASES = {"mole": "Mole fraction", "mass": "Mass fraction"}


class View(Linked, frozen=True):
    PARTS = {"first": TEXT, "second": TEXT, "form": one_of(FORMS), "basis": one_of(BASES), "model": TEXT}

    first: str = "PPP"
    second: str = "SSS"
    form: str = FORM_OF_A_PAIR
    basis: str = "mole"
    model: str = BEST


class Points(Value, frozen=True):
    """A user's liquidus. It says what its fractions are, so that no change of the plot changes their meaning."""

    rows: Rows = ()
    of: str = ""  # the TAG whose fractions they are
    basis: str = "mole"


class OwnPoints(Value, frozen=True):
    by_pair: dict[str, Points] = {}


VIEW, OWN_POINTS = linked("Pairs", View), kept("liquidus points", OwnPoints)

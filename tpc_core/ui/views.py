"""What the user has chosen on Batch, Explore, Accuracy and Method. Each view is also its page's link."""

import re

from tpc_core.api.defaults import BEST, DEFAULT_MODELS
from tpc_core.chemistry.notation import spell_tag
from tpc_core.errors import InputError
from tpc_core.models.measurements import QUANTITIES
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.plots.many import PROPERTIES
from tpc_core.ui.choices import ACIDS
from tpc_core.ui.state.links import NAMES, TEXT, Linked, Part, linked, one_of
from tpc_core.ui.typed import TEMPERATURE, Temperature

QUESTIONS = {"map": "Heat map", "compare": "Side by side", "range": "Melting range", "order": "Wrong order"}
EXPLORED_FORMS = {"stable": "Stable form"} | FORM_SYMBOLS
POSITIONS = ("sn-1", "sn-2", "sn-3")
MOST_ACIDS = 19
_BETWEEN_LOCANTS = re.compile(r"(?:(?<=\b\d)(?<!:\d)|(?<=\d[EZ])),(?=\d+[-,EZ])")  # as in 1,3-di and (9Z,12Z)
METHOD_TABS = ("The models", "Parameters", "Letters", "Warnings", "Sources")
ACCURACY_VIEWS = {
    "answer": "In short",
    "scores": "Scores on a table",
    "plots": "Plots",
    "data": "Measurements",
    "recorded": "Recorded errors",
    "fats": "Solid fat content",
    "pairs": "Pairs",
}
MEASURED_FORMS = {"all": "All", **FORM_SYMBOLS, "unstated": "Not stated", "highest": "Highest-melting"}
GROUPS = {
    "all": "All",
    "saturated": "Saturated",
    "unsaturated": "Unsaturated",
    "polyunsaturated": "Polyunsaturated",
    "single_acid": "Of one acid",
    "known_acids": "Without rare acids",
}


class Batch(Linked, frozen=True):
    PARTS = {"models": NAMES}

    models: tuple[str, ...] = DEFAULT_MODELS
    is_whole: bool = False  # whether the table shows all its columns


def _acids(text: str) -> tuple[str, ...]:
    if len(acids := NAMES.read(text)) > MOST_ACIDS or not ACIDS.keys() >= set(acids):
        raise InputError(f"is not a list of up to {MOST_ACIDS} acids, such as 16:0,18:1")
    return tuple(acids)


class Explore(Linked, frozen=True):
    PARTS = {
        "question": one_of(QUESTIONS),
        "model": TEXT,
        "order_model": TEXT,
        "acids": Part(_acids, NAMES.write),
        "position": one_of(POSITIONS),
        "fixed": one_of(ACIDS),
        "form": one_of(EXPLORED_FORMS),
        "quantity": one_of(PROPERTIES),
        "low": TEMPERATURE,
        "high": TEMPERATURE,
    }

    question: str = "map"
    model: str = BEST
    order_model: str = "tpc-a"  # the best estimate is never in the wrong order
    acids: tuple[str, ...] = ("12:0", "14:0", "16:0", "18:0", "18:1", "18:2")
    position: str = "sn-2"
    fixed: str = "18:1"
    form: str = "stable"
    quantity: str = "tm_c"
    low: Temperature = Temperature("30")
    high: Temperature = Temperature("37")


def one_on_each_line(text: str) -> str:
    """Return a list of TAGs where several may share a line. A comma inside a TAG's name does not part it."""
    lines = []
    for line in text.splitlines():
        try:
            spell_tag(line)
            lines.append(line)
        except InputError:
            marked = _BETWEEN_LOCANTS.sub("\0", line)
            lines += (part.strip().replace("\0", ",") for part in re.split(r"[,;\t]| and ", marked))
    return "\n".join(line for line in lines if line.strip() and line.strip().casefold() not in ("tag", "tags"))


class Accuracy(Linked, frozen=True):
    PARTS = {
        "view": one_of(ACCURACY_VIEWS),
        "quantity": one_of(QUANTITIES),
        "form": one_of(MEASURED_FORMS),
        "group": one_of(GROUPS),
        "model": TEXT,
    }

    view: str = "answer"
    quantity: str = "tm_c"
    form: str = "all"
    group: str = "all"
    model: str = BEST


class Method(Linked, frozen=True):
    PARTS = {"tab": one_of(METHOD_TABS), "model": TEXT}

    tab: str = METHOD_TABS[0]
    model: str = "tpc-a"


BATCH, EXPLORE = linked("Batch", Batch), linked("Explore", Explore)
ACCURACY, METHOD = linked("Accuracy", Accuracy), linked("Method", Method)

"""An interesterification as the user has entered it. The values of three pages have these fields."""

from typing import Any, Protocol

from tpc_core.fats.definition import METHODS, Reaction, reaction_of
from tpc_core.ui.state.links import SWITCH, Part, one_of
from tpc_core.ui.typed import PERCENT, as_text

CONVERSION = "Conversion (%)"
LINK_PARTS = {
    "interesterify": SWITCH,
    "method": one_of(METHODS),
    "conversion": Part(lambda text: as_text(PERCENT.need(text, "cannot be used"))),
}


class Reacting(Protocol):
    @property
    def interesterify(self) -> bool | None: ...
    @property
    def method(self) -> str | None: ...
    @property
    def conversion(self) -> str | None: ...


def entered_reaction(value: Reacting) -> Reaction | None:
    return reaction_of(value.method, PERCENT.need(value.conversion or "", CONVERSION)) if value.interesterify else None


def reaction_fields(reaction: Reaction | None) -> dict[str, Any]:
    shown = reaction or Reaction()
    return {"interesterify": bool(reaction), "method": shown.method, "conversion": as_text(shown.conversion)}

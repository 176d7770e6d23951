"""The choices that follow a user from page to page."""

from collections.abc import Mapping

from tpc_core.api.defaults import DEFAULT_PAIRS
from tpc_core.chemistry.notation import ALPHABET_CLUES
from tpc_core.models.wesdorp import PAIR_RULES
from tpc_core.ui.state.links import Linked, one_of
from tpc_core.ui.state.values import kept
from tpc_core.units import ENTHALPY_UNITS, TEMPERATURE_UNITS, Units

OPTIONS: dict[str, Mapping[str, str]] = {
    "temperature": {name: unit[0] for name, unit in TEMPERATURE_UNITS.items()},
    "enthalpy": ENTHALPY_UNITS,
    "pairs": {rule: rule for rule in PAIR_RULES},
    "letters": {"auto": "Automatic (warns if unclear)"}
    | {name: f"{name}: {clue}" for name, clue in ALPHABET_CLUES.items()},
}


class Settings(Linked, frozen=True):
    PARTS = {name: one_of(options) for name, options in OPTIONS.items()}

    temperature: str = "C"
    enthalpy: str = "kj_mol"
    pairs: str = DEFAULT_PAIRS
    letters: str = "auto"


SETTINGS = kept("settings", Settings)


def units() -> Units:
    return Units(SETTINGS.value.temperature, SETTINGS.value.enthalpy)


def letters() -> str | None:
    return None if SETTINGS.value.letters == "auto" else SETTINGS.value.letters

"""Numbers as a user types them into a field. A value keeps the text, so a slip stays on show until it is mended."""

from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np

from tpc_core.errors import InputError, quoted
from tpc_core.tables.numbers import is_two_faced, read_number
from tpc_core.ui.state.links import Part
from tpc_core.ui.state.values import Value
from tpc_core.units import COLDEST, HOTTEST, Units

Rows: TypeAlias = tuple[tuple[str, ...], ...]


class Range(NamedTuple):
    """The numbers that a field takes."""

    lowest: float
    highest: float
    is_whole: bool = False

    def read(self, text: str, what: str) -> float | None:
        """Return the number, with either decimal mark, or None for an empty field. `what` begins each message."""
        if not (text := text.strip()):
            return None
        if self is CELSIUS and (unit := next((unit for unit in "FK" if text.endswith(Units(unit).degrees)), "")):
            return Temperature(text.removesuffix(Units(unit).degrees), unit).celsius(what)
        number = None
        with suppress(InputError):
            number = read_number(text, "%$")
        if number is None:
            raise InputError(f"{what}: {quoted(text)} is not a number. Write it like 7.5 or 7,5.")
        if is_two_faced(text) and 1000 * number <= self.highest:
            small, large = as_text(number), as_text(round(1000 * number))
            raise InputError(f"{what}: {quoted(text)} has two meanings. Write {large} or {small}.")
        if not self.lowest <= number <= self.highest or (self.is_whole and number % 1):
            kind = "a whole number" if self.is_whole else "a number"
            raise InputError(f"{what}: give {kind} from {self.lowest:.10g} to {self.highest:.10g}, not {quoted(text)}.")
        return number + 0.0

    def need(self, text: str, what: str) -> float:
        if (number := self.read(text, what)) is None:
            raise InputError(f"{what}: the field is empty. Give a number.")
        return number

    def takes(self, text: str) -> bool:
        try:
            self.read(text, "")
        except InputError:
            return False
        return True


PERCENT, CELSIUS = Range(0, 100), Range(COLDEST, HOTTEST)


def as_text(number: float | None) -> str:
    """Return a text that is read back as exactly this number. 1.125 gets another 0, so that it cannot mean 1125."""
    text = "" if number is None else np.format_float_positional(number, trim="-")
    return f"{text}0" if is_two_faced(text) else text


class Temperature(Value, frozen=True):
    """It remembers the unit that it was typed in, so it stays the same temperature when the units change."""

    text: str = ""
    unit: str = "C"

    def celsius(self, what: str) -> float:
        units = Units(self.unit)
        typed = Range(*(round(units.from_celsius(end), 2) for end in CELSIUS[:2])).need(self.text, what)
        return round(float(units.to_celsius(typed)), 8)

    @property
    def is_valid(self) -> bool:
        with suppress(InputError):
            return self.celsius("") is not None
        return False

    def shown(self, unit: str) -> str:
        is_converted = unit != self.unit and self.is_valid
        return as_text(round(Units(unit).from_celsius(self.celsius("")), 4)) if is_converted else self.text


def shown_in(units: Units, text: str) -> str:
    """Return a grid's temperature as the user sees it. Its text ends in the unit that it was typed in, unless °C."""
    if text.endswith(units.degrees) or not text.strip() or not CELSIUS.takes(text):
        return text.removesuffix(f" {units.degrees}")
    is_as_typed = units.temperature == "C" and text[-1] not in "FK"
    return text if is_as_typed else as_text(round(units.from_celsius(CELSIUS.need(text, "")), 4))


def typed_in(units: Units, text: str) -> str:
    return f"{text} {units.degrees}" if text.strip() and units.temperature != "C" else text


def _in_celsius(text: str) -> Temperature:
    if not text.strip() or not CELSIUS.takes(text):
        raise InputError(f"is not a temperature from {COLDEST} to {HOTTEST} °C")
    return Temperature(text)


TEMPERATURE = Part(_in_celsius, lambda temperature: temperature.shown("C") if temperature.is_valid else "?")

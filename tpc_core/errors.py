"""The one exception that bad input raises."""

import re


class InputError(ValueError):
    """The input was refused. The message names the cause and the cure."""

    def __reduce__(self) -> tuple[object, ...]:
        """Let every subclass pass between processes, whatever its `__init__` takes."""
        return ValueError.__new__, (type(self), *self.args), vars(self)


def quoted(text: object, limit: int = 60) -> str:
    """Return a user's text, made short and printable for a message."""
    shown = str(text)
    if len(shown) > limit:
        shown = shown[:limit] + "…"
    return "“" + "".join(char if char.isprintable() else " " for char in shown) + "”"


def printable(text: object) -> str:
    """Return a text without the control characters that a terminal would obey."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", " ", str(text))


def require_choice(what: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"Unknown {what} {quoted(value)}. Choose from: {', '.join(choices)}.")


class TryAgainError(InputError):
    """Nothing is wrong with the input: the server could not do the work just now."""

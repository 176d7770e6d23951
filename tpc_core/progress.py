"""How long work reports to its caller, who may stop it by raising an exception."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[float], None]  # is told the share done, from 0 to 1


def quietly(share: float) -> None:
    """Do nothing. It is the progress report of a caller that wants none."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(start + share * (end - start))

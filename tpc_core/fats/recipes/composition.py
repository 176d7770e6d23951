"""Limits on what a blend is made of."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from tpc_core.models.window import Ends

Limits: TypeAlias = Mapping[str, Ends]  # by the keys of CONTENTS, in % by mass
_TRACE = 0.05  # % that is shown as 0.0, and so meets a limit of 0


class Content(NamedTuple):
    label: str
    key: str  # among a fat's indices


CONTENTS = {
    "saturated": Content("saturated acids", "saturated_percent"),
    "trans": Content("trans acids", "trans_percent"),
    "lauric": Content("lauric acid", "lauric_percent"),
    "symmetrical": Content("symmetrical TAGs", "SUS"),
}


class Limit(NamedTuple):
    """One side of one limit. It is kept where `side` × the content is at most `side` × `percent`."""

    name: str
    side: int  # 1 for a highest, and -1 for a lowest
    percent: float

    @property
    def bound(self) -> float:
        return self.side * self.percent or _TRACE

    def is_broken_by(self, indices: Mapping[str, float]) -> bool:
        return not self.side * indices[CONTENTS[self.name].key] <= self.bound + 1e-9

    def __str__(self) -> str:
        return f"{'at most' if self.side > 0 else 'at least'} {self.percent:g} % {CONTENTS[self.name].label}"


def sides_of(limits: Limits) -> Iterator[Limit]:
    for name, (lowest, highest) in limits.items():
        yield from [Limit(name, -1, lowest)] if lowest else []
        yield from [Limit(name, 1, highest)] if highest is not None and highest < 100 else []

"""How long work tells of its progress. Whoever watches it may stop the work by raising an exception."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

Item = TypeVar("Item")
_OF_THE_REST = 0.8  # how many passes a job makes is not known, so each takes this share of the bar that is left


@dataclass
class _Watch:
    show: Callable[[float], None]
    loops: list[tuple[int, int]] = field(default_factory=list)  # done and total, from the outermost loop inwards
    share: float = 0.0  # of this pass
    left: float = 1.0  # of the bar, when this pass began


_WATCH: ContextVar[_Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watched(show: Callable[[float], None]) -> Iterator[None]:
    """Give `show` the share that is done, from 0 to 1, of the work inside this block."""
    token = _WATCH.set(_Watch(show))
    try:
        yield
    finally:
        _WATCH.reset(token)


def report(share: float = 0.0) -> None:
    if watch := _WATCH.get():
        for done, total in reversed(watch.loops):
            share = (done + share) / total
        if share < watch.share / 2:
            watch.left, watch.share = watch.left * (1 - _OF_THE_REST * watch.share), 0.0
        watch.share = max(share, watch.share)
        watch.show(1 - watch.left * (1 - _OF_THE_REST * watch.share))


def tracked(items: Collection[Item]) -> Iterator[Item]:
    """Yield the items. What is reported during one of them counts within that item's share."""
    loops = watch.loops if (watch := _WATCH.get()) else []
    depth = len(loops)
    try:
        for done, item in enumerate(items):
            loops[depth:] = [(done, len(items))]
            report()
            yield item
    finally:
        del loops[depth:]

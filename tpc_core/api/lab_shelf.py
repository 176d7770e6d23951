"""A lab's own fats, for everyone on its server."""

import os
from functools import cache

from tpc_core.errors import InputError, quoted
from tpc_core.fats.built_in import iodine_values
from tpc_core.fats.definition import Definition, rebuilt
from tpc_core.fats.shelf_file import shelf_of
from tpc_core.processes import FATS_VARIABLE
from tpc_core.tables.reader import content_of

LAB = "lab: "  # before the name of a lab's fat, it makes that fat's id


def lab_shelf() -> list[Definition]:
    return _opened(path) if (path := os.environ.get(FATS_VARIABLE)) else []


@cache
def _opened(path: str) -> list[Definition]:
    try:
        shelf = shelf_of(content_of(path))
        iodine_values(shelf)  # so that a fat that cannot be made stops the start
    except InputError as error:
        raise InputError(f"The lab's shelf of fats, {quoted(path, 200)}, cannot be used. {error}") from None
    on_shelf = set(shelf)
    return rebuilt(shelf, lambda old, fat: fat.changed(id=LAB + fat.name if old in on_shelf else ""))

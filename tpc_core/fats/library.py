"""The built-in fats, and a user's."""

from functools import cache

from tpc_core.fats.composition import Fat
from tpc_core.fats.placement import fat_of
from tpc_core.paths import PARAMS
from tpc_core.progress import Progress, quietly
from tpc_core.tables.compositions import read_compositions
from tpc_core.tables.reader import Source


def read_fats(
    source: Source | None = None, basis: str | None = None, letters: str | None = None, progress: Progress = quietly
) -> dict[str, Fat]:
    """The fats of a table of TAGs or of fatty acids, by name; without a table, the built-in fats.

    Percentages are by mass, unless `basis` or the table says mole.
    """
    if source is None:
        return dict(built_in_fats())
    return {each.name: fat_of(each) for each in read_compositions(source, basis, letters, progress)}


@cache
def built_in_fats() -> dict[str, Fat]:
    from_tags_table = read_fats(PARAMS / "cocoa_butter_tags.csv", letters="common")
    return read_fats(PARAMS / "fat_compositions.csv") | from_tags_table

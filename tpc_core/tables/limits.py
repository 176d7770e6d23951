"""What a table may hold. Each limit is checked before the work that it bounds."""

from tpc_core.errors import InputError

MAX_BYTES = 50_000_000
MAX_WORKBOOK_BYTES = 14_000_000  # unpacked, without its pictures
MAX_ROWS = 200_000
MAX_COLUMNS = 500
MAX_CELLS = 5_000_000
MAX_FATS_READ = 10_000
MAX_FATS = 50  # that are worked out at once
MAX_TAGS = 500_000  # in all the fats of a composition
MAX_POINTS = 10_000  # in all the curves of a table, or in a target window
LOOK_AHEAD = 200  # rows in which a header is looked for, and by which a column is judged


def at_most(count: float, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"The table has more than {limit:,} {what}, which is the limit. Split it into smaller files.")

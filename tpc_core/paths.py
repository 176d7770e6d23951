"""Where the pages and the data files are: beside the package in a clone, inside it in a wheel."""

import csv
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parent
PARAMS = ROOT / "params"
VERSION = "1.2.0"  # of the program, as in pyproject.toml


def shipped_rows(name: str) -> list[dict[str, str]]:
    """Return the rows of one of our own CSV files in params/. Users' files go through `tables.reader`."""
    return list(csv.DictReader((PARAMS / name).read_text(encoding="utf-8").splitlines()))


@cache
def citations() -> dict[str, str]:
    rows = shipped_rows("sources.csv")
    return {row["source"]: f"{row['citation']} (read: {row['read_as']})" for row in rows}


def citation(source: str) -> str:
    """Return a source in words. A lab's table names its sources in its own words."""
    return citations().get(source, source)

"""The last release, for benchmarks that compare today's code with it."""

import csv
import subprocess
from contextlib import contextmanager
from pathlib import Path
from shutil import unpack_archive
from tempfile import TemporaryDirectory

RELEASE = "8b73974"


@contextmanager
def released_tree():
    """Its files, in a temporary folder. It needs a clone with its history."""
    with TemporaryDirectory() as folder:
        archive, tree = Path(folder).resolve() / "release.zip", Path(folder).resolve() / "release"
        subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=Path(__file__).parent.parent, check=True)
        unpack_archive(archive, tree)
        yield tree


def released_fats(tree):
    """The built-in fats in the release's tree, which both versions know."""
    with (tree / "params" / "fat_library.csv").open(encoding="utf-8") as file:
        return sorted(row["fat"] for row in csv.DictReader(file))

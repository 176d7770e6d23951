"""`tpc batch` at two sizes, and how soon it refuses what is past its limits."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.timing import TPC, whole_process
from tests.synthetic import tag_list
from tpc_core.tables.limits import MAX_BYTES, MAX_ROWS
from tpc_core.tables.writer import workbook_bytes


def save(path, rows):
    path.with_suffix(".csv").write_text(tag_list(rows))
    path.with_suffix(".xlsx").write_bytes(workbook_bytes(pd.read_csv(path.with_suffix(".csv"))))
    return path


with TemporaryDirectory() as name:
    folder = Path(name)
    small, large, excess = (save(folder / str(rows), rows) for rows in (5_000, 50_000, MAX_ROWS + 100))
    for suffix in (".csv", ".xlsx"):
        (short, _), (long, megabytes) = (
            whole_process(*TPC, "batch", path.with_suffix(suffix), "-o", folder / f"out{suffix}")
            for path in (small, large)
        )
        print(f"{suffix}: {short:.1f} s, then {long:.1f} s: {long / short:.1f} times, {megabytes:.0f} MB")
    (folder / "huge.csv").write_bytes(b"x" * (MAX_BYTES + 1))
    for path in (excess.with_suffix(".csv"), excess.with_suffix(".xlsx"), folder / "huge.csv"):
        print(f"{path.name} refused in {whole_process(*TPC, 'batch', path, exit_code=2)[0]:.1f} s")

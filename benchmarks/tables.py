"""Reading each kind of table at its usual size and at ten times that, and refusing it past a limit."""

import io
from functools import partial
from itertools import cycle, islice, product
from time import perf_counter

import xlsxwriter

from benchmarks.timing import medians
from tests.readers import read_compositions, read_curve, read_window
from tests.synthetic import GC_ACIDS
from tpc_core.chemistry.acids import PUBLISHED_ACIDS
from tpc_core.errors import InputError
from tpc_core.tables.batch.read import read_batch
from tpc_core.tables.limits import MAX_BYTES, MAX_COLUMNS, MAX_POINTS, MAX_ROWS, MAX_TAGS
from tpc_core.tables.measurements.read import read_measurements

TAGS = ["/".join(acid.label for acid in tag) for tag in product(PUBLISHED_ACIDS, repeat=3)]
ACIDS = GC_ACIDS.split()


def tags(count):
    return islice(cycle(TAGS), count)


def samples(count):
    return [f"lot {number}" for number in range(count)]


def tag_list(rows, columns=1):
    return [["TAG", *samples(columns)], *([tag, *["text"] * columns] for tag in tags(rows))]


def measurements(rows, columns=1):
    return [["TAG", "Form", "Tm (°C)", *samples(columns)], *([tag, "β", 40, *["text"] * columns] for tag in tags(rows))]


def composition(names, fats):
    names = list(names)
    return [["name", *samples(fats)], *([name, *[f"{100 / len(names):.4f}"] * fats] for name in names)]


def long_composition(fats, names=ACIDS):
    return [["Sample", "Name", "%"], *([fat, name, 4] for fat in samples(fats) for name in names)]


def curves(points, fats):
    return [
        ["T (°C)", *samples(fats)],
        *([f"{60 * n / points:.4f}", *[f"{90 - 90 * n / points:.2f}"] * fats] for n in range(points)),
    ]


def window(points):
    return [["T (°C)", "min", "max"], *([f"{60 * n / points:.4f}", 10, 20] for n in range(points))]


def across(rows):
    return list(zip(*rows, strict=True))


def as_csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def as_workbook(rows):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return output.getvalue()


# What grows, the reader, and the table at n times its usual size.
GROWING = [
    ("list, 600 TAGs", read_batch, lambda n: tag_list(600 * n)),
    ("list, 10 columns", read_batch, lambda n: tag_list(600, 10 * n)),
    ("list across, 40 TAGs", read_batch, lambda n: across(tag_list(40 * n))),
    ("measurements, 300 rows", read_measurements, lambda n: measurements(300 * n)),
    ("measurements, 10 columns", read_measurements, lambda n: measurements(300, 10 * n)),
    ("measurements across, 40 TAGs", read_measurements, lambda n: across(measurements(40 * n))),
    ("composition, 300 TAGs", read_compositions, lambda n: composition(tags(300 * n), 2)),
    ("composition, 5 fats", read_compositions, lambda n: composition(ACIDS, 5 * n)),
    ("composition across, 40 TAGs", read_compositions, lambda n: across(composition(tags(40 * n), 5))),
    ("composition across, 5 fats", read_compositions, lambda n: across(composition(ACIDS, 5 * n))),
    ("long composition, 5 fats", read_compositions, lambda n: long_composition(5 * n)),
    ("curves, 15 points", read_curve, lambda n: curves(15 * n, 5)),
    ("curves, 5 fats", read_curve, lambda n: curves(15, 5 * n)),
    ("curves across, 15 points", read_curve, lambda n: across(curves(15 * n, 5))),
    ("curves across, 5 fats", read_curve, lambda n: across(curves(15, 5 * n))),
    ("target, 10 points", read_window, lambda n: window(10 * n)),
    ("target across, 10 points", read_window, lambda n: across(window(10 * n))),
]
TOO_LARGE = [
    ("list, rows", read_batch, lambda: tag_list(MAX_ROWS + 1)),
    ("list, columns", read_batch, lambda: tag_list(200, MAX_COLUMNS)),
    ("list, cells", read_batch, lambda: tag_list(12_000, 450)),
    ("measurements, rows", read_measurements, lambda: measurements(MAX_ROWS + 1)),
    ("composition, 400 fats", read_compositions, lambda: composition(tags(1000), 400)),
    ("composition, TAGs in all", read_compositions, lambda: composition(tags(MAX_TAGS // 50 + 1), 50)),
    ("composition, rows", read_compositions, lambda: composition(tags(MAX_ROWS + 1), 1)),
    ("composition across, 10,000 fats", read_compositions, lambda: across(composition(ACIDS, 10_000))),
    ("composition across, 50,000 fats", read_compositions, lambda: across(composition(ACIDS, 50_000))),
    ("long composition, 7,000 fats", read_compositions, lambda: long_composition(7_000)),
    ("long composition, 51 fats of 300 TAGs", read_compositions, lambda: long_composition(51, TAGS[:300])),
    ("long composition, 51 fats of 3,900 TAGs", read_compositions, lambda: long_composition(51, TAGS[:3900])),
    ("curves, 400 fats", read_curve, lambda: curves(1000, 400)),
    ("curves, points", read_curve, lambda: curves(15 * MAX_POINTS, 1)),
    ("curves across, 50,000 fats", read_curve, lambda: across(curves(15, 50_000))),
    ("target, points", read_window, lambda: window(15 * MAX_POINTS)),
]


def seconds_to_refuse(read, content):
    started = perf_counter()
    try:
        read(content)
    except InputError as error:
        assert "the limit" in str(error), error
        return perf_counter() - started
    raise AssertionError("The table was not refused.")


if __name__ == "__main__":
    print("Ten times the size, as CSV and as a workbook")
    for name, read, make in GROWING:
        said = []
        for save in (as_csv, as_workbook):
            usual, large = medians(*(partial(read, save(make(n))) for n in (1, 10)), rounds=5)
            said.append(f"{1000 * usual:.0f} ms, then {large / usual:.1f} times")
        print(f"  {name}: {'; '.join(said)}")
    print("Refused past a limit, as CSV and as a workbook")
    for name, read, make in TOO_LARGE:
        times = [seconds_to_refuse(read, save(make())) for save in (as_csv, as_workbook)]
        print(f"  {name}: {times[0]:.2f} s; {times[1]:.2f} s")
    print(f"  bytes: {seconds_to_refuse(read_batch, b'x' * (MAX_BYTES + 1)):.2f} s")

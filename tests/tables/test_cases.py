"""One small table for each way that labs write theirs. Each must give the result of its clean twin."""

import csv
import io
import re
from pathlib import Path

import pytest

FOLDER = Path(__file__).with_name("cases")
CASES = list(csv.DictReader((FOLDER / "cases.csv").read_text("utf-8").splitlines()))
COMMANDS = {
    "list": ("batch --model tpc-b", ("tag", "polymorph", "tm_c")),
    "composition": ("fat --temperatures 10,20,30 --format csv", ("sfc_percent",)),
    "measurements": ("accuracy --model tpc-b --format csv --data", ("quantity", "polymorph", "group", "n", "rmse")),
    "curve": ("fat palm_oil --temperatures 20 --format csv --measured", ()),
    "target": ("formulate palm_stearin palm_oil canola_oil --format csv --target", ("fat", "percent")),
    "trials": (
        "fat palm_stearin palm_kernel_oil --blend 60,40 --interesterify --format csv --trials",
        ("sfc_percent",),
    ),
}
ANSWERS = {
    "acid-column-not-used.csv": ["--means", "Olic=oleic", "--means", "Linolic=linoleic"],
    "class-total-across.csv": ["--means", "Monounsaturated=oleic", "--means", "Polyunsaturated=linoleic"],
    "letters-of-other-acids.csv": ["--letters", "common"],
    "thousands-in-peak-areas.csv": ["--decimal", "point"],
}


def result(tpc, kind, file, *flags):
    command, columns = COMMANDS[kind]
    code, out, err = tpc(*command.split(), file, *flags)
    assert code == 0, err
    cells = [row[column] for row in csv.DictReader(io.StringIO(out)) for column in columns]
    cells = cells if columns else re.findall(r"off the measured curve by ([\d.]+)", err)
    return [float(cell) if re.fullmatch(r"-?[\d.]+", cell) else cell for cell in cells]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_table_is_read_like_its_clean_twin_or_asked_about(tpc, case):
    file, flags = FOLDER / case["file"], ANSWERS.get(case["file"], [])
    same, _, words = case["expect"].partition("says ")
    if flags or not same:
        code, _, err = tpc(*COMMANDS[case["table"]][0].split(), file)
        assert code == 2 and re.search(words, err) and " ".join(flags[:2]).replace("Olic=oleic", "Olic") in err
    if same:
        clean = result(tpc, case["table"], FOLDER / f"{file.stem}.clean.csv")
        # With common letters the small peak of GOO is left out.
        tolerance = 0.5 if "--letters" in flags else 0.06
        assert clean and result(tpc, case["table"], file, *flags) == pytest.approx(clean, abs=tolerance)

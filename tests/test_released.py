"""What has been released stays: names, arguments, columns and flags. Add to the file at a release, and never cut it."""

import inspect
import json
import re
import tomllib

import pytest

import tpc_core
from tpc_core import accuracy, fit, formulate, predict, read_fats, solid_fat_content
from tpc_core.cli.arguments import parser
from tpc_core.paths import PARAMS, ROOT, VERSION

RELEASED = json.loads((ROOT / "tests/data/released_interface.json").read_bytes())


@pytest.mark.parametrize(("name", "arguments"), RELEASED["arguments"].items())
def test_arguments_keep_their_names_and_places(name, arguments):
    now = inspect.signature(getattr(tpc_core, name)).parameters
    by_place = [each for each in now if now[each].kind is inspect.Parameter.POSITIONAL_OR_KEYWORD]
    assert set(arguments.split()) <= set(now) and by_place == arguments.split()[: len(by_place)]


def test_no_name_or_column_is_lost():
    fats, fitted = read_fats(), fit("wesdorp", PARAMS / "measurements.csv")
    lard = fats["lard"]
    now = {
        "names": tpc_core.__all__,
        "fats": fats,
        "fat": dir(lard),
        "predict": predict("POP", ["best", "configurational"]),
        "accuracy": accuracy("best"),
        "sfc": solid_fat_content(lard, temperatures=[20]),
        "composition": lard.composition(),
        "indices": lard.indices(),
        "recipes": formulate([lard], b"temperature_c,sfc_min,sfc_max\n20,5,50"),
    } | {f"fit.{table}": getattr(fitted, table) for table in ("scores", "parameters", "points")}
    lost = {what: set(names.split()) - set(now[what]) for what, names in RELEASED["names"].items()}
    assert {what: names for what, names in lost.items() if names} == {}


@pytest.mark.parametrize(("command", "flags"), RELEASED["flags"].items())
def test_every_flag_stays_and_stays_listed(command, flags, capsys):
    with pytest.raises(SystemExit):
        parser().parse_args([command, "--help"])
    assert set(flags.split()) <= set(re.findall(r"(?<![\w-])-[\w-]+", capsys.readouterr().out))


def test_downloads_record_the_packages_version():
    assert tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"] == VERSION

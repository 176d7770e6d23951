import os

import pytest
from hypothesis import settings

from tpc_core.api.hosting import FATS_VARIABLE, LAB_VARIABLE, WARM_UP_VARIABLE, WORKERS_VARIABLE
from tpc_core.cli import main

# Only test_recorded_figures.py may see this table, since it would change the others' results.
if LAB_VARIABLE in os.environ:
    os.environ["TPC_ORIGINAL_TABLE"] = os.environ.pop(LAB_VARIABLE)
os.environ.pop(FATS_VARIABLE, None)
# Several test processes share the machine, and each starts its own workers and servers.
os.environ |= {WORKERS_VARIABLE: "1", WARM_UP_VARIABLE: "0", "OPENBLAS_NUM_THREADS": "1"}
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or else each of them would compile the package again

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=200)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="also run the tests that are marked slow")


def pytest_collection_modifyitems(config, items):
    """A test in a browser is slow unless it is marked quick. A test that is asked for by its name always runs."""

    def is_slow(item):
        in_browser = item.path.parent.name == "browser" and not item.get_closest_marker("quick")
        return in_browser or item.get_closest_marker("slow")

    if not config.option.all and not config.option.keyword and not any("::" in each for each in config.args):
        config.hook.pytest_deselected(items=list(filter(is_slow, items)))
        items[:] = [item for item in items if not is_slow(item)]


@pytest.fixture
def lab_table(tmp_path, monkeypatch):
    """Makes a text the table of the lab."""

    def use(text):
        (path := tmp_path / "lab.csv").write_text(text, encoding="utf-8")
        monkeypatch.setenv(LAB_VARIABLE, str(path))
        return path

    return use


@pytest.fixture
def tpc(capsys):
    """Runs the command; gives its exit code, standard output and standard error."""

    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run

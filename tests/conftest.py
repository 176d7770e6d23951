import os

import pytest
from hypothesis import settings

from tpc_core.cli import main
from tpc_core.library.measurements import measurements_on_file
from tpc_core.models.provenance import fingerprint, fitted_on
from tpc_core.models.registry import get_model
from tpc_core.processes import LAB_VARIABLE, WARM_UP_VARIABLE, WORKERS_VARIABLE

# Only the tests that ask for it may see the table, since it would change the others' results.
ORIGINAL_TABLE = os.environ.pop(LAB_VARIABLE, "")
# Several test processes share the machine, and each starts its own workers and servers.
os.environ |= {WORKERS_VARIABLE: "1", WARM_UP_VARIABLE: "0", "OPENBLAS_NUM_THREADS": "1"}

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
def with_original_table(monkeypatch):
    """The shipped measurements and the original calculator's, which we may not ship."""
    if not ORIGINAL_TABLE:
        pytest.skip(f"This test needs the original calculator's table. Set {LAB_VARIABLE}: see docs/hosting.md.")
    monkeypatch.setenv(LAB_VARIABLE, ORIGINAL_TABLE)
    return measurements_on_file()


@pytest.fixture
def with_calibration_table(with_original_table):
    """Of those, the TAGs that the shipped parameters were fitted on."""
    known = fitted_on(get_model("best").parameters)
    measurements = with_original_table.only(lambda tag: fingerprint(tag) in known)
    if len(measurements.tags) < len(known):
        pytest.skip(f"The table in {LAB_VARIABLE} lacks some of the TAGs that the shipped parameters were fitted on.")
    return measurements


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

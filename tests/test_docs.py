import doctest
import inspect
import re
import shlex
import shutil

import pytest

import tpc_core
from tpc_core.fitting.recorded import recorded_errors
from tpc_core.library.fats import shipped_mixing
from tpc_core.models.flags import FLAGS
from tpc_core.paths import PARAMS, ROOT

REFERENCE = ROOT / "docs/reference.md"


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(PARAMS, tmp_path / "params")
    monkeypatch.chdir(tmp_path)


def test_the_python_examples(clone):
    outcome = doctest.testfile(str(REFERENCE), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 10 and not outcome.failed


@pytest.mark.parametrize("name", [name for name in tpc_core.__all__ if name != "InputError"])
def test_a_public_function_explains_each_argument_and_its_example_runs(clone, name):
    function = getattr(tpc_core, name)
    text = inspect.getdoc(function)
    assert [part for part in ("Parameters", "Returns", "Examples") if f"{part}\n---" not in text] == []
    explained = re.findall(r"\w+", " ".join(re.findall(r"(?m)^(?:.*(?= : )|\*\*\w+)", text)))
    assert [argument for argument in inspect.signature(function).parameters if argument not in explained] == []
    public = {each: getattr(tpc_core, each) for each in tpc_core.__all__}
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, public, name, None, None))
    assert outcome.attempted and not outcome.failed


def test_the_command_examples(clone, tpc):
    commands = re.findall(r"(?m)^tpc (.+)$", REFERENCE.read_text("utf-8"))
    assert [tpc(*shlex.split(command))[0] for command in commands] == [0] * 11


def test_the_errors_in_the_docs_are_the_recorded_ones():
    text = (ROOT / "docs/accuracy.md").read_text("utf-8")
    rmse = recorded_errors().query("quantity == 'tm_c' and group == 'all'")
    for (model, pairs), rows in rmse.groupby(["model", "pairs"]):
        name = f"`{model}`, as in 2017" if pairs == "published" else f"`{model}`"
        assert " | ".join([name, *rows["rmse"].map("{:.1f}".format)]) in text


def test_the_fats_page_of_the_manual_has_every_fat_and_the_recorded_errors():
    text, mixing = (ROOT / "docs/fats.md").read_text("utf-8"), shipped_mixing()
    assert [name for name in tpc_core.read_fats() if f"`{name}`" not in text] == []
    assert [error for error in mixing["record"]["errors"].values() if f"| {error}" not in text] == []
    assert f"**{mixing['record']['mean_error']}**" in text


def test_the_reference_lists_every_flag():
    assert [flag for flag in FLAGS if f"| `{flag}` |" not in REFERENCE.read_text("utf-8")] == []


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []

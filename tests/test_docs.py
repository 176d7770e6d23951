import doctest
import re
import shlex
import shutil

import pytest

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


def test_the_command_examples(clone, tpc):
    commands = re.findall(r"(?m)^tpc (.+)$", REFERENCE.read_text("utf-8"))
    assert [tpc(*shlex.split(command))[0] for command in commands] == [0] * 8


def test_the_reference_lists_every_flag():
    assert [flag for flag in FLAGS if f"| `{flag}` |" not in REFERENCE.read_text("utf-8")] == []


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []

import ast
import re
import tomllib
from graphlib import TopologicalSorter

import pytest
from packaging.requirements import Requirement

from tpc_core.paths import ROOT

LAYERS = {"chemistry": 1, "models": 2, "library": 3, "fats": 4, "tables": 4, "fitting": 5, "plots": 5, "api": 6}
LAYERS |= {"cli": 7, "ui": 7}
PACKAGE = ROOT / "tpc_core"


def imports_of(sources):
    imported = set()
    for source in sources:
        for node in ast.walk(ast.parse(source.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", None)
                imported |= {f"{module}.{alias.name}" if module else alias.name for alias in node.names}
    return imported


def test_every_package_has_a_layer():
    assert {source.parent.name for source in PACKAGE.glob("*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("package", LAYERS)
def test_imports_run_one_way_and_only_ui_knows_streamlit(package):
    imported = imports_of((PACKAGE / package).rglob("*.py"))
    ours = {name.split(".")[1] for name in imported if name.startswith("tpc_core.")} - {package}
    assert [name for name in ours if LAYERS.get(name, 0) >= LAYERS[package]] == []
    assert any(name.startswith("streamlit") for name in imported) == (package == "ui")


def test_fitting_reads_no_tables():
    assert [name for name in imports_of((PACKAGE / "fitting").rglob("*.py")) if "tpc_core.tables" in name] == []


@pytest.mark.parametrize("pins", ["requirements.txt", "requirements-dev.txt"])
def test_every_declared_dependency_is_pinned(pins):
    pinned = dict(re.findall(r"(?m)^([\w-]+)==(\S+)", (ROOT / pins).read_text()))
    for declared in map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]):
        assert pinned[declared.name] in declared.specifier


def test_one_module_knows_the_sessions_state():
    sources = [ROOT / "app.py", *(ROOT / "pages").glob("*.py"), *(PACKAGE / "ui").rglob("*.py")]
    knowing = [source.name for source in sources if "st.session_state" in source.read_text("utf-8")]
    assert knowing == ["session.py"]


def test_no_page_has_a_field_that_drops_a_decimal_comma():
    sources = [ROOT / "app.py", *(ROOT / "pages").glob("*.py"), *(PACKAGE / "ui").rglob("*.py")]
    assert [source for source in sources if re.search("number_input|data_editor", source.read_text("utf-8"))] == []


def test_no_modules_import_each_other_in_a_circle():
    sources = {".".join(each.relative_to(ROOT).with_suffix("").parts): each for each in PACKAGE.rglob("*.py")}
    imported = {name: imports_of([source]) for name, source in sources.items()}
    needs = {name: {*each, *(one.rpartition(".")[0] for one in each)} & set(sources) for name, each in imported.items()}
    assert set(TopologicalSorter(needs).static_order()) == set(sources)

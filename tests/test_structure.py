import ast
import re
import tomllib

import pytest
from packaging.requirements import Requirement

from tpc_core.paths import ROOT

LAYERS = {"chemistry": 1, "models": 2, "tables": 3, "fitting": 4, "fats": 4, "plots": 5, "cli": 6, "ui": 6}


@pytest.mark.parametrize("package", LAYERS)
def test_imports_run_one_way_and_only_ui_knows_streamlit(package):
    imported = set()
    for source in (ROOT / "tpc_core" / package).glob("*.py"):
        for node in ast.walk(ast.parse(source.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported |= {getattr(node, "module", None) or alias.name for alias in node.names}
    ours = {name.split(".")[1] for name in imported if name.startswith("tpc_core.")} - {package}
    assert all(LAYERS.get(name, 0) < LAYERS[package] for name in ours)
    assert any(name.startswith("streamlit") for name in imported) == (package == "ui")


@pytest.mark.parametrize("pins", ["requirements.txt", "requirements-dev.txt"])
def test_every_declared_dependency_is_pinned(pins):
    pinned = dict(re.findall(r"(?m)^([\w-]+)==(\S+)", (ROOT / pins).read_text()))
    for declared in map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]):
        assert pinned[declared.name] in declared.specifier

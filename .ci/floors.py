"""Prints requirements for the lowest versions that pyproject.toml allows, or with `newest` for the newest."""

import re
import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parent.parent

declared = list(map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]))
tools = (ROOT / "requirements-dev.txt").read_text()
print(*re.findall(r"(?m)^(?:python-calamine|pytest|pytest-xdist|hypothesis)==.*", tools), sep="\n")
if "newest" in sys.argv:
    print(*declared, sep="\n")
else:
    floors = {each.name: bound.version for each in declared for bound in each.specifier if bound.operator == ">="}
    print(*(f"{name}=={version}" for name, version in floors.items()), sep="\n")
    pins = re.findall(r"(?m)^\w.*==.*", (ROOT / "requirements.txt").read_text())  # for what they need in turn
    print(*(pin for pin in pins if Requirement(pin).name not in floors), sep="\n")

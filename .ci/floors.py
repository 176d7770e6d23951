"""Prints requirements that hold each dependency at the lowest version that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parent.parent

floors = {}
for declared in map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]):
    (floors[declared.name],) = [bound.version for bound in declared.specifier if bound.operator == ">="]
    print(f"{declared.name}=={floors[declared.name]}")

# What they need in turn, and the test tools, stay at their pins.
pins = re.findall(r"(?m)^\w.*==.*", (ROOT / "requirements.txt").read_text())
pins += re.findall(
    r"(?m)^(?:python-calamine|psutil|pytest|pytest-xdist|hypothesis)==.*", (ROOT / "requirements-dev.txt").read_text()
)
print(*(pin for pin in pins if Requirement(pin).name not in floors), sep="\n")

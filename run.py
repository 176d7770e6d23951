"""Starts the app, or runs the tests, in an environment of its own.

python3 run.py [--host H] [--port P] [--base-path P] [--workers N] [--fats FILE]
python3 run.py test [--all] [pytest arguments]
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
# A file's tests stay together, as they share its servers. A later "-n 0" runs all in one process.
PYTEST = ["pytest", "--numprocesses=logical", "--maxprocesses=8", "--dist=loadfile"]


def install(requirements: str) -> None:
    """Once, and again whenever the pins change."""
    pins, stamp = (ROOT / requirements).read_bytes(), ENVIRONMENT / f"installed-{requirements}"
    if Path(PYTHON).exists() and stamp.exists() and stamp.read_bytes() == pins:
        return
    print(f"Installing {requirements} into {ENVIRONMENT}. This takes a minute or two, once.", flush=True)
    if not Path(PYTHON).exists() or not any(ENVIRONMENT.glob("installed-*")):
        try:
            venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
        except subprocess.CalledProcessError:
            sys.exit("Python could not make an environment. On Debian or Ubuntu, install python3-venv first.")
    if subprocess.call([PYTHON, "-m", "pip", "install", "--quiet", "--requirement", str(ROOT / requirements)]):
        sys.exit("The installation failed; pip's message is above. Check the network, then run this again.")
    stamp.write_bytes(pins)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"This needs Python 3.11 or newer, and {sys.executable} is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["test"]
    install("requirements-dev.txt" if testing else "requirements.txt")
    command = [PYTHON, "-m", *([*PYTEST, *arguments[1:]] if testing else ["tpc_core.cli", "serve", *arguments])]
    os.chdir(ROOT)
    if os.name == "nt":
        return subprocess.call(command)
    os.execv(PYTHON, command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""Starts the app, or runs the tests, in an environment of its own.

python3 run.py [--host H] [--port P] [--base-path P] [--workers N] [--fats FILE]
python3 run.py test [--all] [pytest arguments]
python3 run.py where    prints the folder of that environment
"""

import os
import shutil
import subprocess
import sys
import venv
from itertools import count
from pathlib import Path

ROOT = Path(__file__).resolve().parent
# A file's tests stay together, as they share its servers, and the slow ones in browsers start first.
# A later "-n 0" runs all in one process.
PYTEST = ["pytest", "--numprocesses=logical", "--maxprocesses=8", "--dist=loadfile", "--no-loadscope-reorder"]


def environment() -> Path:
    """Return the first of .venv, .venv-2 and so on that is free, or that we made and that still works.

    So nothing is ever deleted: not a user's own environment, and not one of ours whose Python has changed.
    """
    folders = (ROOT / (".venv" if number == 1 else f".venv-{number}") for number in count(1))
    return next(
        each for each in folders if not os.path.lexists(each) or (any(each.glob("installed-*")) and works(each))
    )


def python_in(folder: Path) -> str:
    return str(folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def works(folder: Path) -> bool:
    """Return whether its Python starts and finds its packages, which it does not after an upgrade of the system's."""
    try:
        return not subprocess.call([python_in(folder), "-I", "-c", "import pip"], stderr=subprocess.DEVNULL)
    except OSError:
        return False


def install(folder: Path, requirements: str) -> None:
    """Install the pinned packages once, and again whenever the pins change."""
    pins, stamp = (ROOT / requirements).read_bytes(), folder / f"installed-{requirements}"
    if stamp.exists() and stamp.read_bytes() == pins:
        return
    print(f"Installing {requirements} into {folder}. This takes a minute or two, once.", flush=True)
    if not folder.exists():
        try:
            venv.create(folder, with_pip=True, symlinks=os.name != "nt")
        except (subprocess.CalledProcessError, OSError, SystemExit, KeyboardInterrupt):  # Debian's venv exits
            shutil.rmtree(folder, ignore_errors=True)  # it was made just now
            sys.exit("Python could not make an environment. On Debian or Ubuntu, install python3-venv first.")
    stamp.write_bytes(b"")  # from now on it is known as ours
    if subprocess.call([python_in(folder), "-m", "pip", "install", "--quiet", "-r", str(ROOT / requirements)]):
        sys.exit(
            "The installation failed, and pip's message above has the cause. It may be the network, a Python that is "
            "too new for one of the packages, or on Windows a folder whose path is too long."
        )
    stamp.write_bytes(pins)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"This needs Python 3.11 or newer, and {sys.executable} is {sys.version.split()[0]}.")
    folder, testing = environment(), arguments[:1] == ["test"]
    if arguments == ["where"]:
        print(folder)
        return 0
    install(folder, "requirements-dev.txt" if testing else "requirements.txt")
    module = [*PYTEST, *arguments[1:]] if testing else ["tpc_core.cli", "serve", *arguments]
    command = [python_in(folder), "-P", "-m", *module]  # the current folder may hold a user's own numpy.py
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    if testing:  # a server stays where it is, so that a user's file is sought there
        os.chdir(ROOT)
    if os.name == "nt":
        return subprocess.call(command)
    os.execv(command[0], command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)

import os
import shutil
import socket
import subprocess
import sys
from argparse import Namespace
from errno import EADDRINUSE
from pathlib import Path
from tempfile import TemporaryDirectory

from tpc_core.api.hosting import (
    FATS_VARIABLE,
    HOSTS_VARIABLE,
    LAB_VARIABLE,
    WORKERS_VARIABLE,
    python_variables,
    worker_count,
)
from tpc_core.errors import InputError
from tpc_core.paths import ROOT
from tpc_core.text import counted

USUAL_PORT = 8501
_SERVER = [sys.executable, "-m", "tpc_core.ui.server", "run"]


def run(arguments: Namespace) -> int:
    """Start the server.

    Streamlit reads our settings from .streamlit/config.toml beside the app; these flags override them.
    """
    if arguments.port is not None and not 0 < arguments.port < 65536:
        raise InputError(f"A port is a number from 1 to 65535, not {arguments.port}.")
    if arguments.workers is not None:
        os.environ[WORKERS_VARIABLE] = str(arguments.workers)
    if WORKERS_VARIABLE in os.environ:
        worker_count()  # a bad number stops the start
    if arguments.measurements:
        os.environ[LAB_VARIABLE] = str(Path(arguments.measurements).absolute())
    if arguments.fats:
        os.environ[FATS_VARIABLE] = str(Path(arguments.fats).absolute())
    # A bad file stops the start, with its cause. The readers are imported late, as they would delay every other start.
    if os.environ.get(LAB_VARIABLE):
        _read_lab_table()
    if os.environ.get(FATS_VARIABLE):
        _read_lab_shelf()
    port = arguments.port or os.environ.get("STREAMLIT_SERVER_PORT") or USUAL_PORT
    host = arguments.host or os.environ.get("STREAMLIT_SERVER_ADDRESS") or "localhost"
    name = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    for address in {host, *(("127.0.0.1", "::1") if name == "localhost" else ())}:  # a browser may take either
        _check_free(address, str(port))
    options = {"address": host, "port": port, "baseUrlPath": arguments.base_path}
    flags = [f"--server.{option}={value}" for option, value in options.items() if value is not None]
    flags.append("--server.allowedHosts=*")  # ours is the check that explains itself
    flags.append(f"--browser.serverAddress={name}")
    base_path = (
        os.environ.get("STREAMLIT_SERVER_BASE_URL_PATH", "") if arguments.base_path is None else arguments.base_path
    )
    if arguments.allowed_host:
        os.environ[HOSTS_VARIABLE] = ",".join(arguments.allowed_host)
    print(f"Open http://{name}:{port}/{base_path.strip('/')} in a browser. Ctrl+C stops the server.", flush=True)
    environment = os.environ | python_variables()
    if os.name == "nt":
        return _serve_a_copy(flags, environment)
    os.execve(sys.executable, [*_SERVER, str(ROOT / "app.py"), *flags], environment)


def _serve_a_copy(flags: list[str], environment: dict[str, str]) -> int:
    """Return the exit code of a server whose pages are on this computer. Streamlit refuses a Windows network drive."""
    with TemporaryDirectory() as folder:
        for part in ("pages", ".streamlit"):
            shutil.copytree(ROOT / part, Path(folder, part))
        return subprocess.call([*_SERVER, shutil.copy(ROOT / "app.py", folder), *flags], env=environment)


def _check_free(host: str, port: str) -> None:
    try:
        socket.create_server((host, int(port)), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, ValueError, OverflowError) as error:
        if getattr(error, "errno", None) == EADDRINUSE:  # Streamlit tells of any other fault
            raise InputError(
                f"Port {port} is in use. If this app is running already, open it there. If not, stop the other "
                "program, or choose another port with --port. A browser keeps its fats for each port apart, so on "
                "another port My fats starts empty."
            ) from None


def _read_lab_table() -> None:
    from tpc_core.api.lab import about_measurements_on_file, measurements_on_file
    from tpc_core.cli.output import say

    say(*measurements_on_file().notes, about_measurements_on_file())


def _read_lab_shelf() -> None:
    from tpc_core.api.lab import lab_shelf
    from tpc_core.cli.output import say

    say(f"The lab's shelf has {counted(len(lab_shelf()), 'fat')}.")

import os
import shutil
import signal
import socket
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from tests.harness import NEVER, free_port
from tests.synthetic import tag_list
from tpc_core.paths import ROOT


def test_run_py_passes_over_a_users_environment_and_one_whose_python_has_changed(tmp_path):
    def where():
        return Path(subprocess.check_output([sys.executable, tmp_path / "run.py", "where"], text=True).strip()).name

    shutil.copy(ROOT / "run.py", tmp_path)
    assert where() == ".venv"
    venv.create(tmp_path / ".venv", symlinks=sys.platform != "win32")
    (packages,) = (tmp_path / ".venv").glob("[Ll]ib/**/site-packages")
    (packages / "pip.py").touch()
    assert where() == ".venv-2"
    (tmp_path / ".venv/installed-requirements.txt").touch()
    assert where() == ".venv"
    packages.rename(packages.with_name("of another Python"))
    assert where() == ".venv-2"


def test_a_busy_port_stops_the_start_and_says_what_to_do(tpc):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        code, _, err = tpc("serve", "--host", "127.0.0.1", "--port", port := busy.getsockname()[1])
    assert code == 2 and f"Port {port} is in use" in err and "--port" in err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="It needs a device that is always full.")
def test_a_full_disk_gives_a_message():
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "tpc_core.cli", "calc", "POP"]
        ended = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, cwd=ROOT, check=False)
    assert ended.returncode == 2 and "could not be written" in ended.stderr and "Error" not in ended.stderr


def test_a_closed_pipe_is_no_fault(tmp_path):
    (path := tmp_path / "list.csv").write_text(tag_list(1000))
    command = [sys.executable, "-m", "tpc_core.cli", "batch", path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, cwd=ROOT) as process:
        assert process.stdout.readline().startswith("row,")
        process.stdout.close()
        assert "Error" not in process.stderr.read() and process.wait() == 0


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="It needs a device that is always full.")
def test_a_file_on_a_full_disk_says_what_to_do(tpc):
    code, _, err = tpc("fat", "lard", "--temperatures", "20", "--save", "/dev/full")
    assert code == 2 and "Free some space" in err


CTRL_C = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)  # a test that runs in the background inherits none
sys.addaudithook(lambda event, about: event == "import" and about[0] == {!r} and signal.raise_signal(signal.SIGINT))
"""


@pytest.mark.skipif(os.name == "nt", reason="There the server is a child process.")
@pytest.mark.parametrize(
    ("command", "module", "code"), [("calc POP", "pandas", 130), ("serve --port {}", "streamlit", -signal.SIGINT)]
)
def test_ctrl_c_during_the_start_is_quiet(tmp_path, command, module, code):
    (tmp_path / "sitecustomize.py").write_text(CTRL_C.format(module))
    command = [sys.executable, "-m", "tpc_core.cli", *command.format(free_port()).split()]
    variables = os.environ | {"PYTHONPATH": str(tmp_path)}
    ended = subprocess.run(command, env=variables, cwd=ROOT, capture_output=True, text=True, timeout=NEVER, check=False)
    assert (ended.returncode, ended.stderr) == (code, "")

import os
import runpy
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


def test_a_listener_on_the_other_loopback_address_makes_the_port_busy(tpc):
    try:
        busy = socket.create_server(("::1", 0), family=socket.AF_INET6)
    except OSError:
        pytest.skip("This machine has no IPv6.")
    with busy:
        assert "is in use" in tpc("serve", "--port", busy.getsockname()[1])[2]


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="It needs a shell that can close a stream.")
@pytest.mark.parametrize("closed", [">&-", "2>&-", "<&-"])
def test_a_closed_stream_is_no_fault(closed):
    command = ["sh", "-c", f'"$0" -m tpc_core.cli calc POP {closed}', sys.executable]
    ended = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=False)
    assert ended.returncode == 0 and "Traceback" not in ended.stderr


@pytest.mark.parametrize("command", ["fat lard --save {}.json", "batch list.csv -o {}.csv", "fit wesdorp -o {}.json"])
def test_a_name_that_is_too_long_gives_a_message(tpc, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    Path("list.csv").write_text("TAG\nPOP")
    code, _, err = tpc(*command.format("x" * 300).split())
    assert code == 2 and "Cannot write" in err


def test_escape_codes_in_a_name_do_not_reach_the_terminal(tpc):
    code, out, err = tpc("fat", "lard", "--name", "a\x1b[2Jb\x9b", "--temperatures", "20")
    assert code == 0 and "[2Jb" in out and not {"\x1b", "\x9b"} & set(out + err)


def test_run_py_leaves_no_folder_when_python_cannot_make_an_environment(tmp_path, monkeypatch):
    def as_on_debian(folder, **options):
        folder.mkdir()
        sys.exit(1)

    monkeypatch.setattr(venv, "create", as_on_debian)
    with pytest.raises(SystemExit, match="python3-venv"):
        runpy.run_path(ROOT / "run.py")["install"](tmp_path / ".venv", "requirements.txt")
    assert not list(tmp_path.iterdir())

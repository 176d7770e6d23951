"""Runs the nginx block of docs/hosting.md, on free loopback ports."""

import re
import shutil
import tempfile
from pathlib import Path
from urllib.error import HTTPError

import pytest
from playwright.sync_api import expect

from tests import harness
from tests.synthetic import tag_list
from tpc_core.paths import ROOT

LOGIN = {"username": "student", "password": "for-this-test"}


@pytest.fixture(scope="module")
def proxy(browser, installed):
    harness.needs(shutil.which("nginx"), "nginx")
    recipe = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/hosting.md").read_text("utf-8"), re.DOTALL)[1]
    with harness.serving([installed[1]], "/tpc", cwd=installed[0]) as (url, _), tempfile.TemporaryDirectory() as name:
        folder, address = Path(name), f"127.0.0.1:{harness.free_port()}"
        folder.chmod(0o755)  # nginx's workers may be another user
        (folder / "tpc.htpasswd").write_text("{username}:{{PLAIN}}{password}".format(**LOGIN))
        recipe = recipe.replace("127.0.0.1:8501", url.split("/")[2]).replace("listen 80", f"listen {address}")
        recipe = recipe.replace("/etc/nginx", name)
        scratch = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (folder / "nginx.conf").write_text(
            f"daemon off; pid pid; events {{}} http {{ access_log off; {scratch} {recipe} }}"
        )
        command = ["nginx", "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
        with harness.running(command, f"http://{address}/tpc/_stcore/health"):
            yield f"http://{address}/tpc"


def test_only_the_health_check_needs_no_login(proxy):
    assert harness.fetch(f"{proxy}/_stcore/health").read() == b"ok"
    for path in ("", "/Batch", "/_stcore/stream"):
        with pytest.raises(HTTPError, match="401"):
            harness.fetch(proxy + path)


def test_deep_links_uploads_and_downloads(proxy, visit):
    expect(visit(f"{proxy}/?tag=SOS", http_credentials=LOGIN).locator(".big").first).to_have_text("44.7 °C")
    page = visit(f"{proxy}/Batch", http_credentials=LOGIN)
    harness.upload(page, "list.csv", tag_list(300).replace("lot", "x" * 5000).encode())  # over nginx's default 1 MB
    expect(page.get_by_text("Results for 300 rows")).to_be_visible(timeout=30_000)
    harness.settle(page)
    assert harness.download(page, "Download CSV").count(b"\n") == 301

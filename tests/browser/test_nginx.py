"""Runs the nginx block of docs/hosting.md, on free loopback ports."""

import re
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request

import pytest
from playwright.sync_api import expect

from tests import harness
from tests.synthetic import tag_list
from tpc_core.paths import ROOT

LOGIN = {"username": "student", "password": "for-this-test"}
HOSTING = (ROOT / "docs/hosting.md").read_text("utf-8")
RECIPE, SIGN_ON, SIGN_ON_LOCATION = re.findall(r"```nginx\n(.*?)```", HOSTING, re.DOTALL)


@contextmanager
def nginx(recipe):
    harness.needs(shutil.which("nginx"), "nginx")
    with tempfile.TemporaryDirectory() as name:
        folder, address = Path(name), f"127.0.0.1:{harness.free_port()}"
        folder.chmod(0o755)  # nginx's workers may be another user
        (folder / "tpc.htpasswd").write_text(f"{LOGIN['username']}:{{PLAIN}}{LOGIN['password']}")
        recipe = recipe.replace("listen 80;", f"listen {address};").replace("/etc/nginx", name)
        scratch = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (folder / "nginx.conf").write_text(
            f"daemon off; pid pid; events {{}} http {{ access_log off; {scratch} {recipe} }}"
        )
        command = ["nginx", "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
        with harness.running(command, f"http://{address}/tpc/_stcore/health"):
            yield f"http://{address}/tpc"


@pytest.fixture(scope="module")
def proxy(browser, installed):
    with (
        harness.serving([installed[1]], "/tpc", cwd=installed[0]) as (url, _),
        nginx(RECIPE.replace("127.0.0.1:8501", url.split("/")[2])) as address,
    ):
        yield address


def test_with_single_sign_on_each_user_stays_on_one_copy():
    """Two copies that answer with their name, and a service that takes the user's name from a cookie."""
    first, second, service = (f"127.0.0.1:{harness.free_port()}" for _ in range(3))
    recipe = re.sub(r"auth_basic .*\n.*auth_basic_user_file .*", SIGN_ON, RECIPE)
    recipe = re.sub(r"hash .*;", re.search(r"`(hash .*?;)`", HOSTING)[1], recipe)
    recipe = recipe.replace("server 127.0.0.1:8501;", f"server {first}; server {second};")
    recipe = recipe.replace("listen 80;", f"listen 80; {SIGN_ON_LOCATION.replace('127.0.0.1:9000', service)}")
    recipe += f"""
        server {{ listen {first}; client_max_body_size 0; return 200 first; }}
        server {{ listen {second}; client_max_body_size 0; return 200 second; }}
        server {{ listen {service}; add_header X-User $cookie_user; return 204; }}"""
    with nginx(recipe) as address:
        requests = [Request(f"{address}/", headers={"Cookie": f"user=student{number}"}) for number in range(40)]
        copies = {frozenset(harness.fetch(request).read() for _ in range(4)) for request in requests}
        upload = Request(f"{address}/_stcore/upload_file", bytes(3_000_000), {"Cookie": "user=student"}, method="PUT")
        assert harness.fetch(upload).read() in (b"first", b"second")
    assert copies == {frozenset([b"first"]), frozenset([b"second"])}


def test_only_the_health_check_needs_no_login(proxy):
    assert harness.fetch(f"{proxy}/_stcore/health").read() == b"ok"
    for path in ("", "/Batch", "/_stcore/stream"):
        with pytest.raises(HTTPError, match="401"):
            harness.fetch(proxy + path)


def test_deep_links_uploads_and_downloads(proxy, visit):
    expect(visit(f"{proxy}/?tag=SOS", http_credentials=LOGIN).locator(".big").first).to_have_text("43.0 °C")
    page = visit(f"{proxy}/Batch", http_credentials=LOGIN)
    harness.upload(page, "list.csv", tag_list(300).replace("lot", "x" * 5000).encode())  # over nginx's default 1 MB
    expect(page.get_by_text("Results for 300 rows")).to_be_visible()
    harness.settle(page)
    assert harness.download(page, "Download CSV").count(b"\n") == 301

"""Debian's Firefox and WebKit, driven by WebDriver's commands.

Playwright drives only its own builds of them, and Debian has no driver for Firefox. But Firefox takes the same commands
on a socket of its own, called Marionette.
"""

import json
import os
import shutil
import socket
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from urllib.request import Request

from tests import harness

ELEMENT = "element-6066-11e4-a52e-4f735466cecf"  # WebDriver's name for a reference
KEYS = {ord("\n"): "\ue006", ord("\t"): "\ue004"}  # and for Return and Tab


class Browser:
    """`send` takes a command by Marionette's name and by WebDriver's path."""

    def __init__(self, send, downloads):
        self.send, self.downloads = send, downloads

    def open(self, url):
        self.send("Navigate", "url", url=url)

    def run(self, script, *arguments):
        return self.send("ExecuteScript", "execute/sync", script=script, args=arguments)

    def find(self, selector, text=""):
        script = """return document.querySelector("[data-test-script-state=notRunning]") &&
            [...document.querySelectorAll(arguments[0])].find(each => each.textContent.includes(arguments[1]))"""
        try:
            found = harness.eventually(lambda: self.run(script, selector, text))
        except AssertionError:
            raise AssertionError(f"No {text!r} in: {self.run('return document.body.innerText')}") from None
        self.run("arguments[0].scrollIntoView({block: 'center'})", found)
        return found

    def click(self, text):
        element = self.find("button", text)[ELEMENT]
        self.send("ElementClick", f"element/{element}/click", id=element)

    def type(self, label, text):
        element = self.find(f"[aria-label='{label}']")[ELEMENT]
        self.send("ElementSendKeys", f"element/{element}/value", id=element, text=text.translate(KEYS))

    def download(self, text, file_name):
        self.click(text)
        path = self.downloads / file_name
        return harness.eventually(lambda: path.exists() and path.read_bytes())


@contextmanager
def started(command, **options):
    process = subprocess.Popen([str(part) for part in command], stderr=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        process.terminate()
        process.wait(30)


@contextmanager
def firefox(folder):
    harness.needs(program := shutil.which("firefox-esr") or shutil.which("firefox"), "Firefox")
    port = harness.free_port()
    wishes = {"marionette.port": port, "browser.download.folderList": 2, "browser.download.dir": str(folder)}
    wishes |= {"browser.download.alwaysOpenPanel": False, "network.dns.disabled": True}
    (folder / "user.js").write_text("".join(f'user_pref("{name}", {json.dumps(wishes[name])});\n' for name in wishes))

    def connect():
        with suppress(OSError):
            return socket.create_connection(("127.0.0.1", port), harness.NEVER)

    command = [program, "--headless", "--marionette", "--no-remote", "--profile", folder]
    with (
        started(command, env=os.environ | {"HOME": str(folder)}, stdout=subprocess.DEVNULL),
        harness.eventually(connect) as connection,
        connection.makefile("rb") as answers,
    ):

        def receive():
            return json.loads(answers.read(int(b"".join(iter(lambda: answers.read(1) or b":", b":")))))

        def send(name, _, **parameters):
            message = json.dumps([0, 1, f"WebDriver:{name}", parameters]).encode()
            connection.sendall(b"%d:%s" % (len(message), message))
            *_, error, result = receive()
            assert not error, error
            return result.get("value")

        receive()
        send("NewSession", "")
        yield Browser(send, folder)


@contextmanager
def webkit(folder):
    harness.needs(shutil.which("WebKitWebDriver") and shutil.which("Xvfb"), "WebKitWebDriver and Xvfb")
    address = f"http://127.0.0.1:{(port := harness.free_port())}"
    (folder / "user-dirs.dirs").write_text(f'XDG_DOWNLOAD_DIR="{folder}"\n')

    def post(path, body, method="POST"):
        request = Request(f"{address}/{path}", json.dumps(body).encode(), method=method)
        return json.load(harness.fetch(request, timeout=harness.NEVER))["value"]

    with ExitStack() as stack:
        screen = stack.enter_context(started(["Xvfb", "-displayfd", 1], stdout=subprocess.PIPE))
        variables = {"DISPLAY": f":{int(screen.stdout.readline())}", "WEBKIT_DISABLE_COMPOSITING_MODE": "1"}
        variables |= {"HOME": str(folder), "XDG_CONFIG_HOME": str(folder)}
        command = ["WebKitWebDriver", f"--port={port}"]
        stack.enter_context(harness.running(command, f"{address}/status", variables, stderr=subprocess.DEVNULL))
        session = f"session/{post('session', {'capabilities': {}})['sessionId']}"
        stack.callback(post, session, {}, "DELETE")
        yield Browser(lambda _, path, **parameters: post(f"{session}/{path}", parameters), folder)

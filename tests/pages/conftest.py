import io
import json
import re
from base64 import b64decode
from contextlib import contextmanager
from html import unescape
from types import SimpleNamespace
from urllib.parse import parse_qs

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from tpc_core.paths import ROOT
from tpc_core.ui import jobs
from tpc_core.ui.calculator.view import VIEW
from tpc_core.ui.frame import PAGES
from tpc_core.ui.state import browser, session
from tpc_core.ui.worker import Job


class Page:
    """An AppTest that fails on any exception, and finds widgets by their label."""

    def __init__(self, name="Calculator", link=""):
        self.app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60)
        self.go(name, link)

    def run(self):
        assert not self.app.run().exception
        return self

    def go(self, name, link=""):
        self.app.switch_page(PAGES[name])
        self.app.query_params.clear()
        self.app.query_params.update(parse_qs(link, keep_blank_values=True))
        return self.run()

    def widget(self, label):
        return next(
            node
            for node in self.app.main
            if getattr(node, "label", "").startswith(label) and hasattr(node, "set_value") and node.type != "page_link"
        )

    def set(self, label, value=True):
        widget = self.widget(label)
        widget.set_value(str(value) if widget.type == "text_input" else value)
        return self.run()

    def choose(self, label, *names):
        """Picks options of a menu by the names that it shows."""
        widget = self.widget(label)
        (options,) = (each.options for each in self.session.widgets.values() if each.key == widget.key)
        keys = [next(key for key, shown in options.items() if shown == name) for name in names]
        return self.set(label, keys if widget.type == "multiselect" else keys[0])

    @property
    def session(self):
        """It also lets the test itself read and edit the user's values."""
        session._of_this_run.session = self.app.session_state[session.KEY]
        return session.current()

    def _grid(self, name):
        return next(widget for place, widget in self.session.widgets.items() if name in place)

    def cells(self, name):
        return self._grid(name).value["cells"]

    def fill(self, name, rows):
        """Reports the cells of a grid, as its script does."""
        self.app.session_state[self._grid(name).key] = {"cells": [list(map(str, row)) for row in rows]}
        return self.run()

    def upload(self, name, content, file_name="upload"):
        self.session.widgets[name].report(SimpleNamespace(name=file_name, getvalue=lambda: content, file_id=""))
        return self.run()

    def download(self, label):
        """Gives the name and the content of the file that the browser is asked to save."""
        self.set(label)
        _, file = self.session.others[browser._Browser].files.popitem()
        return file["name"], b64decode(file["content"])

    def downloaded_table(self):
        return pd.read_csv(io.BytesIO(self.download("Download CSV")[1]))

    @property
    def link(self):
        return {name: value if isinstance(value, str) else value[0] for name, value in self.app.query_params.items()}

    @property
    def fats(self):
        return {fat.name: fat for fat in self.session.stores["fats"].items}

    def keep_model(self, path):
        self.session.stores["models"].keep([path.read_text("utf-8")], "", "")
        return self.run()

    @property
    def text(self):
        blocks = [node.proto.body for node in self.app.main if node.type in ("html", "markdown")]
        return "\n".join(blocks + self.alerts)

    @property
    def alerts(self):
        return [alert.value for kind in ("error", "warning", "info", "success") for alert in self.app.get(kind)]

    @property
    def table(self):
        return self.app.dataframe[0].value

    @property
    def plots(self):
        """For each plot, its traces by name."""
        specs = (json.loads(chart.proto.spec) for chart in self.app.get("plotly_chart"))
        return [{trace.get("name"): trace for trace in spec["data"]} for spec in specs]

    @property
    def captions(self):
        """For each plot, the caption of its saved figure."""
        specs = (json.loads(chart.proto.spec) for chart in self.app.get("plotly_chart"))
        return [spec["layout"]["meta"]["caption"].replace("<br>", " ") for spec in specs]

    @property
    def cautions_on_show(self):
        folded = {id(node) for expander in self.app.expander for node in expander}
        bodies = (node.proto.body for node in self.app.main if node.type == "html" and id(node) not in folded)
        return re.findall('<p class="note">(.*?)</p>', re.sub("<details.*?</details>", "", "".join(bodies)))

    def working(self, model):
        """The rows of the calculator's “Show the working”: each a name, and its numbers for α, β′ and β."""
        assert self.session
        VIEW.change(working=model)
        tables = "".join(re.findall('class="working">.*', re.sub("</?sub>", "", self.run().text)))
        return [
            (unescape(name), [float(cell.replace("−", "-")) for cell in re.findall("<td>(.*?)</td>", cells)])
            for name, cells in re.findall('scope="row">(.*?)</th>(.*?)</tr>', tables)
        ]


@pytest.fixture
def open_page(monkeypatch):
    # Each AppTest would search all installed packages for components, and none of ours comes from there.
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list)
    return Page


@pytest.fixture
def busy_server(monkeypatch):
    """While it is entered no job gets a worker, and a page gives up at once."""

    @contextmanager
    def busy():
        with monkeypatch.context() as patch:
            patch.setattr(jobs.POOL, "_queued", lambda work: Job(b""))
            patch.setattr(jobs, "MOST_WAITING_SECONDS", 0)
            yield

    return busy()

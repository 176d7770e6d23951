import json
import re
from contextlib import contextmanager
from html import unescape
from urllib.parse import parse_qs

import pytest
from streamlit.testing.v1 import AppTest

from tpc_core.paths import ROOT
from tpc_core.ui import jobs
from tpc_core.ui.frame import PAGES


class Page:
    """An AppTest that fails on any exception, and finds widgets by their label."""

    def __init__(self, name="Calculator", link=""):
        self.app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60)
        self.app.query_params.update(parse_qs(link, keep_blank_values=True))
        self.go(name)

    def run(self):
        assert not self.app.run().exception
        return self

    def go(self, name):
        self.app.switch_page(PAGES[name])
        return self.run()

    def widget(self, label):
        return next(
            node
            for node in self.app.main
            if getattr(node, "label", "").startswith(label) and hasattr(node, "set_value")
        )

    def set(self, label, value=True):
        self.widget(label).set_value(value)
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

    def working(self, model):
        """The rows of the calculator's “Show the working”: each a name, and its numbers for α, β′ and β."""
        self.app.session_state.working, self.app.session_state.working_model = True, model
        tables = "".join(re.findall('class="working">.*', re.sub("</?sub>", "", self.run().text)))
        return [
            (unescape(name), [float(cell.replace("−", "-")) for cell in re.findall("<td>(.*?)</td>", cells)])
            for name, cells in re.findall('scope="row">(.*?)</th>(.*?)</tr>', tables)
        ]


@pytest.fixture
def open_page():
    return Page


@pytest.fixture
def busy_server(monkeypatch):
    """While it is entered no job gets a worker, and a page gives up at once."""

    @contextmanager
    def busy():
        with monkeypatch.context() as patch:
            patch.setattr(jobs.POOL, "_next_job", lambda: None)
            patch.setattr(jobs, "MOST_WAITING_SECONDS", 0)
            yield

    return busy()

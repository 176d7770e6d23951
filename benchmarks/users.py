"""A simulated user: a real WebSocket connection that speaks Streamlit's protocol, as a browser does."""

import asyncio
from contextlib import asynccontextmanager
from time import monotonic

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect


class User:
    def __init__(self, socket, page=""):
        self.socket, self.page, self.query = socket, page, ""
        self.widgets, self.values, self.plots = {}, {}, []

    @classmethod
    @asynccontextmanager
    async def connected(cls, url, page=""):
        async with _connect(url) as socket:
            yield cls(socket, page)

    @classmethod
    async def join(cls, url, page=""):
        user = cls(await _connect(url), page)
        await user.run()
        return user

    async def follow(self, query):
        """Opens a link of the same page, and returns the seconds that it took."""
        self.query, started = query, monotonic()
        await self.run()
        return monotonic() - started

    async def run(self, changed=None, press=None):
        """Sends the widgets' values, and returns all that the server sent until the run ended."""
        message = BackMsg()
        state = message.rerun_script
        state.page_name, state.query_string = self.page, self.query
        for label, value in self.values.items():
            field = {str: "string_value", bool: "bool_value", dict: "string_array_value"}[type(value)]
            state.widget_states.widgets.add(id=self.widgets[label][0].id, **{field: value})
        if changed:
            state.fragment_id = self.widgets[changed][1]
        if press:
            state.widget_states.widgets.add(id=self.widgets[press][0].id, trigger_value=True)
        await self.socket.send(message.SerializeToString())
        received, self.plots = b"", []
        while True:
            raw = await asyncio.wait_for(self.socket.recv(), 200)
            answer, received = ForwardMsg.FromString(raw), received + raw
            kind = answer.delta.new_element.WhichOneof("type")
            assert kind != "exception" and answer.delta.new_element.alert.format != Alert.ERROR, answer
            if kind == "plotly_chart":
                self.plots.append(answer.delta.new_element.plotly_chart.spec)
            if kind in ("selectbox", "text_area", "text_input", "button", "multiselect", "checkbox"):
                widget = getattr(answer.delta.new_element, kind)
                self.widgets[widget.label] = (widget, answer.delta.fragment_id)
            if answer.HasField("page_info_changed"):
                self.query = answer.page_info_changed.query_string
            if answer.HasField("script_finished") and answer.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return received


def _connect(url):
    address = url.replace("http", "ws") + "/_stcore/stream"
    return connect(address, subprotocols=["streamlit"], max_size=None, proxy=None, ping_interval=None)

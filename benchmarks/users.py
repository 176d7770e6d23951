"""A simulated user: a real WebSocket connection that speaks Streamlit's protocol, as a browser does."""

import asyncio
from time import monotonic

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect


class User:
    def __init__(self, socket, page="", query=""):
        self.socket, self.page, self.widgets, self.values, self.query = socket, page, {}, {}, query

    @classmethod
    async def join(cls, url, page="", query=""):
        address = url.replace("http", "ws") + "/_stcore/stream"
        user = cls(await connect(address, subprotocols=["streamlit"], max_size=None, proxy=None), page, query)
        await user.run()
        return user

    async def run(self, changed=None, press=None):
        """Sends the widgets' values, and returns all that the server sent until the run ended."""
        message = BackMsg()
        state = message.rerun_script
        state.page_name, state.query_string = self.page, self.query
        for label, value in self.values.items():
            typed = {"string_value" if isinstance(value, str) else "double_value": value}
            state.widget_states.widgets.add(id=self.widgets[label][0].id, **typed)
        if changed:
            state.fragment_id = self.widgets[changed][1]
        if press:
            state.widget_states.widgets.add(id=self.widgets[press][0].id, trigger_value=True)
        await self.socket.send(message.SerializeToString())
        received = b""
        while True:
            raw = await asyncio.wait_for(self.socket.recv(), 200)
            answer, received = ForwardMsg.FromString(raw), received + raw
            kind = answer.delta.new_element.WhichOneof("type")
            assert kind != "exception", answer
            if kind in ("selectbox", "text_area", "text_input", "number_input", "button"):
                widget = getattr(answer.delta.new_element, kind)
                self.widgets[widget.label] = (widget, answer.delta.fragment_id)
            if answer.HasField("page_info_changed"):
                self.query = answer.page_info_changed.query_string
            if answer.HasField("script_finished"):
                return received


async def peak_memory(process, end):
    peak = 0
    while monotonic() < end:
        peak = max(peak, process.memory_info().rss)
        await asyncio.sleep(0.1)
    return peak / 1e6

"""A user without a browser: speaks Streamlit's protocol to our own server on loopback."""

import json
import time
from pathlib import Path

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from engine.workspace.history import History, copy_of
from engine.workspace.warm_up import PATIENCE


class Client:
    """Arrives on `page` with `workspace` in its tab's storage, as after a reload."""

    def __init__(self, server, page, workspace):
        address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
        self.socket = connect(
            address, subprotocols=["streamlit"], max_size=None, proxy=None, open_timeout=60
        )
        self.page, self.page_hash, self.widgets, self.seen = page, "", {}, b""
        self.run()
        copy = copy_of(History(workspace))
        found = {"answer": {"head": copy.head, "parts": copy.parts, "screen": [980, 1280, 720]}}
        self.run("mirror_fetch", json_value=json.dumps(found))

    def run(self, key=None, **value):
        """Rerun the page, with the widget `key` changed. Returns the seconds to its first chart."""
        message = BackMsg()
        message.rerun_script.page_name = self.page
        message.rerun_script.page_script_hash = self.page_hash
        if key:
            widget = next(id for id in reversed(self.widgets) if id.split("~")[0].endswith(key))
            message.rerun_script.widget_states.widgets.add(id=widget, **value)
        start, seconds, self.seen = time.perf_counter(), None, b""
        self.socket.send(message.SerializeToString())
        while True:
            data = self.socket.recv(timeout=180)
            self.seen += data
            reply = ForwardMsg.FromString(data)
            if reply.HasField("navigation"):
                self.page_hash = reply.navigation.page_script_hash
            if kind := reply.delta.new_element.WhichOneof("type"):
                self.widgets[getattr(getattr(reply.delta.new_element, kind), "id", "")] = kind
                assert kind != "exception", reply
            if kind == "plotly_chart" and seconds is None:
                seconds = time.perf_counter() - start
            if reply.WhichOneof("type") == "script_finished" and not reply.script_finished:
                return seconds


def megabytes(server, field="VmRSS"):
    """The server's resident memory. Linux only."""
    lines = Path(f"/proc/{server.process.pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def wait_until_idle(server):
    """Seconds until the server has stopped using the processor."""
    start, used = time.monotonic(), -100
    time.sleep(PATIENCE + 1)  # with no visitor, its warm-up begins only then
    for _ in range(300):
        fields = Path(f"/proc/{server.process.pid}/stat").read_text().split()
        before, used = used, int(fields[13]) + int(fields[14])
        if used - before < 5:
            break
        time.sleep(1)
    return time.monotonic() - start - 1

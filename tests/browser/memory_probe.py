"""Python runs this before a server and each of its workers. On request, each says which objects hold a secret."""

import gc
import io
import os
import re
import sys
import threading
import time
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
SECRET = re.compile(rb"(?i)s[e]cretum")  # spelt so that it does not find itself


@cache
def reader_of(kind):
    """How to get at an object's text. The collector cannot see into arrays and messages."""
    name = f"{kind.__module__}.{kind.__name__}"
    if issubclass(kind, str):
        return lambda text: str.encode(text, errors="replace")
    if issubclass(kind, bytes | bytearray):
        return bytes
    if issubclass(kind, io.BytesIO):
        return lambda file: b"" if file.closed else file.getvalue()
    if name == "numpy.ndarray":
        return lambda array: ascii(array.tolist()).encode() if array.dtype.kind in "OUS" else b""
    if name.startswith("pyarrow.lib.") and hasattr(kind, "to_pylist"):
        return lambda array: ascii(array.to_pylist()).encode()
    return kind.SerializeToString if "_pb2." in name else None


def holders():
    gc.unfreeze()
    things = gc.get_objects()
    for number, frame in sys._current_frames().items():
        while frame and number != threading.get_ident():
            things.append(frame.f_locals)
            frame = frame.f_back
    seen, found = {}, set()
    while new := {id(thing): thing for thing in things if id(thing) not in seen}:
        seen |= new
        things = gc.get_referents(*new.values())
        for thing in new.values():
            if type(thing) is dict:
                things += thing
            elif (read := reader_of(type(thing))) and SECRET.search(content := read(thing)):
                found.add(f"{type(thing).__name__} {SECRET.sub(b'*', content)[:80]}")
    for walked in (seen, things):  # they may hold themselves
        walked.clear()
    reader_of.cache_clear()  # Streamlit makes classes that hold a session
    return sorted(found)


def answer():
    question, reply = FOLDER / f"{os.getpid()}.question", FOLDER / f"{os.getpid()}.answer"
    while True:
        time.sleep(0.1)
        if question.exists():
            question.write_text("\n".join(holders()))
            question.rename(reply)


threading.Thread(target=answer, daemon=True).start()

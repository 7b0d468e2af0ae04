"""Steps every robot of a swarm for the in-process engine, over an inherited socket.

A frame is a byte for its kind, its size in four little-endian bytes, and that many bytes.

    N   a remark for the user, before D
    D   the worker's first answer: an Algorithm of proto/wire.proto
    S   steps. Each is a STEP_HEAD, a Step with only the node's part, and a Bundle of what it hears.
        The answer is one S or more, with a batch of their Actions. A fault is the last.
    B   a Size, as eight native 64-bit words; the answer is a B with the two bounds
    F   in place of D or B: why it failed

Before each step the worker puts the robot's ID in a word of memory that it shares with the engine,
which thus knows whose step has crashed or hangs.
"""

import mmap
import os
import socket
import struct
from collections.abc import Iterator
from contextlib import suppress

from disperse.layout import Fault
from disperse.model import Size
from disperse.stepper import Stepper

HEAD = struct.Struct("<cI")
SIZE = struct.Struct("I")
"""In a batch it stands before each message."""
STEP_HEAD = struct.Struct("=2Q5I")
"""A Turn, and the sizes of the two messages."""
FULL_BATCH_BYTES = 1 << 16


class Line:
    """The worker's end of the socket."""

    def __init__(self, descriptor: str) -> None:
        self._socket = socket.socket(fileno=int(descriptor))
        self._socket.set_inheritable(False)

    def send(self, kind: bytes, body: bytes = b"") -> None:
        self._socket.sendall(HEAD.pack(kind, len(body)) + body)

    def frames(self) -> Iterator[tuple[bytes, bytes]]:
        with self._socket.makefile("rb") as requests:
            while head := requests.read(HEAD.size):
                kind, size = HEAD.unpack(head)
                yield kind, requests.read(size)

    def load(self, path: str) -> Stepper | None:
        try:
            return Stepper(path)
        except Fault as fault:
            self.send(b"F", str(fault).encode())
            return None


def _run_steps(line: Line, stepper: Stepper, steps: bytes, under_way: memoryview) -> None:
    batch, end, sound = bytearray(), 0, True
    while sound and end < len(steps):
        head = STEP_HEAD.unpack_from(steps, end)
        start = end + STEP_HEAD.size
        middle = start + head[5]
        end = middle + head[6]
        under_way[0] = head[3]
        action, sound = stepper.step_in_parts(head[:5], steps[start:middle], steps[middle:end])
        if len(batch) > FULL_BATCH_BYTES:
            line.send(b"S", bytes(batch))
            batch.clear()
        batch += SIZE.pack(len(action))
        batch += action
    line.send(b"S", bytes(batch))


def _find_bounds(line: Line, stepper: Stepper, size: bytes) -> None:
    try:
        line.send(b"B", struct.pack("2Q", *stepper.bounds(Size(*struct.unpack("8Q", size)))))
    except Fault as fault:
        line.send(b"F", str(fault).encode())


def _serve(line: Line, path: str, under_way: memoryview) -> int:
    if not (stepper := line.load(path)):
        return 1
    for remark in stepper.remarks:
        line.send(b"N", remark.encode(errors="backslashreplace"))
    line.send(b"D", stepper.description.SerializeToString())
    for kind, body in line.frames():
        if kind == b"S":
            _run_steps(line, stepper, body, under_way)
        else:
            _find_bounds(line, stepper, body)
    return 0


def main(path: str, descriptor: str, shared_word: str) -> int:
    under_way = memoryview(mmap.mmap(int(shared_word), 0)).cast("I")
    os.close(int(shared_word))
    with suppress(ConnectionError):  # The engine was stopped with a frame on its way.
        return _serve(Line(descriptor), path, under_way)
    return 0

"""Steps every robot of a swarm for the in-process engine, over an inherited socket.

A frame is a byte for its kind, its size in four little-endian bytes, and that many bytes.

    N   a remark for the user, before D
    D   the worker's first answer: an Algorithm of proto/wire.proto
    S   a direct Step; the answer is an S with the Action
    B   a Size, as eight native 64-bit words; the answer is a B with the two bounds
    F   in place of D or B: why it failed
"""

import socket
import struct
from collections.abc import Iterator
from contextlib import suppress

import disperse.wire_pb2 as wire
from disperse.layout import Fault
from disperse.model import Size
from disperse.stepper import Stepper

HEAD = struct.Struct("<cI")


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


def _answer(stepper: Stepper, kind: bytes, body: bytes) -> tuple[bytes, bytes]:
    if kind == b"S":
        step = wire.Step.FromString(body)
        return kind, stepper.step(step, step.heard).SerializeToString()
    try:
        return kind, struct.pack("2Q", *stepper.bounds(Size(*struct.unpack("8Q", body))))
    except Fault as fault:
        return b"F", str(fault).encode()


def _serve(line: Line, path: str) -> int:
    if not (stepper := line.load(path)):
        return 1
    for remark in stepper.remarks:
        line.send(b"N", remark.encode(errors="backslashreplace"))
    line.send(b"D", stepper.description.SerializeToString())
    for kind, body in line.frames():
        line.send(*_answer(stepper, kind, body))
    return 0


def main(path: str, descriptor: str) -> int:
    with suppress(ConnectionError):  # The engine was stopped with a frame on its way.
        return _serve(Line(descriptor), path)
    return 0

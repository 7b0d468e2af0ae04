"""Steps every robot of a swarm for the in-process engine, over an inherited socket.

A frame is a byte for its kind, its size in four little-endian bytes, and that many bytes.

    D   the worker's first frame: an Algorithm of proto/wire.proto
    S   a direct Step; the answer is an S with the Action
    B   a Size, as five native 64-bit words; the answer is a B with the two bounds
    F   in place of D or B: why it failed
"""

import socket
import struct

import disperse.wire_pb2 as wire
from disperse.layout import Fault
from disperse.model import Size
from disperse.stepper import Stepper

HEAD = struct.Struct("<cI")


def _answer(stepper: Stepper, kind: bytes, body: bytes) -> tuple[bytes, bytes]:
    if kind == b"S":
        step = wire.Step.FromString(body)
        return kind, stepper.step(step, step.heard).SerializeToString()
    try:
        return kind, struct.pack("2Q", *stepper.bounds(Size(*struct.unpack("5Q", body))))
    except Fault as fault:
        return b"F", str(fault).encode()


def main(path: str, descriptor: str) -> int:
    with socket.socket(fileno=int(descriptor)) as link, link.makefile("rb") as requests:
        link.set_inheritable(False)

        def send(kind: bytes, body: bytes) -> None:
            link.sendall(HEAD.pack(kind, len(body)) + body)

        try:
            stepper = Stepper(path)
        except Fault as fault:
            send(b"F", str(fault).encode())
            return 1
        send(b"D", stepper.description.SerializeToString())
        while head := requests.read(HEAD.size):
            kind, size = HEAD.unpack(head)
            send(*_answer(stepper, kind, requests.read(size)))
    return 0

"""The protocol's messages for Python, and a robot that a test works by hand."""

import functools
import os
import subprocess
import types

import zmq
from google.protobuf import descriptor_pb2, descriptor_pool, message_factory
from support import PATIENCE, ROOT


@functools.cache
def messages():
    """Every message class of proto/, by its short name."""
    compiled = subprocess.check_output(
        ["protoc", "--include_imports", "--descriptor_set_out=/dev/stdout", "proto/record.proto"],
        cwd=ROOT,
    )
    pool = descriptor_pool.DescriptorPool()
    # The way to a class differs between protobuf's releases.
    make = getattr(message_factory, "GetMessageClass", None)
    make = make or message_factory.MessageFactory(pool).GetPrototype
    classes = {}
    for file in descriptor_pb2.FileDescriptorSet.FromString(compiled).file:
        pool.Add(file)
        for name, descriptor in pool.FindFileByName(file.name).message_types_by_name.items():
            classes[name] = make(descriptor)
    return types.SimpleNamespace(**classes)


def offset_address(address, offset):
    host, port = address.rsplit(":", 1)
    return f"{host}:{int(port) + offset}"


class Puppet:
    def __init__(self, address):
        self.token = os.urandom(16)
        self._address = address
        self._context = zmq.Context()
        self._sockets = []
        self.control = self.open(zmq.DEALER, 0)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._context.destroy(linger=0)

    def open(self, kind, offset, events=0):
        """A socket to the port at this offset; with `events`, a monitor of such a socket."""
        socket = self._context.socket(kind)
        returned = socket.get_monitor_socket(events) if events else socket
        returned.rcvtimeo = PATIENCE * 1000
        socket.connect(offset_address(self._address, offset))
        self._sockets.append(socket)
        return returned

    def pack(self, **body):
        return messages().FromRobot(token=self.token, **body).SerializeToString()

    def send(self, **body):
        self.control.send(self.pack(**body))

    def expect(self, kind):
        """Skips messages of other kinds."""
        while True:
            message = messages().ToRobot.FromString(self.control.recv())
            if message.WhichOneof("body") == kind:
                return getattr(message, kind)

    def join(self):
        self.send(hello={"version": 1, "host": "puppet"})
        welcome = self.expect("welcome")
        self.send(ready={})
        return welcome.robot

    def answer(self, step, **action):
        self.send(action={"round": step.round, "wave": step.wave, "robot": step.robot, **action})

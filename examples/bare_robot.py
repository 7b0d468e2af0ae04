"""A whole robot, with only pyzmq and protobuf: the pattern for one in another language.

It runs the rotor walk of rotor.py in the global model, where a node's robot calls out the port that
the group is to take. docs/protocol.md explains each part.

    protoc --proto_path=../proto --python_out=. wire.proto
    disperse conform 'python3 bare_robot.py'
    DISPERSE_INVITE=$(cat invitation) python3 bare_robot.py
"""

import base64
import hashlib
import os
import signal
import socket
import sys
from typing import Any

import wire_pb2 as wire  # type: ignore[import-not-found]
import zmq
from zmq.utils import z85

DESCRIPTION = {
    "name": "rotor-calling",
    "global": True,
    "rooted_only": True,
    "fields": [{"name": "settled", "labels": "no yes"}, {"name": "last_port"}],
    "messages": [{"name": "Go", "arguments": "port"}],
}
CONTROL, PUBLISH, LISTEN = range(3)
EVERYONE = bytes(4)


def act(step: Any, heard: list[Any]) -> Any:
    """The algorithm. A crowd's memory is [settled, last_port], and its ranges end in its top ID."""
    action = wire.Action(round=step.round, wave=step.wave, robot=step.robot, status=step.status)
    keeper = max(step.crowds, key=lambda crowd: (crowd.memory[0], crowd.ranges[-1]))
    if step.robot != keeper.ranges[-1]:
        action.port = heard[0].arguments[0] if heard else 0
        return action
    port = keeper.memory[1]
    if len(step.crowds) > 1 or keeper.ranges[0] != step.robot:
        port = port % step.degree + 1
        if step.wave == 0:
            action.said.add(kind=0, arguments=[port])
    action.spoke = len(action.said)
    action.rewrites, action.status = True, wire.SETTLED
    action.memory.extend([1, port])
    action.order.sleep = action.order.on_arrival = True
    return action


def read_invitation(line: str) -> tuple[bytes, bytes, str]:
    """The coordinator's public key, the robot's secret key, and the address."""
    prefix, role, encoded = "".join(line.split()).split(".")
    body = base64.urlsafe_b64decode(encoded + "==")
    body, checksum = body[:-8], body[-8:]
    if prefix != "disperse1" or hashlib.sha1(body).hexdigest()[:8].encode() != checksum:
        raise ValueError("it is damaged")
    if role not in ("robot", "guest", "operator"):
        raise ValueError(f"it is for the role {role}")
    end = 96 if role == "operator" else 64
    return body[:32], body[end - 32 : end], body[end:].decode()


class Robot:
    def __init__(self, server_key: bytes, secret_key: bytes, address: str) -> None:
        self.address, self.token = address, os.urandom(16)
        self.context: Any = zmq.Context()
        self.keys = server_key, z85.encode(secret_key)  # type: ignore[no-untyped-call]
        self.control, self.publish, self.listen = map(self.open, (zmq.DEALER, zmq.PUB, zmq.SUB))
        self.connections = self.control.get_monitor_socket(zmq.EVENT_HANDSHAKE_SUCCEEDED)
        self.connect(self.control, CONTROL)
        self.connect(self.publish, PUBLISH)
        self.connect(self.listen, LISTEN)
        self.listen.subscribe(EVERYONE)
        self.topic = b""
        self.bundles: dict[bytes, Any] = {}  # the latest on each topic
        self.step: Any = None  # the latest, until it is answered
        self.probing = self.leaving = False

    def open(self, kind: int) -> Any:
        made = self.context.socket(kind)
        made.linger, made.ipv6 = 0, "[" in self.address
        made.curve_serverkey, made.curve_secretkey = self.keys
        made.curve_publickey = zmq.curve_public(self.keys[1])
        return made

    def connect(self, through: Any, offset: int) -> None:
        if self.address.startswith("ipc://"):
            through.connect(self.address + ("", ".publish", ".listen")[offset])
        else:
            host, _, port = self.address.rpartition(":")
            through.connect(f"{host}:{int(port) + offset}")

    def send(self, through: Any, **body: Any) -> None:
        through.send(wire.FromRobot(token=self.token, **body).SerializeToString())

    def say_hello(self) -> None:
        hello = wire.Hello(version=1, host=socket.gethostname(), pid=os.getpid())
        hello.algorithm = DESCRIPTION["name"]
        hello.description.CopyFrom(wire.Algorithm(**DESCRIPTION))
        self.send(self.control, hello=hello)

    def on_control(self, message: Any) -> None:
        match message.WhichOneof("body"):
            case "welcome":
                self.listen.unsubscribe(self.topic)
                self.topic = message.welcome.robot.to_bytes(4, "big")
                self.listen.subscribe(self.topic)
                self.bundles, self.step, self.probing = {}, None, True
            case "wait":
                self.step, self.probing = None, False
            case "rejoin":
                self.say_hello()
            case "step":
                self.step = message.step
            case "bye":
                if message.bye.reason:
                    print(ascii(message.bye.reason), file=sys.stderr)
                sys.exit(message.bye.exit_status)

    def on_bundle(self, topic: bytes, bundle: bytes) -> None:
        self.bundles[topic] = wire.Bundle.FromString(bundle)
        if self.probing and topic == self.topic:
            self.probing = False
            self.send(self.control, ready={})

    def hear(self, step: Any) -> list[Any] | None:
        """None until the Bundles that the step counts have come."""
        if step.direct:
            return list(step.heard)
        heard = []
        for topic, count in (EVERYONE, step.to_everyone), (self.topic, step.to_robot):
            bundle = self.bundles.get(topic, wire.Bundle())
            if count and (bundle.round, len(bundle.broadcasts)) != (step.round, count):
                return None
            heard += bundle.broadcasts[:count]
        return heard

    def answer(self, step: Any, heard: list[Any]) -> None:
        action = act(step, heard)
        if action.said and not step.direct:
            self.send(self.publish, speech={"round": step.round, "broadcasts": action.said})
            action.ClearField("said")
        self.send(self.control, action=action)

    def run(self) -> None:
        signal.signal(signal.SIGTERM, lambda *_: setattr(self, "leaving", True))
        sockets = [self.connections, self.control, self.listen]
        while True:
            ready, _, _ = zmq.select(sockets, [], [], 0.01 if self.probing else 0.1)
            if self.connections in ready:
                self.connections.recv_multipart()
                self.say_hello()
            if self.listen in ready:
                self.on_bundle(*self.listen.recv_multipart())
            if self.control in ready:
                self.on_control(wire.ToRobot.FromString(self.control.recv()))
            if self.probing:
                self.send(self.publish, speech={"round": 0})
            if self.leaving:
                self.leaving = False
                self.send(self.control, leave={})
                signal.signal(signal.SIGTERM, signal.SIG_DFL)  # in case no Bye comes
            if self.step and (heard := self.hear(self.step)) is not None:
                self.answer(self.step, heard)
                self.step = None


if __name__ == "__main__":
    try:
        invitation = read_invitation(os.environ.get("DISPERSE_INVITE", ""))
    except ValueError as error:
        print(f"DISPERSE_INVITE holds no invitation for a robot: {error}", file=sys.stderr)
        sys.exit(2)
    Robot(*invitation).run()

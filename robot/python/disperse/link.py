"""A robot's sockets, as proto/wire.proto lays them out."""

from collections.abc import Iterator
from enum import IntEnum
from pathlib import Path
from typing import Any, TypeAlias

import zmq
from google.protobuf.message import DecodeError
from zmq.auth.certs import load_certificate
from zmq.utils.monitor import parse_monitor_message

import disperse.wire_pb2 as wire

Socket: TypeAlias = "zmq.Socket[bytes]"

# A peer that is cut off counts as gone after about ten seconds.
TCP_OPTIONS: dict[int, int] = {
    zmq.TCP_KEEPALIVE: 1,
    zmq.TCP_KEEPALIVE_IDLE: 5,
    zmq.TCP_KEEPALIVE_INTVL: 1,
    zmq.TCP_KEEPALIVE_CNT: 5,
    zmq.TCP_MAXRT: 10_000,
}
# A coordinator that dies in a handshake hangs up once. One with other keys does it every time.
HANG_UPS_OF_A_REFUSAL = 4
EVERYONE = bytes(4)


class Refused(Exception):
    """The coordinator will not have our keys."""


class Channel(IntEnum):
    CONTROL = 0
    PUBLISH = 1
    LISTEN = 2


def parse(kind: Any, frame: bytes) -> Any:
    """A malformed message reads as an empty one."""
    try:
        return kind.FromString(frame)
    except (DecodeError, UnicodeDecodeError):
        return kind()


def waiting(socket: Socket) -> Iterator[list[bytes]]:
    """The messages that have arrived."""
    while socket.poll(0):
        yield socket.recv_multipart()


class Endpoint:
    """The swarm's one address and its keys, both of which disperse-robot has checked."""

    def __init__(self, address: str, keys_folder: str | None) -> None:
        self._address = address
        self._context: zmq.Context[Socket] = zmq.Context.instance()
        self._options: dict[int, Any] = {
            zmq.LINGER: 0,
            zmq.CONNECT_TIMEOUT: 3000,
            zmq.RECONNECT_IVL_MAX: 1000,
        }
        if address.startswith("tcp://"):
            self._options |= {**TCP_OPTIONS, zmq.IPV6: int(address.startswith("tcp://["))}
        self.has_keys = keys_folder is not None
        if keys_folder is not None:
            public, secret = load_certificate(Path(keys_folder, "robot.key_secret"))
            self._options |= {
                zmq.CURVE_SERVERKEY: load_certificate(Path(keys_folder, "coordinator.key"))[0],
                zmq.CURVE_PUBLICKEY: public,
                zmq.CURVE_SECRETKEY: secret,
            }

    def address(self, channel: Channel = Channel.CONTROL) -> str:
        if self._address.startswith("ipc://"):
            return self._address + (f".{channel.name.lower()}" if channel else "")
        host, _, port = self._address.rpartition(":")
        return f"{host}:{int(port) + channel}"

    def socket(self, kind: int) -> Socket:
        made: Socket = self._context.socket(kind)
        for option, value in self._options.items():
            made.setsockopt(option, value)
        return made


class Control:
    """The connection to the coordinator. It reconnects by itself."""

    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._hang_ups = 0  # in a row, during the handshake
        self.connected = False
        self.socket = endpoint.socket(zmq.DEALER)
        self.monitor = self.socket.get_monitor_socket(
            zmq.EVENT_HANDSHAKE_SUCCEEDED
            | zmq.EVENT_DISCONNECTED
            | zmq.EVENT_HANDSHAKE_FAILED_AUTH
            | zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL
            | zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL
        )
        self.socket.connect(endpoint.address())

    def update(self) -> None:
        """Takes in the monitor's next event. Raises Refused."""
        event = parse_monitor_message(self.monitor.recv_multipart())["event"]
        self.connected = event == zmq.EVENT_HANDSHAKE_SUCCEEDED
        if self.connected:
            self._hang_ups = 0
        elif event != zmq.EVENT_DISCONNECTED:
            self._hang_ups += 1
            vague = event == zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL
            if not vague or self._hang_ups == HANG_UPS_OF_A_REFUSAL:
                raise Refused(f"refused by {self._endpoint.address()}: {self._reason(event)}")

    def _reason(self, event: int) -> str:
        if event == zmq.EVENT_HANDSHAKE_FAILED_AUTH:
            return "it does not accept this robot key"
        if self._endpoint.has_keys:
            return "these keys are another swarm's, or it runs without keys"
        return "it needs a key (--keys), or is no coordinator"


class Bus:
    """Holds the latest bundle of each of the robot's two topics, and no more."""

    def __init__(self, endpoint: Endpoint, robot: int) -> None:
        self._own_topic = robot.to_bytes(4, "big")
        self._latest: dict[bytes, bytes] = {}
        self.publish = endpoint.socket(zmq.PUB)
        self.listen = endpoint.socket(zmq.SUB)
        for topic in EVERYONE, self._own_topic:
            self.listen.setsockopt(zmq.SUBSCRIBE, topic)
        self.publish.connect(endpoint.address(Channel.PUBLISH))
        self.listen.connect(endpoint.address(Channel.LISTEN))

    def leave(self) -> None:
        self.publish.close()
        self.listen.close()

    def drain(self) -> None:
        for frames in waiting(self.listen):
            self._latest[frames[0][:4]] = frames[-1]

    def is_live(self) -> bool:
        """A probe has come back. Subscriptions travel in order, and the robot's own is the last."""
        return self._own_topic in self._latest

    def hear(self, step: Any) -> list[Any] | None:
        """The broadcasts that the step announces, or None if they are not all here yet."""
        heard: list[Any] = []
        for topic, count in (EVERYONE, step.to_everyone), (self._own_topic, step.to_robot):
            if count:
                bundle = parse(wire.Bundle, self._latest.get(topic, b""))
                if (bundle.round, len(bundle.broadcasts)) != (step.round, count):
                    return None
                heard += bundle.broadcasts
        return heard

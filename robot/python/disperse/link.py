"""A robot's sockets, as proto/wire.proto lays them out."""

import base64
import time
from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import Any, TypeAlias

import zmq
from google.protobuf.message import DecodeError
from zmq.utils import z85
from zmq.utils.monitor import parse_monitor_message

import disperse.wire_pb2 as wire
from disperse.reach import obstacle

Socket: TypeAlias = "zmq.Socket[bytes]"

# A peer that is cut off counts as gone after about ten seconds.
TCP_OPTIONS: dict[int, int] = {
    zmq.TCP_KEEPALIVE: 1,
    zmq.TCP_KEEPALIVE_IDLE: 5,
    zmq.TCP_KEEPALIVE_INTVL: 1,
    zmq.TCP_KEEPALIVE_CNT: 5,
    zmq.TCP_MAXRT: 10_000,
}
# A coordinator that dies in a handshake hangs up once. One with other keys does it every time, and
# so does a forwarder with nothing behind it; but the forwarder never speaks first.
HANG_UPS_OF_A_REFUSAL = 4
FIRST_INQUIRY, BETWEEN_INQUIRIES = 1, 5
KEY_BYTES = 32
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


def _curve_options(invitation: str) -> dict[int, Any]:
    """common/invitation.h gives the format."""
    body = base64.urlsafe_b64decode(invitation.rpartition(".")[2] + "==")
    encode: Callable[[bytes], bytes] = z85.encode
    server, secret = (encode(body[start:][:KEY_BYTES]) for start in (0, KEY_BYTES))
    return {
        zmq.CURVE_SERVERKEY: server,
        zmq.CURVE_PUBLICKEY: zmq.curve_public(secret),
        zmq.CURVE_SECRETKEY: secret,
    }


class Endpoint:
    """The swarm's one address and its keys, both of which disperse-robot has checked."""

    def __init__(self, address: str, ipv6: bool, invitation: str) -> None:
        self._address = address
        self._ipv6 = ipv6
        self._context: zmq.Context[Socket] = zmq.Context.instance()
        self._options: dict[int, Any] = {
            zmq.LINGER: 0,
            zmq.CONNECT_TIMEOUT: 3000,
            zmq.RECONNECT_IVL_MAX: 1000,
        }
        if address.startswith("tcp://"):
            self._options |= {**TCP_OPTIONS, zmq.IPV6: int(ipv6)}
        self.has_keys = bool(invitation)
        if invitation:
            self._options |= _curve_options(invitation)

    def obstacle(self) -> str:
        return obstacle(self._address, self._ipv6)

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
        self._hang_ups = 0  # in a row, during the handshake, by a peer that speaks
        self.connected = False
        self._be_alone()
        self.socket = endpoint.socket(zmq.DEALER)
        self.monitor = self.socket.get_monitor_socket(
            zmq.EVENT_HANDSHAKE_SUCCEEDED
            | zmq.EVENT_DISCONNECTED
            | zmq.EVENT_HANDSHAKE_FAILED_AUTH
            | zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL
            | zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL
        )
        self.socket.connect(endpoint.address())

    def _be_alone(self) -> None:
        self.alone_since = time.monotonic()
        self._next_inquiry = self.alone_since + FIRST_INQUIRY

    def update(self) -> None:
        """Takes in the monitor's events. Raises Refused."""
        hung_up = False
        for frames in waiting(self.monitor):
            event = parse_monitor_message(frames)["event"]
            if self.connected:
                self._be_alone()
            self.connected = event == zmq.EVENT_HANDSHAKE_SUCCEEDED
            if self.connected:
                self._hang_ups, hung_up = 0, False
            elif event == zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL:
                hung_up = True
            elif event != zmq.EVENT_DISCONNECTED:
                raise self._refusal(event)
        if hung_up:
            self._hang_ups = 0 if self._endpoint.obstacle() else self._hang_ups + 1
            if self._hang_ups == HANG_UPS_OF_A_REFUSAL:
                raise self._refusal(zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL)

    def inquire(self) -> str:
        """Now and then, why there is no connection. Otherwise empty."""
        if time.monotonic() < self._next_inquiry:
            return ""
        cause = self._endpoint.obstacle()
        self._next_inquiry = time.monotonic() + BETWEEN_INQUIRIES
        return cause

    def _refusal(self, event: int) -> Refused:
        return Refused(f"refused by {self._endpoint.address()}: {self._reason(event)}")

    def _reason(self, event: int) -> str:
        if event == zmq.EVENT_HANDSHAKE_FAILED_AUTH:
            return (
                "it does not accept this robot key; an invitation may have expired or been revoked"
            )
        if self._endpoint.has_keys:
            return "these keys are another swarm's, or it runs without keys"
        return "it needs a key, or is no coordinator; beside --connect, give --keys or --invite"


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

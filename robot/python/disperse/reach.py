"""Why a coordinator's port does not answer, as common/reach.c finds it."""

import socket
from typing import Any

PATIENCE_SECONDS = 1


def _knock(family: int, address: Any, door: str) -> str:
    try:
        with socket.socket(family) as probe:
            probe.settimeout(PATIENCE_SECONDS)
            probe.connect(address)
            try:
                spoke = bool(probe.recv(1))
            except ConnectionResetError:
                spoke = False
            except TimeoutError:
                return f"{door} takes the connection, and says nothing"
    except (ConnectionRefusedError, FileNotFoundError):
        return f"nothing listens on {door}"
    except TimeoutError:
        return f"{door} does not answer; is a firewall in the way?"
    except OSError as error:
        return f"cannot reach {door}: {error.strerror}"
    return "" if spoke else f"{door} hangs up at once, as a forwarder does with nothing behind it"


def obstacle(address: str, ipv6: bool) -> str:
    """Empty if something there speaks when it is connected to, as a coordinator does."""
    scheme, _, place = address.partition("://")
    if scheme == "ipc":
        return _knock(socket.AF_UNIX, "\0" + place[1:] if place[0] == "@" else place, place)

    host, _, port = place.rpartition(":")
    family = socket.AF_INET6 if ipv6 else socket.AF_INET
    try:
        found = socket.getaddrinfo(host.strip("[]").encode(), port, family, socket.SOCK_STREAM)
    except socket.gaierror as error:
        return f"the name {host} does not resolve ({error.strerror})"
    cause = _knock(family, found[0][-1], f"port {port}")
    if cause and ipv6 and host[0] != "[":
        cause += (
            f"; the name {host} resolves only to IPv6, which needs --listen 'tcp://[::]:{port}'"
        )
    return cause

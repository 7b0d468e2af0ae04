"""Ports that are forwarded, blocked or not there."""

import signal
import socket
import subprocess
import time
from urllib.parse import urljoin
from urllib.request import urlopen

import pytest
from forwarder import LISTEN, OBSERVE, PUBLISH, Forwarder
from support import BIN, PATIENCE, ROOT, Background, wait_for_round
from viewer import url_of

RUN = ["--graph", "grid:3x3", "--place", "clusters:3"]
ROTOR = ["--algorithm", ROOT / "examples/rotor.py"]
LANGUAGES = pytest.mark.parametrize("algorithm", [[], ROTOR], ids=["c", "python"])


@LANGUAGES
@pytest.mark.parametrize("keys", [[], ["--keys", "keys"]], ids=["plain", "curve"])
def test_clients_wait_behind_a_forwarder(start, coordinator, disperse, digest, algorithm, keys):
    disperse("keys", "keys")
    run = ["--graph", "ring:5", "--robots", 2, *algorithm]
    with Forwarder() as forwarder:
        joining = ["--connect", forwarder.address, *keys]
        clients = [
            start("disperse-robot", *joining, "--count", 2, *algorithm),
            start("disperse", "watch", *joining),
        ]
        for client in clients:
            client.stderr.wait_for("waiting for the coordinator.*as a forwarder does")
        forwarder.wait_for_hang_ups(40, PATIENCE)
        hub, forwarder.target = coordinator(*run, *keys, "--await-observer")
        assert hub.result()["digest"] == digest(*run)
        for client in clients:
            client.finish()


@LANGUAGES
def test_wrong_keys_are_refused_behind_a_forwarder(coordinator, disperse, algorithm):
    disperse("keys", "ours")
    disperse("keys", "theirs")
    _, address = coordinator("--graph", "ring:5", *algorithm, "--keys", "ours")
    with Forwarder(address) as forwarder:
        joining = ["--connect", forwarder.address, "--keys", "theirs", *algorithm]
        assert "another swarm's" in disperse(*joining, program="disperse-robot", status=2).stderr


def test_a_host_that_cannot_reach_the_bus_is_named_and_makes_way(start, coordinator, digest):
    hub, address = coordinator(*RUN)
    with Forwarder(address, blocked=[LISTEN]) as forwarder:
        start("disperse-robot", "--connect", forwarder.address, "--count", 3)
        port = int(address.rpartition(":")[2])
        hub.stderr.wait_for(f"robots on {socket.gethostname()} cannot reach the bus.*{port + 2}")
        start("disperse-robot", "--connect", address, "--count", 9)
        assert hub.result()["digest"] == digest(*RUN)


def test_such_a_host_does_not_count_among_those_who_joined(start, coordinator, digest):
    hub, address = coordinator(*RUN, "--robots", "joined", "--gather", 2)
    hub.signal(signal.SIGSTOP)  # Until all are at the door, however long they take to start.
    with Forwarder(address, blocked=[PUBLISH]) as cut, Forwarder(address) as whole:
        for forwarder, count in (whole, 5), (cut, 2):
            start("disperse-robot", "--connect", forwarder.address, "--count", count)
            forwarder.wait_for_connections(count, PATIENCE)
        hub.signal(signal.SIGCONT)
        assert hub.result()["digest"] == digest(*RUN, "--robots", 5)
    assert "cannot reach the bus" in hub.stderr.text


def test_a_bus_that_dies_in_mid_run_is_logged(start, coordinator, digest):
    run = ["--graph", "path:4", "--place", "list:0,0,1", "--algorithm", "bfs"]
    hub, address = coordinator(*run, "--await-observer")
    with Forwarder(address) as forwarder:
        start("disperse-robot", "--connect", forwarder.address, "--count", 3)
        hub.stderr.wait_for("waiting for an observer")
        forwarder.blocked = {PUBLISH, LISTEN}
        wait_for_round(start, address)
        assert hub.result()["digest"] == digest(*run)
    assert "was late or dead for robot" in hub.stderr.text


@pytest.mark.parametrize("command", [["watch"], ["inject", "--at", 0]], ids=lambda words: words[0])
def test_observers_name_their_own_port(start, coordinator, command):
    _, address = coordinator(*RUN, "--open")
    with Forwarder(address, blocked=[OBSERVE]) as forwarder:
        client = start("disperse", *command, "--connect", forwarder.address)
        client.stderr.wait_for(f"the observers' port {forwarder.port + OBSERVE} hangs up")


def wait_for_tape(url, text):
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        with urlopen(urljoin(url, "tape")) as tape:
            if text in tape.read():
                return
        time.sleep(0.1)
    pytest.fail(f"the page is not told {text}")


def test_the_page_is_told_of_a_death_behind_a_silent_relay(start, coordinator, tmp_path):
    """Compose's relay is silent for as long as it tries to reach a container that has gone."""
    hub, address = coordinator(*RUN, listen="ipc://swarm")
    url = url_of(start("disperse", "view", "--connect", address, "--listen", "127.0.0.1:0"))
    wait_for_tape(url, b"grid:3x3")
    hub.stop()
    (tmp_path / "swarm.observe").unlink()
    with socket.create_server(str(tmp_path / "swarm.observe"), family=socket.AF_UNIX):
        wait_for_tape(url, b"says nothing")


@pytest.fixture
def with_hosts(tmp_path):
    """with_hosts(...) starts a program for which `six` is ::1, and no other name resolves."""
    (tmp_path / "hosts").write_text("::1 six\n")
    (tmp_path / "nsswitch.conf").write_text("hosts: files\n")
    script = 'for f in hosts nsswitch.conf; do mount --bind $f /etc/$f || exit; done; exec "$@"'
    prefix = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, "sh"]
    if subprocess.run([*prefix, "true"], cwd=tmp_path, check=False).returncode:
        pytest.skip("this user cannot have an /etc/hosts of their own")
    started = []

    def launch(program, *arguments):
        started.append(Background([*prefix, BIN / program, *arguments], cwd=tmp_path))
        return started[-1]

    yield launch
    for program in started:
        program.stop()


@LANGUAGES
def test_a_name_that_does_not_resolve_is_named(with_hosts, algorithm):
    robot = with_hosts("disperse-robot", "--connect", "tcp://nowhere:7400", *algorithm)
    robot.stderr.wait_for("waiting for the coordinator.*the name nowhere does not resolve")


@LANGUAGES
def test_a_name_with_only_ipv6_is_explained_and_works(with_hosts, coordinator, algorithm):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this machine has no IPv6 loopback")
    run = ["--graph", "ring:3", "--robots", 1, *algorithm]
    hub, address = coordinator(*run)
    port = address.rpartition(":")[2]
    robot = with_hosts("disperse-robot", "--connect", f"tcp://six:{port}", *algorithm)
    robot.stderr.wait_for("six resolves only to IPv6")
    hub.signal(signal.SIGKILL)
    assert coordinator(*run, listen=f"tcp://[::1]:{port}")[0].result()["dispersed"]

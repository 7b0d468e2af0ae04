"""A coordinator whose robots come from elsewhere: joining, spares and injection."""

import json
import signal

import pytest
from protocol import Puppet

RUN = ["--graph", "grid:4x4", "--place", "clusters:3", "--robots", "12"]


def test_robots_join_from_several_places_before_and_after(start, coordinator, digest):
    address = "ipc://swarm"
    early = start("disperse-robot", "--connect", address, "--count", 5)
    early.stderr.wait_for("waiting for the coordinator at ipc://swarm")
    hub, _ = coordinator(*RUN, listen=address)
    hub.stderr.wait_for("have 5 of 12, need 7 more")
    late = [start("disperse-robot", "--connect", address, *count) for count in ([], ["--count", 6])]
    assert hub.result()["digest"] == digest(*RUN)
    for robots in [early, *late]:
        robots.finish()


def test_the_swarm_can_be_as_large_as_those_who_join(start, coordinator):
    robots = start("disperse-robot", "--connect", "ipc://swarm", "--count", 7)
    robots.stderr.wait_for("waiting for the coordinator")
    hub, _ = coordinator("--graph", "ring:9", "--robots", "joined", listen="ipc://swarm")
    leaving = start("disperse-robot", "--connect", "ipc://swarm")
    hub.stderr.wait_for("8 robots so far")
    leaving.stop()
    assert hub.result()["robots"] == 7
    assert "dispersed 7 robots in 7 rounds" in hub.stderr.text


def test_a_robot_gives_up_on_a_coordinator_that_never_comes(disperse):
    arguments = ["--connect", "ipc://nobody", "--patience", 0.1, "--count", 3]
    done = disperse(*arguments, program="disperse-robot", status=1)
    assert done.stderr.count("no coordinator at ipc://nobody") == 1


def test_an_address_in_use_is_refused(coordinator, disperse, tmp_path):
    (tmp_path / "notes").write_text("mine")
    taken = [coordinator(*RUN)[1], coordinator(*RUN, listen="ipc://swarm")[1], "ipc://notes"]
    for address in taken:
        done = disperse("--listen", address, *RUN, program="disperse-coordinator", status=2)
        assert f"cannot listen on {address}" in done.stderr
    assert (tmp_path / "notes").read_text() == "mine"


def test_robots_injected_midway_and_afterwards_settle(start, coordinator, disperse, check_run):
    hub, address = coordinator(*RUN, "--open", "--round-delay", 1e6, "--record", "run.rec")
    hub.stderr.wait_for("waiting for robots")
    disperse("inject", "--connect", address, "--at", 5, "--reserve")
    robots = [start("disperse-robot", "--connect", address, "--count", 14)]
    robots[0].stderr.wait_for("waits as a spare")
    hub.stderr.wait_for("robot 13 enters on node 5 after round 1$")
    disperse("steer", "pace:0", "--connect", address)
    hub.stderr.wait_for("dispersed 13 robots")
    assert "dispersed 12 robots" not in hub.stderr.text

    disperse("inject", "--connect", address, "--at", 9, "--reserve")
    hub.stderr.wait_for("dispersed 14 robots")
    robots.append(start("disperse", "inject", "--connect", address, "--at", 9, "--count", 2))
    hub.stderr.wait_for("dispersed 16 robots")
    assert (
        "the graph is full" in disperse("inject", "--connect", address, "--at", 0, status=2).stderr
    )
    hub.signal(signal.SIGINT)
    assert hub.result()["robots"] == 16
    for each in robots:
        each.finish()

    lines = map(json.loads, disperse("export", "run.rec").stdout.splitlines())
    entered = [(line["robot"], line["node"]) for line in lines if line["type"] == "inject"]
    assert entered == [(13, 5), (14, 9), (15, 9), (16, 9)]
    assert "some injected late" in check_run("run.rec")


@pytest.mark.parametrize(
    ("options", "request_", "reason"),
    [
        (["--open", "--algorithm", "bfs"], ["--at", 0], "bfs cannot take new robots"),
        ([], ["--at", 0], "start disperse-coordinator with --open"),
        (["--open"], ["--at", "Atlantis"], "Atlantis"),
        (["--open"], ["--at", 0, "--count", 5], "room for 4 more robots, not 5"),
    ],
)
def test_an_injection_is_refused_with_the_reason(coordinator, disperse, options, request_, reason):
    hub, address = coordinator(*RUN, *options)
    hub.stderr.wait_for("waiting for robots")
    assert reason in disperse("inject", "--connect", address, *request_, status=2).stderr


def test_a_robot_of_protocol_version_1_is_served(coordinator):
    """Bytes and not the schema, so that renumbering a field cannot go unnoticed."""
    hub, address = coordinator("--graph", "path:2", "--robots", 1, "--algorithm", "dfs-rooted")
    with Puppet(address) as puppet:

        def exchange(body, reply):
            puppet.control.send(bytes.fromhex("0a10" + "ab" * 16 + body))
            while (got := puppet.control.recv()) != bytes.fromhex(reply):
                assert got.startswith(b"\x1a"), got.hex(" ")  # A Step may be repeated.

        exchange("12 02 0801", "12 10 0801 1001 1a0a" + b"dfs-rooted".hex())  # Hello, Welcome
        exchange("1a 00", "1a 12 0801 1801 2001 320a 0a020101 1a0400000000")  # Ready, Step
        exchange("22 10 0801 1801 3001 3a0401010001 4002 4801", "22 00")  # Action, Bye
    assert hub.result()["moves"] == 1

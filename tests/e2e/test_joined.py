"""Robots in other languages: the invitation as the manual gives it, and --algorithm joined."""

import base64
import hashlib
import json
import os
import re
import signal

import pytest
import zmq
from bare import bare_robot
from protocol import Puppet
from support import BUILD, ROOT, Background
from zmq.utils import z85

JOINED = ["--algorithm", "joined"]
GRID = ["--graph", "grid:3x2"]
ROTOR = BUILD / "examples/rotor.so"
LONER = {"name": "loner", "fields": [{"name": "mood"}]}
SETTLED = 2


@pytest.fixture
def bare_robots(tmp_path):
    started = []

    def launch(invitation, count):
        words, environment = bare_robot(tmp_path), {**os.environ, "DISPERSE_INVITE": invitation}
        started.extend(Background(words, env=environment) for _ in range(count))
        return started[-count:]

    yield launch
    for robot in started:
        robot.stop()


def describe(puppet, description, **hello):
    named = {"algorithm": description.get("name", ""), "hash": description.get("hash", "")}
    puppet.send(hello={"version": 2, "description": description, **named, **hello})


def test_the_manuals_invitation_is_the_one_that_its_keys_give(disperse, tmp_path):
    manual = (ROOT / "docs/protocol.md").read_text()
    line, table = re.search(r"^(disperse1\.\S+)\n\n(.*?)\n```", manual, re.M | re.S).groups()
    coordinator, secret, public, address, checksum = (row.split()[-1] for row in table.split("\n"))
    body = bytes.fromhex(coordinator + secret) + address.encode()
    assert hashlib.sha1(body).hexdigest()[:8] == checksum
    encoded = base64.urlsafe_b64encode(body + checksum.encode()).decode().rstrip("=")
    assert line == f"disperse1.robot.{encoded}"

    coordinator, secret, public = (
        z85.encode(bytes.fromhex(k)) for k in (coordinator, secret, public)
    )
    assert zmq.curve_public(secret) == public
    (tmp_path / "coordinator.key").write_bytes(b'curve\n    public-key = "%s"\n' % coordinator)
    (tmp_path / "robot.key_secret").write_bytes(
        b'curve\n    public-key = "%s"\n    secret-key = "%s"\n' % (public, secret)
    )
    assert disperse("invite", "--connect", address, "--keys", ".").stdout == line + "\n"


def test_bare_robots_disperse_a_swarm_that_is_watched_and_resumed(
    coordinator, disperse, bare_robots, digest, start
):
    disperse("keys", "keys")
    keys = ["--keys", "keys"]
    first, address = coordinator(*JOINED, *GRID, *keys, "--record", "run.rec", "--paused")
    watcher = start("disperse", "watch", "--connect", address, *keys)
    status = json.loads(disperse("steer", "status", "--json", "--connect", address, *keys).stdout)
    assert status["state"] == "waiting"
    assert status["waiting_for"] == "waiting for a robot to describe the algorithm"
    robots = []
    for role in ["robot"], ["operator"], ["guest", "--name", "guest1"]:
        line = disperse("invite", "--connect", address, *keys, "--role", *role).stdout
        robots += bare_robots(line, 2)
    first.stderr.wait_for("the algorithm is rotor-calling")
    first.stderr.wait_for("paused")
    disperse("steer", "step:2", "--connect", address, *keys)
    watcher.stdout.wait_for(r"Go\b")
    first.signal(signal.SIGKILL)
    first.process.wait()

    assert "disperse-coordinator" in disperse("run", "--resume", "run.rec", status=2).stderr
    second, _ = coordinator("--resume", "run.rec", *keys, listen=address)
    result = second.result()
    assert (result["algorithm"], result["model"]) == ("rotor-calling", "global")
    assert result["broadcasts"]
    assert result["digest"] == digest(*GRID, "--algorithm", ROTOR)
    for robot in robots:
        robot.finish()
    actions = disperse("watch", "run.rec", "--kind", "action", "--json").stdout.splitlines()
    assert any("last_port" in json.loads(line)["changes"] for line in actions)


@pytest.mark.parametrize("size", [[], ["--robots", "joined", "--gather", 0, "--records", "runs"]])
def test_our_own_robots_describe_their_file(coordinator, start, size):
    graph = ["--graph", "path:1"] if size else GRID
    program, address = coordinator(*JOINED, *graph, *size)
    for file in ROTOR, ROOT / "examples/rotor.py":
        if file == ROTOR or not size:
            start("disperse-robot", "--connect", address, "--algorithm", file, "--count", 3)
    result = program.result()
    assert (result["algorithm"], result["model"], result["round_bound"]) == ("rotor", "local", None)


def test_an_unsound_description_is_refused_and_the_next_is_taken(coordinator, disperse):
    program, address = coordinator(*JOINED, "--graph", "ring:4", "--place", "list:0,2")
    assert (
        "does not describe"
        in disperse("--connect", address, program="disperse-robot", status=2).stderr
    )
    with Puppet(address) as puppet, Puppet(address) as second:
        for flaw, reason in [
            ({"name": ""}, "its name must have 1 to 64 bytes"),
            ({"name": "x" * 65}, "its name must have 1 to 64 bytes"),
            ({"name": "dfs"}, "dfs is built in, so give the coordinator"),
            ({"summary": "\x1b[2J"}, "its summary has a control character"),
            ({"summary": "x" * 40_000}, "more than 32768 bytes"),
            ({"fields": [{"name": "f"}] * 1025}, "more than 1024 fields"),
            ({"port_fields": [{}]}, "a field's name must have"),
            ({"fields": [{"name": "f", "role": 3}]}, "has a role that"),
            ({"messages": [{"name": "M", "arguments": "a " * 9}]}, "more than 8 arguments"),
            ({"knows": 32}, "has a trait that"),
            ({"survives": 8}, "has a trait that"),
            ({"trees_only": True}, "not meant for this run"),
        ]:
            describe(puppet, LONER | flaw)
            bye = puppet.expect("bye")
            assert bye.exit_status == 2
            assert reason in bye.reason
        describe(puppet, LONER, algorithm="other")
        assert "the `algorithm` and `hash` of its description" in puppet.expect("bye").reason

        describe(puppet, LONER | {"hash": "one"})
        assert not puppet.expect("welcome").bus
        for difference, reason in [
            ({"name": "other"}, "in `name`"),
            ({"global": True}, "in `global`"),
            ({"fields": [{"name": "temper"}]}, "in `fields`"),
            ({"messages": [{"name": "M"}]}, "in `messages`"),
            ({"hash": "two"}, "copy of loner differs"),
        ]:
            describe(second, LONER | difference)
            assert reason in second.expect("bye").reason
        describe(second, LONER | {"summary": "Stays.", "fields": [{"name": "mood", "labels": "a"}]})
        second.expect("welcome")
        for robot in puppet, second:
            robot.send(ready={})
        for robot in puppet, second:
            robot.answer(robot.expect("step"), status=SETTLED)
        assert program.result()["algorithm"] == "loner"


def test_a_robot_is_not_told_why_the_graph_does_not_suit_it(coordinator):
    program, address = coordinator(*JOINED, "--graph", "ring:999", "--place", "list:123,456")
    with Puppet(address) as puppet:
        for flaw, cause in ("rooted_only", "starts on 123"), ("trees_only", "999 nodes"):
            describe(puppet, LONER | {flaw: True})
            assert re.fullmatch(r"its algorithm is not meant\D*", puppet.expect("bye").reason)
            program.stderr.wait_for(cause)


@pytest.mark.parametrize("command", ["run", "sweep", "check", "worst"])
def test_commands_that_run_the_algorithm_themselves_refuse(disperse, command):
    case = {"run": GRID, "sweep": GRID, "check": [], "worst": ["--nodes", 4]}[command]
    assert (
        "joined is for disperse-coordinator" in disperse(command, *JOINED, *case, status=2).stderr
    )


def test_the_coordinator_needs_no_robot_to_find_bad_input(disperse):
    def refusal(*options, status=2):
        listening = ["--listen", "tcp://127.0.0.1:0", *JOINED, *options]
        return disperse(*listening, program="disperse-coordinator", status=status).stderr

    assert "--engine inproc" in refusal(*GRID, "--engine", "inproc")
    assert "99" in refusal(*GRID, "--place", "root:99")
    assert "no robot described an algorithm" in refusal(*GRID, "--patience", 0.01, status=1)
    disperse("run", *GRID, "--engine", "inproc", "--record", "dfs.rec")
    assert "the built-in dfs" in refusal("--resume", "dfs.rec")

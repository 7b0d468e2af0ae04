"""The roster of hosts, where injected robots run, and the host and time of each message."""

import json
import os
import signal
import socket

import pytest
from hosting import RUN
from protocol import Puppet
from support import ROOT, children
from watching import ESCAPES, SCRIPT, events


def test_injected_robots_run_on_their_injectors_processes(swarm, start, disperse, digest):
    hub = swarm(*RUN, "--open", "--paused")
    hub.host("lecturer", 9)
    hub.steer("step:2")
    start("disperse", "inject", *hub.access, "--at", 7, "--count", 2, "--name", "student")
    hub.hub.stderr.wait_for("robot 8 enters")
    disperse("inject", *hub.access, "--at", 3, "--reserve")
    hub.hub.stderr.wait_for("robot 9 enters")
    assert hub.robots() == {"lecturer": [1, 2, 3, 4, 5, 6, 9], "student": [7, 8]}
    assert [row["spares"] for row in hub.hosts().values()] == [2, 0]

    hub.steer("resume")
    hub.hub.stderr.wait_for("dispersed 9 robots")
    repeat = hub.repeat()
    hub.hub.signal(signal.SIGINT)
    assert hub.hub.result()["digest"] == digest(*RUN, *repeat)


def test_injections_at_one_moment_start_only_their_own_processes(swarm, start):
    hub = swarm(*RUN, "--open")
    hub.host("lecturer", 6)
    hub.status_once("settled")
    class_ = [
        start("disperse", "inject", *hub.access, "--at", seat, "--count", 2, "--name", seat)
        for seat in range(5)
    ]
    hub.hub.stderr.wait_for("dispersed 16 robots")
    assert [len(children(student.pid)) for student in class_] == [2] * 5
    assert [len(hub.robots()[str(seat)]) for seat in range(5)] == [2] * 5


def test_two_commands_of_one_name_keep_their_own_robots(swarm, start):
    hub = swarm(*RUN, "--open", "--paused")
    hub.host("lab1", 8)
    newcomer = start("disperse", "inject", *hub.access, "--at", 7, "--name", "lab1")
    hub.hub.stderr.wait_for("robot 7 enters")
    [process] = children(newcomer.pid)
    os.kill(process, signal.SIGSTOP)
    hub.steer("resume")
    assert f"robot 7 (slow: process {process} on lab1)" in hub.until(
        lambda: "slow" in (wait := hub.steer("status")["waiting_for"] or "") and wait
    )


def test_the_roster_shows_who_has_come_before_the_run_starts(swarm, start, disperse):
    hub = swarm("--graph", "ring:9", "--robots", "joined", "--gather", 3600)
    assert "no robot process has joined" in disperse("hosts", *hub.access).stderr
    gone = hub.host("lab2", 2)
    start("disperse-robot", *hub.access)
    hub.until(lambda: hub.processes(socket.gethostname()) == 1)
    assert hub.steer("status")["waiting_for"] == "waiting for robots: 3 so far"
    gone.stop()
    hub.until(lambda: not hub.hosts()["lab2"]["present"])
    assert disperse("hosts", *hub.access).stdout.splitlines()[1].endswith("(gone)")


def test_the_host_that_holds_a_round_up_is_named_live_and_afterwards(swarm, disperse):
    hub = swarm(*RUN, "--paused", "--record", "run.rec", "--wake", "all")
    hub.host("quick", 5)
    slow = hub.host("slow", 1)
    hub.steer("step")
    [process] = children(slow.pid)
    os.kill(process, signal.SIGSTOP)
    hub.steer("resume")
    hub.until(
        lambda: (
            (hosts := hub.hosts())["slow"]["waited_seconds"] > 1 + hosts["quick"]["waited_seconds"]
        )
    )
    hub.steer("pause")
    os.kill(process, signal.SIGCONT)
    hub.steer("step")
    live = hub.hosts()
    hub.hub.stop()

    recorded = json.loads(disperse("hosts", "run.rec", "--json").stdout)["hosts"]
    assert [row["name"] for row in recorded] == ["quick", "slow"]
    assert recorded[1]["slowest_answer_seconds"] >= recorded[1]["waited_seconds"] / 3 > 0
    for row in recorded:
        for key in "robots", "waited_seconds", "answer_seconds", "slowest_answer_seconds":
            assert row[key] == pytest.approx(live[row["name"]][key], abs=1e-5), key
        sent = events(disperse, "--host", row["name"], "--kind", "view,action,broadcast")
        assert (row["messages"], row["bytes"]) == (len(sent), sum(each["bytes"] for each in sent))
        assert row["messages"] < live[row["name"]]["messages"]


def test_the_roster_counts_the_bytes_that_were_sent(swarm):
    hub = swarm("--graph", "path:2", "--robots", 1, "--algorithm", "dfs-rooted", "--paused")
    with Puppet(hub.address) as puppet:
        hello, ready = puppet.pack(hello={"version": 1, "host": "puppet"}), puppet.pack(ready={})
        puppet.control.send(hello)
        welcome = puppet.control.recv()
        puppet.control.send(ready)
        hub.hub.stderr.wait_for("robot is here")
        row = hub.hosts()["puppet"]
    assert (row["messages"], row["bytes"]) == (3, len(hello + welcome + ready))


@pytest.mark.parametrize("algorithm", ["dfs", ROOT / "examples/rotor.py"])
def test_each_message_has_its_host_and_time(swarm, start, disperse, algorithm):
    own = ["--algorithm", algorithm] if algorithm != "dfs" else []
    hub = swarm(
        *RUN,
        *own,
        "--place",
        "root" if own else "list:0,0,0,1,1,1",
        "--paused",
        "--record",
        "run.rec",
    )
    for name in "lab1", SCRIPT:
        hub.host(name, 3, *own)
    robots = hub.robots()
    watch = ["disperse", "watch", *hub.access, "--kind", "view,action,broadcast"]
    everything, one, text = (
        start(*watch, "--json"),
        start(*watch, "--json", "--host", "lab1"),
        start(*watch),
    )
    for watcher in everything, one, text:
        watcher.stderr.wait_for("paused")
    hub.steer("resume")

    seen = [json.loads(line) for line in everything.finish().splitlines()]
    asked = {}
    for line in seen:
        robot = line["to" if line["type"] == "view" else "from"]
        assert robot in robots[line["host"]]
        assert line["time"] >= asked.get(robot, 0)
        asked[robot] = line["time"]
    assert seen[-1]["time"] > seen[0]["time"] == 0
    assert list(map(json.loads, one.finish().splitlines())) == [
        line for line in seen if line["host"] == "lab1"
    ]
    assert text.finish().splitlines()[0].endswith("[lab1, 0.000000 s]")
    assert "no step was seen on 'lab9'" in disperse("watch", "run.rec", "--host", "lab9").stderr
    assert "lab1" not in disperse("export", "run.rec").stdout


def test_robots_go_back_to_their_hosts_when_a_run_is_resumed(swarm, disperse, digest):
    first = swarm(*RUN, "--paused", "--record", "run.rec")
    for name, count in ("lab1", 1), ("lab2", 2), ("lab3", 3):
        first.host(name, count)
    first.steer("step:2")
    before = first.robots()
    first.hub.stop()

    again = swarm("--resume", "run.rec", "--paused", listen=first.address)
    again.steer("step")
    assert again.robots() == before
    again.steer("resume")
    assert again.hub.result()["digest"] == digest(*RUN)
    views = events(disperse, "--times", "--kind", "view")
    assert all(view["to"] in before[view["host"]] for view in views)
    assert [view["time"] for view in views] == sorted(view["time"] for view in views)


def test_a_late_observer_learns_the_hosts_from_the_snapshot(swarm, start):
    hub = swarm(*RUN, "--paused", "--backlog", 0)
    hub.host("lab1", 3)
    hub.host("lab2", 3)
    hub.steer("step:2")
    watcher = start("disperse", "watch", *hub.access, "--json", "--kind", "action")
    watcher.stderr.wait_for("missed rounds")
    robots = hub.robots()
    hub.steer("step")
    action = json.loads(watcher.stdout.wait_for('^{"type":"action".*$').group())
    assert action["from"] in robots[action["host"]]


def test_a_hosts_name_stays_text(swarm, disperse):
    hub = swarm(*RUN)
    for name in "", " lab", ESCAPES, "x" * 65:
        refusal = disperse(*hub.access, "--name", name, program="disperse-robot", status=2)
        assert "--name: a name is 1 to 64 bytes" in refusal.stderr
    with Puppet(hub.address) as puppet:
        puppet.send(hello={"version": 1, "name": ESCAPES + "é" * 99})
        puppet.expect("welcome")
        [name] = hub.hosts()
        table = disperse("hosts", *hub.access).stdout
    assert name.startswith("\\x1b[2J")
    assert name.endswith("é")
    assert table.replace("\n", "").isprintable()


def test_a_run_in_process_has_no_hosts(disperse):
    disperse("run", *RUN, "--engine", "inproc", "--record", "run.rec")
    done = disperse("hosts", "run.rec", "--json")
    assert json.loads(done.stdout) == {"hosts": []}
    assert "the record names no host" in done.stderr
    assert "give a RECORD or --connect" in disperse("hosts", status=2).stderr

"""Hosts that are drained, leave or stay, and a run that says what it waits for."""

import json
import os
import signal

import pytest
from hosting import RUN
from support import ROOT, children, let_a_second_pass

ROTOR = ["--algorithm", ROOT / "examples/rotor.py"]
LANGUAGES = pytest.mark.parametrize("own", [[], ROTOR], ids=["C", "Python"])
ROOTED = ["--graph", "grid:5x4", "--robots", 4]


def test_a_drained_host_hands_its_robots_to_spares(swarm, disperse, digest):
    hub = swarm(*RUN, "--paused", "--record", "run.rec")
    leaver = hub.host("lab2", 4, "--stay")
    hub.host("lab1", 6)
    hub.steer("step:5")
    assert "did you mean lab" in hub.steer("drain:lab", status=2)
    hub.steer("drain:lab2")
    assert hub.robots() == {"lab1": [1, 2, 3, 4, 5, 6]}
    leaver.finish(status=0)
    assert "lab2 has gone already" in hub.steer("drain:lab2", status=2)
    hub.steer("resume")
    assert hub.hub.result()["digest"] == digest(*RUN)
    assert "is gone" not in hub.hub.stderr.text
    recorded = json.loads(disperse("hosts", "run.rec", "--json").stdout)["hosts"]
    assert [row["robots"] for row in recorded] == [[], [1, 2, 3, 4, 5, 6]]


def test_a_host_is_drained_between_the_rounds_of_a_running_swarm(swarm, disperse, digest):
    run = ["--graph", "complete:40", "--robots", 40, "--algorithm", "dfs-rooted"]
    hub = swarm(*run, "--round-delay", 200, "--paused")
    hub.host("lab2", 40)
    hub.host("lab1", 40)
    hub.steer("resume")
    hub.steer("drain:lab2")
    hub.steer("pace:0")
    assert hub.hub.result()["digest"] == digest(*run)


@LANGUAGES
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_with_no_spare_the_run_waits_and_says_for_what(swarm, start, digest, own, number):
    hub = swarm(*ROOTED, *own, "--paused", "--timeout", 0.2)
    interruptible = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    lone = start("disperse-robot", *hub.access, *own, "--name", "lab2", **interruptible)
    hub.hub.stderr.wait_for("have 1 of 4")
    many = hub.host("lab3", 3, *own)
    hub.hub.stderr.wait_for("robots are here")
    lone.signal(number)
    lone.finish(status=-number)
    hub.hub.stderr.wait_for("waiting for a process for robot 1, as lab2 has left")
    many.signal(number)
    many.finish(status=1)
    hub.steer("resume")
    let_a_second_pass(start)
    status = hub.steer("status")
    assert (status["state"], status["round"]) == ("waiting", 0)
    assert "robots 1-4, as lab3 and others have left" in status["waiting_for"]
    assert "is gone" not in hub.hub.stderr.text


@LANGUAGES
def test_the_next_process_carries_on_for_one_that_left(swarm, start, digest, own):
    hub = swarm(*ROOTED, *own, "--paused")
    leaver = hub.host("lab2", 4, *own)
    hub.steer("step:2")
    leaver.signal(signal.SIGTERM)
    leaver.finish(status=1)
    hub.steer("resume")
    start("disperse-robot", *hub.access, *own, "--count", 4)
    assert hub.hub.result()["digest"] == digest(*ROOTED, *own)


@LANGUAGES
def test_a_process_leaves_a_coordinator_that_does_not_answer(swarm, start, own):
    hub = swarm(*ROOTED, *own)
    robot = start("disperse-robot", *hub.access, *own)
    hub.hub.stderr.wait_for("have 1 of 4")
    hub.hub.signal(signal.SIGSTOP)
    robot.signal(signal.SIGTERM)
    robot.finish(status=-signal.SIGTERM)


def test_a_host_that_stalls_a_round_can_be_drained(swarm, digest):
    hub = swarm(*RUN, "--paused")
    frozen = hub.host("lab2", 2)
    hub.host("lab1", 6)
    hub.status_once("paused")
    for process in children(frozen.pid):
        os.kill(process, signal.SIGSTOP)
    hub.steer("resume")
    hub.steer("drain:lab2")
    assert hub.hub.result()["digest"] == digest(*RUN)


def test_a_run_does_not_wait_for_one_who_left_before_entering(swarm, start):
    hub = swarm(*RUN, "--open", "--paused")
    frozen = children(hub.host("lab1", 6).pid)
    hub.status_once("paused")
    for process in frozen:
        os.kill(process, signal.SIGSTOP)
    hub.steer("resume")
    hub.status_once("stalled")
    newcomer = start("disperse", "inject", *hub.access, "--at", 0, "--name", "lab2")
    hub.until(lambda: hub.processes("lab2"))
    newcomer.signal(signal.SIGTERM)
    newcomer.finish(status=1)
    for process in frozen:
        os.kill(process, signal.SIGCONT)
    hub.hub.stderr.wait_for("dispersed 6 robots")


@LANGUAGES
def test_a_host_stays_for_run_after_run(swarm, start, digest, own):
    first = swarm(*ROOTED, *own)
    robots = start("disperse-robot", *first.access, *own, "--count", 4, "--stay")
    assert first.hub.result()["digest"] == digest(*ROOTED, *own)
    processes = children(robots.pid)

    another = swarm(*ROOTED, *([] if own else ROTOR), listen=first.address)
    robots.stderr.wait_for("the swarm runs .*; staying for the next run")
    another.hub.stop()
    failing = swarm(*ROOTED, *own, "--max-rounds", 1, listen=first.address)
    failing.hub.finish(status=1)
    last = swarm(*ROOTED, *own, "--place", "root:7", listen=first.address)
    assert last.hub.result()["digest"] == digest(*ROOTED, *own, "--place", "root:7")
    assert children(robots.pid) == processes

"""Crashes and lost messages change nothing."""

import os
import signal

import pytest
from middleboxes import Assassin, FaultyBus, SoleBus
from protocol import messages
from support import children, wait_for_round

ALGORITHMS = ["dfs-rooted", "dfs", "dfs-local", "bfs-rooted", "bfs", "tree-rooted", "tree"]
KILLS_EACH = 29  # 203 in all
RUN = ["--graph", "grid:4x4", "--place", "clusters:3"]


def scenario(algorithm, seed):
    graph = "tree:24" if algorithm.startswith("tree") else "gnm:24,36"
    place = "root" if algorithm.endswith("rooted") else "random"
    return ["--algorithm", algorithm, "--graph", graph, "--place", place, "--seed", seed]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_robots_killed_at_seeded_points_of_the_round(
    start, coordinator, digest, tmp_path, algorithm
):
    kills = 0
    for seed in range(1, 20):
        with Assassin(tmp_path, seed, KILLS_EACH - kills) as assassin:
            hub, _ = coordinator(
                *scenario(algorithm, seed), "--await-observer", listen=f"ipc://{assassin.back}"
            )
            robots = start("disperse-robot", "--connect", f"ipc://{assassin.front}", "--count", 24)
            hub.stderr.wait_for("waiting for an observer")
            assassin.armed.set()
            start("disperse", "watch", "--connect", f"ipc://{assassin.back}")
            assert hub.result()["digest"] == digest(*scenario(algorithm, seed))
            robots.stop()
        kills += len(assassin.killed)
        if kills == KILLS_EACH:
            break
    assert kills == KILLS_EACH


def run_over(bus, start, coordinator, options):
    with bus:
        hub, _ = coordinator(*options, listen=f"ipc://{bus.back}")
        start("disperse-robot", "--connect", f"ipc://{bus.front}", "--count", 24)
        return hub.result()


def test_every_broadcast_travels_on_the_bus(start, coordinator, tmp_path):
    bus = SoleBus(tmp_path)
    got = run_over(bus, start, coordinator, scenario("dfs", 1))
    speeches = [messages().FromRobot.FromString(frame).speech for frame in bus.seen[".publish"]]
    bundles = [messages().Bundle.FromString(frame) for frame in bus.seen[".listen"]]
    said, heard = (
        sorted((each.round, *broadcast.arguments) for each in way for broadcast in each.broadcasts)
        for way in (speeches, bundles)
    )
    assert said == sorted(set(heard))
    assert len(said) == got["broadcasts"] > 0


@pytest.mark.parametrize("algorithm", ["dfs", "bfs", "tree"])
def test_a_bus_that_drops_doubles_and_delays(start, coordinator, result, tmp_path, algorithm):
    options = scenario(algorithm, 2)
    bus = FaultyBus(tmp_path, 2, share=0.4 if algorithm == "dfs" else 0.15)
    got, wanted = run_over(bus, start, coordinator, options), result(*options, "--engine", "inproc")
    assert (got["digest"], got["broadcasts"]) == (wanted["digest"], wanted["broadcasts"])
    assert min(bus.faults.values()) > 0
    assert got["bus_replays"] > 0


@pytest.mark.parametrize("victim", ["robots", "supervisor"])
def test_run_restarts_what_is_killed(start, digest, victim):
    run = start("disperse", "run", *RUN, "--json", "--observe", "ipc://eye", "--await-observer")
    run.stderr.wait_for("waiting for an observer")
    [supervisor] = children(run.pid)
    for pid in children(supervisor) if victim == "robots" else [supervisor]:
        os.kill(pid, signal.SIGKILL)
    run.stderr.wait_for("starting another")
    start("disperse", "watch", "--connect", "ipc://eye")
    assert run.result()["digest"] == digest(*RUN)


@pytest.mark.parametrize(("number", "status"), [(signal.SIGKILL, -9), (signal.SIGTERM, 1)])
def test_robots_wait_for_a_coordinator_that_resumes(start, coordinator, digest, number, status):
    hub, address = coordinator(*RUN, "--round-delay", 500, "--record", "run.rec")
    robots = start("disperse-robot", "--connect", address, "--count", 16)
    wait_for_round(start, address)
    processes = children(robots.pid)
    hub.signal(number)
    hub.finish(status)
    robots.stderr.wait_for("waiting for the coordinator")
    assert children(robots.pid) == processes

    hub, _ = coordinator("--resume", "run.rec", listen=address)
    assert hub.result()["digest"] == digest(*RUN)
    robots.finish()


def test_a_stall_names_the_slow_and_the_gone_and_can_be_resumed(start, coordinator, result, digest):
    options = ["--graph", "path:3"]
    hub, address = coordinator(*options, "--await-observer", "--timeout", 3, "--record", "run.rec")
    robots = []
    for count in ("1 of 3", "2 of 3", "all 3"):
        robots.append(start("disperse-robot", "--connect", address))
        hub.stderr.wait_for(count)
    robots[0].signal(signal.SIGSTOP)
    robots[2].stop()
    start("disperse", "watch", "--connect", address)

    reason = hub.result(status=1)["reason"]
    assert reason.startswith("round 1 has waited")
    assert f"for robot 1 (slow: process {robots[0].pid} on " in reason
    assert "robot 3 (gone); giving up" in reason
    assert "robot 2" not in reason
    robots[1].finish(status=1)
    assert "a round has stalled" in robots[1].stderr.text
    assert f"process {robots[0].pid}" not in robots[1].stderr.text
    assert result("--resume", "run.rec")["digest"] == digest(*options)

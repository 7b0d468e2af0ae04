"""Observers of a live run see all of it, or are told what they missed, and never change it."""

import json
import signal

from watching import GRID, events, record, start_observed


def watch(start, address, *arguments):
    return start("disperse", "watch", "--connect", address, "--json", *arguments)


def parse(output):
    return [json.loads(line) for line in output.splitlines()]


def untimed(lines):
    return [{key: line[key] for key in line.keys() - {"host", "time"}} for line in lines]


def test_an_observer_sees_what_the_record_holds_and_changes_nothing(disperse, result, start):
    unobserved = result(*GRID)
    run, address = start_observed(start, *GRID, "--record", "run.rec")
    seen = parse(watch(start, address, "--kind", "all").finish())
    assert run.result()["digest"] == unobserved["digest"]
    assert seen == events(disperse, "--kind", "all", "--times")
    assert untimed(seen) == events(disperse, "--kind", "all")
    assert seen[-1]["round"] == unobserved["rounds"]


def test_a_stopped_observer_does_not_hold_up_the_run(disperse, result, start):
    run, address = start_observed(start, *GRID, "--round-delay", 3_600_000)
    observer = watch(start, address)
    observer.stdout.wait_for("settled")
    observer.signal(signal.SIGSTOP)
    disperse("steer", "pace:5", "--connect", address)
    assert run.result()["digest"] == result(*GRID)["digest"]
    assert observer.process.poll() is None


def open_swarm(start, *arguments, listen="tcp://127.0.0.1:0"):
    """A coordinator that stays once its robots have dispersed, and its address."""
    coordinator = start("disperse-coordinator", "--listen", listen, "--open", *arguments)
    return coordinator, coordinator.address()


def test_a_late_observer_gets_the_whole_history(disperse, result, start):
    record(result, *GRID)
    coordinator, address = open_swarm(start, *GRID)
    start("disperse-robot", "--connect", address, "--count", 30)
    coordinator.stderr.wait_for("dispersed")
    observer = watch(start, address)
    observer.stdout.wait_for("settled")
    coordinator.signal(signal.SIGTERM)
    assert untimed(parse(observer.finish())) == events(disperse)


def test_an_observer_is_told_what_it_missed_and_sees_what_follows(disperse, start):
    coordinator, address = open_swarm(start, "--graph", "path:9", "--robots", 8, "--backlog", 1)
    start("disperse-robot", "--connect", address, "--count", 8)
    rounds = int(coordinator.stderr.wait_for(r"dispersed.* in (\d+) rounds").group(1))
    observer = watch(start, address)
    observer.stderr.wait_for(f"missed rounds 1 to {rounds},")

    start("disperse", "inject", "--connect", address, "--at", 8)
    observer.stdout.wait_for("settled")
    observer.signal(signal.SIGINT)
    missed, injected, settled = parse(observer.finish())
    assert missed == {"type": "missed", "first": 1, "last": rounds}
    assert (injected["type"], injected["robot"], injected["node"]) == ("injected", 9, "8")
    assert (settled["robot"], settled["node"]) == (9, "8")


def test_an_observer_outlives_its_coordinator(start):
    first, address = open_swarm(start, "--graph", "path:3", "--record", "run.rec")
    start("disperse-robot", "--connect", address, "--count", 3)
    observer = watch(start, address)
    first.stderr.wait_for("dispersed")
    observer.stdout.wait_for('"round":3')
    first.stop()
    open_swarm(start, "--resume", "run.rec", listen=address)
    observer.stderr.wait_for("the coordinator has restarted")
    observer.stdout.wait_for(r'"restarted"}\n(.*\n)*.*"round":3')


def test_an_observer_needs_the_swarms_keys(disperse, start):
    disperse("keys", "ours")
    disperse("keys", "theirs")
    run, address = start_observed(start, "--graph", "path:3", "--keys", "ours")
    refused = disperse("watch", "--connect", address, "--keys", "theirs", status=2)
    assert "key" in refused.stderr
    assert not refused.stdout
    assert len(parse(watch(start, address, "--keys", "ours").finish())) == 3
    assert run.result()["dispersed"]

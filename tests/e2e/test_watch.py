"""`disperse watch`, on records."""

import os
import pty
import re
import subprocess
from collections import Counter

import pytest
from protocol import Puppet
from support import BIN, BUILD
from watching import ESCAPES, GRID, MEETING, SCRIPT, events, lines, record, record_odd_names


def test_with_no_option_it_shows_broadcasts_and_settlements(disperse, result):
    record(result, *MEETING)
    assert lines(disperse) == [
        "1 3 settled on node 0",
        "1 6 settled on node 3",
        "2 2 settled on node 1",
        "2 5 settled on node 2",
        "3 1 > all 12 Subsume(1, 4)",
        "3 4 > all 12 Subsume(4, 1)",
        "11 4 settled on node 4",
        "12 1 settled on node 5",
    ]


def test_a_robots_round_in_the_algorithms_words(disperse, result):
    record(result, *MEETING)
    assert lines(disperse, "--robot", 4, "--round", 3, "--kind", "all") == [
        "3 coord > 4 50 View(degree 2, entered by 2, robots 2 4) on node 1",
        "3 4 > coord 26 Action(superseded in this round)",
        "3 4 > all 12 Subsume(4, 1)",
        "3 coord > 4 54 View(degree 2, entered by 2, robots 2 4, hears 2) on node 1",
        "3 4 > coord 50 Action(stay, sleep; state=subsumed CID=1)",
        "3 4 collision of groups 1 and 4 on node 1",
    ]


def test_a_users_algorithm_is_shown_by_its_own_names(disperse, result):
    record(result, "--graph", "path:2", "--algorithm", BUILD / "examples/rotor.so")
    (line,) = lines(disperse, "--kind", "action", "--robot", 2, "--round", 1)
    assert line.endswith("Action(stay, settled, sleep; settled=yes last_port=1)")


def test_sizes_are_those_on_the_wire(disperse, start):
    listen = ["--listen", "tcp://127.0.0.1:0", "--record", "run.rec"]
    coordinator = start(
        "disperse-coordinator", *listen, "--graph", "path:1", "--algorithm", "dfs-local"
    )
    with Puppet(coordinator.address()) as robot:
        robot.join()
        step = robot.control.recv()
        action = robot.pack(
            action={
                "round": 1,
                "robot": 1,
                "status": 2,
                "rewrites": True,
                "memory": [9, 2**64 - 1, 0, 0],
            }
        )
        robot.control.send(action)
        coordinator.finish()
    view, acted = events(disperse, "--kind", "view,action")
    assert (view["bytes"], acted["bytes"]) == (len(step), len(action))
    assert acted["changes"] == {"state": 9, "treelabel": 2**64 - 1}


@pytest.mark.parametrize("algorithm", ["dfs", "bfs", "dfs-local"])
def test_the_traffic_adds_up_to_the_result(disperse, result, algorithm):
    run = record(result, *GRID, "--algorithm", algorithm)
    seen = events(disperse, "--kind", "all")
    types = Counter(event["type"] for event in seen if not event.get("superseded"))
    assert (types["action"], types["broadcast"]) == (run["steps"], run["broadcasts"])
    assert len({event["node"] for event in seen if event["type"] == "settled"}) == run["robots"]

    messages = [event for event in seen if "bytes" in event]
    (summary,) = events(disperse, "--summary")
    assert summary["messages"] == len(messages)
    for row in summary["kinds"]:
        sizes = [event["bytes"] for event in messages if event["kind"] == row["kind"]]
        assert (row["messages"], row["bytes"]) == (len(sizes), sum(sizes))
    assert lines(disperse, "--summary")[-1].startswith(f"total {len(messages)} {summary['bytes']} ")


@pytest.mark.parametrize(
    ("algorithm", "kind", "delay", "places"),
    [("dfs", "Subsume", 0, [0, 1]), ("bfs", "Collide", 1, [0, 3])],
)
def test_collisions_are_those_that_the_algorithm_announces(
    disperse, result, algorithm, kind, delay, places
):
    record(result, *GRID, "--algorithm", algorithm)
    found = events(disperse, "--kind", "collision")
    announced = {
        (event["round"] - delay, frozenset(event["arguments"][place] for place in places))
        for event in events(disperse, "--kind", kind)
    }
    assert found
    assert {(event["round"], frozenset(event["groups"])) for event in found} == announced


def test_groups_collide_once_without_any_broadcast(disperse, result):
    record(result, *MEETING, "--algorithm", "dfs-local")
    (collision,) = events(disperse, "--kind", "collision")
    assert (collision["round"], collision["groups"]) == (3, [1, 4])


def test_filters_combine(disperse, result):
    record(result, *GRID, "--algorithm", "bfs")
    expected = [
        event
        for event in events(disperse, "--kind", "all")
        if event["kind"] in ("B1", "view")
        and (event["round"] <= 3 or 40 <= event["round"] <= 90 or event["round"] >= 300)
        and {event["from"], event["to"]} & {1, 11, 12, 13}
    ]
    filters = ["--kind", "b1,view", "--round=-3,40-90", "--round", "300-", "--robot", "1,11-13"]
    assert {event["kind"] for event in expected} == {"B1", "view"}
    assert events(disperse, *filters) == expected


def test_names_stay_text(disperse, result, tmp_path):
    record_odd_names(result, tmp_path)
    output = disperse("watch", "run.rec", "--kind", "all").stdout
    assert SCRIPT in output
    assert r"\x1b[2J\x1b]0;title\x07\xc2\x9b31m" in output
    assert not re.search("[\x00-\x09\x0b-\x1f\x7f-\x9f]", output)
    assert disperse("watch", "run.rec", "--json").stdout.replace("\n", "").isprintable()
    assert ESCAPES in {event["node"] for event in events(disperse)}


@pytest.mark.parametrize(("veto", "coloured"), [("", True), ("1", False)])
def test_a_terminal_gets_colour(result, tmp_path, veto, coloured):
    record(result, *MEETING)
    screen, terminal = pty.openpty()
    environment = {**os.environ, "NO_COLOR": veto, "TERM": "xterm"}
    command = [BIN / "disperse", "watch", tmp_path / "run.rec"]
    subprocess.run(command, stdout=terminal, env=environment, check=True)
    shown = os.read(screen, 1 << 16).decode()
    os.close(terminal)
    os.close(screen)
    assert re.search("round +from +to +bytes +message", shown)
    assert ("\x1b[" in shown) == coloured


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "give a RECORD or --connect"),
        (["run.rec", "--connect", "ipc://x"], "not both"),
        (["run.rec", "--keys", "keys"], "--keys needs --connect"),
        (["absent.rec"], "cannot open absent.rec"),
        (["run.rec", "--kind", "Collide"], "dfs has no 'Collide'; it has all, .* Subsume"),
        (["run.rec", "--round", "9-3"], "--round takes numbers and ranges.*'9-3'"),
        (["run.rec", "--robot", "1,,2"], "--robot takes numbers and ranges"),
    ],
)
def test_bad_input_names_its_cause(disperse, result, arguments, cause):
    record(result, *MEETING)
    done = disperse("watch", *arguments, status=2)
    assert re.search(cause, done.stderr)
    assert not done.stdout


def test_a_full_disk_is_an_error(disperse, result):
    record(result, *MEETING)
    with open("/dev/full", "w") as full:
        done = disperse(
            "watch", "run.rec", status=2, capture_output=False, stdout=full, stderr=subprocess.PIPE
        )
    assert "cannot write the output" in done.stderr

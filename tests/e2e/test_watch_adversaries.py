"""`disperse watch`, on runs with lost robots, a scheduler or a changing graph."""

import re

import pytest
from watching import (
    AMBUSH,
    ESCAPES,
    MEETING,
    ROTOR,
    edges_of,
    events,
    history,
    lines,
    record,
    record_odd_names,
)


def ids_in(event):
    return [robot for first, last in event["robots"] for robot in range(first, last + 1)]


def test_with_no_option_it_shows_losses_and_changes_of_the_graph(disperse, result):
    record(result, *AMBUSH)
    assert lines(disperse, "--round", "2-4") == [
        "2 coord graph drops 1 edge (2-3)",
        "3 4 settled on node 1",
        "4 5 lost on node 0",
        "4 coord graph adds 1 edge (2-3)",
    ]


def test_who_is_active_and_who_is_not(disperse, result):
    record(result, *AMBUSH)
    assert lines(disperse, "--kind", "active,inactive", "--round", "1,4") == [
        "1 coord active in epoch 1: 1 4-5",
        "1 coord inactive in epoch 1: 2-3",
        "4 coord active in epoch 2: 1-4",
    ]
    for robot, rounds in [(1, []), (2, [1, 2]), (3, [1])]:
        left_out = events(disperse, "--kind", "inactive,graph", "--robot", robot)
        assert [event["round"] for event in left_out] == rounds


@pytest.mark.parametrize("changes", ["cut", "rewire"])
def test_the_events_add_up_to_the_export(disperse, result, changes):
    run = record(result, *ROTOR, "--lose", "random:3", "--scheduler", "coin", "--changes", changes)
    seen, past = events(disperse, "--kind", "lost,active,inactive,graph"), history(disperse)
    edges, graves = edges_of(past[0].ports), {}
    for number, truth in enumerate(past[1:], 1):
        listed = {"active": [], "inactive": []}
        for event in (event for event in seen if event["round"] == number):
            if event["type"] == "lost":
                graves[event["robot"]] = int(event["node"])
            elif event["type"] == "graph":
                edges -= {(int(a), int(b)) for a, b in event["removed"]}
                edges |= {(int(a), int(b)) for a, b in event["added"]}
            else:
                listed[event["type"]] = ids_in(event)
        assert (edges, graves) == (edges_of(truth.ports), truth.graves)
        assert listed["active"] == truth.active
        assert listed["inactive"] == sorted(truth.at.keys() - truth.active)
    assert graves
    assert max(event.get("epoch", 0) for event in seen) == run["epochs"]


def test_the_summary_counts_what_the_adversary_did(disperse, result):
    record(result, *AMBUSH)
    assert lines(disperse, "--summary")[-5:] == [
        "robots lost 1",
        "times active 36",
        "times inactive 3",
        "edges removed 1",
        "edges added 1",
    ]
    (summary,) = events(disperse, "--summary", "--round", "1-2")
    counts = [summary[key] for key in ("lost", "active", "inactive", "removed", "added")]
    assert counts == [0, 7, 3, 1, 0]


def test_a_graph_that_changes_whole_takes_one_short_line(disperse, result):
    run = record(result, "--graph", "ring:30", "--algorithm", "slide", "--changes", "rewire")
    shown = lines(disperse, "--kind", "graph")
    assert len(shown) == run["rounds"]
    assert all(
        re.fullmatch(r"\d+ coord graph drops (\d+) edges and adds \1 edges", s) for s in shown
    )

    record(result, "--graph", "complete:5", "--algorithm", "slide", "--changes", "rewire")
    assert lines(disperse, "--kind", "graph")[0] == "1 coord graph renumbers its ports"
    record(result, "--graph", "path:5", "--algorithm", "slide", "--changes", "cut")
    assert lines(disperse, "--kind", "graph") == []


def test_losses_that_end_the_run_are_shown(disperse, result):
    run = record(result, "--graph", "path:3", "--algorithm", "dfs-solo", "--lose", "1@2,2@2")
    assert run["rounds"] == 1
    assert lines(disperse, "--round", 2) == ["2 1 lost on node 0", "2 2 lost on node 0"]


def test_views_show_sight(disperse, result):
    record(result, "--graph", "path:4", "--algorithm", "slide")
    chosen = ["--kind", "view", "--robot", 4, "--round", 2]
    assert "robot 4, sees 1+2 -) on node 1" in lines(disperse, *chosen)[0]
    assert events(disperse, *chosen)[0]["neighbours"] == [
        {"count": 3, "lowest": 1},
        {"count": 0, "lowest": 0},
    ]


def test_a_calm_run_has_no_word_of_adversaries(disperse, result):
    record(result, *MEETING)
    assert lines(disperse, "--kind", "lost,active,inactive,graph") == []
    assert list(events(disperse, "--summary")[0]) == ["type", "messages", "bytes", "kinds"]
    assert "lost" not in disperse("watch", "run.rec", "--kind", "x", status=2).stderr


def test_the_names_in_an_edge_stay_text(disperse, result, tmp_path):
    record_odd_names(result, tmp_path, "--algorithm", "slide", "--changes", "nasty")
    output = disperse("watch", "run.rec", "--kind", "graph").stdout
    assert r"\x1b[2J" in output
    assert "\x1b" not in output
    changed = [event["added"] + event["removed"] for event in events(disperse, "--kind", "graph")]
    assert any(ESCAPES in edge for edges in changed for edge in edges)

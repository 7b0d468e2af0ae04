"""Coins, knowledge, the ending at rest, rows that grow, crowds, and the fixed layout."""

import json
import re
import struct

import pytest
from protocol import Puppet, messages
from workbench import CHEAT, ROTOR_C, SCHOLAR_C, SCHOLAR_PY, WALK_C, WALK_PY, rows_of, with_cheat

INPROC = ["--engine", "inproc"]
APART = ["--graph", "lollipop:4,3", "--place", "list:0,3,6"]
WALK = ["--graph", "grid:3x2", "--seed", 7]


def entries(path):
    data, at = path.read_bytes(), 12
    while at < len(data):
        (size,) = struct.unpack_from("<I", data, at)
        at += 12 + size
        yield messages().Entry.FromString(data[at - size : at])


@pytest.fixture
def memories(result, tmp_path):
    """memories(...) runs, and returns each robot's last memory."""

    def run(*options, **more):
        (tmp_path / "m.rec").unlink(missing_ok=True)
        result(*options, "--record", "m.rec", **more)
        actions = [
            action for entry in entries(tmp_path / "m.rec") for action in entry.round.actions
        ]
        return {action.robot: list(action.memory) for action in actions if action.rewrites}

    return run


def test_coins_and_knowledge_are_the_same_in_every_way_to_run(memories):
    first = memories(*APART, "--algorithm", SCHOLAR_C, *INPROC)
    assert [memory[:3] for memory in first.values()] == [[3, 4, 4]] * 3
    for algorithm in SCHOLAR_C, SCHOLAR_PY:
        for way in [], [*INPROC, "--wake", "all"]:
            assert memories(*APART, "--algorithm", algorithm, *way) == first


def test_tosses_differ_and_depend_on_seed_robot_and_round_alone(memories):
    scholar = ["--algorithm", SCHOLAR_C, *INPROC]
    runs = [memories(*APART, *scholar, "--seed", seed) for seed in (1, 2)]
    tosses = [toss for run in runs for memory in run.values() for toss in memory[4:]]
    spoken = [run[1][3] for run in runs]
    assert len({*tosses, *spoken}) == 2 * (3 * 8 + 1)
    elsewhere = memories("--graph", "ring:9", "--place", "list:5,1", *scholar)
    assert elsewhere[2][3:] == runs[0][2][3:]


def test_the_diameter_is_exact_where_it_is_known(result, memories):
    ring = ["--graph", "ring:4001", "--robots", 1, *INPROC]
    assert not result(*ring)["diameter_exact"]
    assert memories(*ring, "--algorithm", SCHOLAR_C)[1][2] == 2000


def test_every_robot_learns_of_a_newcomer(disperse, start, coordinator, tmp_path):
    hub, address = coordinator(*APART, "--algorithm", SCHOLAR_C, "--open", "--record", "r")
    start("disperse-robot", "--connect", address, "--count", 4, "--algorithm", SCHOLAR_C)
    hub.stderr.wait_for("dispersed 3 robots")
    disperse("inject", "--connect", address, "--at", 1, "--reserve")
    hub.stderr.wait_for("dispersed 4 robots")
    last = [entry.round for entry in entries(tmp_path / "r") if entry.round.actions][-1]
    assert [action.memory[0] for action in last.actions] == [4] * 4


def test_a_step_holds_only_what_is_declared(coordinator):
    steps = {}
    for algorithm, name in (SCHOLAR_C, "scholar"), (ROTOR_C, "rotor"):
        _, address = coordinator("--graph", "path:3", "--robots", 1, "--algorithm", algorithm)
        with Puppet(address) as puppet:
            puppet.send(hello={"version": 2, "algorithm": name})
            puppet.expect("welcome")
            puppet.send(ready={})
            steps[name] = puppet.expect("step")
    known = [(field.name, value) for field, value in steps["scholar"].known.ListFields()]
    assert known == [("robots", 1), ("max_degree", 2), ("diameter", 2)]
    assert steps["scholar"].coins
    assert not steps["rotor"].coins and not steps["rotor"].HasField("known")


@pytest.mark.parametrize(("algorithm", "own"), [(WALK_C, "random-walk"), ("zombie", "")])
def test_a_robot_of_the_first_release_is_told_why_it_cannot_join(coordinator, algorithm, own):
    _, address = coordinator("--graph", "path:2", "--algorithm", algorithm)
    with Puppet(address) as puppet:
        puppet.send(hello={"version": 1, "algorithm": own})
        bye = puppet.expect("bye")
    assert bye.exit_status == 2 and "needs protocol version 2" in bye.reason


@pytest.mark.parametrize(("algorithm", "kind"), [(WALK_C, "versioned_header"), (ROTOR_C, "header")])
def test_only_a_record_that_needs_it_is_closed_to_first_readers(result, tmp_path, algorithm, kind):
    result(*WALK, "--algorithm", algorithm, *INPROC, "--record", "r")
    assert next(entries(tmp_path / "r")).WhichOneof("body") == kind


def test_a_random_walk_repeats_by_its_seed(result, digest, tmp_path):
    whole = result(*WALK, "--algorithm", WALK_C, "--record", "r")
    assert whole["digest"] == digest(*WALK, "--algorithm", WALK_PY, "--wake", "all")
    assert whole["digest"] != digest(*WALK, "--algorithm", WALK_C, "--seed", 8)
    data = (tmp_path / "r").read_bytes()
    (tmp_path / "r").write_bytes(data[: len(data) * 2 // 3])
    assert result("--resume", "r", "--algorithm", WALK_C)["digest"] == whole["digest"]


def test_every_report_states_knowledge_and_ending(disperse, result):
    options = [*APART, "--algorithm", SCHOLAR_C]
    traits = {"knows": ["robots", "max_degree", "diameter"], "ends": "at_rest", "coins": True}
    got = result(*options, *INPROC, "--record", "r")
    assert {key: got[key] for key in traits} == traits
    header, *_, last = map(json.loads, disperse("export", "r").stdout.splitlines())
    assert all(line[key] == traits[key] for line in (header, last) for key in traits)
    text = disperse("run", *options, *INPROC).stdout
    assert "knows       k, Δ, D" in text and "ends        at rest" in text
    (row,) = rows_of(disperse("sweep", *options))
    assert (row["knows"], row["ends"]) == ("robots max_degree diameter", "at_rest")
    listed = json.loads(disperse("algorithms", "--json").stdout)
    ends = {algorithm["name"]: algorithm["ends"] for algorithm in listed}
    assert (ends["dfs"], ends["zombie-doubling"]) == ("settled", "at_rest")


@pytest.mark.parametrize(
    ("old", "new", "wake", "reason"),
    [
        (', ends="at_rest"', "", "needed", 'wake them.*all robots are apart.*ends="at_rest"'),
        (', ends="at_rest"', "", "all", '--max-rounds.*all robots are apart.*ends="at_rest"'),
        ("self.become(Status.PLACED)", "pass", "needed", "apart.*each to say that it is placed"),
        ("view.robots[-1].id == self.id", "True", "needed", "1 and 2 have both come to rest on"),
        ("self.move(1 + self.coin(view.degree))", "pass", "needed", r"\(--max-rounds\)$"),
    ],
)
def test_a_run_that_does_not_come_to_rest_says_why(result, tmp_path, old, new, wake, reason):
    (tmp_path / "mine.py").write_text(WALK_PY.read_text().replace(old, new))
    options = ["--graph", "path:2", "--algorithm", "mine.py", "--max-rounds", 9, "--wake", wake]
    assert re.search(reason, result(*options, *INPROC, status=1)["reason"])


@pytest.mark.parametrize("engine", ["inproc", "processes"])
def test_orders_do_not_split_crowds(memories, engine):
    """Each robot leaves another order, and notes how many crowds it sees."""
    options = ["--graph", "path:4", "--algorithm", CHEAT, "--engine", engine, "--max-rounds", 2]
    noted = memories(*options, env=with_cheat("crowds"), status=1)
    assert [noted[robot][2] for robot in (1, 2, 3, 4)] == [1, 1, 1, 1]


def test_the_fixed_layout_survives_replay_and_resume(disperse, result, tmp_path):
    options = ["--graph", "grid:16x16", "--place", "random", "--algorithm", "bfs", *INPROC]
    got = result(*options, "--record", "r")
    assert (got["memory_bits"], got["fixed_memory_bits"]) == (102, 171)
    assert json.loads(disperse("export", "r").stdout.splitlines()[-1])["fixed_memory_bits"] == 171
    (tmp_path / "r").write_bytes((tmp_path / "r").read_bytes()[:-1000])
    assert result("--resume", "r")["fixed_memory_bits"] == 171

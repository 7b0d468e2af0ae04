"""The shortcuts of dfs, beside robots and records of a release that knows none."""

import json

import pytest
from protocol import Puppet, messages
from support import BUILD, ROOT
from test_records import RELEASED, entry_offsets
from workbench import CHEAT

# The winning group stops twice, with robots that would be passengers today.
RUN = ("--graph", "path:9", "--place", "list:0,0,0,0,0,0,1,2")
EARLIER_HELLO = {"version": 1, "host": "puppet"}


@pytest.mark.parametrize("name", ["v1-dfs-stops", "v1-dfs-passengers"])
def test_a_released_record_resumes_from_every_round(result, tmp_path, name):
    data = (RELEASED / f"{name}.rec").read_bytes()
    old = json.loads((RELEASED / f"{name}.jsonl").read_text().splitlines()[-1])
    for cut in entry_offsets(data)[1:]:
        (tmp_path / "cut.rec").write_bytes(data[:cut])
        assert result("--resume", "cut.rec")["digest"] == old["digest"]


@pytest.mark.parametrize(("algorithm", "fences"), [("dfs", 1), ("bfs", 0)])
def test_a_record_with_shortcuts_is_fenced_off_from_earlier_releases(
    result, tmp_path, algorithm, fences
):
    def kinds_in(path):
        data = path.read_bytes()
        entry = messages().Entry.FromString(data[24 : entry_offsets(data)[1]])
        return len(entry.header.algorithm.messages)

    result(*RUN, "--algorithm", algorithm, "--engine", "inproc", "--record", "run.rec")
    assert kinds_in(tmp_path / "run.rec") == kinds_in(RELEASED / f"v1-{algorithm}.rec") + fences


def test_a_run_that_starts_with_an_earlier_robot_takes_no_shortcut(coordinator, start, result):
    hub, address = coordinator(*RUN)
    with Puppet(address) as puppet:
        puppet.send(hello=EARLIER_HELLO)
        puppet.expect("welcome")
    start("disperse-robot", "--connect", address, "--count", 8)
    hub.stderr.wait_for("a robot is of an earlier release, so dfs takes more steps")
    mixed, usual = hub.result(), result(*RUN, "--engine", "inproc")
    assert mixed["digest"] == usual["digest"]
    assert mixed["steps"] > usual["steps"]


def test_an_earlier_robot_is_refused_once_shortcuts_may_have_been_taken(coordinator, start):
    hub, address = coordinator(*RUN, "--open")
    start("disperse-robot", "--connect", address, "--count", 8)
    hub.stderr.wait_for("dispersed")
    with Puppet(address) as puppet:
        puppet.send(hello=EARLIER_HELLO)
        assert "of an earlier release" in puppet.expect("bye").reason


def test_a_record_tells_whether_earlier_robots_may_resume_it(coordinator, result, tmp_path):
    result(*RUN, "--engine", "inproc", "--record", "today.rec")
    for record, answer in (
        (tmp_path / "today.rec", "bye"),
        (RELEASED / "v1-dfs-stops.rec", "welcome"),
    ):
        data = record.read_bytes()
        (tmp_path / f"{answer}.rec").write_bytes(data[: entry_offsets(data)[6]])
        _, address = coordinator("--resume", f"{answer}.rec")
        with Puppet(address) as puppet:
            puppet.send(hello=EARLIER_HELLO)
            assert puppet.expect(answer).ListFields()


def test_recruits_with_consecutive_ids_wake_in_one_wave(disperse):
    """As processes, each wave is a round trip."""
    run = ("--algorithm", "zombie", "--graph", "grid:16x16", "--place", "clusters:4")
    disperse("run", *run, "--engine", "inproc", "--record", "run.rec")
    lines = disperse("watch", "run.rec", "--kind", "action", "--json").stdout.splitlines()
    assert 0 < max(json.loads(line).get("wave", 0) for line in lines) <= 2


@pytest.mark.parametrize("engine", ["inproc", "processes"])
def test_a_run_without_shortcuts_makes_the_same_moves_and_resumes_so(result, tmp_path, engine):
    plain = result(*RUN, "--engine", engine, "--no-shortcuts", "--record", "run.rec")
    usual = result(*RUN, "--engine", "inproc")
    assert plain["digest"] == usual["digest"] and plain["steps"] > usual["steps"]
    data = (tmp_path / "run.rec").read_bytes()
    for again in (), ("--no-shortcuts",):
        (tmp_path / "cut.rec").write_bytes(data[: entry_offsets(data)[3]])
        assert result("--resume", "cut.rec", *again)["steps"] == plain["steps"]


@pytest.mark.parametrize("algorithm", ["dfs", CHEAT], ids=["built-in", "c"])
def test_shortcuts_are_not_given_up_in_mid_run(disperse, tmp_path, algorithm):
    own = ("--algorithm", algorithm, "--engine", "inproc")
    disperse("run", "--graph", "path:9", *own, "--record", "run.rec")
    data = (tmp_path / "run.rec").read_bytes()
    (tmp_path / "run.rec").write_bytes(cut := data[: entry_offsets(data)[3]])
    refusal = disperse("run", "--resume", "run.rec", *own, "--no-shortcuts", status=2).stderr
    assert "must hold from round 1" in refusal and (tmp_path / "run.rec").read_bytes() == cut


@pytest.mark.parametrize(
    "algorithm",
    ["bfs", BUILD / "examples/rotor.so", ROOT / "examples/rotor.py"],
    ids=["built-in", "c", "python"],
)
def test_an_algorithm_without_shortcuts_has_none_to_give_up(result, tmp_path, algorithm):
    own = ("--algorithm", algorithm, "--engine", "inproc")
    whole = result("--graph", "path:9", *own, "--record", "run.rec")
    data = (tmp_path / "run.rec").read_bytes()
    (tmp_path / "run.rec").write_bytes(data[: entry_offsets(data)[3]])
    assert result("--resume", "run.rec", *own, "--no-shortcuts")["digest"] == whole["digest"]

"""`disperse run`: its result, its errors, and what it leaves behind."""

import json
import os
import resource
import select
import signal
import subprocess
from pathlib import Path

import pytest
from support import BIN, PATIENCE, children

SLOW = ["--graph", "ring:12", "--round-delay", "60000"]


def test_the_result_of_a_run_worked_out_by_hand(result):
    # Three robots on the end of a path: two step to the middle, one goes on, and then settles.
    got = result("--graph", "path:3", "--algorithm", "dfs-rooted")
    wanted = {"algorithm": "dfs-rooted", "model": "local", "seed": 1, "nodes": 3, "edges": 2}
    wanted |= {"max_degree": 2, "robots": 3, "dispersed": True, "rounds": 3, "moves": 3}
    # Robot 2 keeps its ID (2 bits), settled (1), treelabel (1), parent 1 (1) and child 2 (2).
    wanted |= {"broadcasts": 0, "memory_bits": 7, "round_bound": 5, "engine": "processes"}
    assert {key: got[key] for key in wanted} == wanted
    assert got["run_seconds"] > 0


def test_the_text_result_sets_rounds_beside_the_bound(disperse):
    text = disperse("run", "--graph", "path:3").stdout
    assert text.startswith("dispersed 3 robots in 3 rounds\n")
    assert "of the bound 8·min(m, kΔ) = 16" in text


def mix(word):
    word %= 1 << 64
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % (1 << 64)
    word = (word ^ word >> 27) * 0x94D049BB133111EB % (1 << 64)
    return word ^ word >> 31


def test_the_digest_is_the_documented_sum_over_single_moves(disperse, digest):
    got = digest("--graph", "torus:5x5", "--place", "clusters:3", "--record", "run.rec")
    lines = map(json.loads, disperse("export", "run.rec").stdout.splitlines())
    terms = [
        (mix(robot) | 1) * (mix(mix(line["round"]) + port) | 1)
        for line in lines
        if line["type"] == "round"
        for robot, port in line["moves"]
    ]
    assert got == f"{mix(sum(terms) + mix(len(terms))):016x}"


@pytest.mark.parametrize("seed", range(1, 9))
def test_engines_and_wake_modes_agree(result, seed):
    graph = ["gnm:24,40", "tree:20", "torus:4x5", "lollipop:6,9"][seed % 4]
    start = ["--algorithm", "dfs-rooted"] if seed > 6 else ["--place", "random"]
    options = ["--graph", graph, "--ports", "random", "--seed", seed, *start]
    runs = [
        result(*options, "--engine", engine, "--wake", wake)
        for engine in ("processes", "inproc")
        for wake in ("needed", "all")
    ]
    keys = ("digest", "rounds", "moves", "broadcasts", "memory_bits")
    assert len({tuple(run[key] for key in keys) for run in runs}) == 1
    assert runs[0]["steps"] < runs[1]["steps"] == runs[1]["rounds"] * runs[1]["robots"]


@pytest.mark.parametrize(
    ("name", "robots"), [("london.connections.csv", 302), ("Cogentco.graphml", 197)]
)
def test_real_graphs_disperse(result, check_run, shared, name, robots):
    got = result("--graph", shared / "graphs" / name, "--place", "clusters:7", "--record", "run")
    assert (got["robots"], got["engine"]) == (robots, "processes")
    assert check_run("run").startswith(f"ok: {robots} robots in {got['rounds']} rounds")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "--graph is missing"),
        ("--graph path:3 --robots 4", "4 robots"),
        ("--graph path:3 --robots 0", "--robots takes a count"),
        ("--graph edges:0-1,2-3", "--largest-component"),
        ("--graph path:3 --place root:Atlantis", "Atlantis"),
        ("--graph path:3 --place list:0,2 --algorithm dfs-rooted", "or --algorithm dfs"),
        ("--graph path:3 --algorithm dsf", "did you mean dfs?"),
        ("--graph path:3 --engine threads", "the choices are: processes inproc"),
        ("--graph path:3 --seed one", "--seed takes"),
        ("--graph path:3 --round-delay -1", "--round-delay takes"),
        ("--graph path:3 --record no/such/folder", "cannot open the record no/such/folder"),
        ("--graph missing.csv", "missing.csv"),
        ("--graph", "--graph needs a value"),
    ],
)
def test_bad_input_gets_exit_2_and_its_cause(disperse, options, cause):
    done = disperse("run", *options.split(), status=2)
    assert cause in done.stderr
    assert done.stdout == ""


def test_a_run_that_cannot_finish_gets_exit_1_and_the_reason(result):
    got = result("--graph", "path:9", "--max-rounds", 4, status=1)
    assert (got["dispersed"], got["rounds"]) == (False, 4)
    assert got["reason"].startswith("5 robots have not settled within the limit of 4 rounds")


def test_a_limit_on_open_files_is_raised(result):
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    got = result(
        *("--graph", "ring:40"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (32, hard)),
    )
    assert got["dispersed"]


def test_a_limit_that_cannot_be_raised_is_refused_with_the_remedy(disperse):
    done = disperse("run", "--graph", "grid:1500x1500", status=2)
    assert "raise it" in done.stderr
    assert "--engine inproc" in done.stderr


def start_slow_run(start, **options):
    """Returns the run, its robots' supervisor, and the robots."""
    run = start("disperse", "run", *SLOW, **options)
    run.stderr.wait_for("round 1: ")
    [supervisor] = children(run.pid)
    return run, supervisor, children(supervisor)


@pytest.mark.parametrize(
    ("number", "status"), [(signal.SIGINT, 1), (signal.SIGTERM, 1), (signal.SIGKILL, -9)]
)
def test_nothing_is_left_behind(start, tmp_path, number, status):
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    run, supervisor, robots = start_slow_run(start, env=environment, start_new_session=True)
    assert len(robots) == 12
    address = Path(f"/proc/{supervisor}/cmdline").read_text().split("\0")[2].removeprefix("ipc://")
    assert address in Path("/proc/net/unix").read_text()
    handles = [os.pidfd_open(pid) for pid in [supervisor, *robots]]

    os.killpg(run.pid, number)
    run.finish(status)
    for handle in handles:
        assert select.select([handle], [], [], PATIENCE)[0], "a robot lives on"
        os.close(handle)
    assert address not in Path("/proc/net/unix").read_text()
    assert list(tmp_path.iterdir()) == []


def test_the_robot_program_holds_no_graph_code():
    symbols = subprocess.check_output(["nm", BIN / "disperse-robot"], text=True)
    assert " stepper_run" in symbols
    assert " graph_" not in symbols
    assert " world_" not in symbols

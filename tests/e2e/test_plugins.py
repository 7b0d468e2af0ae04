"""Users' algorithms in C: sound ones, and ones that crash, hang or cheat."""

import json
import re
import signal

import pytest
from support import ROOT
from workbench import FAULTY, PARADE_C, ROTOR_C, rows_of, shell, with_fault

FAULTS = {
    "segfault": "the algorithm crashed",
    "abort": "the algorithm crashed",
    "recursion": "the algorithm crashed",
    "port": "it took port 99",
    "hang": "the algorithm hangs",
    "exit": "the algorithm called exit()",
}
RUN = ["--graph", "path:4", "--algorithm", FAULTY]


@pytest.mark.parametrize(("algorithm", "graph"), [(ROTOR_C, "gnm:9,14"), (PARADE_C, "complete:6")])
def test_one_digest_on_both_engines_in_both_wake_modes(result, digest, algorithm, graph):
    options = ["--graph", graph, "--algorithm", algorithm, "--ports", "random"]
    assert result(*options)["digest"] == digest(*options) == digest(*options, "--wake", "all")


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_process_names_robot_and_round(result, fault):
    timeout = ["--timeout", 0.3] if fault == "hang" else []
    got = result(*RUN, *timeout, "--engine", "inproc", env=with_fault(fault), status=1)
    assert got["reason"].startswith(f"round 2: robot 2: {FAULTS[fault]}")
    assert not timeout or "in 0.3 s" in got["reason"]


@pytest.mark.parametrize("fault", ["segfault", "exit", "port", "hang"])
def test_a_fault_in_a_robot_process_names_robot_and_round(result, fault):
    timeout = ["--timeout", 1] if fault == "hang" else []
    reason = result(*RUN, *timeout, env=with_fault(fault), status=1)["reason"]
    assert re.match(r"round 2(: robot 2: | has waited \d s for robot 2 \(slow)", reason), reason


@pytest.mark.parametrize("fault", FAULTS)
def test_check_survives_a_fault_and_shrinks_it(disperse, fault):
    options = [
        "--nodes",
        0,
        "--max-nodes",
        5,
        "--seed",
        2,
        "--timeout",
        0.2 if fault == "hang" else 0,
    ]
    done = disperse("check", "--algorithm", FAULTY, *options, env=with_fault(fault), status=1)
    assert f"round 2: robot 2: {FAULTS[fault]}" in done.stdout
    assert "shrunk to  3 nodes, 2 edges, 3 robots" in done.stdout


@pytest.mark.parametrize("fault", [*FAULTS, "killed"])
def test_a_sweep_goes_on_after_a_fault(disperse, fault):
    options = ["--robots", "4,1,3,2", "--jobs", 1, "--timeout", 0.3 if fault == "hang" else 0]
    done = disperse("sweep", *RUN, *options, env=with_fault(fault), status=1)
    rows = rows_of(done)
    assert [row["dispersed"] for row in rows] == ["false", "true"] * 2
    wanted = f"round 2: robot 2: {FAULTS[fault]}" if fault in FAULTS else "process died (Killed)"
    assert wanted in rows[0]["reason"] and wanted in rows[2]["reason"]
    assert "2 of 4 runs did not disperse" in done.stderr


def test_ctrl_c_ends_a_hang_in_good_order(start):
    run = start("disperse", "run", *RUN, "--json", "--engine", "inproc", env=with_fault("hang"))
    run.stderr.wait_for("stuck")
    run.signal(signal.SIGINT)
    assert run.result(status=1)["reason"] == "round 2: robot 2: interrupted"


def test_a_bound_that_crashes_is_bad_input(disperse):
    done = disperse("run", *RUN, env=with_fault("bound-crash"), status=2)
    assert "the bounds of faulty: the algorithm crashed" in done.stderr


@pytest.mark.parametrize("engine", ["inproc", "processes"])
def test_what_an_algorithm_prints_spoils_no_result(disperse, engine):
    done = disperse("run", *RUN, "--json", "--engine", engine, env=with_fault("print"))
    assert json.loads(done.stdout)["dispersed"]
    assert "chatter" in done.stderr


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ("s/^DISPERSE_EXPORT.*//", "add DISPERSE_EXPORT"),
        ("s/.act = act,//", "has no .act"),
        ("s/^#include.*/&\\n#define DISPERSE_ABI 99/", "built for version 99"),
    ],
)
def test_an_unsound_shared_object_is_refused(disperse, tmp_path, edit, message):
    source, include = ROOT / "examples/rotor.c", ROOT / "include"
    shell(f"sed '{edit}' '{source}' | cc -w -shared -fPIC -I '{include}' -xc -o a.so -", tmp_path)
    assert message in disperse("run", "--graph", "path:2", "--algorithm", "a.so", status=2).stderr


def test_source_code_is_told_from_a_shared_object(disperse):
    done = disperse("check", "--algorithm", ROOT / "examples/rotor.c", status=2)
    assert "build it first" in done.stderr

"""Users' algorithms in C: sound ones, and ones that crash, hang or cheat."""

import json
import re
import signal

import pytest
from support import ROOT
from workbench import CHEAT, FAULTY, PARADE_C, ROTOR_C, rows_of, shell, with_cheat, with_fault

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


def build(folder, *sources, include=ROOT / "include"):
    files = " ".join(f"'{source}'" for source in sources)
    shell(f"cc -shared -fPIC -I '{include}' -o mine.so {files}", folder)
    return "mine.so"


def test_a_plug_in_built_against_the_first_header_still_runs(disperse, result, digest, tmp_path):
    """And it may have the name of an algorithm that has since been built in."""
    source = (ROOT / "examples/rotor.c").read_text().replace('"rotor"', '"zombie"')
    (tmp_path / "old.c").write_text(source)
    old = build(tmp_path, "old.c", include=ROOT / "tests/plugins/first_release")
    options = ["--graph", "grid:3x3", "--algorithm"]
    assert result(*options, old)["digest"] == digest(*options, old) == digest(*options, ROTOR_C)
    disperse("check", "--algorithm", old, "--nodes", 3, "--cases", 3)


@pytest.mark.parametrize("name", ["dfs", "tree"])
def test_a_built_in_algorithm_builds_as_a_plug_in(digest, tmp_path, name):
    folder = ROOT / "robot/algorithms"
    (source,) = folder.rglob(f"{name}.c")
    copy = build(tmp_path, source, *(folder.glob("bfs/*.c") if name == "tree" else []))
    options = ["--graph", "tree:40", "--place", "clusters:4", "--algorithm"]
    assert digest(*options, copy) == digest(*options, name)


def test_resuming_with_a_namesake_of_the_algorithm_gives_a_warning(disperse, tmp_path):
    copy = build(tmp_path, ROOT / "robot/algorithms/dfs/dfs.c")
    for began, resumes, warning in [
        ("dfs", "dfs", ""),
        (copy, copy, ""),
        ("dfs", copy, "mine.so is not the built-in algorithm"),
        (copy, "dfs", "dfs is built in, and the record was begun with a file"),
    ]:
        run = ["run", "--engine", "inproc", "--algorithm"]
        disperse(*run, began, "--graph", "path:4", "--max-rounds", 1, "--record", "a.rec", status=1)
        notes = disperse(*run, resumes, "--resume", "a.rec").stderr
        assert warning in notes and ("neither version" in notes) == bool(warning)


@pytest.mark.parametrize(("later", "status"), [("0", 0), ("1", 2)])
def test_a_later_header_loads_unless_it_asks_for_more(disperse, tmp_path, later, status):
    header = (ROOT / "include/disperse.h").read_text()
    (tmp_path / "disperse.h").write_text(
        header.replace("} disperse_traits;", "int later;} disperse_traits;")
    )
    source = (ROOT / "examples/random_walk.c").read_text()
    (tmp_path / "new.c").write_text(source.replace("= true);", f"= true, .later = {later});"))
    new = build(tmp_path, "new.c", include=tmp_path)
    done = disperse("run", "--graph", "path:2", "--algorithm", new, status=status)
    assert ("a trait that this release does not know" in done.stderr) == bool(status)


@pytest.mark.parametrize("engine", ["inproc", "processes"])
def test_a_write_to_a_view_ends_the_run_and_spoils_no_record(result, disperse, engine):
    options = ["--graph", "star:4", "--algorithm", CHEAT, "--engine", engine, "--record", "r"]
    got = result(*options, env=with_cheat("other"), status=1)
    assert got["reason"].startswith("round 3: robot 1: it wrote to robot 4's memory")
    assert json.loads(disperse("export", "r").stdout.splitlines()[-1])["digest"] == got["digest"]


def test_source_code_is_told_from_a_shared_object(disperse):
    done = disperse("check", "--algorithm", ROOT / "examples/rotor.c", status=2)
    assert "build it first" in done.stderr


def test_findings_that_are_not_from_malloc_fail_their_own_step(disperse):
    if b"__asan_init" in CHEAT.read_bytes():
        pytest.skip("the sanitizer ends the process at a bad free()")
    run = ("run", "--graph", "path:2", "--algorithm", CHEAT, "--engine", "inproc")
    done = disperse(*run, env=with_cheat("findings"), status=1)
    assert "round 2: robot 1: the algorithm crashed" in done.stderr

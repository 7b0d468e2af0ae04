"""Ctrl-C and SIGTERM end a run wherever it is. scripts/bench measures how soon."""

import os
import signal

import pytest
from support import PATIENCE
from workbench import FAULTY, ROTOR_PY, SCHOLAR_C, with_fault

STUCK_IN_PYTHON = """\
        import os
        if (self.id, view.round, os.environ.get("FAULT")) == (2, 2, "hang"):
            print("stuck")
            sum(range(10**18))
        host = next("""


@pytest.mark.parametrize(
    ("engine", "language", "number"),
    [
        ("inproc", "C", signal.SIGTERM),
        ("inproc", "Python", signal.SIGINT),
        ("processes", "C", signal.SIGINT),
        ("processes", "Python", signal.SIGTERM),
    ],
)
def test_in_a_step_that_is_stuck(start, digest, tmp_path, engine, language, number):
    source = ROTOR_PY.read_text().replace("        host = next(", STUCK_IN_PYTHON)
    (tmp_path / "mine.py").write_text(source)
    algorithm = ["--algorithm", FAULTY if language == "C" else "mine.py"]
    scenario = ["--graph", "path:3", *algorithm]
    options = ["--engine", engine, "--timeout", 0, "--record", "r", "--json"]
    run = start(
        "disperse", "run", *scenario, *options, env=with_fault("hang"), start_new_session=True
    )
    run.stderr.wait_for(
        "round 2 has waited" if (engine, language) == ("processes", "C") else "stuck"
    )
    os.killpg(run.pid, number)
    stopped = run.result(status=1)
    assert (stopped["rounds"], stopped["reason"].rpartition(" ")[2]) == (1, "interrupted")
    assert digest("--resume", "r", *algorithm) == digest(*scenario)


def test_while_a_graph_loads_and_the_old_record_stays(start, result, tmp_path):
    result("--graph", "path:3", "--engine", "inproc", "--record", "r")
    record = (tmp_path / "r").read_bytes()
    os.mkfifo(tmp_path / "graph.csv")
    run = start("disperse", "run", "--graph", "graph.csv", "--record", "r")
    with (tmp_path / "graph.csv").open("w"):
        run.signal(signal.SIGINT)
        run.finish(1)
    assert run.stderr.text == "disperse: interrupted\n"
    assert (tmp_path / "r").read_bytes() == record


def test_in_a_search_that_looks_at_no_flag(start, coordinator):
    """The diameter is sought once the robots have come, and would take many minutes."""
    options = ["--graph", "regular:200000,3", "--robots", "joined", "--gather", 0.1]
    hub, address = coordinator(*options, "--algorithm", SCHOLAR_C)
    start("disperse-robot", "--connect", address, "--algorithm", SCHOLAR_C)
    hub.stderr.wait_for("finding it exactly")
    hub.signal(signal.SIGTERM)
    hub.finish(1)
    assert hub.stderr.text.endswith(": interrupted\n")


def test_a_large_swarm_frees_its_record_at_once_and_leaves_nothing(start, digest):
    scenario = ["--graph", "path:300", "--algorithm", "dfs-rooted"]
    run = start("disperse", "run", *scenario, "--round-delay", 1e6, "--record", "r", "--json")
    run.stderr.wait_for(r"round 1: |started \d+ of 300")
    run.signal(signal.SIGTERM)
    run.process.wait(PATIENCE)
    assert digest("--resume", "r") == digest(*scenario)
    assert run.result(status=1)["reason"] == "interrupted"  # Each robot has held its pipes.

"""disperse check"""

import re
import shutil

import pytest
from workbench import BROKEN, FAULTY, ROTOR_C, ROTOR_PY, shell, with_fault


def command_in(report):
    return report.splitlines()[-1]


def size(report, stage):
    match = re.search(stage + r" +(\d+) nodes?, (\d+) edges?, (\d+) robots?", report)
    return tuple(map(int, match.groups()))


@pytest.mark.parametrize(
    ("algorithm", "nodes", "small_cases"),
    # Graphs of 1 to 4 nodes number 1, 1, 2 and 6, and trees 1, 1, 1 and 2. Each has C(2n, n) - 1
    # placements of counts, of which n² are rooted.
    [("dfs", 4, 458), ("tree", 4, 163), (ROTOR_C, 4, 119), (ROTOR_PY, 3, 23)],
)
def test_a_sound_algorithm_passes(disperse, algorithm, nodes, small_cases):
    done = disperse("check", "--algorithm", algorithm, "--nodes", nodes, "--cases", 10)
    assert f"passed {small_cases + 10} cases" in done.stdout


def test_the_broken_example_is_caught_and_shrunk(disperse, tmp_path):
    name = "it's $(broken).so"
    shutil.copy(BROKEN, tmp_path / name)
    options = ["--nodes", 0, "--max-rounds", 500]
    report = disperse("check", "--algorithm", name, *options, status=1).stdout
    assert size(report, "found on")[0] > 20
    assert size(report, "shrunk to") == (4, 4, 4)
    fault = re.search("fault +(.*)", report).group(1)
    assert fault in shell(command_in(report), tmp_path, status=1).stderr


def test_small_cases_come_first(disperse):
    assert size(disperse("check", "--algorithm", BROKEN, status=1).stdout, "found on") == (4, 4, 4)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("bound", "rounds, above its bound of"),
        ("order", "a robot under a standing order would have acted"),
        ("impure", "keeps something outside its declared memory"),
    ],
)
def test_broken_promises_are_told_apart(disperse, fault, message):
    report = disperse("check", "--algorithm", FAULTY, env=with_fault(fault), status=1).stdout
    assert message in report
    assert command_in(report).endswith("--wake all") == (fault == "order")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "--algorithm is missing"),
        (["--algorithm", "dfs", "--nodes", 8], "from 0 to 7"),
        (["--algorithm", "dfs", "--nodes", 0, "--cases", 0], "would try nothing"),
    ],
)
def test_bad_input(disperse, options, message):
    assert message in disperse("check", *options, status=2).stderr

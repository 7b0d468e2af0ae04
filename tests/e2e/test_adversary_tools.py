"""`check`, `sweep` and `worst` under adversaries."""

import csv
import json
import re
import shlex

import pytest

FEW = ["--nodes", 3, "--cases", 30, "--max-nodes", 8]


def rerun(disperse, command, status):
    return json.loads(disperse(*shlex.split(command)[1:], "--json", status=status).stdout)


@pytest.mark.parametrize(
    ("algorithm", "adversary", "shrunk"),
    [
        ("dfs", ["--lose", "random:1"], r"--lose \d@\d"),
        ("bfs", ["--scheduler", "coin"], r"--scheduler skip:\d@\d"),
        ("bfs", ["--changes", "cut"], r"--changes cut:\d-\d@\d"),
        ("dfs", ["--lose", "nasty:3", "--scheduler", "one"], r"--scheduler skip:\d@\d"),
    ],
)
@pytest.mark.parametrize("start", [[], ["--nodes", 0, "--max-nodes", 10]], ids=["small", "seeded"])
def test_check_shrinks_the_adversary_with_the_graph(disperse, algorithm, adversary, shrunk, start):
    report = disperse("check", "--algorithm", algorithm, *adversary, *start, status=1).stdout
    assert int(re.search(r"shrunk to +(\d+) node", report).group(1)) <= 4, report
    command = report.splitlines()[-1]
    assert re.search(shrunk, command), report
    assert command.count("@") <= 3, report
    assert rerun(disperse, command, status=1)["reason"] in report


def test_check_tries_what_an_algorithm_declares(disperse, tmp_path):
    assert (
        "faced    losses and a scheduler"
        in disperse("check", "--algorithm", "dfs-solo", *FEW).stdout
    )
    assert "faced" not in disperse("check", "--algorithm", "dfs", *FEW).stdout
    (tmp_path / "hasty.py").write_text(
        "from disperse import Algorithm\n"
        "class Hasty(Algorithm, rooted_only=True, survives='scheduler'):\n"
        "    def act(self, view):\n"
        "        leaves = view.round == 1 and self.id == 1 and view.degree\n"
        "        self.move(1) if leaves else self.settle()\n"
    )
    report = disperse(
        "check", "--algorithm", "hasty.py", "--nodes", 2, "--cases", 0, "--seed", 3, status=1
    )
    assert "--scheduler skip:1@1" in report.stdout


def test_check_refuses_an_adversary_that_fits_no_case(disperse):
    assert (
        "no robot '99'"
        in disperse("check", "--algorithm", "dfs", "--lose", "99@1", *FEW, status=2).stderr
    )


def test_check_leaves_an_exponential_run_and_says_so(disperse, tmp_path):
    (tmp_path / "slow.py").write_text(
        "from disperse import Algorithm\n"
        "class Slow(Algorithm):\n"
        "    round_bound = staticmethod(lambda size: 2**40)\n"
        "    def act(self, view):\n"
        "        self.settle() if view.round == 2**39 else self.sleep(until=2**39)\n"
    )
    report = disperse("check", "--algorithm", "slow.py", "--nodes", 1, "--cases", 0).stdout
    assert "1 run was left after 5000 rounds" in report


def test_sweep_varies_the_adversaries(disperse, tmp_path):
    options = [
        "--graph",
        "ring:N",
        "--sizes",
        "4,8",
        "--algorithm",
        "dfs-solo",
        "--plot",
        "plot.svg",
    ]
    options += ["--lose", "none", "--lose", "6@2", "--scheduler", "all", "--scheduler", "one"]
    done = disperse("sweep", *options)
    assert "skipping where an adversary does not fit" in done.stderr
    assert "takes one value" not in done.stderr
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert [(row["nodes"], row["lose"], row["scheduler"], row["lost"]) for row in rows] == [
        (nodes, lose, scheduler, lost)
        for nodes, lose, lost in [("4", "none", "0"), ("8", "none", "0"), ("8", "6@2", "1")]
        for scheduler in ("all", "one")
    ]
    last = rows[-1]
    assert float(last["round_ratio"]) == pytest.approx(
        int(last["epochs"]) / int(last["round_bound"]), 1e-4
    )
    assert rerun(disperse, last["command"], status=0)["digest"] == last["digest"]
    assert "in epochs" in (tmp_path / "plot.svg").read_text()
    assert (
        "--scheduler fair"
        in disperse("sweep", "--graph", "ring:4", "--scheduler", "fair", status=2).stderr
    )


def test_worst_searches_the_adversarys_draws(disperse, result):
    case = ["--algorithm", "dfs-restart", "--graph", "ring:7", "--place", "root"]
    adversary = ["--lose", "nasty:2", "--scheduler", "coin"]
    found = json.loads(
        disperse("worst", *case, *adversary, "--goal", "epochs", "--tries", 300, "--json").stdout
    )
    assert found["epochs"] > result(*case, *adversary, "--engine", "inproc")["epochs"]
    assert 0 < found["round_ratio"] <= 1
    assert rerun(disperse, found["command"], status=0)["digest"] == found["digest"]

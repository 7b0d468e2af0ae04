"""The built-in algorithms under adversaries, and the inputs of docs/survival.md."""

import json
import re

import pytest
from support import ROOT
from test_algorithms import SCENES, scene

PAGE = (ROOT / "docs" / "survival.md").read_text()
BREAKERS = dict(re.findall(r"^disperse run (--algorithm .*?) +# (.*)$", PAGE, re.MULTILINE))
REASONS = {
    "never ends": "within the limit of",
    "two on a node": "have both",
    "no such port": "it took port",
    "unsettles": "settled for good",
}
OPTIONS = {"losses": "--lose", "scheduler": "--scheduler", "changes": "--changes"}
QUICK = ["--engine", "inproc"]

LOSSES = [["--lose", form] for form in ("2@3,9@6", "random:4", "nasty:4")]
SCHEDULERS = [["--scheduler", form] for form in ("skip:1@2-5", "coin", "one", "starve", "nasty")]
CHANGES = [["--changes", form] for form in ("cut", "rewire", "nasty")]
SURVIVORS = {
    "dfs-solo": SCHEDULERS,
    "dfs-deepening": SCHEDULERS,
    "tree-tour": SCHEDULERS,
    "dfs-restart": SCHEDULERS,
    "slide": CHANGES,
}


@pytest.mark.parametrize("algorithm", SURVIVORS)
def test_the_independent_checker_accepts_the_survivors_exports(result, check_run, algorithm):
    combined = [[*LOSSES[i % 3], *other] for i, other in enumerate(SURVIVORS[algorithm])]
    for seed, adversary in enumerate([LOSSES[2], *combined], 1):
        run = result(*scene(algorithm), *adversary, "--seed", seed, *QUICK, "--record", "run.rec")
        assert run["lost"]
        assert check_run("run.rec").startswith("ok")


def test_slide_disperses_100_processes_within_k_rounds_over_the_bus(result, digest):
    options = ["--algorithm", "slide", "--graph", "ring:100"]
    options += ["--changes", "nasty", "--lose", "random:10"]
    run = result(*options, "--engine", "processes")
    assert (run["dispersed"], run["robots"], run["lost"]) == (True, 100, 10)
    assert 90 <= run["rounds"] <= 100
    assert run["digest"] == digest(*options)
    # Every step hears broadcasts. On a busy machine a few get them late, and are sent them again.
    assert run["bus_replays"] < run["steps"] / 2


@pytest.mark.parametrize("algorithm", SCENES)
def test_both_engines_give_one_run_under_all_adversaries_at_once(result, algorithm):
    options = [*scene(algorithm), "--robots", 6, "--max-rounds", 40]
    options += ["--lose", "nasty:1", "--scheduler", "starve", "--changes", "cut"]
    here, there = (
        result(*options, "--engine", engine, status=None) for engine in ("inproc", "processes")
    )
    for key in "dispersed", "reason", "digest", "rounds", "epochs", "lost":
        assert here[key] == there[key]
    assert here["dispersed"] or any(part in here["reason"] for part in REASONS.values())


@pytest.mark.parametrize("command", BREAKERS)
def test_each_input_on_the_page_fails_as_it_says(result, command):
    run = result(*command.split(), *QUICK, status=1)
    assert REASONS[BREAKERS[command]] in run["reason"]


def test_slide_settles_too_soon_where_the_crowded_node_misses_its_round(result):
    options = ["--algorithm", "slide", "--graph", "path:3", "--place", "list:0,0,1"]
    run = result(*options, "--scheduler", "skip:1@1,2@1", *QUICK, status=1)
    assert "round 2: robot 3: it had settled for good" in run["reason"]


def test_the_page_accounts_for_every_algorithm_under_every_adversary(disperse):
    for row in json.loads(disperse("algorithms", "--json").stdout):
        name = row["name"]
        cells = re.search(rf"^\| `{name}` \|(.*)\|$", PAGE, re.MULTILINE)[1].split("|")
        for cell, (kind, option) in zip(cells, OPTIONS.items(), strict=True):
            broken = any(f"--algorithm {name} " in line and option in line for line in BREAKERS)
            assert ("**" in cell) == (kind in row["survives"]) != broken, (name, kind)

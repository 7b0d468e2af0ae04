"""The built-in algorithms, as a user runs them."""

import json
import shutil

import pytest
from support import BUILD, ROOT
from workbench import shell

SCENES = {
    "dfs-rooted": ("lollipop:5,7", "root"),
    "dfs": ("gnm:14,22", "clusters:3"),
    "dfs-local": ("gnm:14,22", "clusters:3"),
    "bfs-rooted": ("gnm:12,18", "root"),
    "bfs": ("gnm:12,18", "clusters:3"),
    "tree-rooted": ("tree:14", "root"),
    "tree": ("tree:14", "clusters:3"),
    "dfs-solo": ("gnm:14,22", "clusters:3"),
    "dfs-deepening": ("gnm:12,18", "clusters:3"),
    "dfs-passes": ("gnm:14,22", "clusters:3"),
    "tree-tour": ("tree:14", "clusters:3"),
    "doubling": ("gnm:14,40", "root"),
    "seekers": ("gnm:14,30", "root"),
    "zombie": ("gnm:14,22", "clusters:4"),
    "zombie-doubling": ("gnm:14,40", "clusters:4"),
    "dfs-restart": ("gnm:14,22", "clusters:3"),
    "slide": ("gnm:14,22", "clusters:3"),
}
# All but the four that share the folder bfs.
ONE_FILE = {
    source.stem.replace("_", "-"): source
    for family in ("dfs", "solo", "crew", "sight")
    for source in sorted((ROOT / "robot" / "algorithms" / family).glob("*.c"))
}
SANITIZED = "DISPERSE_SANITIZE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()
OUTCOME = ("dispersed", "digest", "rounds", "moves", "broadcasts", "memory_bits")


def scene(algorithm):
    graph, place = SCENES[algorithm]
    return ("--algorithm", algorithm, "--graph", graph, "--place", place, "--ports", "random")


@pytest.mark.parametrize("algorithm", SCENES)
def test_engines_and_wake_modes_give_one_run(result, algorithm):
    runs = [
        result(*scene(algorithm), "--engine", engine, "--wake", wake)
        for engine in ("inproc", "processes")
        for wake in ("needed", "all")
    ]
    assert len({tuple(run[key] for key in OUTCOME) for run in runs}) == 1
    assert runs[0]["dispersed"]
    assert (runs[0]["broadcasts"] > 0) == (runs[0]["model"] == "global")


@pytest.mark.parametrize("algorithm", SCENES)
@pytest.mark.parametrize(("engine", "robots"), [("processes", "all"), ("inproc", 7)])
def test_the_independent_checker_accepts_the_export(result, check_run, algorithm, engine, robots):
    result(*scene(algorithm), "--engine", engine, "--robots", robots, "--record", "run.rec")
    assert check_run("run.rec").startswith("ok")


def test_bfs_disperses_302_processes_over_the_london_underground(result, check_run, shared):
    graph = shared / "graphs" / "london.connections.csv"
    run = result(
        "--algorithm", "bfs", "--graph", graph, "--place", "clusters:7", "--record", "run.rec"
    )
    assert run["dispersed"]
    assert check_run("run.rec").startswith("ok: 302 robots")


@pytest.mark.skipif(SANITIZED, reason="its 214,000 steps take long enough without a sanitizer")
def test_doubling_disperses_256_processes_over_a_clique_in_1770_rounds(result):
    run = result("--algorithm", "doubling", "--graph", "complete:256", "--engine", "processes")
    assert (run["dispersed"], run["robots"], run["rounds"]) == (True, 256, 1770)


@pytest.mark.parametrize("algorithm", ONE_FILE)
def test_a_copy_of_the_file_builds_as_a_plugin_with_the_same_run(result, tmp_path, algorithm):
    source = ONE_FILE[algorithm]
    shutil.copy(source, tmp_path / "mine.c")
    for header in [*source.parent.glob("*.h"), ROOT / "include" / "disperse.h"]:
        shutil.copy(header, tmp_path)
    shell("cc -shared -fPIC -I . -Wl,--no-undefined -o mine.so mine.c", tmp_path)
    built_in = result(*scene(algorithm), "--engine", "inproc")
    copy = result("--algorithm", "mine.so", *scene(algorithm)[2:], "--engine", "inproc")
    assert [copy[key] for key in OUTCOME] == [built_in[key] for key in OUTCOME]


def test_waiting_robots_take_no_steps(result):
    run = result("--algorithm", "bfs", "--graph", "lollipop:30,70", "--engine", "inproc")
    assert run["steps"] < run["rounds"] * run["robots"] / 50


@pytest.mark.parametrize(("algorithm", "instead"), [("tree", "bfs"), ("tree-rooted", "bfs-rooted")])
def test_a_tree_algorithm_refuses_a_cycle_and_names_the_one_to_use(disperse, algorithm, instead):
    done = disperse("run", "--algorithm", algorithm, "--graph", "ring:5", status=2)
    assert "cycle" in done.stderr
    assert done.stderr.split()[-2:] == ["--algorithm", instead]


@pytest.mark.parametrize("algorithm", ["dfs", "bfs", "tree"])
def test_a_rooted_algorithm_refuses_a_scattered_start(disperse, algorithm):
    options = ("--algorithm", f"{algorithm}-rooted", "--graph", "path:5", "--place", "list:0,3")
    assert disperse("run", *options, status=2).stderr.split()[-1] == algorithm


def test_the_list_gives_each_model_start_and_bound(disperse):
    listed = {row["name"]: row for row in json.loads(disperse("algorithms", "--json").stdout)}
    assert listed.keys() == SCENES.keys()
    text = disperse("algorithms").stdout
    page = (ROOT / "docs" / "algorithms.md").read_text()
    for name, row in listed.items():
        assert row["model"] == ("global" if name in ("dfs", "bfs", "tree", "slide") else "local")
        assert row["rooted_only"] == (SCENES[name][1] == "root")
        assert row["trees_only"] == name.startswith("tree")
        for formula in (row["round_formula"], row["memory_formula"]):
            assert formula in text
            assert formula in page

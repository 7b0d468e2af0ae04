"""disperse worst"""

import itertools
import json
import os
import signal
import socket
import subprocess
import sys

import pytest
from support import BUILD, PATIENCE, children
from workbench import FAULTY, ROTOR_C, ROTOR_PY, rows_of, shell, with_fault

RANDOM_WALK = BUILD / "examples/random_walk.so"
TOWNS = (
    'from,to\n"Ayr, N",12\n12,"the ""Bay"""\n"the ""Bay""","Ayr, N"\n12,it\'s $x\n12,Zoë\nfar,off\n'
)


@pytest.fixture
def worst(disperse, tmp_path):
    """worst(algorithm, ...) is the search's JSON, once its command has given the same run."""

    def search(algorithm, *arguments, tries=200, **options):
        words = ["--algorithm", algorithm, "--tries", tries, *arguments, "--json"]
        found = json.loads(disperse("worst", *words, **options).stdout)
        status = 0 if found["dispersed"] else 1
        environment = {key: options[key] for key in options.keys() & {"env"}}
        again = shell(found["command"] + " --json", tmp_path, status, **environment)
        rerun = json.loads(again.stdout)
        for key in rerun.keys() - {"run_seconds", "bus_replays"}:
            assert found[key] == rerun[key], key
        return {**found, "run_seconds": None}

    return search


def test_it_climbs_past_the_lollipop_that_was_built_to_be_slow(worst, result):
    lollipop = ["--graph", "lollipop:4,4", "--place", "list:6,5,4,0,0,0,0,0"]
    built = result("--engine", "inproc", "--algorithm", "dfs-local", *lollipop)
    found = worst("dfs-local", "--nodes", 8, tries=3000)
    assert found["rounds"] > 1.25 * built["rounds"]
    assert (found["nodes"], found["robots"], found["tries"], found["fault"]) == (8, 8, 3000, None)
    case = ["--graph", found["graph"], "--place", found["place"]]
    assert result("--algorithm", "dfs-local", *case)["digest"] == found["digest"]


def test_the_seed_decides_the_answer_and_the_jobs_do_not(worst):
    alone = worst("dfs", "--nodes", 7, "--jobs", 1, tries=400)
    assert worst("dfs", "--nodes", 7, "--jobs", 5, tries=400) == alone
    assert worst("dfs", "--nodes", 7, "--seed", 2, tries=400)["graph"] != alone["graph"]


def test_each_goal_wins_by_its_own_figure(worst):
    keys = {"rounds": "rounds", "round-ratio": "round_ratio", "memory": "memory_bits"}
    keys |= {"memory-ratio": "memory_ratio", "moves": "moves"}
    found = {
        goal: worst("bfs", "--nodes", 5, "--robots", "1..all", "--goal", goal) for goal in keys
    }
    for goal, key in keys.items():
        assert found[goal][key] == max(case[key] for case in found.values())
    assert found["round-ratio"]["rounds"] < found["rounds"]["rounds"]


def test_on_a_small_kept_graph_it_finds_the_true_worst(worst, disperse):
    places = [f"--place=list:{a},{b},{c}" for a, b, c in itertools.product(range(5), repeat=3)]
    graph = ["--graph", "lollipop:3,2"]
    table = disperse("sweep", "--algorithm", "dfs", *graph, *places)
    found = worst("dfs", *graph, "--robots", 3, tries=500)
    assert found["graph"] == "lollipop:3,2"
    assert found["rounds"] == max(int(row["rounds"]) for row in rows_of(table))


def test_ports_alone_can_be_searched(worst, result):
    kept = ["--graph", "grid:3x3", "--place", "root:4"]
    found = worst("dfs", *kept, "--vary-ports")
    assert found["rounds"] > result(*kept, "--engine", "inproc")["rounds"]
    assert found["place"] == "list:" + ",".join("4" * 9)
    neighbours = [set(node.split(",")) for node in found["graph"].removeprefix("ports:").split("/")]
    assert (found["edges"], neighbours[4], neighbours[0]) == (12, set("1357"), set("13"))


@pytest.mark.parametrize(
    ("options", "graph"),
    [
        ([], "towns.csv"),
        (["--ports", "random", "--seed", -5], "towns.csv"),
        (["--vary-ports"], "ports:"),
        (["--vary-ports", "--save", "a b"], "a b/graph.json"),
        (["--graph", "-"], "ports:"),
    ],
)
def test_a_file_is_repeated_by_its_own_names_where_it_can_be(worst, tmp_path, options, graph):
    (tmp_path / "towns.csv").write_text(TOWNS)
    found = worst("dfs", "--graph", "towns.csv", "--largest-component", *options, input=TOWNS)
    assert found["graph"].startswith(graph)


def test_saving_overwrites_nothing(worst, disperse):
    worst("dfs", "--nodes", 3, "--save", "case", tries=1)
    done = disperse("worst", "--algorithm", "dfs", "--nodes", 3, "--save", "case", status=2)
    assert "case/graph.json exists" in done.stderr


def test_a_case_too_long_for_a_command_goes_into_files(worst):
    found = worst("dfs", "--graph", "complete:200", "--vary-ports", "--robots", 3, tries=2)
    assert found["graph"].startswith("worst-")


@pytest.mark.parametrize("graph", [["--nodes", 6], ["--graph", "gnm:6,8", "--ports", "random"]])
def test_coins_make_the_seed_a_part_of_the_case(worst, graph):
    assert worst(RANDOM_WALK, *graph)["seed"] != 1
    assert worst("dfs", *graph)["seed"] == 1


def test_an_algorithm_gets_only_what_it_allows(worst):
    found = worst("tree-rooted", "--nodes", 9, "--robots", 5)
    assert (found["edges"], found["robots"], found["fault"]) == (8, 5, None)


@pytest.mark.parametrize("nodes", [1, 2, 3])
def test_the_smallest_graphs(worst, nodes):
    assert worst("dfs", "--nodes", nodes)["nodes"] == nodes


def test_twins_in_c_and_python_have_one_worst_case(worst):
    in_c, in_python = (worst(twin, "--nodes", 4, tries=60) for twin in (ROTOR_C, ROTOR_PY))
    for key in "graph", "place", "digest", "found_at":
        assert in_c[key] == in_python[key]


@pytest.mark.parametrize(
    ("fault", "cause"), [("segfault", "crashed"), ("port", "port 99"), ("hang", "hangs")]
)
def test_a_failure_ends_the_search(worst, fault, cause):
    found = worst(FAULTY, "--nodes", 4, "--timeout", 0.1, env=with_fault(fault), status=1)
    assert cause in found["fault"]
    assert (found["dispersed"], found["tries"], found["interrupted"]) == (False, 1, False)


def test_a_case_that_kills_its_worker_is_reported(disperse):
    options = ["--algorithm", FAULTY, "--nodes", 4]
    done = disperse("worst", *options, env=with_fault("killed"), status=1)
    assert "it fails: its process died (Killed)\ndisperse run " in done.stdout


def test_a_broken_bound_outranks_the_goal(worst):
    found = worst(FAULTY, "--nodes", 4, "--goal", "memory", env=with_fault("bound"), status=1)
    assert "above its bound of 4" in found["fault"]
    assert (found["dispersed"], found["tries"]) == (True, 200)


def test_ctrl_c_prints_the_worst_so_far(start, result):
    options = ["--algorithm", "dfs", "--nodes", 9, "--tries", 10**12, "--jobs", 2, "--json"]
    search = start("disperse", "worst", *options, start_new_session=True)
    shown = search.stderr.wait_for(r"[1-9]\d* of 1000000000000 tries; rounds (\d+)")
    assert len(children(search.pid)) == 2
    os.killpg(search.pid, signal.SIGINT)
    found = search.result()
    assert found["interrupted"] and found["rounds"] >= int(shown[1])
    case = ["--graph", found["graph"], "--place", found["place"], "--engine", "inproc"]
    assert result(*case)["digest"] == found["digest"]


@pytest.mark.parametrize("unread", [False, True])
def test_a_python_worker_ends_quietly_when_its_search_is_stopped(unread):
    ours, theirs = socket.socketpair()
    launch = BUILD / "share/disperse/python/launch.py"
    with ours, theirs, open(os.memfd_create("word"), "wb") as shared_word:
        shared_word.truncate(4)
        inherited = [theirs.fileno(), shared_word.fileno()]
        command = [sys.executable, "-B", launch, "worker", ROTOR_PY, *map(str, inherited)]
        worker = subprocess.Popen(command, pass_fds=inherited, stderr=subprocess.PIPE)
        if unread:
            ours.settimeout(PATIENCE)
            assert ours.recv(1) == b"D"
    assert worker.communicate(timeout=PATIENCE)[1] == b""


@pytest.mark.parametrize("more", [[], ["--vary-ports"]])
def test_a_search_with_nothing_to_vary_says_so(disperse, more):
    case = ["--algorithm", "dfs", "--graph", "ring:4", "--place", "root", "--tries", 2]
    assert ("all tries are alike" in disperse("worst", *case, *more).stderr) == (not more)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "give either --nodes N"),
        (["--nodes", 4, "--graph", "path:4"], "give either --nodes N"),
        (["--nodes", 4, "--ports", "random"], "--ports needs --graph"),
        (["--nodes", 4, "--robots", 5], "more robots than nodes"),
        (["--nodes", 4, "--robots", "3..2"], "more than the most"),
        (["--nodes", 4, "--robots", "all..2"], "--robots takes"),
        (["--nodes", 4, "--robots", "1..3", "--place", "root"], "must be one count"),
        (["--nodes", 4, "--save", "no/folder"], "cannot write in no/folder"),
        (["--graph", "ring:4", "--algorithm", "tree"], "has a cycle"),
        (["--nodes", 4, "--place", "list:0,1", "--algorithm", "dfs-rooted"], "on one node"),
        (["--nodes", 4, "--goal", "memory-ratio", "--algorithm", FAULTY], "faulty states none"),
    ],
)
def test_bad_input(disperse, options, message):
    done = disperse("worst", "--algorithm", "dfs", *options, status=2)
    assert message in done.stderr
    assert done.stdout == ""

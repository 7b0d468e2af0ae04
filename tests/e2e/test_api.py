"""disperse.run, sweep, check and worst, with graphs and built-in algorithms."""

import copy
import csv
import io
import json
import os
import pickle
import re
import signal
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest
from api_fixtures import api, nothing_is_left_behind, script  # noqa: F401
from support import ROOT, children, needed

nx, pd, np = map(needed, ["networkx", "pandas", "numpy"])


class Alike:
    def __repr__(self):
        return "alike"


ODD_NODES = [
    *[1, "1", "'1'", "1.0", "01", 2.5, -3, 2**70, (0, 0), "(0, 0)", frozenset({1, 2}), b"x"],
    *["a,b", 'say "hi"', "two\nlines", "two\r\nlines", " a", "a", "", "\0", "\ud800", "#", "%"],
    *["</script><script>", "é", "e\u0301", "a b", "a\u00a0b", "node", "NaN", "=1", "x" * 3000],
    *["back\\slash", "\\", "[1", "a;b", "a|b", "-", "\u201cq\u201d", "\ufeff", Alike(), Alike()],
]


def test_a_result_has_the_command_lines_keys_and_figures(result):
    expected = result("--graph", "gnm:12,20", "--place", "random", "--seed", 5, "--engine=inproc")
    run = api.run("gnm:12,20", place="random", seed=5)
    assert run.to_dict() == {**expected, "run_seconds": run.run_seconds}
    assert sorted(run.positions.values()) == list(range(12))
    assert f"dfs dispersed 12 robots on gnm:12,20 in {run.rounds} rounds" in repr(run)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("rename", [lambda v: v * 7 % 34, lambda v: f"n{v * 7 % 34}"])
def test_a_networkx_graph_runs_as_its_file_does(digest, kind, rename):
    graph = kind(nx.relabel_nodes(nx.Graph(nx.karate_club_graph().edges), rename))
    graph.add_edges_from([(rename(0), rename(0)), (rename(0), rename(1))])
    nx.write_graphml(graph, "club.graphml")
    expected = digest("--graph", "club.graphml", "--place", "clusters:3")
    assert api.run(graph, place="clusters:3").digest == expected
    assert api.run(Path("club.graphml"), place="clusters:3").digest == expected


@pytest.mark.parametrize("more", [0, 8000], ids=["listed", "filed"])
def test_any_nodes_can_be_starts_and_come_back(more):
    nodes = ODD_NODES + list(range(10, 10 + more))
    run = api.run(nx.path_graph(nodes), place=nodes[::-1])
    assert run.moves == 0
    assert all(a is b for a, b in zip(run.positions.values(), nodes[::-1], strict=True))


def test_each_odd_node_can_be_the_only_start():
    graph = nx.path_graph(ODD_NODES)
    table = api.sweep([graph], places=[[node] for node in ODD_NODES])
    assert table["dispersed"] == [True] * len(ODD_NODES)
    assert api.run(graph, place="root:two\nlines", robots=1).positions == {1: "two\nlines"}


def test_a_node_stands_for_itself_as_the_root():
    grid = nx.grid_2d_graph(3, 3)
    assert api.run(grid, place=(1, 2), robots=1).positions == {1: (1, 2)}
    assert api.run("ring:5", place=3, robots=1).positions == {1: 3}


def test_a_graphs_own_nodes_are_a_list_of_starts():
    grid = nx.grid_2d_graph(2, 2)
    assert list(api.run(grid, place=grid.nodes).positions.values()) == list(grid)


def test_moves_follow_the_users_edges_and_messages_are_on_their_nodes():
    graph = nx.cycle_graph(ODD_NODES)
    run = api.run(graph, place=[ODD_NODES[0]] * 9 + [ODD_NODES[3]] * 9)
    at = {robot: ODD_NODES[0 if robot < 10 else 3] for robot in range(1, 19)}
    moves = run.move_table()
    for move in moves:
        assert move["source"] is at[move["robot"]]
        assert graph.has_edge(move["source"], move["target"])
        at[move["robot"]] = move["target"]
    assert (at, len(moves)) == (run.positions, run.moves)
    assert moves.to_pandas()["target"].tolist() == moves["target"]
    assert len(run.message_table("broadcast")) == run.broadcasts > 0
    first = run.message_table(robot=10, round=1).to_pandas()
    assert first["node"].tolist() == [ODD_NODES[3]] * len(first) != []
    assert (
        "<script>" not in api.run(graph, place=["</script><script>"] * 2).move_table()._repr_html_()
    )


def test_tables_follow_adversaries():
    changed = api.run(nx.grid_2d_graph(3, 3), "slide", changes="rewire")
    ends = {move["robot"]: move["target"] for move in changed.move_table()}
    assert ends.items() <= changed.positions.items() and len(ends) >= 8
    assert sorted(api.run("ring:5", "dfs-restart", lose="2@2").positions) == [1, 3, 4, 5]
    joined = api.run("ring:5", robots=3, intervene=["inject:0@2", "inject:1@3"])
    ends = {move["robot"]: move["target"] for move in joined.move_table()}
    assert ends.items() <= joined.positions.items() and 4 in ends and len(joined.positions) == 5


def test_isolated_nodes_are_refused_or_left_out(capsys):
    graph = nx.Graph(name="two parts")
    graph.add_node("alone")
    graph.add_edge((1, 2), "b")
    with pytest.raises(ValueError, match=r"^two parts: the graph is disconnected: it has 2 comp"):
        api.run(graph)
    assert set(api.run(graph, largest_component=True).positions.values()) == {(1, 2), "b"}
    assert "using the largest of 2 components" in capsys.readouterr().err
    assert api.run(nx.empty_graph(["only"])).positions == {1: "only"}


@pytest.mark.parametrize(
    "options",
    [
        {"graph": "missing.csv"},
        {"graph": "grid:0x3"},
        {"algorithm": "dsf"},
        {"place": "root:9"},
        {"robots": 9},
        {"seed": "x"},
        {"sede": 1},
        {"scheduler": "lazy"},
    ],
)
def test_bad_input_has_the_command_lines_cause(disperse, options):
    options = {"graph": "ring:4", **options}
    said = disperse("run", *(f"--{k}={v}" for k, v in options.items()), status=2).stderr
    with pytest.raises(ValueError) as raised:
        api.run(**options)
    assert f"disperse: {raised.value}\n" == said


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"place": [(0, 7)]}, r'unknown node "\(0, 7\)"'),
        ({"place": ["(0, 0)"]}, r"unknown node '\(0, 0\)', of type str"),
        ({"place": [[0, 0]]}, "not hashable"),
        ({"place": []}, "places no robot"),
        ({"place": {1: (0, 0)}}, "not a dict"),
        ({"graph": nx.Graph()}, "^graph: the graph has no nodes"),
        ({"graph": [(1, 2)]}, "not of type list"),
        ({"graph": nx.Graph}, "not of type type"),
        ({"pos": nx.spring_layout}, "pos is a dict .* not of type function"),
        ({"algorithm": dict}, "subclass of Algorithm"),
    ],
)
def test_bad_objects_are_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        api.run(**{"graph": nx.grid_2d_graph(2, 2), **options})


def test_a_run_that_does_not_disperse_is_a_result(capsys):
    run = api.run("ring:9", max_rounds=2, record=True)
    assert not run.dispersed and "limit of 2 rounds" in repr(run)
    assert len(set(run.positions.values())) == 3
    assert "--resume" not in capsys.readouterr().err


def test_a_record_is_made_on_demand_of_the_graph_as_it_was(disperse):
    graph = nx.path_graph("abc")
    graph.name = "a/b.csv"
    run = api.run(graph)
    assert run._record is None and run.graph == "a/b.csv"
    graph.clear()
    run.save("run.rec")
    header, *_, last = map(json.loads, disperse("export", "run.rec").stdout.splitlines())
    assert (header["names"], last["digest"]) == (["a", "b", "c"], run.digest)
    run.save("run.html")
    assert Path("run.html").read_text() == disperse("view", "run.rec", "--output", "-").stdout


def test_a_result_outlives_its_file_or_says_why_not():
    file = Path("edges.txt")
    file.write_text("a b\nb c\n")
    kept, unrecorded = api.run(file), api.run(file, record=False)
    file.write_text("a b\na c\n")
    assert set(kept.positions.values()) == set("abc")
    with pytest.raises(RuntimeError, match="its input has changed"):
        unrecorded.save("run.rec")


@pytest.mark.parametrize("most", [1 << 24, 0], ids=["in memory", "in a file"])
def test_a_record_survives_copies_pickles_and_threads(most, monkeypatch):
    monkeypatch.setattr("disperse.lab.result.MOST_RECORD_BYTES_IN_MEMORY", most)
    run = api.run("grid:25x25", record="run.rec")
    record = Path("run.rec").read_bytes()
    Path("run.rec").write_bytes(b"")
    files = [Path(f"{number}.rec") for number in range(8)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(run.save, files))
    copies = copy.copy(run), copy.deepcopy(run), pickle.loads(pickle.dumps(run))
    del run
    for number, twin in enumerate(copies):
        files.append(Path(f"copy {number}.rec"))
        twin.save(files[-1])
    assert [file for file in files if file.read_bytes() != record] == []


def test_an_unfinished_record_is_resumed():
    api.run("ring:9", max_rounds=2, record="run.rec")
    resumed = api.run(resume="run.rec")
    assert (resumed.digest, len(resumed.positions)) == (api.run("ring:9").digest, 9)


def test_a_large_run_shows_a_summary_and_makes_no_record():
    run = api.run("grid:250x250")
    assert "too large for a notebook" in run._repr_html_() and run._record is None
    with pytest.raises(ValueError, match="too many for a table"):
        run.move_table()


def test_a_sweep_is_the_commands_csv_with_types(disperse):
    words = ["--graph=tree:N", "--sizes=4,6", "--algorithm=dfs", "--algorithm=bfs", "--seeds=2"]
    text = disperse("sweep", *words, "--place=root", "--place=list:1,2,2").stdout
    frame = api.sweep(["tree:N"], ["dfs", "bfs"], ["root", [1, 2, 2]], 2, sizes=[4, 6]).to_pandas()
    assert list(frame.columns) == next(csv.reader(io.StringIO(text)))
    expected = pd.read_csv(io.StringIO(text), dtype={"digest": str})
    for column in "digest", "rounds", "dispersed", "round_ratio", "command", "place":
        pd.testing.assert_series_equal(
            frame[column], expected[column], check_dtype=column != "digest"
        )
    assert frame["max_rounds"].dtype == "Int64"


def test_a_sweep_shows_the_options_that_vary():
    head, _, listed, _ = repr(api.sweep(["ring:99"], places=["root", range(99)])).splitlines()
    assert head.split()[:4] == ["algorithm", "graph", "place", "seed"]
    assert re.search(r" list:0,1,[\d,]{50}… ", listed)


def test_a_sweep_calls_graphs_by_their_names():
    ring = nx.cycle_graph(np.arange(5))
    assert api.sweep([ring, ring, "ring:5"])["graph"] == ["graph", "graph #2", "ring:5"]
    table = api.sweep({'=1,"\n': ring, 2020: ring}, robots=[2, "all"])
    assert table["graph"] == ['=1,"\n'] * 2 + ["2020"] * 2
    assert (table["robots"], table["command"]) == ([2, 5, 2, 5], [None] * 4)
    with pytest.raises(ValueError, match="--seeds"):
        api.sweep([ring], seeds=[1, 2])


def test_a_sweep_of_networkx_graphs_is_resumed_and_plotted(tmp_path):
    graphs = {"ring": nx.cycle_graph(4), "star": nx.star_graph(4)}
    api.sweep({"ring": graphs["ring"]}, resume="runs.csv")
    table = api.sweep(graphs, resume="runs.csv", plot="resumed.svg")
    assert table["graph"] == ["ring", "star"] and "runs.csv.inputs/star" in table["command"][1]
    assert api.sweep(graphs, plot="runs.svg")["digest"] == table["digest"]
    assert ">ring" in Path("runs.svg").read_text() and ">ring" in Path("resumed.svg").read_text()
    with pytest.raises(ValueError, match=r"cannot write no/runs\.csv\.inputs/ring: No such"):
        api.sweep(graphs, resume="no/runs.csv")


def test_a_sweep_to_a_file_gives_the_rows_of_runs_that_did_not_disperse():
    assert api.sweep(["path:4"], max_rounds=1, resume="runs.csv")["dispersed"] == [False]


def test_a_sweep_is_not_resumed_on_another_graph_of_the_same_size():
    first, second = (nx.random_regular_graph(3, 12, seed) for seed in (1, 2))
    api.sweep({"a": first}, resume="runs.csv")
    with pytest.raises(ValueError, match=r"cannot resume runs\.csv: 'a' has changed"):
        api.sweep({"a": second}, seeds=2, resume="runs.csv")
    with pytest.raises(ValueError, match="disconnected"):
        api.sweep({"a": first, "b": nx.empty_graph(2)}, resume="runs.csv")
    assert api.sweep({"a": first, "b": second}, resume="runs.csv")["graph"] == ["a", "b"]


ENDLESS = """
import signal, disperse, disperse.lab.progress
signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell's background job ignores it.
disperse.lab.progress.SECONDS_BETWEEN_LINES = 0
"""


def test_an_interrupted_sweep_gives_its_rows(script):  # noqa: F811
    program = script(f"""{ENDLESS}
table = disperse.sweep(["tree:200"], seeds=10**9, jobs=1)
print(table.interrupted, table["seed"] == list(range(1, len(table) + 1)), len(table) > 0)
""")
    program.stderr.wait_for(r"[1-9]\d+ of 1000000000 runs")
    [sweep] = children(program.pid)
    processes = [sweep, *children(sweep)]
    program.signal(signal.SIGINT)
    assert program.finish() == "True True True\n"
    assert not any(map(is_running, processes))


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] not in "ZX"
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_a_program_that_dies_is_an_error_and_no_more(script):  # noqa: F811
    program = script(f"""{ENDLESS}
try:
    disperse.run("ring:999", round_delay=100)
except RuntimeError as error:
    print(error)
""")
    program.stderr.wait_for("robots have a node")
    os.kill(*children(program.pid), signal.SIGKILL)
    assert program.finish() == "disperse run died (Killed)\n"


def test_checks_case_fails_again_under_its_adversary(disperse):
    assert api.check("dfs", nodes=3, cases=2).cases == (1 + 5 + 2 * 19) + 2
    verdict = api.check("dfs", lose="random:1")
    assert not verdict and "lose='3@3'" in repr(verdict)
    assert (
        verdict.command
        == disperse("check", "--algorithm=dfs", "--lose=random:1", status=1).stdout.splitlines()[-1]
    )
    assert verdict.case.run().reason == verdict.fault
    assert verdict.case.run("dfs-restart").dispersed
    assert nx.is_isomorphic(verdict.case.to_networkx(), nx.path_graph(3))


def test_the_version_is_the_programs(disperse):
    assert disperse("--version").stdout == f"disperse {api.__version__}\n"


def test_every_keyword_is_checked_whatever_its_value():
    result = api.run("path:2", max_rounds=None, largest_component=False)
    case = api.worst("dfs", nodes=2, tries=1)
    calls = [partial(call, "path:2") for call in (api.run, api.sweep)]
    calls += partial(api.check, "dfs", cases=0), partial(api.worst, "dfs", nodes=2, tries=1)
    for call in *calls, case.run, result.message_table:
        for value in None, False:
            with pytest.warns(UserWarning, match="unknown option --max-ruonds;") as warned:
                call(max_ruonds=value, help=value)
            assert [warning.filename for warning in warned] == [__file__]
        for keyword in "help", "version":
            with pytest.raises(ValueError, match=f"{keyword} is no keyword"):
                call(**{keyword: True})


def test_findings_are_written_as_json(disperse):
    verdict = api.check("dfs", lose="random:1")
    told = disperse("check", "--algorithm=dfs", "--lose=random:1", "--json", status=1).stdout
    assert json.loads(verdict.to_json()) == json.loads(told)
    assert verdict.to_dict()["case"] is verdict.case
    case = api.worst("dfs", graph=nx.path_graph(3), tries=1, jobs=1)
    as_json = json.loads(case.to_json())
    assert (as_json["digest"], len(as_json["case"]["ports"])) == (case.digest, 3)


def test_worst_gives_a_case_on_the_users_nodes():
    graph = nx.lollipop_graph(4, len(ODD_NODES) - 4)
    graph = nx.relabel_nodes(graph, dict(enumerate(ODD_NODES)))
    case = api.worst("dfs-local", graph=graph, robots=9, vary_ports=True, tries=30, jobs=1)
    assert all(set(case.ports[node]) == set(graph[node]) for node in graph)
    assert len(case.place) == 9 and set(case.place) <= set(graph)
    assert api.run(case.graph, "dfs-local", case.place).digest == case.digest
    assert set(case.run().positions.values()) <= set(graph)


@pytest.mark.parametrize("space", [{"nodes": 6}, {"graph": "complete:200", "vary_ports": True}])
def test_worsts_case_runs_again_and_needs_no_files(space, tmp_path):
    case = api.worst("dfs", tries=3, jobs=1, **space)
    assert case.run().digest == case.digest
    assert [path.name for path in tmp_path.iterdir()] == ["scratch"]


def test_the_libraries_are_optional_and_a_robot_loads_no_lab(script):  # noqa: F811
    program = script("""
import sys
sys.modules.update(networkx=None, pandas=None, numpy=None, cloudpickle=None, IPython=None)
from disperse import *
assert not {"disperse.lab", "subprocess", "json"} & sys.modules.keys()
import disperse
print(disperse.run("path:2").move_table()[0], len(disperse.sweep(["path:2"])))
""")
    assert program.finish() == "{'round': 1, 'robot': 1, 'port': 1, 'source': 0, 'target': 1} 1\n"


def test_the_manuals_example_runs():
    [code] = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    exec(code, names := {})
    assert len(names["runs"]) == 10

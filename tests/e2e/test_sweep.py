"""disperse sweep"""

import itertools
import json
import re
import signal
from xml.etree import ElementTree

import pytest
from support import children
from workbench import ROTOR_C, ROTOR_PY, rows_of, shell

PRODUCT = [
    *["--graph", "grid:NxN", "--graph", "gnm:4N,6N", "--sizes", "3,4", "--robots", "50%,all"],
    *["--place", "root", "--place", "random", "--algorithm", "dfs", "--algorithm", "dfs-local"],
    *["--seeds", 2, "--ports", "random"],
]
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def sweep(disperse):
    """The rows, less the one column that differs from run to run."""
    return lambda *arguments, **options: [
        {**row, "run_seconds": None} for row in rows_of(disperse("sweep", *arguments, **options))
    ]


def test_rows_are_the_product_in_a_fixed_order(sweep):
    rows = sweep(*PRODUCT, "--jobs", 1)
    sizes = {"grid:3x3": 9, "grid:4x4": 16, "gnm:12,18": 12, "gnm:16,24": 16}
    assert [(r["graph"], r["robots"], r["place"], r["algorithm"], r["seed"]) for r in rows] == [
        (graph, str(nodes // share), *rest)
        for graph, nodes in sizes.items()
        for share in (2, 1)
        for rest in itertools.product(["root", "random"], ["dfs", "dfs-local"], "12")
    ]
    assert sweep(*PRODUCT, "--jobs", 7) == rows
    for row in rows:
        for value, bound, ratio in [
            ("rounds", "round_bound", "round_ratio"),
            ("memory_bits", "memory_bound", "memory_ratio"),
        ]:
            assert float(row[ratio]) == pytest.approx(int(row[value]) / int(row[bound]), rel=1e-5)


def test_shards_add_up_to_the_whole(sweep, disperse):
    shards = [row for i in range(1, 6) for row in sweep(*PRODUCT, "--shard", f"{i}/5")]
    assert sorted(shards, key=lambda row: int(row["run"])) == sweep(*PRODUCT)
    empty = disperse("sweep", "--graph", "path:3", "--shard", "2/2").stdout
    assert empty.startswith("run,algorithm,") and empty.count("\n") == 1


@pytest.mark.parametrize("name", ['it\'s "$(a)", b.txt', "=cmd\n\x1b[1m.txt", "--graph"])
def test_a_row_has_the_result_and_reruns_it(sweep, tmp_path, name):
    (tmp_path / name).write_text("a title\nw|x|y\n1|a|b\n1|b|c\n1|c|a\n1|c|d\n1|a|e\n1|f|g\n")
    reader = ["--skip-lines", 1, "--delimiter", "|", "--columns", "x,y", "--largest-component"]
    options = ["--ports", "random", "--place", "clusters:2", "--seed", -1, "--seeds", 4]
    rows = sweep(f"--graph={name}", *reader, *options, "--wake", "all", "--jobs", 1)
    assert len({row["digest"] for row in rows}) > 1
    for row in rows:
        assert row["graph"][0] not in "=-" and row["graph"].isprintable()
        result = json.loads(shell(row["command"] + " --json", tmp_path).stdout)
        assert result.keys() - row.keys() <= {"bus_replays"}
        for key in "digest", "seed", "nodes", "rounds", "steps", "wake":
            assert str(result[key]) == row[key]


@pytest.mark.parametrize("graph", ["gnm:9,14", "kite.txt"])
def test_ports_and_wake_modes_are_swept_too(sweep, tmp_path, graph):
    (tmp_path / "kite.txt").write_text("0 1\n0 2\n0 3\n1 2\n1 3\n2 3\n3 4\n")
    both = ["--ports", "random", "--ports", "sorted", "--wake", "needed", "--wake", "all"]
    rows = sweep("--graph", graph, *both)
    assert [(row["ports"], row["wake"]) for row in rows] == list(
        itertools.product(["random", "sorted"], ["needed", "all"])
    )
    assert rows[0]["digest"] != rows[2]["digest"]
    for row in rows:
        result = json.loads(shell(row["command"] + " --json", tmp_path).stdout)
        assert (result["digest"], str(result["steps"])) == (row["digest"], row["steps"])


def test_every_option_that_changes_a_row_shows_in_a_column(disperse, sweep, tmp_path):
    (tmp_path / "g.txt").write_text("0 1\n0 1\n1 2\n")
    spared = {"--graph", "--sizes", "--seeds", "--plot", "--jobs", "--shard", "--help", "--version"}
    spared |= {"--resume", "--merge", "--force", "--any-copy"}
    values = {
        **{"--robots": 2, "--place": "random", "--algorithm": "bfs", "--seed": 2, "--wake": "all"},
        **{"--timeout": 9, "--max-rounds": 99, "--ports": "random", "--skip-lines": 1},
        **{"--format": "edgelist", "--encoding": "latin1", "--delimiter": "space"},
        **{"--lose": "1@99", "--scheduler": "skip:1@99", "--changes": "cut"},
    }
    (plain,) = sweep("--graph", "g.txt")
    own = disperse("sweep", "--help").stdout.partition("--largest-component")[0]
    assert set(re.findall(r"^  (--[\w-]+)", own, re.MULTILINE)) <= spared | values.keys()
    for option, value in values.items():
        (row,) = sweep("--graph", "g.txt", option, value)
        changed = {row[key] for key in row if row[key] != plain[key] and key != "command"}
        assert changed & {str(value), f"{value}.0", f"'{option} {value}"}, option


def test_a_value_that_is_overridden_gets_a_note(disperse):
    twice = ["--seed", 3, "--seed", 4, "--seeds", 1, "--seeds", 1]
    done = disperse("sweep", "--graph", "path:3", *twice, "--ports", "random", "--ports", "sorted")
    assert [row["seed"] for row in rows_of(done)] == ["4", "4"]
    notes = [line for line in done.stderr.splitlines() if not line.endswith(" of 2 runs")]
    assert notes == ["disperse: --seed takes one value: using the last, '4', and not '3'"]


def test_a_graph_on_standard_input_is_read_once(sweep):
    rows = sweep("--graph", "-", "--seeds", 3, input="0 1\n1 2\n")
    assert [row["nodes"] for row in rows] == ["3"] * 3


def test_what_cannot_be_run_is_skipped_with_one_note(disperse):
    graphs = ["--graph", "ring:N", "--graph", "path:N", "--sizes", "4..6"]
    done = disperse("sweep", *graphs, "--algorithm", "tree", "--robots", 5)
    assert [row["graph"] for row in rows_of(done)] == ["path:5", "path:6"]
    assert done.stderr.count("has a cycle") == 1
    assert done.stderr.count("skipping") == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--graph", "missing.csv"], "missing.csv"),
        (["--graph", "grid:NxN"], "needs --sizes"),
        (["--graph", "regular:N,3", "--sizes", "4,5"], "regular:5,3"),
        (["--sizes", "4"], "needs a generator with an N"),
        (["--algorithm", "dsf"], "did you mean dfs"),
        (["--place", "root", "--place", "root:nowhere"], "nowhere"),
        (["--robots", "10"], "10 robots"),
        (["--robots", "1..x"], "--robots: '1..x' is not a list"),
        (["--algorithm", "tree"], "nothing is left to run"),
        (["--shard", "0/2"], "I from 1 to N"),
        (["--plot", "no/folder.svg"], "cannot write no/folder.svg"),
        (["--plot", "graph.csv"], "takes an .svg file"),
    ],
)
def test_bad_input_is_found_before_any_run(disperse, options, message):
    done = disperse("sweep", "--graph", "ring:5", *options, status=2)
    assert message in done.stderr
    assert done.stdout == ""


def test_users_algorithms_stand_beside_the_built_in_ones(sweep):
    algorithms = ["--algorithm", ROTOR_C, "--algorithm", ROTOR_PY]
    rows = sweep("--graph", "gnm:8,12", *algorithms, "--seeds", 4, "--jobs", 3)
    figures = [(row["digest"], row["round_bound"], row["memory_ratio"]) for row in rows]
    assert figures[:4] == figures[4:]
    assert len(set(figures)) == 4
    assert [row["algorithm"] for row in rows] == [str(ROTOR_C)] * 4 + [str(ROTOR_PY)] * 4
    (alone,) = sweep("--graph", "path:3", "--algorithm", ROTOR_C)
    assert (alone["algorithm"], alone["algorithm_source"]) == ("rotor", str(ROTOR_C))


def test_the_plot_has_a_line_and_a_bound_for_each_series(sweep, tmp_path):
    name = "<script>&\x1b\uffff.txt"
    (tmp_path / name).write_text("0 1\n1 2\n2 3\n")
    graphs = ["--graph", "path:N", "--sizes", "8,4,16", "--graph", name]
    sweep(*graphs, "--seeds", 2, "--place", "random", "--plot", "p.svg")
    svg = ElementTree.parse(tmp_path / "p.svg")
    legend = [text.text for text in svg.iter(SVG + "text") if text.get("class") == "legend"]
    assert legend == ["path:N", "<script>&\\x1b?.txt"]
    lines = [
        [tuple(map(float, point.split(","))) for point in line.get("points").split()]
        for line in svg.iter(SVG + "polyline")
    ]
    assert len(lines) == 2 * 2 * 2
    bound, measured = lines[:2]
    assert len(measured) == 3 and measured == sorted(measured)
    assert all(b[0] == m[0] and b[1] < m[1] for b, m in zip(bound, measured, strict=True))


@pytest.fixture
def older_plot(disperse, tmp_path):
    """Makes p.svg, and asserts at the end that it is unharmed and alone."""
    disperse("sweep", "--graph", "ring:3", "--plot", "p.svg")
    before = (tmp_path / "p.svg").read_text()
    yield
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"p.svg": before}


def test_a_failed_write_spares_the_older_plot(older_plot, tmp_path):
    done = shell("ulimit -f 1; disperse sweep --graph path:4 --plot p.svg", tmp_path, status=1)
    assert "cannot write p.svg: File too large" in done.stderr


def test_a_sweep_with_nothing_to_draw_spares_the_older_plot(older_plot, disperse):
    done = disperse("sweep", "--graph", "path:4", "--max-rounds", 1, "--plot", "p.svg", status=1)
    assert "no run dispersed, so p.svg is not written" in done.stderr


def test_only_a_plot_is_replaced_unless_forced(disperse, tmp_path):
    drawing = '<svg xmlns="http://www.w3.org/2000/svg" width="920" height="430"/>'
    (tmp_path / "p.svg").write_text(drawing)
    done = disperse("sweep", "--graph", "path:4", "--plot", "p.svg", status=2)
    assert "p.svg is not the plot of a sweep" in done.stderr and done.stdout == ""
    assert (tmp_path / "p.svg").read_text() == drawing
    for graph, more in ("path:4", ["--force"]), ("ring:4", []):
        disperse("sweep", "--graph", graph, "--plot", "p.svg", *more)
        assert graph in (tmp_path / "p.svg").read_text()


def test_a_folder_is_no_place_for_a_plot(disperse, tmp_path):
    (tmp_path / "p.svg").mkdir()
    done = disperse("sweep", "--graph", "path:4", "--plot", "p.svg", status=2)
    assert "cannot write p.svg: Is a directory" in done.stderr


@pytest.mark.parametrize(
    ("number", "plot"), [(signal.SIGINT, "p.svg"), (signal.SIGTERM, "new.svg")]
)
def test_a_stopped_sweep_leaves_whole_rows_and_no_plot(older_plot, start, number, plot):
    sweep = start("disperse", "sweep", "--graph", "path:4", "--seeds", 10**9, "--plot", plot)
    sweep.stdout.wait_for("^1,dfs")
    sweep.signal(number)
    text = sweep.finish(-number)
    header, *rows = text.splitlines()
    assert text.endswith("\n") and rows[-1].count(",") == header.count(",")
    assert f"interrupted after {len(rows)} row" in sweep.stderr.text


def test_no_worker_outlives_a_killed_sweep(start):
    sweep = start("disperse", "sweep", "--graph", "grid:9x9", "--seeds", 10**9, "--jobs", 3)
    sweep.stdout.wait_for("^3,dfs")
    assert len(children(sweep.pid)) == 3
    sweep.signal(signal.SIGKILL)
    assert sweep.finish(-signal.SIGKILL).endswith("\n")

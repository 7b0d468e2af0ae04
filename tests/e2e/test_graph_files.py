"""Graph files as people save them, and conversions between formats."""

import csv
import gzip
import itertools
import json
import os
import pty
import resource
import signal
import subprocess

import pytest
from support import ROOT

SAMPLES = ROOT / "tests" / "samples" / "graphs"
KITE = {"1": ["2", "3"], "2": ["1", "3"], "3": ["1", "2", "4"], "4": ["3", "5"], "5": ["4"]}
TOWNS = {
    "São Paulo": ["Zürich", "New York"],
    "Zürich": ["São Paulo", "New York"],
    "New York": ["São Paulo", "Zürich", "Washington, D.C."],
    "Washington, D.C.": ["New York", "Oslo"],
    "Oslo": ["Washington, D.C."],
}
WAYS_TO_SAVE = {
    "utf-8": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank rows": lambda text: text.replace("\n", "\n \n").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "gzip in two parts": lambda text: b"".join(
        gzip.compress(part.encode()) for part in (text[:3], text[3:])
    ),
}


@pytest.fixture
def ports_of(disperse):
    """ports_of(source, ...) maps each node's name to its neighbours in port order."""

    def read(*arguments):
        lines = disperse("graph", *arguments, "--to", "ports").stdout.splitlines()[1:]
        rows = csv.reader(lines, delimiter=" ")
        return {row[0].removesuffix(":"): row[1:] for row in rows}

    return read


def expected_of(sample):
    if sample.suffix in (".g6", ".s6"):  # numbered from 0
        return {str(int(v) - 1): [str(int(u) - 1) for u in KITE[v]] for v in KITE}
    return TOWNS if sample.stem == "towns" else KITE


@pytest.mark.parametrize(
    "sample", [*sorted(SAMPLES.glob("kite*")), SAMPLES / "towns.csv"], ids=lambda path: path.name
)
def test_a_sample_reads_alike_however_it_is_saved(ports_of, tmp_path, sample):
    # Only its name tells an adjacency list from an edge list.
    saved = tmp_path / (sample.name if sample.suffix == ".adjlist" else "nameless")
    for way, save in WAYS_TO_SAVE.items():
        saved.write_bytes(save(sample.read_text(encoding="utf-8")))
        assert ports_of(saved) == expected_of(sample), way


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1), (0, 2, 1)])
@pytest.mark.parametrize("top", ["header", "title", "nothing"])
def test_a_table_reads_alike_in_any_layout(ports_of, tmp_path, delimiter, order, top):
    with (SAMPLES / "towns.csv").open(encoding="utf-8") as file:
        rows = [[row[column] for column in order] for row in csv.reader(file)]
    rows = {"header": rows, "title": [["Flights in May"], [], *rows], "nothing": rows[1:]}[top]
    for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL):
        with (tmp_path / "table").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=delimiter, quoting=quoting).writerows(rows)
        assert ports_of("table") == TOWNS


def test_a_guess_is_noted_with_the_option_that_overrides_it(disperse):
    for text, option in [
        (b"Stadt,Nachbar\na,b\nb,c\n", "--header yes"),
        (b"1 2 3\n2 3 1\n", "--columns"),
        (b"A title\n1,2\n2,3\n", "--header no"),
        (b"a,\xe9\n", "--encoding"),
    ]:
        assert option.encode() in disperse("graph", "-", input=text, text=False).stderr


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("from,km,to\na,1,b\n", [], "ignored 2 (km)"),
        ("1 2\n2 3 0.5\n3 4\n4 5\n", [], "ignored 3"),
        ("# Nodes: 3 Edges: 1,400\n1 2\n2 3\n", [], "says 1400 edges, but the file has 2"),
        ("% bip unweighted\n% 2 2 7\n1 1\n2 1\n", [], "says 9 nodes, but the file has 3"),
        ("// 2 nodes, 9 edges\ngraph { a -- b }", [], "says 9 edges, but the file has 1"),
        ("3\n9\n1 2\n2 3\n", [], "says 9 edges, but the file has 2"),
        ("graph { a }", ["--columns", "1,2"], "ignored --columns"),
        ("a b\n", ["--member", "x"], "ignored --member"),
        ("*Vertices 1\n*Events\n", [], "ignored the section *Events"),
        ("a b,c\na\u00a0b,d\n", [], "are one node"),
    ],
)
def test_what_is_not_used_or_does_not_add_up_is_noted(disperse, text, options, note):
    assert note in disperse("graph", "-", *options, input=text).stderr


def test_counts_that_add_up_get_no_note(disperse):
    text = "# Nodes: 3 Edges: 4\n# nodes 1 to 3\n1 2\n2 3\n"
    assert disperse("graph", "-", input=text).stderr == ""


def test_only_a_files_own_name_chooses_how_it_is_written(disperse, tmp_path):
    (tmp_path / "a.tsv.gml").mkdir()
    disperse("graph", "path:2", "--output", "a.tsv.gml/X.CSV.GZ")
    assert (
        gzip.decompress((tmp_path / "a.tsv.gml/X.CSV.GZ").read_bytes()) == b"source,target\n0,1\n"
    )
    assert "--to" in disperse("graph", "path:2", "--output", "a.tsv.gml/x", status=2).stderr
    assert ".gz can" in disperse("graph", "path:2", "--output", "x.csv.xz", status=2).stderr


def test_names_that_would_be_read_as_others_are_not_written(disperse):
    text = 'graph { 1 -- 2 -- 3 -- 4 -- "1.0" }'
    assert "cannot hold" in disperse("graph", "-", "--to", "csv", input=text, status=2).stderr


def test_an_encoding_can_be_named(ports_of, tmp_path):
    (tmp_path / "towns").write_text("Омск,Тула\n", encoding="cp1251")
    assert ports_of("towns", "--encoding", "CP1251") == {"Омск": ["Тула"], "Тула": ["Омск"]}


def test_xml_entities_load_nothing(disperse, tmp_path):
    os.mkfifo(tmp_path / "pipe")  # opening it would block
    for doctype in [
        'SYSTEM "pipe" [<!ENTITY e SYSTEM "pipe">]',
        '[<!ENTITY % p SYSTEM "pipe"> %p;]',
    ]:
        text = f'<!DOCTYPE graphml {doctype}><graphml><graph>&e;<node id="a"/></graph></graphml>'
        assert "never loaded" in disperse("graph", "-", input=text, status=2).stderr


@pytest.mark.parametrize("name", ["ports", "csv", "graphml", "gml", "dot", "json", "json.gz"])
def test_conversion_keeps_names_and_exact_ports(disperse, ports_of, tmp_path, name):
    rim = ['say "hi"', "a,b", "<&>", "#1", "é\\n", "NaN", "x y"]
    with (tmp_path / "wheel.csv").open("w", encoding="utf-8", newline="") as file:
        edges = [("hub", node) for node in rim] + list(itertools.pairwise(rim))
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows([("from", "to"), *edges])
    shuffled = ("wheel.csv", "--ports", "random", "--seed", 5)
    assert ports_of(*shuffled) != ports_of("wheel.csv")
    disperse("graph", *shuffled, "--output", f"out.{name}")
    assert ports_of(f"out.{name}") == ports_of(*shuffled)


@pytest.mark.parametrize("to", ["edgelist", "dimacs", "mtx", "pajek", "metis", "graph6"])
def test_conversion_keeps_the_graph_and_refuses_to_lose_ports(disperse, to):
    text = disperse("graph", "gnm:70,150", "--to", to).stdout
    back = disperse("graph", "-", "--to", "dimacs", input=text).stdout
    assert back == disperse("graph", "gnm:70,150", "--to", "dimacs").stdout
    assert "cannot hold" in disperse("graph", "ports:2,1/0/0", "--to", to, status=2).stderr


def test_conversion_never_harms_a_file(disperse, tmp_path):
    def fill_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    target = tmp_path / "out.csv"
    target.write_text("precious")
    assert "--force" in disperse("graph", "ring:5", "--output", target, status=2).stderr
    forced = ("--output", target, "--force")
    assert "no edge" in disperse("graph", "path:1", *forced, status=2).stderr
    full = disperse("graph", "ring:5000", *forced, status=2, preexec_fn=fill_disk)
    assert "cannot write" in full.stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]
    disperse("graph", "path:2", *forced)
    assert target.read_text() == "source,target\n0,1\n"


def test_names_stay_text_in_a_terminal_and_a_spreadsheet(disperse):
    assert "cannot hold" in disperse("graph", "-", "--to", "csv", input="a =1+1", status=2).stderr
    screen, terminal = pty.openpty()
    streams = {"capture_output": False, "stdout": terminal, "stderr": subprocess.PIPE}
    disperse("graph", "-", "--to", "ports", input="a \x1b[2J", **streams)
    os.close(terminal)
    with os.fdopen(screen, "rb", buffering=0) as file:
        shown = b""
        while shown.count(b"\n") < 3:
            shown += file.read(4096)
    assert b"\x1b" not in shown
    assert b"\\x1b[2J" in shown


def test_the_description(disperse):
    figures = json.loads(disperse("graph", SAMPLES / "yard.map", "--json").stdout)
    keys = ("nodes", "edges", "components", "max_degree", "diameter")
    assert [figures[key] for key in keys] == [9, 9, 1, 3, 7]
    assert "diameter    7\n" in disperse("graph", "grid:4x5").stdout


def test_public_files_give_their_known_figures_and_disperse(disperse, result, shared):
    with (shared / "graphs" / "INDEX.tsv").open(encoding="utf-8") as file:
        index = list(csv.DictReader(file, delimiter="\t"))
    assert index
    for row in index:
        path = shared / "graphs" / row["file"]
        whole = json.loads(disperse("graph", path, "--json").stdout)
        with path.open("rb") as file:  # so by its content alone
            part = disperse("graph", "-", "--largest-component", "--json", stdin=file).stdout
        found = {**whole, **{f"lcc_{key}": value for key, value in json.loads(part).items()}}
        for key in ("nodes", "edges", "components", "lcc_nodes", "lcc_edges"):
            assert found[key] == int(row[key]), (row["file"], key)
        run = result("--graph", path, "--largest-component", "--engine", "inproc")
        assert (run["dispersed"], run["robots"]) == (True, int(row["lcc_nodes"])), row["file"]


def test_files_that_mislead_are_read_rightly_or_refused(disperse, digest, shared):
    folder = shared / "faults" / "files"
    with (folder / "INDEX.tsv").open(encoding="utf-8") as file:
        index = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert index
    for row in index:
        path, options, right = folder / row["file"], row["options"].split(), row["right"]
        if row["kind"] == "placement":
            ring = ("--graph", "ring:10", "--place")
            assert digest(*ring, f"file:{path}") == digest(*ring, f"list:{right}"), row
            continue
        if row["kind"] == "node":
            assert digest("--graph", path, "--place", f"root:{right}")
            continue
        if row["kind"] == "written":
            disperse("graph", path, *options, "--output", row["file"] + ".out")
            path, options = row["file"] + ".out", []
        done = disperse("graph", path, *options, "--json", status=None)
        if done.returncode or right == "none":
            refused = done.returncode == 2 and row["may_refuse"] == "yes"
            assert refused or (right == "none" and "cut short" in done.stderr), row
        else:
            assert "{nodes}/{edges}".format(**json.loads(done.stdout)) == right, row


def test_a_run_takes_a_placement_file(result, tmp_path):
    text = (SAMPLES / "towns-placement.csv").read_text(encoding="utf-8")
    towns = ("--graph", SAMPLES / "towns.csv", "--engine", "inproc", "--place")
    listed = result(*towns, 'list:Oslo,São Paulo,"Washington, D.C.",Oslo')
    assert listed["digest"] != result(*towns, "list:Oslo,Oslo,Oslo,Oslo")["digest"]
    for way, save in WAYS_TO_SAVE.items():
        (tmp_path / "starts").write_bytes(save(text))
        assert result(*towns, "file:starts")["digest"] == listed["digest"], way


def test_negative_values_in_a_matrix_get_a_note(disperse, tmp_path):
    (tmp_path / "m.csv").write_text(",a,b,c\na,0,1,-1\nb,1,0,1\nc,-1,1,0\n")
    assert "negative values are edges" in disperse("graph", tmp_path / "m.csv").stderr


def test_a_root_without_a_parent_is_no_count_of_nodes(disperse, tmp_path):
    (tmp_path / "tree.csv").write_text("id,parent\n1,\n2,1\n3,1\n")
    assert "the header says" not in disperse("graph", tmp_path / "tree.csv").stderr


@pytest.mark.parametrize(("comment", "is_wrong"), [("Robots: 4", True), ("2 robots", False)])
def test_a_placement_is_held_to_the_count_in_its_comment(disperse, tmp_path, comment, is_wrong):
    (tmp_path / "starts").write_text(f"# {comment}\n3\n7\n")
    place = f"file:{tmp_path / 'starts'}"
    result = disperse("run", "--graph", "ring:9", "--algorithm", "dfs", "--place", place)
    assert ("but the file has 2" in result.stderr) == is_wrong

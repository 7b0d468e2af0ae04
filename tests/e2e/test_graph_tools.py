"""Random graphs with awkward names, to and from NetworkX, pandas and igraph.

What they write is read as the same graph or refused; what we write, they read with the same names.
DISPERSE_TOOL_CASES sets the number of graphs.
"""

import csv
import json
import os
import random
import warnings

import pytest
from support import needed

nx, pd, np, ig = map(needed, ["networkx", "pandas", "numpy", "igraph"])
needed("scipy")

CASES = range(int(os.environ.get("DISPERSE_TOOL_CASES", "8")))
PLAIN = ["Hall", "Lab", "Shed", "Yard", "Gate", "Mill", "Dock", "Barn", "Pond", "Well", "Kiln"]
WORDS = [
    *["O'Hare", "'s-Hertogenbosch", "Cantu'", "C:", "a:b", "[[Paris]]", "Zürich", "東京", "R&D"],
    *["source", "target", "weight", "node", "graph", "p", "q", "c", "*Edges", "007", "x1", "x2"],
    *["<b>", "(a", "b)", "a,b", "a;b", "a|b", "#tag", "%5", "C#", "a\\b", "e\u0301", "12", "{"],
]
PHRASES = ["New York", 'say "hi"', "Washington, D.C.", "Room 1", "no\u00a0break", "a\tb", "1 2"]


def random_graph(seed):
    """A connected graph whose names are, in turn, numbers, plain words, odd words and phrases."""
    rng = random.Random(seed)
    size = rng.randint(4, len(PLAIN))
    pools = [range(size), PLAIN, WORDS, WORDS + 4 * PHRASES]
    pool = pools[seed % 4] if seed % 8 else range(1, 3 * size)
    names = rng.sample(list(dict.fromkeys(rng.sample(list(pool), len(pool))))[:size], size)
    edges = [(names[i], rng.choice(names[:i])) for i in range(1, size)]
    edges += [rng.sample(names, 2) for _ in range(rng.choice([0, 2, size]))]
    rng.shuffle(edges)
    graph = nx.Graph()
    for a, b in edges:
        graph.add_edge(a, b, weight=rng.randint(1, 9) if seed % 3 else rng.randint(1, 9) + 0.5)
    return graph


def as_igraph(graph):
    names = list(graph)
    other = ig.Graph([(names.index(a), names.index(b)) for a, b in graph.edges])
    other.vs["name"] = other.vs["id"] = [str(name) for name in names]
    other.es["weight"] = [weight for *_, weight in graph.edges(data="weight")]
    return other


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph)))


def write_matrix_market(graph, path):
    needed("scipy.io").mmwrite(path, nx.to_scipy_sparse_array(graph))


def edge_table(columns, **options):
    return lambda graph, path: nx.to_pandas_edgelist(graph)[columns].to_csv(path, **options)


def adjacency_table(**options):
    return lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path, **options)


def by_igraph(form):
    return lambda graph, path: as_igraph(graph).write(str(path), format=form)


ENDS, WEIGHTED = ["source", "target"], ["source", "target", "weight"]
# These hold any name, and say what each part is, so a refusal is a failure.
SURE = {
    "nx.graphml": nx.write_graphml,
    "nx.gexf": nx.write_gexf,
    "nx.gml": nx.write_gml,
    "nx.json": write_json,
    "nx.graphml.bz2": nx.write_graphml,
    "pandas-matrix.csv": adjacency_table(),
    "pandas-matrix.tsv": adjacency_table(sep="\t"),
    "pandas-quoted.csv": edge_table(WEIGHTED, quoting=csv.QUOTE_ALL),
    "igraph.gml": by_igraph("gml"),
    "igraph.net": by_igraph("pajek"),
}
# These may be refused, though not with plain words for names.
NAMED = {
    "nx.edgelist": nx.write_edgelist,
    "nx-bare.txt": lambda graph, path: nx.write_edgelist(graph, path, data=False),
    "nx-commas.csv": lambda graph, path: nx.write_edgelist(graph, path, delimiter=",", data=False),
    "nx-weighted.txt": nx.write_weighted_edgelist,
    "nx.adjlist": nx.write_adjlist,
    "nx-adjacency.txt": nx.write_adjlist,
    "nx-multiline.txt": nx.write_multiline_adjlist,
    "nx.net": nx.write_pajek,
    "pandas.csv": edge_table(WEIGHTED),
    "pandas-no-index.csv": edge_table(ENDS, index=False),
    "pandas-no-header.csv": edge_table(ENDS, header=False),
    "pandas-bare.csv": edge_table(WEIGHTED, header=False, index=False),
    "pandas-semicolons.csv": edge_table(["weight", *ENDS], sep=";", decimal=","),
    "pandas-like-r.txt": edge_table(ENDS, sep=" ", index_label=False, quoting=csv.QUOTE_ALL),
    "pandas-unnamed.csv": lambda graph, path: pd.DataFrame(list(graph.edges)).to_csv(path),
    "pandas-matrix-no-index.csv": adjacency_table(index=False),
    "pandas-matrix-no-header.csv": adjacency_table(header=False),
    "igraph.ncol": by_igraph("ncol"),
}
# These number the nodes, or keep the names as labels.
NUMBERED = {
    "nx.g6": nx.write_graph6,
    "nx.mtx": write_matrix_market,
    "numpy.txt": lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph)),
    "igraph.txt": by_igraph("edgelist"),
    "igraph-matrix.txt": by_igraph("adjacency"),
    "igraph.graphml": by_igraph("graphml"),
    "igraph.dot": by_igraph("dot"),
}
REFUSED = {"igraph.lgl": ("LGL", by_igraph("lgl")), "igraph.gw": ("LEDA", by_igraph("leda"))}


def edges_of(pairs):
    return {frozenset(map(str, pair)) for pair in pairs}


def splits_a_name(name, graph):
    """Without quotes, a delimiter in a name can leave a sound file of another graph."""
    delimiters = {"nx-commas.csv": ",", "nx.net": "\t", "igraph.ncol": " \t"}
    delimiters |= dict.fromkeys(["nx-bare.txt", "nx-weighted.txt"], " \t\u00a0")
    return any(mark in str(node) for node in graph for mark in delimiters.get(name, ""))


@pytest.fixture
def read(disperse):
    """read(path) is the graph in the file, or the message with which it was refused."""

    def run(path):
        done = disperse("graph", path, "--to", "json", status=None)
        assert done.returncode in (0, 2), done.stderr
        if done.returncode:
            return done.stderr.splitlines()[-1]
        data = json.loads(done.stdout)
        graph = nx.Graph((link["source"], link["target"]) for link in data["links"])
        graph.add_nodes_from(node["id"] for node in data["nodes"])
        return graph

    return run


@pytest.mark.parametrize("seed", CASES)
def test_what_other_tools_write_is_read_rightly_or_refused(read, tmp_path, seed):
    graph = random_graph(seed)
    wrong = []
    for name, write in (SURE | NAMED | NUMBERED).items():
        if splits_a_name(name, graph):
            continue
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            write(graph, tmp_path / name)
        found = read(name)
        if isinstance(found, str):
            has_cause = "line " in found or "--" in found
            right = name in NAMED and seed % 4 != 1 and has_cause
        elif name in NUMBERED:
            right = nx.is_isomorphic(found, graph)
        else:
            right = edges_of(found.edges) == edges_of(graph.edges) and len(found) == len(graph)
        if not right:
            wrong.append((name, found if isinstance(found, str) else list(found.edges)))
    assert not wrong, list(graph.edges)


@pytest.mark.parametrize("name", REFUSED)
def test_formats_that_we_do_not_read_are_refused_by_name(read, tmp_path, name):
    known_as, write = REFUSED[name]
    for path in (name, "nameless"):
        write(random_graph(1), tmp_path / path)
        assert f"this is {known_as}" in read(path)


def igraph_edges(path, form, key):
    graph = ig.read(str(path), format=form)
    key = key if key in graph.vs.attributes() else "id"
    return [(graph.vs[a][key], graph.vs[b][key]) for a, b in graph.get_edgelist()]


def json_edges(path, key):
    data = json.loads(path.read_text(encoding="utf-8"))
    return nx.node_link_graph({**data, "links": data[key], "edges": data[key]}).edges


def is_anything(_name):
    return True


# Each reader, with the names that it can take from any file of that format.
READERS = {
    "graphml": [
        (lambda path: nx.read_graphml(path).edges, is_anything),
        (lambda path: igraph_edges(path, "graphml", "name"), is_anything),
    ],
    "gml": [
        (lambda path: nx.read_gml(path).edges, is_anything),
        (lambda path: igraph_edges(path, "gml", "label"), lambda n: n.isascii() and "\t" not in n),
    ],
    "pajek": [
        (lambda path: nx.read_pajek(path).edges(), is_anything),
        (lambda path: igraph_edges(path, "pajek", "id"), lambda name: '"' not in name),
    ],
    "edgelist": [(lambda path: nx.read_edgelist(path).edges, is_anything)],
    "json": [
        (lambda path, key=key: json_edges(path, key), is_anything) for key in ("links", "edges")
    ],
    "csv": [(lambda path: pd.read_csv(path, dtype=str)[ENDS].to_numpy(), is_anything)],
    "dot": [],
    "ports": [],
}


@pytest.mark.parametrize("seed", CASES)
def test_what_we_write_is_read_back_with_the_same_names(disperse, read, tmp_path, seed):
    graph = random_graph(seed)
    names, edges = [str(node) for node in graph], edges_of(graph.edges)
    write_json(graph, tmp_path / "in.json")
    for form, readers in READERS.items():
        path = tmp_path / form
        done = disperse("graph", "in.json", "--to", form, "--output", path, status=None)
        if done.returncode:
            assert "cannot hold" in done.stderr
            assert (form == "edgelist" and seed % 4 > 1) or (form == "dot" and "%5" in names)
            continue
        assert edges_of(read(path).edges) == edges, form
        for reader, can_take in readers:
            if all(map(can_take, names)):
                assert edges_of(reader(path)) == edges, form
        if form == "edgelist" and seed % 4 <= 1:
            assert edges_of(igraph_edges(path, "ncol", "name")) == edges

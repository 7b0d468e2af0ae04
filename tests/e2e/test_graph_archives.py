"""Graphs in archives, and files that ask for more memory than there is."""

import bz2
import gzip
import io
import json
import lzma
import resource
import tarfile
import zipfile

import pytest
from support import BIN

PATH = b"1 2\n2 3\n"
MATRIX = b"%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n"
OTHER = b"7 8\n"
MEBIBYTE = 1 << 20


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(files, packing=""):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode=f"w:{packing}") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return data.getvalue()


@pytest.fixture
def read(disperse, tmp_path):
    def run(data, *options, name="packed", **settings):
        (tmp_path / name).write_bytes(data)
        return disperse("graph", name, "--json", *options, **settings)

    return run


SHIPPED = {
    "plain.txt.bz2": bz2.compress(PATH[:4]) + bz2.compress(PATH[4:]),
    "lists.ADJLIST.XZ": lzma.compress(b"2 1 3\n"),
    "konect.tar.bz2": tarred(
        {"k/README.k": OTHER, "k/meta.k": OTHER, "k/out.k": PATH, "k/ent.k.name": OTHER}, "bz2"
    ),
    "suitesparse.tar.gz": tarred({"m/m_coord.mtx": OTHER, "m/m.mtx": MATRIX}, "gz"),
    "snap.zip": zipped(
        {"s/README.txt": OTHER, "s/s_target.csv": OTHER, "s/s_edges.csv": b"id_1,id_2\n1,2\n2,3\n"}
    ),
    "mac.zip": zipped({"__MACOSX/._é.txt": OTHER, "é.txt": PATH, ".DS_Store": OTHER}),
    "nested.tar": tarred({"a.adjlist.gz": gzip.compress(b"2 1 3\n")}),
}


@pytest.mark.parametrize("name", SHIPPED)
def test_the_graph_is_found_in_what_collections_ship(read, name):
    figures = json.loads(read(SHIPPED[name], name=name).stdout)
    assert (figures["nodes"], figures["edges"]) == (3, 2)


def test_the_user_chooses_among_graphs(read):
    data = zipped({"g/a.edges": OTHER, "g/é.edges": PATH, "g/bad.edges": b"1 2\n3\n4 5\n"})
    assert "--member names one of g/a.edges, g/é.edges" in read(data, status=2).stderr
    assert json.loads(read(data, "--member", "é.edges").stdout)["edges"] == 2
    assert 'has no "z"' in read(data, "--member", "z", status=2).stderr
    assert "g/bad.edges: line 2" in read(data, "--member", "g/bad.edges", status=2).stderr
    assert "read k/out.k" in read(SHIPPED["konect.tar.bz2"]).stderr


def test_a_damaged_archive_is_refused(read):
    edges = b"".join(b"%d %d\n" % (i, i * i % 997) for i in range(2000))
    for whole in (bz2.compress(edges), lzma.compress(edges), zipped({"a": edges})):
        middle = len(whole) // 2
        assert read(whole[:middle], status=2).stdout == ""
        assert read(whole[:middle] + b"\0\0\0\0" + whole[middle + 4 :], status=2).stdout == ""
    assert read(tarred({"a": edges})[:4096], status=2).stdout == ""
    assert "workbook" in read(zipped({"[Content_Types].xml": b"<a/>"}), status=2).stderr


def test_the_size_limit_holds_for_what_is_unpacked(read):
    entry = tarfile.TarInfo("huge.txt")
    entry.size = 5 << 30
    assert "the limit is 4 GiB" in read(entry.tobuf() + PATH * 256, status=2).stderr
    nested = PATH
    for _ in range(9):
        nested = gzip.compress(nested)
    assert "packed more than" in read(nested, status=2).stderr


def group(letter):
    return "{" + " ".join(f"{letter}{i}" for i in range(2000)) + "}"


HUNGRY = {
    "dot product": lambda: f"graph {{ {group('a')} -- {group('b')} }}".encode(),
    "dot edges": lambda: b"graph {\n" + b"a -- b [weight=1]\n" * 500_000 + b"}",
    "json": lambda: b'{"nodes":[1,2],"links":[' + b'{"source":1,"target":2},' * 500_000 + b"{}]}",
    "nodes": lambda: b"*Vertices 40000000\n40000000 a\n",
    "fields": lambda: b"1," * 10_000_000,
    "gzip bomb": lambda: gzip.compress(PATH * MEBIBYTE, 1) * 40,
    "xz bomb": lambda: lzma.compress(PATH * MEBIBYTE, preset=0) * 40,
}


def limit_memory():
    resource.setrlimit(resource.RLIMIT_AS, (128 * MEBIBYTE,) * 2)


@pytest.mark.parametrize("kind", HUNGRY)
def test_running_out_of_memory_is_a_refusal(read, kind):
    if b"__asan_init" in (BIN / "disperse").read_bytes():
        pytest.skip("AddressSanitizer cannot start under a limit on address space")
    assert "too large to read" in read(HUNGRY[kind](), status=2, preexec_fn=limit_memory).stderr

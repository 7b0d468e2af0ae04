"""`cmake --install`. scripts/test-install and test-wheel try the ways that take longer."""

import json
import os
import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from support import ROOT
from workbench import install, shell

FENCED = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"(?:\]\(|^\[[^]\n]+\]: +|\b(?:href|src)=\")([^)\"\s]+)", re.MULTILINE)


def prose_of(page):
    return FENCED.sub("", page.read_text())


def anchors_of(page):
    """As GitHub names a page's headings, or the lines of any other file."""
    if page.suffix != ".md":
        return {f"L{number + 1}" for number, _ in enumerate(page.read_text().splitlines())}
    anchors = []
    for heading in re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE):
        words = re.sub(r"\]\(.*?\)|[^\w -]", "", heading.lower())
        anchors.append(words.replace(" ", "-"))
    return {*anchors, *(f"{name}-{n}" for name in anchors for n in range(1, anchors.count(name)))}


def dead_links(top):
    pages = [top / "README.md", *(top / "docs").rglob("*.md")]
    for page in pages:
        for link in LINK.findall(re.sub(r"`[^`\n]*`", "", prose_of(page))):
            url = urlsplit(link)
            if url.scheme:
                continue
            target = (page.parent / unquote(url.path)).resolve() if url.path else page
            found = target.exists() and target.is_relative_to(top)
            if not found or (url.fragment and unquote(url.fragment) not in anchors_of(target)):
                yield f"{page.name}: {link}"


@pytest.mark.parametrize("installed", [False, True])
def test_every_link_in_the_docs_leads_somewhere(tmp_path, installed):
    if installed:
        install(tmp_path)
    assert list(dead_links(tmp_path.resolve() / "share/doc/disperse" if installed else ROOT)) == []


def test_dead_links_are_found(tmp_path):
    (tmp_path / "README.md").write_text(
        "# `A` b, c\n[1](#a-b-c) [2](#a) [`3`](gone.c) [4](..) `[5](x)`\n```\n# a\n```\n"
    )
    dead = ["README.md: #a", "README.md: gone.c", "README.md: .."]
    assert list(dead_links(tmp_path.resolve())) == dead


def test_an_installation_works_after_it_is_moved(tmp_path, digest):
    env = install(tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    env["PKG_CONFIG_PATH"] = str(prefix / "share/pkgconfig")

    def run(script):
        return shell(script, tmp_path, programs=prefix / "bin", env=env).stdout.strip()

    assert run("command -v disperse") == str(prefix / "bin/disperse")
    include = Path(run("pkg-config --variable=includedir disperse"))
    assert include.samefile(prefix / "include")
    assert [header.name for header in include.iterdir()] == ["disperse.h"]
    assert (prefix / "share/man/man1/disperse-run.1").is_file()
    assert (prefix / "share/bash-completion/completions/disperse-robot").is_file()

    printed = Path(run("pkg-config --variable=examplesdir disperse"), "dfs_as_printed.c")
    run(f"cc -shared -fPIC $(pkg-config --cflags disperse) -o printed.so {printed}")
    assert "dfs-as-printed" in run("disperse run --graph path:2 --algorithm printed.so")

    rotor = Path(run("pkg-config --variable=examplesdir disperse"), "rotor.py")
    got = json.loads(run(f"disperse run --graph ring:4 --algorithm {rotor} --json --record r"))
    assert got["digest"] == digest("--graph", "ring:4", "--algorithm", rotor)
    found = "from disperse import programs; print(programs.find())"
    package = "PYTHONPATH=$(pkg-config --variable=pythondir disperse)"
    assert Path(run(f"{package} python3 -Bc '{found}'")).samefile(prefix / "bin/disperse")
    run("disperse view r --output run.html")
    assert "</html>" in (tmp_path / "run.html").read_text()


def test_a_build_names_all_that_it_lacks_and_one_remedy(tmp_path):
    (tmp_path / "libzmq.pc").write_text("Name: zmq\nDescription: found\nVersion: 4\n")
    hidden = {**os.environ, "PKG_CONFIG_LIBDIR": str(tmp_path), "PKG_CONFIG_PATH": ""}
    hidden.pop("CC", None)
    tools = "-DCMAKE_MAKE_PROGRAM=/bin/true -DPKG_CONFIG_EXECUTABLE=$(command -v pkg-config)"
    blind = "-DCMAKE_FIND_USE_SYSTEM_ENVIRONMENT_PATH=OFF -DCMAKE_FIND_USE_CMAKE_SYSTEM_PATH=OFF"
    configure = f"cmake -S '{ROOT}' -B build -G 'Unix Makefiles' {tools} {blind}"
    error = shell(configure, tmp_path, status=1, env=hidden).stderr
    assert error.count("CMake Error") == 1
    lacking = re.search(r"built without (.*)\.\n", error)[1].split(", ")
    assert {"a C compiler", "protoc-c", "libczmq", "libcgraph", "libmicrohttpd"} <= set(lacking)
    assert "libzmq" not in lacking
    assert f"sudo apt-get install {shell('scripts/packages build', ROOT).stdout}" in error

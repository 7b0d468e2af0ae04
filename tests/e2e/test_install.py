"""`cmake --install`. scripts/test-install tries the .deb and a fresh clone, which take longer."""

import json
from pathlib import Path

from workbench import install, shell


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

    rotor = Path(run("pkg-config --variable=examplesdir disperse"), "rotor.py")
    got = json.loads(run(f"disperse run --graph ring:4 --algorithm {rotor} --json --record r"))
    assert got["digest"] == digest("--graph", "ring:4", "--algorithm", rotor)
    run("disperse view r --output run.html")
    assert "</html>" in (tmp_path / "run.html").read_text()

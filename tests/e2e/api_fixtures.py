"""The built Python package, in the tests' own process and in scripts."""

import importlib
import os
import sys
import tempfile

import pytest
from support import PACKAGE, Background, children

sys.path.insert(0, str(PACKAGE))
api = importlib.import_module("disperse")


@pytest.fixture(autouse=True)
def nothing_is_left_behind(tmp_path, monkeypatch):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(scratch))
    monkeypatch.setenv("PYTHONPATH", str(PACKAGE))
    monkeypatch.setattr(tempfile, "tempdir", None)
    before = children(os.getpid())
    yield
    assert list(scratch.iterdir()) == []
    assert children(os.getpid()) == before


@pytest.fixture
def script(tmp_path):
    """script(text) starts it in the background, as a user's file."""
    started = []

    def launch(text):
        (tmp_path / "script.py").write_text(text)
        started.append(Background([sys.executable, "-B", "script.py"]))
        return started[-1]

    yield launch
    for program in started:
        program.stop()

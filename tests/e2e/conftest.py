"""Fixtures for the end-to-end tests, which drive the built programs as a user would.

DISPERSE_BUILD names the build folder; the default is build/.
"""

import json
import os
import subprocess
from pathlib import Path

import pytest
from hosting import Swarm
from support import BIN, PATIENCE, Background


@pytest.fixture
def disperse(tmp_path):
    """disperse("run", ...) runs to its end in tmp_path and asserts the exit status, if not None."""

    def run(*arguments, status=0, program="disperse", **options):
        done = subprocess.run(
            [BIN / program, *map(str, arguments)],
            **{"capture_output": True, "text": True, "cwd": tmp_path, **options},
            timeout=PATIENCE,
            check=False,
        )
        assert status is None or done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture
def result(disperse):
    """result(...) is the JSON of `disperse run ...`."""
    return lambda *arguments, **options: json.loads(
        disperse("run", "--json", *arguments, **options).stdout
    )


@pytest.fixture
def start(tmp_path):
    """start("disperse", "run", ...) runs a program in the background until the test ends."""
    started = []

    def launch(program, *arguments, **options):
        started.append(Background([BIN / program, *arguments], **{"cwd": tmp_path, **options}))
        return started[-1]

    yield launch
    for program in started:
        program.stop()


@pytest.fixture
def digest(result):
    """digest(...) is the in-process engine's, which every other way to run must match."""
    return lambda *arguments: result(*arguments, "--engine", "inproc")["digest"]


@pytest.fixture
def coordinator(start):
    """coordinator(...) starts one on a free loopback port, and returns it and its address."""

    def launch(*arguments, listen="tcp://127.0.0.1:0"):
        program = start("disperse-coordinator", "--json", "--listen", listen, *arguments)
        return program, program.address()

    return launch


@pytest.fixture
def swarm(start, disperse):
    """swarm(...) is such a coordinator, with the commands that go to it."""

    def launch(*arguments, keys=None, listen="tcp://127.0.0.1:0"):
        return Swarm(start, disperse, arguments, keys, listen)

    return launch


@pytest.fixture
def shared():
    """A folder of outside material: public graphs, and an independent checker of exports."""
    if "DISPERSE_SHARED" not in os.environ:
        pytest.skip("DISPERSE_SHARED names no folder of outside material")
    return Path(os.environ["DISPERSE_SHARED"])


@pytest.fixture
def check_run(disperse, shared):
    """check_run(record) asserts that the independent checker accepts the record's export."""

    def check(record):
        export = disperse("export", record).stdout
        done = subprocess.run(
            [shared / "check-run"], input=export, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return check

"""What the tests of experiments and of users' algorithms share."""

import csv
import io
import os
import subprocess

from support import BIN, BUILD, PATIENCE, ROOT

ROTOR_C, ROTOR_PY = BUILD / "examples/rotor.so", ROOT / "examples/rotor.py"
BROKEN = BUILD / "examples/broken.so"
FAULTY = BUILD / "tests/plugins/faulty.so"
CHEAT = BUILD / "tests/plugins/cheat.so"
WALK_C, WALK_PY = BUILD / "examples/random_walk.so", ROOT / "examples/random_walk.py"
SCHOLAR_C, SCHOLAR_PY = BUILD / "tests/plugins/scholar.so", ROOT / "tests/plugins/scholar.py"
PARADE_C, PARADE_PY = BUILD / "tests/plugins/parade.so", ROOT / "tests/plugins/parade.py"


def with_fault(fault):
    """An environment for FAULTY, in which a sanitizer leaves its crashes alone."""
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":handle_segv=0"
    return {**os.environ, "FAULT": fault, "ASAN_OPTIONS": sanitizer}


def with_cheat(cheat):
    return {**with_fault(""), "CHEAT": cheat}


def rows_of(done):
    return list(csv.DictReader(io.StringIO(done.stdout)))


def shell(script, folder, status=0, programs=BIN, env=os.environ):
    """Runs commands as a user who has the programs on their PATH."""
    done = subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", script],
        cwd=folder,
        env={**env, "PATH": f"{programs}:{env['PATH']}"},
        capture_output=True,
        text=True,
        timeout=PATIENCE,
        check=False,
    )
    assert done.returncode == status, f"{script}\n{done.stdout}{done.stderr}"
    return done


def install(prefix):
    """Installs the build, and returns the environment of a user of it."""
    subprocess.run(
        ["cmake", "--install", BUILD, "--prefix", prefix], check=True, capture_output=True
    )
    return {**os.environ, "PKG_CONFIG_PATH": str(prefix / "share/pkgconfig")}

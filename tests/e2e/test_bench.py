"""The benchmark's comparison of two builds, at toy sizes. No test looks at a time."""

import subprocess
import sys

import pytest
from support import BIN, PATIENCE, ROOT


def bench(*options):
    command = [sys.executable, "-B", ROOT / "tests/bench/bench.py", "--toy", *map(str, options)]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, check=False)


@pytest.mark.parametrize(("extra", "differing"), [("", 0), ("--ports random", 2)])
def test_another_build_must_make_the_same_runs(tmp_path, extra, differing):
    (tmp_path / "disperse").write_text(f'#!/bin/sh\nexec "{BIN}/disperse" "$@" {extra}\n')
    (tmp_path / "disperse").chmod(0o755)
    done = bench("--only", "recording", "--against", tmp_path)
    assert f"differ in {differing} commands" in done.stdout
    assert done.returncode == bool(differing), done.stderr


def test_the_scaling_table_has_a_cell_wherever_the_algorithm_applies():
    done = bench("--only", "scaling", "--algorithm", "tree-rooted", "--limit", PATIENCE)
    [row] = [line for line in done.stdout.splitlines() if "`tree-rooted`" in line]
    assert ["@100" in cell for cell in row.split("|")[2:-1]] == [False] * 3 + [True] + [False] * 5

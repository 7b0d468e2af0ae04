"""The benchmark's comparison of two builds, at toy sizes. No test looks at a time."""

import re
import subprocess
import sys

import pytest
from support import BIN, PATIENCE, ROOT


def bench(*options):
    command = [sys.executable, "-B", ROOT / "tests/bench/bench.py", "--toy", *map(str, options)]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, check=False)


def other_build(folder, extra):
    (folder / "disperse").write_text(f'#!/bin/sh\n"{BIN}/disperse" "$@" {extra}\n')
    (folder / "disperse").chmod(0o755)
    return folder


@pytest.mark.parametrize(("extra", "differing"), [("", 0), ("--ports random", 2)])
def test_another_build_must_make_the_same_runs(tmp_path, extra, differing):
    done = bench("--only", "recording", "--against", other_build(tmp_path, extra))
    assert f"differ in {differing} commands" in done.stdout
    assert done.returncode == bool(differing), done.stderr


@pytest.mark.parametrize(
    ("afterwards", "again", "verdict"),
    [
        ("true", "^ +$", "0."),
        ("[ -e once ] || truncate -s 1000 run.rec once", r"\(1 to 1\) $", "0."),
        ("truncate -s 1000 run.rec", r"\*\*0\.", "1."),
        (
            "truncate -s 1000 run.rec; echo >>calls; [ $(wc -l <calls) -lt 5 ] || echo junk",
            "^ +$",
            "0. Groups left undecided by a failure: 1.",
        ),
    ],
    ids=["the same", "smaller once", "always smaller", "smaller, then broken"],
)
def test_only_fresh_pairs_find_a_row_worse(tmp_path, afterwards, again, verdict):
    other = other_build(tmp_path, f"; {afterwards}")
    done = bench("--only", "recording", "--repeats", 1, "--against", other)
    [row] = [line for line in done.stdout.splitlines() if line.startswith("| Record size")]
    assert re.search(again, row.split("|")[7])
    assert f"beyond the noise, in bold: {verdict}\n" in done.stdout


def test_the_scaling_table_has_a_cell_wherever_the_algorithm_applies():
    done = bench("--only", "scaling", "--algorithm", "tree-rooted", "--limit", PATIENCE)
    [row] = [line for line in done.stdout.splitlines() if "`tree-rooted`" in line]
    assert ["@100" in cell for cell in row.split("|")[2:-1]] == [False] * 3 + [True] + [False] * 5


def test_a_monitored_swarm_is_measured():
    done = bench("--only", "hosts", "--repeats", 1)
    assert done.stdout.count("on 4 hosts, with metrics") == 2, done.stderr

"""disperse sweep --merge"""

import csv

import pytest
from workbench import shell

GRAPH = 'a "b", =c.txt'
OPTIONS = ["--graph", "gnm:N,2N", "--sizes", "6,9", "--graph", GRAPH, "--place", "random"]
OPTIONS += ["--algorithm", "dfs", "--algorithm", "bfs", "--algorithm", "dfs-local"]
SHARDS = ["1.csv", "2.csv", "3.csv"]


def untimed(text):
    return [{**row, "run_seconds": None} for row in csv.DictReader(text.splitlines())]


class Shards:
    def __init__(self, disperse, folder, options):
        self.disperse, self.folder, self.options = disperse, folder, options
        for number, name in enumerate(SHARDS, 1):
            disperse("sweep", *options, "--shard", f"{number}/3", "--resume", name, status=None)

    def merge(self, names, *options, status=0):
        files = [f"--merge={name}" for name in names]
        words = [*self.options, *files, "--plot", "merged.svg", *options]
        return self.disperse("sweep", *words, status=status)

    def refusal(self, names, *options, status=2):
        before = {path: path.read_bytes() for path in self.folder.iterdir()}
        done = self.merge(names, *options, status=status)
        assert done.stdout == ""
        assert {path: path.read_bytes() for path in self.folder.iterdir()} == before
        return done.stderr


@pytest.fixture
def shards(disperse, tmp_path):
    (tmp_path / GRAPH).write_text("0 1\n1 2\n2 3\n")
    return Shards(disperse, tmp_path, OPTIONS)


def test_shards_in_any_order_give_the_rows_and_the_plot_of_one_sweep(shards, disperse, tmp_path):
    whole = disperse("sweep", *OPTIONS, "--plot", "whole.svg").stdout
    header, *rows = (tmp_path / "2.csv").read_text().splitlines(keepends=True)
    (tmp_path / "2.csv").write_text("".join([header, *reversed(rows)]))
    (tmp_path / "empty.csv").touch()
    merged = shards.merge(["empty.csv", *reversed(SHARDS)]).stdout
    assert untimed(merged) == untimed(whole) and merged.startswith(header)
    assert set(rows) < set(merged.splitlines(keepends=True))  # A rerun would change run_seconds.
    assert (tmp_path / "merged.svg").read_text() == (tmp_path / "whole.svg").read_text()

    disperse("sweep", *OPTIONS, "--resume", "3.csv", "--plot", "resumed.svg")
    assert (tmp_path / "resumed.svg").read_text() == (tmp_path / "whole.svg").read_text()


def test_a_missing_run_is_never_passed_over(shards, tmp_path):
    assert "6 rows for 9 runs, and none for run 2" in shards.refusal(SHARDS[::2], status=1)
    (tmp_path / "3.csv").write_text((tmp_path / "3.csv").read_text()[:-1])
    assert "none for run 9" in shards.refusal(SHARDS, status=1)


def test_a_seed_that_a_sweep_skips_is_not_missing(disperse, tmp_path):
    options = ["--graph", "tree:6", "--place", "random", "--robots", 2, "--seeds", 30]
    options += ["--algorithm", "dfs-rooted", "--seed", 8]
    whole = untimed(disperse("sweep", *options).stdout)
    assert 1 < len(whole) < 30
    assert untimed(Shards(disperse, tmp_path, options).merge(SHARDS).stdout) == whole


def test_a_failed_run_fails_the_merge_and_keeps_its_row(disperse, tmp_path):
    shards = Shards(
        disperse, tmp_path, ["--graph", "path:N", "--sizes", "2,3,40", "--max-rounds=9"]
    )
    done = shards.merge(SHARDS, status=1)
    assert [row["dispersed"] for row in untimed(done.stdout)] == ["true", "true", "false"]
    assert "1 of 3 runs did not disperse" in done.stderr


def test_files_that_are_not_this_sweeps_shards_are_refused(shards, tmp_path):
    text = (tmp_path / "2.csv").read_text()
    (tmp_path / "copy.csv").write_text(text)
    (tmp_path / "old.csv").write_text(
        "".join(f"{x.rpartition(',')[0]}\n" for x in text.split("\n"))
    )
    for names, options, message in [
        (SHARDS, ["--seed", 2], "cannot merge 1.csv: line 2: it is of another sweep"),
        ([*SHARDS, "copy.csv"], [], "run 2 has a row in"),
        (["1.csv", "old.csv"], [], "old.csv: line 1: its columns are not the first file's"),
        (["1.csv", "4.csv"], [], "cannot merge 4.csv: No such file"),
        ([GRAPH], [], "it is not the CSV of a sweep"),
        (["."], [], "not a regular file"),
        (SHARDS, ["--resume", "1.csv"], "leave out --resume and --shard"),
        (SHARDS, ["--shard", "1/3"], "leave out --resume and --shard"),
    ]:
        assert message in shards.refusal(names, *options)


def test_rows_that_cannot_be_written_fail_the_merge(tmp_path):
    sweep = "disperse sweep --graph path:3"
    done = shell(f"{sweep} > 1.csv; {sweep} --merge 1.csv > /dev/full", tmp_path, status=1)
    assert "No space left" in done.stderr

"""disperse sweep --resume"""

import csv
import random
import signal

import pytest
from workbench import ROTOR_C, ROTOR_PY, shell

GRAPH = 'a "b", =c.txt'
OPTIONS = ["--graph", "gnm:N,2N", "--sizes", "6,9", "--graph", GRAPH, "--place", "random"]
OPTIONS += ["--seeds", 3, "--jobs", 2]


class Sheet:
    """r.csv, and the lines and the plot of a sweep that was never stopped."""

    def __init__(self, disperse, folder):
        self.disperse, self.folder, self.path = disperse, folder, folder / "r.csv"
        (folder / GRAPH).write_text("0 1\n1 2\n2 3\n")
        done = disperse("sweep", *OPTIONS, "--plot", "whole.svg")
        self.lines = done.stdout.splitlines(keepends=True)

    def resume(self, text, *options, status=0):
        self.path.write_text(text)
        resume = ["--resume", "r.csv", "--plot", "r.svg"]
        done = self.disperse("sweep", *OPTIONS, *resume, *options, status=status)
        assert done.stdout == ""
        return done.stderr

    def assert_whole(self, lines):
        assert untimed(self.path.read_text().splitlines()) == untimed(lines)
        assert (self.folder / "r.svg").read_text() == (self.folder / "whole.svg").read_text()

    def refusal(self, text, *options):
        message = self.resume(text, *options, status=2)
        assert self.path.read_text() == text and not (self.folder / "r.svg").exists()
        return message


def untimed(lines):
    rows = ({**row, "run_seconds": None} for row in csv.DictReader(lines))
    return sorted(rows, key=lambda row: int(row["run"]))


@pytest.fixture
def sheet(disperse, tmp_path):
    return Sheet(disperse, tmp_path)


def test_a_file_cut_anywhere_is_completed_and_its_rows_are_not_rerun(sheet):
    text, header = "".join(sheet.lines), len(sheet.lines[0])
    edges = [0, 5, header - 1, header, header + 1, len(text) - 1, len(text)]
    for cut in edges + random.Random(1).sample(range(len(text)), 4):
        kept = text[: text.rfind("\n", 0, cut) + 1]
        assert ("cut short" in sheet.resume(text[:cut])) == (len(kept) < cut)
        assert sheet.path.read_text().startswith(kept)  # A rerun would change run_seconds.
        sheet.assert_whole(sheet.lines)


def test_rows_may_be_missing_anywhere_and_stand_in_any_order(sheet):
    header, *rows = sheet.lines
    for count in 1, 4, 8:
        kept = random.Random(count).sample(rows, count)
        assert f"runs left: {9 - count}" in sheet.resume("".join([header, *kept]))
        sheet.assert_whole(sheet.lines)


def test_a_shard_is_resumed_by_itself(sheet):
    header, *rows = sheet.lines
    sheet.resume(header + rows[4], "--shard", "2/3")
    assert untimed(sheet.path.read_text().splitlines()) == untimed([header, *rows[1::3]])


def test_a_file_of_the_first_release_keeps_its_columns(sheet):
    rows = list(csv.reader(sheet.lines))
    width = rows[0].index("command") + 1
    with sheet.path.open("w") as file:
        csv.writer(file, lineterminator="\n").writerows(row[:width] for row in rows)
    old = sheet.path.read_text().splitlines(keepends=True)
    assert "lacks some of this release's columns" in sheet.resume("".join(old[:5]))
    sheet.assert_whole(old)


def test_an_old_failure_still_counts(sheet):
    sheet.resume("", "--max-rounds", 1, status=1)
    again = sheet.resume(sheet.path.read_text(), "--max-rounds", 1, status=1)
    assert "runs left: 0" in again and "9 of 9 runs did not disperse" in again


def test_the_rows_of_another_sweep_are_refused(sheet):
    text = "".join(sheet.lines)[:-9]
    for options, message in [
        (["--seed", 2], "line 2: it is of another sweep: its `command`"),
        (["--seeds", 4], "line 5: it is of another sweep"),
        (["--algorithm", "bfs"], "--algorithm bfs"),
        (["--lose", "1@99"], "--lose 1@99"),
        (["--shard", "1/2"], "line 3: run 2 belongs to another shard"),
    ]:
        assert message in sheet.refusal(text, *options)
    (sheet.folder / GRAPH).write_text("0 1\n1 2\n2 3\n3 0\n")
    assert "line 8: it is of another sweep: its `edges` is 3" in sheet.refusal(text)


@pytest.mark.parametrize("rotor", [ROTOR_C, ROTOR_PY], ids=["c", "python"])
def test_the_rows_of_an_edited_algorithm_are_refused(disperse, tmp_path, rotor):
    mine, table = tmp_path / rotor.name, tmp_path / "r.csv"
    mine.write_bytes(rotor.read_bytes())
    sweep = ["sweep", "--graph", "path:3", "--algorithm", mine.name, "--resume", "r.csv"]
    disperse(*sweep)
    disperse(*sweep, "--seeds", 2)
    before = table.read_text()
    mine.write_bytes(rotor.read_bytes() + b"# edited\n")
    assert f"line 2: {mine.name} has changed" in disperse(*sweep, "--seeds", 3, status=2).stderr
    assert table.read_text() == before
    disperse(*sweep, "--seeds", 3, "--any-copy")
    first, second, third = untimed(table.read_text().splitlines())
    assert first["algorithm_hash"] == second["algorithm_hash"] != third["algorithm_hash"]

    table.write_text("".join(line.rpartition(",")[0] + "\n" for line in before.splitlines()))
    assert "lacks some of this release's columns" in disperse(*sweep, "--seeds", 3).stderr


EDITS_ITSELF_AND_DIES = """\
import os, disperse
class Mine(disperse.Algorithm):
    def act(self, view):
        with open("mine.py", "a") as file:
            file.write("# edited\\n")
        os._exit(1)
"""


def test_an_algorithm_edited_during_the_sweep_is_not_run_as_the_old_one(disperse, tmp_path):
    (tmp_path / "mine.py").write_text(EDITS_ITSELF_AND_DIES)
    sweep = ["sweep", "--graph", "path:3", "--algorithm", "mine.py", "--seeds", 2, "--jobs", 1]
    first, second = csv.DictReader(disperse(*sweep, status=1).stdout.splitlines())
    assert "crashed" in first["reason"]
    assert "mine.py has changed since this command first loaded it" in second["reason"]


def test_a_damaged_or_foreign_file_is_refused(sheet):
    header, first, *_ = sheet.lines
    for text, message in [
        ("source,target\n0,1\n", "cannot resume r.csv: it is not the CSV of a sweep"),
        ("a line with no end", "it is not the CSV of a sweep"),
        (header.replace("\n", ",mine\n"), "line 1: this release writes no column 'mine'"),
        ("run,algorithm,model\n1,dfs,global\n", "its `command` is missing"),
        (header + first[:9] + "\n" + first, "line 2: it has 3 fields"),
        (header + first + first, "line 3: run 1 has an earlier row too"),
        (header + "x" + first, "line 2: `run` cannot be 'x1'"),
        (header + "1" + first, "these options make 9 runs, and this is run 11"),
        (header + first.replace("true", "TRUE"), "line 2: `dispersed` cannot be TRUE"),
    ]:
        assert message in sheet.refusal(text)


def test_a_file_that_cannot_hold_the_rows_is_refused(disperse, tmp_path):
    for options, message in [
        (["."], "not a regular file"),
        (["no/r.csv"], "cannot resume no/r.csv: No such file"),
        (["r.svg", "--plot", "r.svg"], "would overwrite the rows"),
        (["r.csv", "--algorithm", "dsf"], "did you mean"),
    ]:
        done = disperse("sweep", "--graph", "path:3", "--resume", *options, status=2)
        assert message in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_full_disk_loses_no_row(disperse, tmp_path):
    command = "disperse sweep --graph path:4 --seeds 20 --resume r.csv"
    assert "File too large" in shell(f"trap '' XFSZ; ulimit -f 2; {command}", tmp_path, 1).stderr
    shell(command, tmp_path)
    rows = csv.DictReader((tmp_path / "r.csv").read_text().splitlines())
    assert [row["seed"] for row in rows] == [str(seed) for seed in range(1, 21)]


def test_a_file_takes_one_sweep_at_a_time(disperse, start, tmp_path):
    (tmp_path / "r.csv").write_text(disperse("sweep", "--graph", "path:4").stdout)
    endless = ["sweep", "--graph", "path:4", "--seeds", 10**9, "--jobs", 1, "--resume", "r.csv"]
    first = start("disperse", *endless)
    first.stderr.wait_for("has 1 row")
    assert "another sweep is writing it" in disperse(*endless, status=2).stderr
    first.signal(signal.SIGKILL)
    first.finish(-signal.SIGKILL)
    start("disperse", *endless).stderr.wait_for("runs left")

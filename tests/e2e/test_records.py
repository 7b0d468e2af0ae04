"""Records: export, resume, damage, and files that earlier releases wrote."""

import itertools
import json
import resource
import signal
import struct
import zlib

import pytest
from protocol import messages
from support import ROOT

RUN = ["--graph", "gnm:30,50", "--place", "clusters:4", "--seed", "3"]
RELEASED = ROOT / "tests" / "samples" / "records"


@pytest.fixture
def record(result, tmp_path):
    """A whole record, and its run's result."""
    return tmp_path / "run.rec", result(*RUN, "--engine", "inproc", "--record", "run.rec")


def export(disperse, path):
    return [json.loads(line) for line in disperse("export", path).stdout.splitlines()]


def entry_offsets(data):
    offsets = [12]
    while offsets[-1] < len(data):
        offsets.append(offsets[-1] + 12 + struct.unpack_from("<I", data, offsets[-1])[0])
    return offsets


def test_the_export_of_a_run_worked_out_by_hand(disperse):
    disperse("run", "--graph", "path:3", "--record", "run.rec")
    header, first, second, last = export(disperse, "run.rec")
    assert (header["ports"], header["start"]) == ([[1], [0, 2], [1]], [0, 0, 0])
    assert first == {"type": "round", "round": 1, "moves": [[1, 1], [2, 1]], "broadcasts": 0}
    assert second == {"type": "round", "round": 2, "moves": [[1, 2]], "broadcasts": 0}
    assert (last["type"], last["dispersed"], last["rounds"], last["moves"]) == (
        "result",
        True,
        3,
        3,
    )


def test_both_engines_record_the_same_rounds(disperse, record, tmp_path):
    disperse("run", *RUN, "--record", "other.rec")
    rounds = []
    for data in (record[0].read_bytes(), (tmp_path / "other.rec").read_bytes()):
        offsets = entry_offsets(data)
        bodies = (data[start + 12 : end] for start, end in itertools.pairwise(offsets[1:-1]))
        rounds.append([messages().Entry.FromString(body).round for body in bodies])
    for each in rounds[1]:
        assert len(each.timing.answered) == len(each.actions)
        each.ClearField("timing")
    assert rounds[0] == rounds[1]


@pytest.mark.parametrize("name", sorted(path.stem for path in RELEASED.glob("*.rec")))
def test_released_records_still_open_whole(disperse, name):
    expected = [json.loads(line) for line in (RELEASED / f"{name}.jsonl").read_text().splitlines()]
    got = export(disperse, RELEASED / f"{name}.rec")
    assert [
        {key: line[key] for key in old} for line, old in zip(got, expected, strict=True)
    ] == expected


@pytest.mark.parametrize("name", ["v1-dfs", "v1-bfs", "v1-hosts"])
def test_released_records_still_resume(result, tmp_path, name):
    data = (RELEASED / f"{name}.rec").read_bytes()
    (tmp_path / "half.rec").write_bytes(data[: len(data) * 2 // 3])
    old = json.loads((RELEASED / f"{name}.jsonl").read_text().splitlines()[-1])
    assert result("--resume", "half.rec")["digest"] == old["digest"]


def test_a_rooted_run_on_a_grid_takes_no_more_room_than_in_the_first_release(result, tmp_path):
    result("--graph", "grid:32x32", "--engine", "inproc", "--record", "run.rec")
    assert (tmp_path / "run.rec").stat().st_size <= 208_762


def test_a_record_cut_anywhere_resumes_to_the_same_run(disperse, record):
    path, whole = record
    data = path.read_bytes()
    offsets = entry_offsets(data)
    for cut in [*range(offsets[1], len(data), len(data) // 23), offsets[-2], offsets[5] + 3]:
        path.write_bytes(data[:cut])
        done = disperse("run", "--resume", path, "--json")
        assert json.loads(done.stdout)["digest"] == whole["digest"]
        assert ("dropped a torn last entry" in done.stderr) == (cut not in offsets)
        assert path.read_bytes()[: offsets[-2]] == data[: offsets[-2]]


def test_a_record_whose_last_sectors_were_never_written_resumes(result, record):
    path, whole = record
    data = path.read_bytes()
    assert len(data) > 1024
    for cut in [*range(512, len(data), 512), entry_offsets(data)[5]]:
        if cut >= entry_offsets(data)[1]:
            path.write_bytes(data[:cut].ljust(len(data), b"\0"))
            assert result("--resume", path)["digest"] == whole["digest"]


def test_resuming_a_finished_run_changes_nothing(result, record):
    path, whole = record
    before = path.read_bytes()
    assert result("--resume", path, "--engine", "processes")["digest"] == whole["digest"]
    assert path.read_bytes() == before


@pytest.mark.parametrize("where", [0, 3, 8, 14], ids=["length", "length-top", "checksum", "body"])
def test_damage_is_reported_and_the_file_is_kept(disperse, record, where):
    path, _ = record
    data = bytearray(path.read_bytes())
    entry = entry_offsets(data)[7]
    data[entry + where] ^= 0x40
    path.write_bytes(data)
    for command in (["export", path], ["run", "--resume", path]):
        assert f"at byte {entry}: the record is damaged" in disperse(*command, status=2).stderr
    assert path.read_bytes() == data


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"number": 0}, "round 0 is out of order"),
        ({"number": 2}, "round 2 is out of order"),
        ({"number": 1000}, "a round before 1000 is missing"),
        ({"actions": [{"robot": 1, "port": 99}]}, "round 3: robot 1: it took port 99"),
        ({"timing": {"names": ["lab1"], "asked": [0]}}, "round 3: its timing does not fit"),
        ({"timing": {"names": ["lab1"], "first_named": 1}}, "round 3: its hosts are numbered"),
    ],
    ids=["zero", "again", "late", "port", "times", "hosts"],
)
def test_nothing_is_shown_of_a_round_that_breaks_the_rules(disperse, record, change, complaint):
    path, _ = record
    data = path.read_bytes()
    start, end = entry_offsets(data)[3:5]
    path.write_bytes(data[:start])
    shown_before = disperse("watch", path, "--kind", "all").stdout

    entry = messages().Entry.FromString(data[start + 12 : end])
    for name in change:
        entry.round.ClearField(name)
    entry.MergeFrom(messages().Entry(round=change))
    body = entry.SerializeToString()
    length = struct.pack("<I", len(body))
    checksums = struct.pack("<II", zlib.crc32(length), zlib.crc32(body))
    path.write_bytes(data[:start] + length + checksums + body)

    assert disperse("watch", path, "--kind", "all", status=2).stdout == shown_before
    for command in (["watch"], ["export"], ["view", "--output", "page.html"], ["run", "--resume"]):
        assert f"at byte {start}: {complaint}" in disperse(*command, path, status=2).stderr


def test_an_unfinished_record_exports_as_not_dispersed(disperse, record):
    path, _ = record
    path.write_bytes(path.read_bytes()[: entry_offsets(path.read_bytes())[4]])
    last = export(disperse, path)[-1]
    assert (last["dispersed"], last["rounds"]) == (False, 3)


def test_a_later_format_is_named(disperse, tmp_path):
    (tmp_path / "new.rec").write_bytes(b"DISPERSE" + struct.pack("<I", 99))
    assert "format version 99" in disperse("export", "new.rec", status=2).stderr


def test_another_file_is_never_overwritten(disperse, tmp_path):
    graph = tmp_path / "graph.txt"
    graph.write_text("1 2\n")
    assert "not a record" in disperse("run", "--graph", graph, "--record", graph, status=2).stderr
    assert "not a record" in disperse("export", graph, status=2).stderr
    assert graph.read_text() == "1 2\n"


def test_a_full_disk_is_a_clear_error(disperse):
    done = disperse("run", *RUN, "--record", "/dev/full", status=1)
    assert "cannot write the record /dev/full: No space left on device" in done.stderr


def test_a_disk_that_fills_midway_leaves_a_record_that_resumes(result, digest):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

    stopped = result(*RUN, "--record", "run.rec", status=1, preexec_fn=limit)
    assert stopped["reason"].startswith("cannot write the record run.rec")
    assert result("--resume", "run.rec")["digest"] == digest(*RUN)


@pytest.mark.parametrize(("number", "status"), [(signal.SIGKILL, -9), (signal.SIGINT, 1)])
def test_a_stopped_run_resumes(start, disperse, result, digest, check_run, number, status):
    run = start("disperse", "run", *RUN, "--round-delay", 500, "--record", "run.rec")
    run.stderr.wait_for(r"round \d+: ")
    assert "another run is writing" in disperse("run", "--resume", "run.rec", status=2).stderr
    run.signal(number)
    run.finish(status)
    resumed = result("--resume", "run.rec")
    assert (resumed["digest"], resumed["engine"]) == (digest(*RUN), "processes")
    check_run("run.rec")

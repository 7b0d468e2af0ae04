"""What an operator meets after a crash, a slip or a shortage: nothing lost, nobody left waiting."""

import json
import os
import resource
import shutil
import signal
import subprocess

import pytest
from forwarder import Forwarder
from protocol import Puppet
from support import BIN, BUILD, PATIENCE, ROOT, Background, wait_for_round

RUN = ["--graph", "grid:4x4", "--place", "clusters:3", "--robots", 8]
QUICK = ["--engine", "inproc"]


def limited(kind, value):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (value, value))}


def bound_by_limits():
    """A prefix for a command. Root is bound by neither limits nor modes, outside a namespace."""
    prefix = ["unshare", "--user"] if os.geteuid() == 0 else []
    if subprocess.run([*prefix, "true"], check=False).returncode:
        pytest.skip("no limit holds for this user")
    return prefix


def names_in(folder):
    return sorted(path.name for path in folder.iterdir() if not path.name.startswith("."))


def test_an_unfinished_record_is_set_aside_and_a_finished_one_replaced(disperse, result, tmp_path):
    record = tmp_path / "run.rec"
    whole = result(*RUN, *QUICK, "--record", record)
    assert not disperse("run", *RUN, *QUICK, "--record", record).stderr
    assert names_in(tmp_path) == ["run.rec"]

    for number, cut in [(1, 1), (2, 300)]:
        torn = record.read_bytes()[:-cut]
        record.write_bytes(torn)
        aside = f"run.unfinished-{number}.rec"
        assert f"--resume {aside}" in disperse("run", *RUN, *QUICK, "--record", "run.rec").stderr
        assert (tmp_path / aside).read_bytes() == torn
        assert result("--resume", aside)["digest"] == whole["digest"]


def test_view_replaces_only_its_own_pages(disperse, result, tmp_path):
    result(*RUN, *QUICK, "--record", "run.rec")
    notes = tmp_path / "notes.html"
    notes.write_text("mine")
    assert "--force" in disperse("view", "run.rec", "--output", notes, status=2).stderr
    assert notes.read_text() == "mine"
    disperse("view", "run.rec", "--output", notes, "--force")
    notes.chmod(0o600)
    disperse("view", "run.rec", "--output", notes)
    assert notes.stat().st_mode & 0o777 == 0o600
    page = notes.read_text()
    full = limited(resource.RLIMIT_FSIZE, 1000)
    assert "cannot write" in disperse("view", "run.rec", "--output", notes, status=2, **full).stderr
    assert notes.read_text() == page
    assert names_in(tmp_path) == ["notes.html", "run.rec"]


def test_view_writes_a_page_in_a_closed_folder(result, tmp_path):
    result(*RUN, *QUICK, "--record", "run.rec")
    page = tmp_path / "closed/run.html"
    page.parent.mkdir()
    page.touch()
    page.parent.chmod(0o555)
    command = [*bound_by_limits(), BIN / "disperse", "view", "run.rec", "--output", page]
    Background(command, cwd=tmp_path).finish()
    assert "</html>" in page.read_text()


def test_a_record_that_is_being_written_is_no_failure(start, disperse):
    run = start(
        "disperse",
        "run",
        *RUN,
        *QUICK,
        "--record",
        "run.rec",
        "--round-delay",
        60_000,
        "--observe",
        "ipc://swarm",
    )
    wait_for_round(start, run.address())
    assert "the run is still going" in disperse("watch", "run.rec").stderr
    assert "the run is still going" in disperse("export", "run.rec").stderr
    run.stop()
    assert "did not disperse" not in disperse("watch", "run.rec").stderr


def test_an_open_swarm_is_resumed_open(start, coordinator, disperse):
    hub, address = coordinator(*RUN, "--open", "--record", "run.rec")
    robots = start("disperse-robot", "--connect", address, "--count", 9)
    hub.stderr.wait_for("open for")
    hub.stop()
    hub, _ = coordinator("--resume", "run.rec", listen=address)
    hub.stderr.wait_for("dispersed 8 robots.*open for")
    disperse("inject", "--connect", address, "--at", 0, "--reserve")
    hub.stderr.wait_for("dispersed 9 robots")
    hub.signal(signal.SIGINT)
    assert hub.result()["robots"] == 9
    robots.finish()


def test_resuming_a_run_that_was_over_dismisses_its_robots(start, coordinator, result):
    result(*RUN, *QUICK, "--record", "run.rec")
    robots = start("disperse-robot", "--connect", "ipc://swarm", "--count", 8)
    robots.stderr.wait_for("waiting for the coordinator")
    coordinator("--resume", "run.rec", listen="ipc://swarm")[0].finish()
    robots.finish()


def test_an_open_swarm_outlives_its_injections(start, coordinator, disperse, request):
    hub, address = coordinator(*RUN, "--open", "--timeout", 1.5, "--record", "run.rec")
    start("disperse-robot", "--connect", address, "--count", 8)
    hub.stderr.wait_for("open for")
    inject = ["inject", "--connect", address, "--at", 0]
    for total in 11, 14:
        newcomers = start("disperse", *inject, "--count", 3)
        hub.stderr.wait_for(f"dispersed {total} robots")
        newcomers.signal(signal.SIGINT)
        newcomers.finish(status=1)
    assert "waits for another process" in newcomers.stderr.text
    assert "taking over 3 more robots" in newcomers.stderr.text

    assert "disperse-robot --count 7" in disperse(*inject, "--reserve").stderr
    start("disperse-robot", "--connect", address, "--count", 7)
    hub.stderr.wait_for("dispersed 15 robots")
    hub.signal(signal.SIGINT)
    assert hub.result()["robots"] == 15
    if "DISPERSE_SHARED" in os.environ:
        request.getfixturevalue("check_run")("run.rec")


def test_an_injection_after_a_restart_takes_over_from_one_that_was_stopped(start, coordinator):
    hub, address = coordinator("--graph", "ring:5", "--robots", 1, "--open", "--record", "run.rec")
    start("disperse-robot", "--connect", address)
    hub.stderr.wait_for("open for")
    inject = ["disperse", "inject", "--connect", address, "--at", 0]
    stopped = start(*inject)
    hub.stderr.wait_for("dispersed 2 robots")
    stopped.stop()
    hub.stop()
    hub, _ = coordinator("--resume", "run.rec", listen=address)
    hub.stderr.wait_for("some robots have not come back")
    start(*inject)
    hub.stderr.wait_for("dispersed 3 robots")


def test_an_injection_before_the_start_says_how_many_are_missing(start, coordinator):
    hub, address = coordinator("--graph", "ring:5", "--robots", 2, "--open")
    early = start("disperse", "inject", "--connect", address, "--at", 0)
    early.stderr.wait_for("not all enter until 2 more come")
    start("disperse-robot", "--connect", address, "--count", 2)
    hub.stderr.wait_for("dispersed 3 robots")


def test_no_room_is_made_for_robots_that_would_be_refused(start, coordinator, disperse, tmp_path):
    source = (ROOT / "examples/rotor.py").read_text()
    source = source.replace("rooted_only=True", "rooted_only=True, takes_newcomers=True")
    (tmp_path / "mine.py").write_text(source)
    (tmp_path / "stale.py").write_text(f"{source}# older\n")
    _, address = coordinator("--graph", "ring:5", "--robots", 1, "--open", "--algorithm", "mine.py")
    inject = ["inject", "--connect", address, "--at", 0]
    for options, cause in [
        ([], "give the robot its file"),
        (["--algorithm", "stale.py"], "differs from"),
        (["--algorithm", "dfs"], "the swarm runs rotor"),
        (["--algorithm", "mine"], "unknown algorithm"),
    ]:
        assert cause in disperse(*inject, *options, status=2).stderr
    start("disperse", *inject, "--algorithm", "mine.py").stderr.wait_for("room for robot 2$")


def test_a_suspended_robot_does_not_block_the_start(start, coordinator):
    hub, address = coordinator("--graph", "ring:5", "--algorithm", "dfs-local", "--robots", 2)
    with Puppet(address) as silent:
        silent.send(hello={"version": 1, "host": "laptop"})
        silent.expect("welcome")
        start("disperse-robot", "--connect", address, "--count", 2)
        assert hub.result()["robots"] == 2
    assert "robots on laptop may be suspended" in hub.stderr.text


def test_a_suspended_robot_does_not_count_among_those_who_joined(start, coordinator):
    run = ["--graph", "ring:5", "--algorithm", "dfs-local", "--robots", "joined", "--gather", 2]
    hub, address = coordinator(*run)
    hub.signal(signal.SIGSTOP)  # Until all are at the door, however long they take to start.
    with Forwarder(address) as door, Puppet(door.address) as silent:
        silent.send(hello={"version": 1, "host": "laptop"})
        start("disperse-robot", "--connect", door.address, "--count", 2)
        door.wait_for_connections(3, PATIENCE)
        hub.signal(signal.SIGCONT)
        silent.expect("wait")
        assert hub.result()["robots"] == 2
    assert "robots on laptop may be suspended" in hub.stderr.text


def test_an_open_swarm_waits_for_robots_that_are_gone(start, coordinator, disperse):
    run = ["--graph", "path:2", "--robots", 1, "--open", "--timeout", 1.5, "--paused"]
    hub, address = coordinator(*run)
    with Puppet(address) as puppet:
        puppet.join()
        hub.stderr.wait_for("paused")
    disperse("steer", "resume", "--connect", address)
    hub.stderr.wait_for("robot 1 .gone.; an open swarm waits")
    start("disperse-robot", "--connect", address)
    hub.stderr.wait_for("dispersed 1 robot")


@pytest.fixture
def copies(tmp_path):
    """Two folders, each with rotor.so, and with a rotor.py that imports a module beside it."""
    for folder in tmp_path / "ours", tmp_path / "stale":
        folder.mkdir()
        shutil.copy(BUILD / "examples/rotor.so", folder)
        source = (ROOT / "examples/rotor.py").read_text()
        (folder / "rotor.py").write_text(f"{source}\nimport helper\n")
        (folder / "helper.py").write_text("STEP = 1\n")
    return tmp_path


@pytest.mark.parametrize(
    ("file", "changed"),
    [("rotor.so", "rotor.so"), ("rotor.py", "rotor.py"), ("rotor.py", "helper.py")],
)
def test_a_stale_copy_of_the_algorithm_is_refused(
    start, coordinator, disperse, copies, file, changed
):
    with (copies / "stale" / changed).open("a") as out:
        out.write("# older\n")
    run = ["--graph", "ring:3", "--robots", 1, "--algorithm", f"ours/{file}"]
    hub, address = coordinator(*run, "--record", "run.rec")
    stale = ["--connect", address, "--algorithm", f"stale/{file}"]
    assert "differs from" in disperse(*stale, program="disperse-robot", status=2).stderr
    hub.stderr.wait_for("refused a robot on .*differs from")
    start("disperse-robot", "--connect", address, "--algorithm", f"ours/{file}")
    hub.finish()

    resumed = disperse("run", "--resume", "run.rec", "--algorithm", f"stale/{file}")
    assert "has changed since the record was begun" in resumed.stderr
    hub, _ = coordinator(*run, "--any-copy", listen=address)
    disperse(*stale, program="disperse-robot")


def test_a_robot_that_sends_no_hash_still_joins(coordinator):
    _, address = coordinator("--graph", "ring:3", "--algorithm", BUILD / "examples/rotor.so")
    with Puppet(address) as puppet:
        puppet.send(hello={"version": 1, "algorithm": "rotor"})
        assert puppet.expect("welcome").robot == 1


@pytest.mark.parametrize(
    ("address", "count"), [("ipc://swarm", 40), ("ipc://swarm", 150), ("tcp://127.0.0.1:0", 150)]
)
def test_too_few_open_files_for_those_who_join_is_an_error(start, tmp_path, address, count):
    command = [*bound_by_limits(), BIN / "disperse-coordinator", "--listen", address, "--gather", 2]
    options = ["--graph", "ring:200", "--robots", "joined"]
    hub = Background([*command, *options], cwd=tmp_path, **limited(resource.RLIMIT_NOFILE, 128))
    try:
        start("disperse-robot", "--connect", hub.address(), "--count", count)
        hub.finish(status=2)
    finally:
        hub.stop()
    assert "ulimit -n" in hub.stderr.text


@pytest.mark.parametrize("reader_leaves", [True, False])
def test_a_pipe_that_is_not_read_does_not_hang_the_run(start, tmp_path, reader_leaves):
    os.mkfifo(tmp_path / "pipe")
    run = start("disperse", "run", "--graph", "grid:60x60", *QUICK, "--record", "pipe")
    with (tmp_path / "pipe").open("rb", buffering=0) as reader:
        assert reader.read(8) == b"DISPERSE"
        if reader_leaves:
            reader.close()
        else:
            run.signal(signal.SIGTERM)
        run.finish(status=1)
    assert ("its reader has gone" if reader_leaves else "interrupted") in run.stderr.text
    assert "--resume" not in run.stderr.text


def test_a_pipe_with_no_reader_yet_is_named(start, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    run = start("disperse", "run", *RUN, *QUICK, "--record", "pipe")
    run.stderr.wait_for("waiting for a reader of the pipe")
    run.signal(signal.SIGTERM)
    run.finish(status=1)


def test_keys_that_cannot_be_written_leave_nothing_in_the_way(disperse, tmp_path):
    full = limited(resource.RLIMIT_FSIZE, 20)
    assert "cannot write keys in keys" in disperse("keys", "keys", status=2, **full).stderr
    assert names_in(tmp_path) == []
    (tmp_path / "keys").mkdir()
    (tmp_path / "keys/robot.key_secret").touch()
    disperse("keys", "keys")
    assert (tmp_path / "keys/robot.key_secret").stat().st_mode & 0o077 == 0


def test_a_folder_of_records_resumes_the_same_run_and_numbers_others(
    start, coordinator, digest, tmp_path
):
    def begin(expected, *options, count=8):
        hub, address = coordinator(*RUN, "--records", "runs", *options, listen="ipc://swarm")
        robots = start("disperse-robot", "--connect", address, "--count", count)
        assert hub.stderr.wait_for(r"(recording to|resuming) \S+").group() == expected, (
            hub.stderr.text
        )
        hub.stderr.wait_for("robots are here")
        return hub, robots

    def interrupt(number, *arguments, **options):
        hub, robots = begin(*arguments, "--round-delay", 60_000, **options)
        hub.signal(number)
        hub.finish(status=1 if number == signal.SIGTERM else -number)
        robots.stop()

    # From one node, so that even a few robots need a second round, and wait for the signal.
    joined = ["--robots", "joined", "--gather", 2, "--place", "root"]
    interrupt(signal.SIGKILL, "recording to runs/run-1.rec")
    interrupt(signal.SIGTERM, "resuming runs/run-1.rec", "--timeout", 90, "--patience", 90)
    interrupt(signal.SIGTERM, "recording to runs/run-2.rec", "--seed", 2)
    interrupt(signal.SIGTERM, "recording to runs/run-3.rec", *joined, count=3)
    interrupt(signal.SIGTERM, "resuming runs/run-3.rec", *joined, count=3)
    interrupt(signal.SIGTERM, "recording to runs/run-4.rec", *joined, count=4)
    interrupt(signal.SIGTERM, "recording to runs/run-5.rec")
    interrupt(signal.SIGTERM, "recording to runs/run-6.rec", "--no-shortcuts")
    for number in 7, 8:
        assert begin(f"recording to runs/run-{number}.rec")[0].result()["digest"] == digest(*RUN)
    assert names_in(tmp_path / "runs") == [f"run-{number}.rec" for number in range(1, 9)]


@pytest.mark.parametrize(
    "harm",
    [lambda data: data.replace(b"grid", b"dirg"), lambda data: bytes(len(data))],
    ids=["changed", "never written"],
)
def test_a_damaged_record_in_the_folder_stops_one_start(disperse, tmp_path, harm):
    def coordinate(status):
        options = [
            "--listen",
            "ipc://swarm",
            *RUN,
            "--records",
            "runs",
            "--patience",
            0.1,
            "--json",
        ]
        return disperse(*options, program="disperse-coordinator", status=status)

    assert "too few robots came" in json.loads(coordinate(1).stdout)["reason"]
    record = tmp_path / "runs/run-1.rec"
    damaged = harm(record.read_bytes())
    record.write_bytes(damaged)
    assert "the next start begins a new run" in coordinate(2).stderr
    assert "recording to runs/run-2.rec" in coordinate(1).stderr
    assert record.read_bytes() == damaged


def test_a_coordinator_to_which_nobody_comes_leaves_no_record(disperse, tmp_path):
    options = ["--graph", "ring:3", "--robots", "joined", "--gather", 0, "--patience", 0.1]
    listening = ["--listen", "ipc://swarm", "--records", "runs"]
    done = disperse(*listening, *options, program="disperse-coordinator", status=1)
    assert "too few robots came" in done.stderr
    assert names_in(tmp_path / "runs") == []

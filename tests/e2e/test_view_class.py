"""A presenter, and a class that watches: `disperse view --connect` and `disperse play` alike."""

import http.client
import json
import os
import resource
import shlex
import signal
import socket
from contextlib import ExitStack
from functools import partial

import pytest
from desk import Desk
from support import PATIENCE

RUN = ["--graph", "grid:5x4", "--robots", 12, "--place", "clusters:2", "--seed", 5]


def limited(what, most):
    return {"preexec_fn": partial(resource.setrlimit, what, (most, most))}


def open_desk(start, command, *arguments, **options):
    """The presenter's desk, with the watchers' as its `watching`."""
    program = start("disperse", command, "--listen", "127.0.0.1:0", *arguments, **options)
    desk = Desk(program.stderr.wait_for(r" is at (\S+)").group(1))
    desk.watching = Desk(program.stderr.wait_for(r"give them (\S+)").group(1))
    desk.program = program
    return desk


def observed(start, *arguments):
    run = start("disperse", "run", "--json", "--observe", "tcp://127.0.0.1:0", *arguments)
    return run, run.address()


@pytest.fixture(params=["view", "play"])
def present(request, start, tmp_path):
    """present(...) is the desk of a paused run."""

    def launch(*arguments, **options):
        if request.param == "view":
            _, address = observed(start, *RUN, "--engine", "inproc", "--paused")
            arguments = ["--connect", address, *arguments]
        environment = {**os.environ, "TMPDIR": str(tmp_path)}
        desk = open_desk(start, request.param, *arguments, env=environment, **options)
        if request.param == "play":
            desk.call("/start", {"graph": "path:3", "algorithms": ["dfs"], "paused": True})
        desk.runs_once(lambda run: run["phase"] == "paused")
        return desk

    return launch


def test_the_address_for_watchers_shows_all_and_steers_nothing(present):
    desk = present()
    watching = desk.watching
    assert watching.url == f"http://127.0.0.1:{desk.port}/"
    assert desk.call("/state")["watching"] == {"address": watching.url, "isLocal": True}
    for path in "/", "/state", "/tape", "/record":
        status, content, headers = watching.ask(path)
        assert status == 200
        assert desk.token not in f"{content}{headers}"
    for order in {"do": "resume"}, {"do": "drain", "host": "a"}, {"do": "revoke", "name": "a"}:
        watching.call("/steer", order, 403)
    assert not watching.call("/state")["mayControl"]
    assert desk.call("/state")["runs"][0]["phase"] == "paused"


@pytest.mark.parametrize(("advertised", "port"), [("lab1", None), ("lab1:8081", 8081)])
def test_an_advertised_name_is_handed_out_and_answered_to(start, advertised, port):
    desk = open_desk(start, "view", "--connect", "ipc://nobody", "--advertise", advertised)
    address = f"http://lab1:{port or desk.port}/"
    assert desk.watching.url == address
    assert desk.call("/state", Host="LAB1:8081")["watching"] == {
        "address": address,
        "isLocal": False,
    }
    desk.call("/state", status=403, Host="lab2:8081")


# What a watcher sends before it stalls: nothing, half a request, or requests that it never reads.
STALLS = [b"", b"GET /state HTTP/1.1\r\nHo", b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n" * 20]


@pytest.mark.parametrize(("files", "connections"), [(None, 700), (256, 400)])
def test_no_number_of_watchers_keeps_the_presenter_out(present, files, connections):
    desk = present(**(limited(resource.RLIMIT_NOFILE, files) if files else {}))
    kept = http.client.HTTPConnection("127.0.0.1", desk.port, timeout=PATIENCE)

    def pace_on_the_kept_connection(delay):
        order = json.dumps({"do": "pace", "delay": delay})
        kept.request("POST", "/steer", order, {"Authorization": f"token {desk.token}"})
        assert kept.getresponse().read() == b"{}"

    with ExitStack() as stack:
        stack.callback(kept.close)
        pace_on_the_kept_connection(1)
        for number in range(connections):
            watcher = stack.enter_context(socket.socket())
            watcher.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
            watcher.connect(("127.0.0.1", desk.port))
            watcher.sendall(STALLS[number % len(STALLS)])
        desk.steer("pace", delay=2)
        # Had the presenter got in only as idle connections timed out, this one would be gone too.
        pace_on_the_kept_connection(3)
        assert desk.watching.call("/state")["runs"][0]["delay"] == 3


def saved(desk, run, disperse, folder):
    """The export of the record that the page offers."""
    (folder / "saved.rec").write_bytes(desk.watching.call("/" + run["record"]))
    disperse("view", "saved.rec", "--output", "saved.html")
    return [json.loads(line) for line in disperse("export", "saved.rec").stdout.splitlines()]


def test_a_live_view_gives_the_command_and_the_record(start, disperse, result, tmp_path):
    options = [
        *RUN,
        "--ports",
        "random",
        "--engine",
        "inproc",
        "--paused",
        "--open",
        "--record",
        "run.rec",
    ]
    coordinator, address = observed(start, *options)
    desk = open_desk(start, "view", "--connect", address)
    desk.runs_once(lambda run: run["phase"] == "paused")
    desk.steer("inject", node=7)
    desk.runs_once(lambda run: "inject:7@1" in run["command"])
    desk.steer("resume")
    desk.runs_once(lambda run: run["phase"] == "dispersed")
    coordinator.signal(signal.SIGTERM)
    digest = coordinator.result()["digest"]

    [run] = desk.runs_once(lambda run: run["phase"] == "ended")
    program, verb, *words = shlex.split(run["command"])
    assert (program, verb, result(*words)["digest"]) == ("disperse", "run", digest)
    assert (saved(desk, run, disperse, tmp_path)[-1]["digest"], run["whyRecordIsShort"]) == (
        digest,
        "",
    )
    assert (tmp_path / "saved.rec").read_bytes() == (tmp_path / "run.rec").read_bytes()

    again = ["--graph", "ring:4", "--engine", "inproc", "--await-observer"]
    digest = result(*again, "--observe", address)["digest"]
    [run] = desk.runs_once(lambda run: run["phase"] == "ended" and "ring:4" in run["command"])
    assert "--intervene" not in run["command"]
    assert saved(desk, run, disperse, tmp_path)[-1]["digest"] == digest


LONG = ["--graph", "grid:12x12", "--engine", "inproc", "--open"]


def test_the_command_of_a_resumed_run_is_made_from_its_header(start, result):
    digest = result(
        *RUN,
        "--engine",
        "inproc",
        "--lose",
        "3@1",
        "--algorithm",
        "dfs-solo",
        "--record",
        "run.rec",
    )["digest"]
    _, address = observed(start, "--resume", "run.rec", "--await-observer")
    [run] = open_desk(start, "view", "--connect", address).runs_once(
        lambda run: run["phase"] == "ended"
    )
    assert run["commandIsGuessed"]
    assert result(*shlex.split(run["command"])[2:])["digest"] == digest


def test_a_record_stops_where_the_viewer_missed_rounds(start, disperse, tmp_path):
    _, address = observed(start, *LONG, "--backlog", 2, "--paused")
    early = open_desk(start, "view", "--connect", address)
    early.runs_once(lambda run: run["phase"] == "paused")
    disperse("steer", "--connect", address, "step")
    early.runs_once(lambda run: saved(early, run, disperse, tmp_path)[-1]["rounds"] == 1)
    early.program.signal(signal.SIGSTOP)
    disperse("steer", "--connect", address, "step:100")
    early.program.signal(signal.SIGCONT)

    [run] = early.runs_once(lambda run: run["whyRecordIsShort"])
    *lines, last = saved(early, run, disperse, tmp_path)
    assert run["whyRecordIsShort"] == (
        f"the record here ends after round {last['rounds']}, as the viewer missed rounds"
    )
    assert [line["round"] for line in lines[1:]] == list(range(1, last["rounds"] + 1))

    late = open_desk(start, "view", "--connect", address)
    [run] = late.runs_once(lambda run: run["whyRecordIsShort"])
    assert run["whyRecordIsShort"] == "there is no record here, as the viewer missed rounds"
    assert (run["record"], "grid:12x12" in run["command"]) == (None, True)
    late.call("/record", status=400)


def test_a_viewer_with_no_room_for_the_record_says_so_and_goes_on(start, disperse, tmp_path):
    _, address = observed(start, *LONG)
    cramped = open_desk(
        start, "view", "--connect", address, **limited(resource.RLIMIT_FSIZE, 10_000)
    )
    [run] = cramped.runs_once(lambda run: run["phase"] == "dispersed")
    rounds = saved(cramped, run, disperse, tmp_path)[-1]["rounds"]
    assert f"ends after round {rounds}, as the viewer cannot write in" in run["whyRecordIsShort"]

    nowhere = {**os.environ, "TMPDIR": str(tmp_path / "absent")}
    homeless = open_desk(start, "view", "--connect", address, env=nowhere)
    [run] = homeless.runs_once(lambda run: run["phase"] == "dispersed")
    assert (run["record"], "absent (No such file" in run["whyRecordIsShort"]) == (None, True)

"""`disperse play` as a command and a web server."""

import gzip
import json
import os
import signal
import subprocess
from itertools import pairwise
from pathlib import Path
from urllib.parse import quote

import pytest
from desk import Desk
from support import BIN, BUILD, PATIENCE, Background, children

SMALL = {"graph": "grid:4x3", "algorithms": ["dfs"], "robots": 6, "paused": True}
ODD_NAMES = ["a,b", 'say "hi"', "$(id)", "x@1", "--seed", "it's"]
ODD_GRAPH = {
    "nodes": [{"id": name} for name in ODD_NAMES],
    "links": [{"source": a, "target": b} for a, b in pairwise(ODD_NAMES)],
}
DOZER = """
from disperse import Algorithm

class Dozer(Algorithm, name="dozer"):
    dozed: bool

    def act(self, view):
        self.sleep(until=2_000_000 if self.dozed else 1_000_001)
        self.dozed = True

    @staticmethod
    def round_bound(size):
        return 2_000_000
"""


def launch(folder, *arguments):
    command = [BIN / "disperse", "play", "--listen", "127.0.0.1:0", *arguments]
    program = Background(command, cwd=BUILD, env={**os.environ, "TMPDIR": str(folder)})
    desk = Desk(program.stderr.wait_for(r"the page is at (\S+)").group(1))
    desk.program, desk.folder = program, folder
    return desk


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    made = launch(tmp_path_factory.mktemp("play"), "--algorithm", "examples/rotor.so")
    yield made
    made.program.signal(signal.SIGTERM)
    made.program.finish()


def in_phase(*phases):
    return lambda run: run["phase"] in phases


def repeat(command, folder):
    """The result of a shown command, pasted into a shell."""
    path = {"PATH": f"{BIN}:{os.environ['PATH']}"}
    done = subprocess.run(
        ["bash", "-c", f"{command} --json"],
        cwd=folder,
        env=os.environ | path,
        capture_output=True,
        timeout=PATIENCE,
        check=False,
    )
    assert done.stdout, done.stderr
    return json.loads(done.stdout)


def recorded(desk, run, disperse, folder):
    (folder / "run.rec").write_bytes(desk.call("/" + run["record"]))
    return json.loads(disperse("export", "run.rec").stdout.splitlines()[-1])


def test_the_example_waits_for_a_player_and_nothing_is_left_behind(tmp_path):
    desk = launch(tmp_path)
    try:
        desk.runs_once(in_phase("paused"), Authorization=None)
        desk.runs_once(in_phase("running"))
        assert len(list(tmp_path.iterdir())) == 1
        [child] = children(desk.program.pid)
        desk.program.signal(signal.SIGINT)
        desk.program.finish()  # Every robot holds its standard error.
    finally:
        desk.program.stop()
    assert not list(tmp_path.iterdir())
    assert desk.program.stderr.text.count("\n") == 2  # The addresses are not pushed off the screen.
    assert not Path(f"/proc/{child}").exists()


def test_a_pause_holds_for_a_player_who_came_while_the_example_was_starting(tmp_path):
    desk = launch(tmp_path)
    try:
        desk.call("/state")
        desk.runs_once(in_phase("paused", "running"), Authorization=None)
        desk.steer("pause")
        assert [run["phase"] for run in desk.call("/state")["runs"]] == ["paused"]
    finally:
        desk.program.signal(signal.SIGTERM)
        desk.program.finish()


def test_all_that_the_catalogue_offers_can_run(desk):
    catalogue = desk.call("/catalogue")
    choices = [{"graph": each["example"]} for each in catalogue["generators"]]
    choices += [{"graph": "path:9", "algorithms": [a["name"]]} for a in catalogue["algorithms"]]
    for option, values in catalogue["adversaries"].items():
        choices += [{option: each["value"]} for each in values]
    assert len(choices) > 40
    for choice in choices:
        preview = desk.call("/preview", SMALL | choice)
        assert (preview["error"], len(preview["starts"])) == ("", 6), choice


@pytest.mark.parametrize("name", ["it's mine.json", "-", "grid:8x8"])
def test_the_command_repeats_a_steered_run_of_an_upload(desk, disperse, tmp_path, name):
    (tmp_path / name).write_text(json.dumps(ODD_GRAPH))
    desk.call(f"/upload?name={quote(name)}", json.dumps(ODD_GRAPH))
    setup = {"upload": name, "algorithms": ["dfs"], "starts": [0, 1, 1, 4], "paused": True}
    preview = desk.call("/preview", setup)
    assert preview["starts"] == setup["starts"]
    assert preview["header"]["drawing"]["names"] == ODD_NAMES
    desk.call("/start", setup)
    desk.runs_once(in_phase("paused"))
    desk.steer("lose", robot=4)
    desk.steer("inject", node=3)
    desk.runs_once(lambda run: "inject:x@1@1" in run["command"])
    desk.steer("resume")
    [run] = desk.runs_once(in_phase("dispersed"))
    again, ours = repeat(run["command"], tmp_path), recorded(desk, run, disperse, tmp_path)
    assert (again["digest"], again["robots"], again["lost"]) == (ours["digest"], 5, 1)
    assert "does not declare that it survives losses" in run["notes"][0]
    assert ours["graph"].removeprefix("./") == name


def test_a_run_has_its_pace_while_it_is_still_starting(desk):
    desk.call("/start", SMALL | {"delay": 750})
    assert [run["delay"] for run in desk.call("/state")["runs"]] == [750]


def test_two_algorithms_side_by_side_and_one_is_the_users(desk, disperse, tmp_path):
    desk.call("/start", SMALL | {"algorithms": ["bfs", "rotor"], "seed": "-7", "ports": "random"})
    desk.runs_once(in_phase("paused"))
    assert "cannot take new robots" in desk.steer("inject", node=0, status=400)["error"]
    desk.steer("resume")
    for number, run in enumerate(desk.runs_once(in_phase("ended", "dispersed")), 1):
        assert run["error"] == ""
        *_, headers = desk.ask("/" + run["record"])
        assert headers.get_filename() == f"run-{number}.rec"
        ours = recorded(desk, run, disperse, tmp_path)
        assert repeat(run["command"], BUILD)["digest"] == ours["digest"]


def stopped_at_the_limit(desk):
    [run] = desk.runs_once(lambda run: "--max-rounds" in run["command"])
    assert run["phase"] == "ended"
    assert "stopped at the limit" in run["error"]
    return run


def test_a_run_is_stopped_at_the_limit_on_rounds(disperse, tmp_path):
    (tmp_path / "dozer.py").write_text(DOZER)
    desk = launch(tmp_path, "--algorithm", tmp_path / "dozer.py")
    try:
        desk.call("/start", SMALL | {"algorithms": ["dozer"], "robots": 2})
        desk.runs_once(in_phase("paused"))
        desk.steer("step", rounds=1_000_001)
        run = stopped_at_the_limit(desk)
        again, ours = repeat(run["command"], tmp_path), recorded(desk, run, disperse, tmp_path)
    finally:
        desk.program.stop()
    assert (again["rounds"], again["digest"]) == (1_000_001, ours["digest"])


def test_a_run_is_stopped_at_the_limit_on_its_record(desk, disperse, tmp_path):
    desk.call("/start", SMALL)
    desk.runs_once(in_phase("paused"))
    desk.steer("step", rounds=2)
    desk.runs_once(lambda run: recorded(desk, run, disperse, tmp_path)["rounds"] == 2)
    [record] = desk.folder.glob("*/run.rec")
    os.truncate(record, (256 << 20) + 1)  # A hole takes no room.
    assert stopped_at_the_limit(desk)["command"].endswith(" --max-rounds 2")


def test_a_graph_is_drawn_the_same_whatever_was_drawn_before(desk):
    def drawing(seed):
        choices = SMALL | {"graph": "regular:20,3", "seed": seed}
        drawn = desk.call("/preview", choices)["header"]["drawing"]
        return drawn["x"], drawn["y"]

    first, again, other, last = map(drawing, [1, 1, 2, 1])
    assert first == again == last != other


def test_a_run_whose_process_dies_says_so(desk):
    desk.call("/start", SMALL)
    desk.runs_once(in_phase("paused"))
    [child] = children(desk.program.pid)
    os.kill(child, signal.SIGKILL)
    [run] = desk.runs_once(in_phase("ended"))
    assert "died" in run["error"]
    assert "has ended" in desk.steer("step", status=400)["error"]


@pytest.mark.parametrize(
    ("choice", "field", "cause"),
    [
        ({"graph": "CMakeCache.txt"}, "graph", "is no generator"),
        ({"graph": "-"}, "graph", "is no generator"),
        ({"upload": "CMakeCache.txt"}, "graph", "does not have"),
        ({"graph": "complete:20000"}, "graph", "too many nodes: the limit is 10000"),
        ({"graph": "complete:400"}, "graph", "too many edges: the limit is 50000"),
        ({"graph": "path:501", "robots": ""}, "robots", "the limit is 500"),
        ({"robots": "0"}, "robots", "--robots takes"),
        ({"place": "file:CMakeCache.txt"}, "place", "cannot name a file"),
        ({"starts": [0, 12]}, "place", "robot 2 starts on a node that is not there"),
        ({"algorithms": ["examples/rotor.so"]}, "algorithms", "no such algorithm"),
        ({"algorithms": ["dfs"] * 3}, "algorithms", "one algorithm, or two"),
        ({"algorithms": ["dfs", "tree"]}, "algorithms", "has a cycle"),
        ({"seed": "--record=x"}, "seed", "--seed takes"),
        ({"scheduler": "--record=x"}, "scheduler", "--scheduler"),
        ({"lose": ["7@1"]}, "lose", "takes a text"),
        ({"delay": -1}, "delay", "0 to 3600000"),
    ],
)
def test_a_choice_that_cannot_run_says_why_and_starts_nothing(desk, choice, field, cause):
    edition = desk.call("/state")["edition"]
    for reply in desk.call("/preview", SMALL | choice), desk.call("/start", SMALL | choice, 400):
        assert reply["field"] == field
        assert cause in reply["error"]
    assert desk.call("/state")["edition"] == edition


def test_uploads_have_limits_and_notes(desk):
    for name in "", "..", "../up.txt", "a%0Ab", "x" * 256:
        assert "not a file's name" in desk.call(f"/upload?name={name}", "0 1", 400)["error"]
    most = desk.call("/catalogue")["limits"]["uploadBytes"]
    assert "4096 KiB" in desk.call("/upload?name=big", bytes(most + 1), 413)["error"]

    def preview(content):
        desk.call("/upload?name=some", content)
        return desk.call("/preview", {"upload": "some", "algorithms": ["dfs"]})

    assert "unpack" in preview(gzip.compress(b"0 1\n" * 9_000_000, 1))["error"]
    assert "the limit is 10000" in preview("p edge 40000000 1\ne 1 2\n")["error"]
    assert preview(b"")["header"] is None
    assert "loop" in " ".join(preview("0 1\n1 1\n")["notes"])


@pytest.mark.parametrize(
    "headers",
    [
        {"Authorization": None},
        {"Authorization": "token "},
        {"Authorization": "token " + "0" * 32},
        {"Origin": "http://example.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Host": "example.invalid", "Origin": "http://example.invalid"},
    ],
)
def test_a_stranger_changes_nothing(desk, headers):
    def standing():
        state = desk.call("/state")
        for run in state["runs"]:
            del run["hosts"], run["waitingFor"]  # They change by themselves, as robots join.
        return state, desk.call("/record")

    desk.call("/start", SMALL)
    desk.runs_once(in_phase("paused"))
    before = standing()
    orders = [{"do": "resume"}, {"do": "step"}, {"do": "lose", "robot": 1}]
    requests = [("/steer", order) for order in [*orders, {"do": "inject", "node": 1}]]
    requests += [("/start", SMALL), ("/preview", SMALL), ("/upload?name=theirs", "0 1")]
    for path, body in requests:
        desk.call(path, body, 403, **headers)
    desk.call(f"/steer?token={desk.token}", orders[0], 403, **headers)
    assert standing() == before
    assert "does not have" in desk.call("/preview", SMALL | {"upload": "theirs"})["error"]


def test_without_the_token_the_page_only_watches_and_cannot_learn_it(desk):
    desk.call("/start", SMALL)
    desk.runs_once(in_phase("paused"))
    state = desk.call("/state", Authorization=None)
    assert not state["mayControl"]
    assert "token" in state["whyNot"]
    assert desk.call("/state", Origin=f"http://127.0.0.1:{desk.port}")["mayControl"]
    for path in "/", "/state", "/catalogue", "/tape", "/record":
        status, content, headers = desk.ask(path, Authorization=None)
        assert status == 200
        assert desk.token not in f"{content}{headers}"
        assert headers["Referrer-Policy"] == "same-origin"
        assert headers["Content-Security-Policy"] == "frame-ancestors 'none'"
    desk.call("/steer", status=405)


@pytest.mark.parametrize(
    "order",
    ["[", {}, {"do": "step", "rounds": 0}, {"do": "pace", "delay": -1}, {"do": "lose"}]
    + [{"do": "drain"}, {"do": "drain", "host": "no such host"}, {"do": "revoke", "name": 1}]
    + [{"do": "inject", "node": node} for node in (12, -1, "1", 2**32)]
    + [{"do": "inject", "node": 1, "count": 600}, {"do": "step", "run": 1}],
)
def test_a_malformed_order_is_refused(desk, order):
    assert desk.call("/steer", order, 400)["error"]

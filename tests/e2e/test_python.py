"""Users' algorithms in Python."""

import os
import re
import signal
import subprocess
import sys

import pytest
from middleboxes import FaultyBus, SoleBus
from support import BUILD, ROOT, children
from workbench import PARADE_C, PARADE_PY, ROTOR_C, ROTOR_PY, WALK_C, WALK_PY, rows_of

FIGURES = ["digest", "rounds", "round_bound", "moves", "broadcasts", "steps", "memory_bits"]
PARADE = ["--graph", "complete:4", "--algorithm", PARADE_PY]

# The statement under test is on line 9.
TEMPLATE = """\
import os, sys
from dataclasses import dataclass
from disperse import Algorithm, Message
class Mine(Algorithm):
    count: int
    def act(self, view):
        self.count += 1
        if (self.id, view.round) == (2, 3):
            {}
"""


@pytest.fixture
def robots(start):
    return lambda address, count, *options: start(
        "disperse-robot", "--connect", address, "--count", count, "--algorithm", PARADE_PY, *options
    )


@pytest.mark.parametrize("engine", ["inproc", "processes"])
@pytest.mark.parametrize(
    ("in_c", "in_python", "graph"),
    [(ROTOR_C, ROTOR_PY, "gnm:7,11"), (PARADE_C, PARADE_PY, "complete:5")],
    ids=["rotor", "parade"],
)
def test_twins_make_the_same_run(result, disperse, engine, in_c, in_python, graph):
    options = ["--graph", graph, "--ports", "random", "--engine", engine]
    wanted = result(*options, "--algorithm", in_c, "--record", "c.rec")
    got = result(*options, "--algorithm", in_python, "--record", "python.rec")
    assert [got[key] for key in FIGURES] == [wanted[key] for key in FIGURES]
    rounds = [
        disperse("export", name).stdout.splitlines()[1:-1] for name in ("c.rec", "python.rec")
    ]
    assert rounds[0] == rounds[1] != []


def test_watch_and_view_use_the_names_in_the_class(result, disperse, tmp_path):
    result(*PARADE, "--engine", "inproc", "--record", "run.rec")
    assert "Roll(0, 1000)" in disperse("watch", "run.rec").stdout
    disperse("view", "run.rec", "--output", "run.html")
    assert "</html>" in (tmp_path / "run.html").read_text()


def test_the_examples_are_short():
    for name in "rotor.c", "rotor.py", "random_walk.c", "random_walk.py":
        assert len((ROOT / "examples" / name).read_text().splitlines()) < 60


def test_robots_in_both_languages_share_a_swarm_with_keys(
    disperse, start, coordinator, robots, digest
):
    disperse("keys", "ours")
    disperse("keys", "theirs")
    hub, address = coordinator(*PARADE, "--keys", "ours")
    for options, message in [(["--keys", "theirs"], "another swarm's"), ([], "it needs a key")]:
        refused = robots(address, 1, *options)
        refused.finish(2)
        assert message in refused.stderr.text
    in_python = robots(address, 2, "--keys", "ours")
    common = ["--connect", address, "--keys", "ours", "--count", 2]
    start("disperse-robot", *common, "--algorithm", PARADE_C)
    assert hub.result()["digest"] == digest(*PARADE)
    in_python.finish()


def test_robots_of_another_algorithm_are_refused(coordinator, robots):
    refused = robots(coordinator("--graph", "path:2")[1], 1)
    refused.finish(2)
    assert "the swarm runs dfs, and the robot parade" in refused.stderr.text


@pytest.mark.parametrize("share", [0, 0.4])
def test_broadcasts_travel_on_the_bus_and_survive_it(coordinator, robots, digest, tmp_path, share):
    with FaultyBus(tmp_path, 1, share) if share else SoleBus(tmp_path) as bus:
        hub, _ = coordinator(*PARADE, listen=f"ipc://{bus.back}")
        robots(f"ipc://{bus.front}", 4)
        got = hub.result()
    assert got["digest"] == digest(*PARADE)
    assert not share or got["bus_replays"] > 0


def test_a_spare_takes_over_and_all_rejoin_a_resumed_coordinator(
    start, coordinator, robots, digest
):
    hub, address = coordinator(*PARADE, "--await-observer", "--round-delay", 1e6, "--record", "r")
    doomed = robots(address, 1)
    hub.stderr.wait_for("have 1 of 4")
    others = robots(address, 4)
    others.stderr.wait_for("waits as a spare")
    processes = children(others.pid)
    doomed.stop()
    start("disperse", "watch", "--connect", address).stdout.wait_for("Roll")
    hub.signal(signal.SIGKILL)
    others.stderr.wait_for("waiting for the coordinator")
    assert children(others.pid) == processes

    hub, _ = coordinator("--resume", "r", "--algorithm", PARADE_PY, listen=address)
    assert hub.result()["digest"] == digest(*PARADE)
    others.finish()


def test_a_robot_gives_up_on_a_coordinator_that_never_comes(robots):
    alone = robots("ipc://nobody", 1, "--patience", 0.2)
    alone.finish(1)
    assert "giving up (--patience)" in alone.stderr.text


@pytest.fixture
def failure(result, tmp_path):
    def run(statement, engine, *options):
        (tmp_path / "mine.py").write_text(TEMPLATE.format(statement))
        scenario = ["--graph", "path:2", "--algorithm", "mine.py", "--engine", engine]
        return result(*scenario, *options, status=1)["reason"]

    return run


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("1 / 0", "mine.py:9: in act: ZeroDivisionError"),
        ("sys.exit(0)", "mine.py:9: in act: SystemExit"),
        ("self.cuont = 1", "mine.py:9: in act: AttributeError: cuont is not in the robot's"),
        ("view.robots[0].count = 1", "mine.py:9: in act: AttributeError: a robot can change only"),
        ("self.count = -1", "count is -1, and must be a whole number"),
        ("self.move(None)", "the port is None"),
        ("self.move([1])", "the port is [1]"),
        ("self.move(0.0)", "the port is 0.0"),
        ("view.known.nodes", "mine.py:9: in act: AttributeError: robots know nodes only with"),
        ("self.coin(0)", "mine.py:9: in act: ValueError: a coin has 1 to"),
        ("view.robots[0].coin(2)", "mine.py:9: in act: AttributeError: a robot can toss only its"),
        ("self.move(7)", "it took port 7"),
        ("return 1", "act() returned 1; to move, call self.move(port)"),
        ("os.abort()", "the algorithm crashed"),
    ],
)
def test_a_fault_names_robot_and_round(failure, statement, message):
    assert failure(statement, "inproc").startswith(f"round 3: robot 2: {message}")


def test_faults_in_robot_processes_do_too(failure):
    assert failure("1 / 0", "processes").startswith("round 3: robot 2: mine.py:9: in act: Zero")
    hung = failure("while 1: 0", "processes", "--timeout", 2)
    assert re.match(r"round 3 has waited \d s for robot 2 \(slow", hung)


# Every robot is on one node. Each looks at the view, and then writes to it behind the model's back.
SCRIBBLER = """\
from dataclasses import dataclass
from disperse import Algorithm
@dataclass
class Row:
    value: int
@dataclass(slots=True)
class Slotted:
    value: int
class Mine(Algorithm, sight=True, knows="nodes"):
    count: int
    rows: list[{row}]
    def act(self, view):
        self.rows = [{row}(1)]
        if view.round > 1:
            first = view.robots[0]
            assert (first.count, first.rows, len(vars(first))) == (0, self.rows, 4)
            assert (view.degree, view.known.nodes, view.neighbours[0].count) == (1, 4, 0)
            {write}
"""


@pytest.mark.parametrize(
    ("row", "write"),
    [
        ("int", "vars(first)['count'] = 1"),
        ("int", "object.__setattr__(first, 'note', 1)"),
        ("int", "first.rows.append(1)"),
        ("Row", "first.rows[0].value = 2"),
        ("Slotted", "first.rows[0].value = 2"),
        ("int", "vars(view.neighbours[0])['count'] = vars(view)['degree'] = view.known.nodes = 9"),
    ],
)
def test_no_step_sees_what_another_wrote_to_its_view(result, tmp_path, row, write):
    (tmp_path / "mine.py").write_text(SCRIBBLER.format(row=row, write=write))
    options = ["--graph", "path:4", "--place", "root:0", "--engine", "inproc", "--max-rounds", 3]
    assert "(--max-rounds)" in result(*options, "--algorithm", "mine.py", status=1)["reason"]


def test_a_wave_may_be_longer_than_a_frame(result):
    options = ["--graph", "grid:100x100", "--place", "random", "--engine", "inproc"]
    runs = [
        result(*options, "--max-rounds", 1, "--algorithm", twin, status=1)
        for twin in (WALK_C, WALK_PY)
    ]
    assert runs[0]["digest"] == runs[1]["digest"]
    assert runs[0]["steps"] == runs[1]["steps"] == 10000


def test_the_timeout_is_for_a_step_and_not_for_a_wave(result, tmp_path):
    slow = "import time; time.sleep(0.25); self.count"
    (tmp_path / "mine.py").write_text(TEMPLATE.format("pass").replace("self.count", slow))
    options = ["--graph", "path:12", "--engine", "inproc", "--max-rounds", 1, "--timeout", 2]
    assert "(--max-rounds)" in result(*options, "--algorithm", "mine.py", status=1)["reason"]


def test_a_hung_worker_is_replaced(disperse, tmp_path):
    (tmp_path / "mine.py").write_text(TEMPLATE.format("while 1: 0"))
    options = ["--robots", "2,1", "--jobs", 1, "--timeout", 1, "--max-rounds", 5]
    done = disperse("sweep", "--graph", "path:2", "--algorithm", "mine.py", *options, status=1)
    hung, next_run = rows_of(done)
    assert hung["reason"].startswith("round 3: robot 2: the algorithm hangs")
    assert next_run["rounds"] == "5"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("count: int", "count int", "mine.py:5: SyntaxError"),
        ("import os", "import oss", "mine.py:1: in <module>: ModuleNotFoundError"),
        ("count: int", "count: str", "Mine.count must be an int, a bool or an IntEnum"),
        ("count: int", "count: set[int]", "memory that grows is one list of those"),
        ("count: int", "count: int = 1", "memory starts as zeros"),
        ("count: int", "move: int", "Mine.move: Algorithm uses that name"),
        ("def act", "def step", "Mine has no method act"),
        ("(Algorithm)", "", "must define one subclass of disperse.Algorithm, not 0"),
        ("(Algorithm)", "(Algorithm, model='radio')", "mine.py:4"),
        ("(Algorithm)", "(Algorithm, knows=['k'])", "robots can know robots, nodes, "),
        ("(Algorithm)", "(Algorithm, ends='never')", "a run ends 'settled' or 'at_rest'"),
    ],
)
def test_an_unsound_file_is_bad_input(disperse, tmp_path, old, new, message):
    (tmp_path / "mine.py").write_text(TEMPLATE.format("pass").replace(old, new))
    assert message in disperse("check", "--algorithm", "mine.py", status=2).stderr


def test_what_is_missing_is_named(disperse, tmp_path):
    assert "gone.py: no such file" in disperse("check", "--algorithm", "gone.py", status=2).stderr
    bare = tmp_path / "bare-python"
    bare.write_text('#!/bin/sh\nexec python3 -S "$@"\n')
    bare.chmod(0o755)
    for python, message in [("./none", "cannot run ./none"), (bare, "install python3-protobuf")]:
        env = {**os.environ, "DISPERSE_PYTHON": str(python)}
        assert message in disperse("check", "--algorithm", ROTOR_PY, env=env, status=2).stderr


@pytest.fixture
def rotor_with(disperse, tmp_path):
    """Runs the rotor example with one edit."""

    def run(old, new, **options):
        source = ROTOR_PY.read_text()
        assert old in source
        (tmp_path / "mine.py").write_text(source.replace(old, new))
        scenario = ["--graph", "path:3", "--algorithm", "mine.py", "--engine", "inproc", "--json"]
        return disperse("run", *scenario, **options)

    return run


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('name="rotor"', 'name="zombie"'),
        ("last_port", "coin"),
        ("self.settle()", "self.coin()\n    def coin(self):\n        self.settle()"),
    ],
)
def test_a_name_that_the_model_took_later_stays_the_users(rotor_with, old, new):
    assert '"coins":false' in rotor_with(old, new).stdout


def test_coins_are_found_in_a_module_beside_the_file(rotor_with, tmp_path):
    (tmp_path / "dice.py").write_text("def roll(robot):\n    return robot.coin(6)\n")
    rolling = "self.settle(); dice.roll(self)\n    global dice; import dice\n    def unused(self):"
    assert '"coins":true' in rotor_with("self.settle()", rolling).stdout


def test_init_is_not_ignored_in_silence(rotor_with):
    done = rotor_with("    def act", "    def __init__(self): self.settled = False\n    def act")
    assert done.stderr.count("Rotor.__init__ is never called") == 1


@pytest.mark.parametrize(
    ("bound", "outcome"),
    [
        ("10.7", '"round_bound":10,'),
        ("0.29 * 100", '"round_bound":29,'),
        ("float('inf')", f'"round_bound":{2**63 - 1},'),
        ("float('nan')", "a bound is nan"),
        ("-1.5", "a bound is -1.5"),
    ],
)
def test_a_bound_may_be_a_float(rotor_with, bound, outcome):
    done = rotor_with("2 * size.edges * size.diameter + 1", bound, status=None)
    assert outcome in done.stdout + done.stderr


def test_users_own_tests_can_build_views():
    script = "from disperse import *; hash(View(1, 2, (), ())); Size(1, 2, 3, 4, 5)"
    subprocess.run([sys.executable, "-Bc", script], cwd=BUILD / "share/disperse/python", check=True)


@pytest.mark.parametrize("has_libraries", [True, False])
def test_an_active_virtual_environment_is_used_if_it_can_be(rotor_with, tmp_path, has_libraries):
    venv = tmp_path / "venv"
    options = ["--without-pip"] + ["--system-site-packages"] * has_libraries
    subprocess.run([sys.executable, "-m", "venv", *options, venv], check=True)
    (next(venv.glob("lib/*/site-packages")) / "only_here.py").touch()
    env = {**os.environ, "VIRTUAL_ENV": str(venv), "DISPERSE_PYTHON": ""}
    rotor_with("from disperse", "from disperse", env=env)
    status = 0 if has_libraries else 2
    done = rotor_with("from disperse", "import only_here\nfrom disperse", env=env, status=status)
    assert has_libraries or f"{venv} needs Python 3.10 and `pip install protobuf" in done.stderr

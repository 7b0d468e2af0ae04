"""disperse check"""

import json
import re
import shlex
import shutil

import pytest
from workbench import (
    BROKEN,
    CHEAT,
    FAULTY,
    ROTOR_C,
    ROTOR_PY,
    WALK_C,
    WALK_PY,
    shell,
    with_cheat,
    with_fault,
)


def command_in(report):
    return report.splitlines()[-1]


def fault_in(report):
    return re.search("fault +(.*)", report).group(1)


def size(report, stage):
    match = re.search(stage + r" +(\d+) nodes?, (\d+) edges?, (\d+) robots?", report)
    return tuple(map(int, match.groups()))


@pytest.mark.parametrize(
    ("algorithm", "nodes", "small_cases"),
    # Graphs of 1 to 4 nodes number 1, 1, 2 and 6, and trees 1, 1, 1 and 2. Each has C(2n, n) - 1
    # placements of counts, of which n² are rooted.
    [
        ("dfs", 4, 458),
        ("tree", 4, 163),
        (ROTOR_C, 4, 119),
        (ROTOR_PY, 3, 23),
        (WALK_C, 3, 44),
        (WALK_PY, 2, 6),
    ],
)
def test_a_sound_algorithm_passes(disperse, algorithm, nodes, small_cases):
    done = disperse("check", "--algorithm", algorithm, "--nodes", nodes, "--cases", 10)
    assert f"passed {small_cases + 10} cases" in done.stdout


def test_the_broken_example_is_caught_and_shrunk(disperse, tmp_path):
    name = "it's $(broken).so"
    shutil.copy(BROKEN, tmp_path / name)
    options = ["--nodes", 0, "--max-rounds", 500]
    report = disperse("check", "--algorithm", name, *options, status=1).stdout
    assert size(report, "found on")[0] > 20
    assert size(report, "shrunk to") == (4, 4, 4)
    assert fault_in(report) in shell(command_in(report), tmp_path, status=1).stderr


def test_small_cases_come_first(disperse):
    assert size(disperse("check", "--algorithm", BROKEN, status=1).stdout, "found on") == (4, 4, 4)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("bound", "rounds, above its bound of"),
        ("order", "a robot under a standing order would have acted"),
        ("impure", "keeps something outside its declared memory"),
    ],
)
def test_broken_promises_are_told_apart(disperse, fault, message):
    report = disperse("check", "--algorithm", FAULTY, env=with_fault(fault), status=1).stdout
    assert message in report
    assert command_in(report).endswith("--wake all") == (fault == "order")


IMPURE = "but in another process, with the same view, it"
FALSE_ORDER = "a robot under a standing order would have acted: by its order it"


@pytest.mark.parametrize(
    ("cheat", "fault"),
    [
        *[
            (kept, f"round 2: robot 1: it has note = 1, {IMPURE}")
            for kept in ("static", "thread", "heap")
        ],
        ("vanish", f"round 2: robot 1: it takes its step, {IMPURE} crashes"),
        ("abort", f"round 2: robot 1: it takes its step, {IMPURE} fails .the algorithm crashed"),
        *[
            (source, rf"round 1: robot 1: it has note = \d+, {IMPURE}")
            for source in ("days", "hours", "pid", "address")
        ],
        ("rand", r"round 1: robot 1: it has note = \d+, but .* a random source"),
        ("own", "round 3: robot 1: it wrote to its own memory through its view"),
        ("other", "round 3: robot 1: it wrote to robot 3's memory"),
        ("ranges", "round 3: robot 1: it wrote to the crowd of robot 1"),
        ("crowd", "round 3: robot 1: it wrote to the crowd of robot 1"),
        ("heard", "round 3: robot 1: it wrote to a broadcast that it heard"),
        ("known", "round 3: robot 1: it wrote to its view"),
        (
            "blink",
            f"round 2: robot 2: {FALSE_ORDER} has note = 0, but with --wake all it has note = 1",
        ),
        ("talker", rf"round 2: robot 2: {FALSE_ORDER} says nothing, but .* says Word\(0\)"),
        ("spares", f"round 2: robot 2: {FALSE_ORDER} has note = 0, but .* has note = 1"),
        ("heeds", "round 2: robot 2: it heeds only topic 2, yet .* has note = 0, but .* note = 1"),
        ("detour", "round 1: robot 1: it takes port 1, but with no_shortcuts it stays"),
        ("astray", "with no_shortcuts: round 1: robot 1: .*port 1"),
        ("linger", "round 1: robot 1: it is settled, but with no_shortcuts it is placed"),
        ("doze", "round 2: robot 1: it is settled, but with no_shortcuts it is roaming"),
        ("hoard", "with no_shortcuts: a robot kept 67 bits, above its bound of 60"),
        ("toss", "round 1: robot 1: it tossed a coin, which needs DISPERSE_EXPORT_WITH"),
    ],
)
def test_a_cheat_in_c_is_named_with_robot_and_round(disperse, cheat, fault):
    report = disperse("check", "--algorithm", CHEAT, env=with_cheat(cheat), status=1).stdout
    assert re.match(fault, fault_in(report)), report


def test_the_command_for_a_false_shortcut_shows_the_fault(disperse):
    check = ("check", "--algorithm", CHEAT, "--json")
    report = json.loads(disperse(*check, env=with_cheat("astray"), status=1).stdout)
    words = shlex.split(report["command"])[1:]
    assert report["no_shortcuts"]
    assert "it took port" in disperse(*words, env=with_cheat("astray"), status=1).stderr


@pytest.mark.parametrize("harmless", ["", "cache", "crowds", "shortcut"])
def test_what_is_harmless_passes(disperse, harmless):
    disperse("check", "--algorithm", CHEAT, "--nodes", 4, "--cases", 5, env=with_cheat(harmless))


# The rotor walk, with a note. `kept(store)` has the degree of its first node from outside memory.
NOTING = """\
import datetime, functools, os, random, time
from dataclasses import dataclass
from disperse import Algorithm, Message
MODULE, SALT = {{}}, random.getrandbits(60)
closure = (lambda held: lambda: held)({{}})
square = functools.cache(lambda x: x * x)
@dataclass
class Word(Message):
    value: int
class Mine(Algorithm, rooted_only=True, model="global", messages=[Word]):
    settled: bool
    last_port: int
    note: int
    rows: list[int]
    shared = {{}}
    def speak(self, view):
        yield Word(0)
    def act(self, view, default={{}}):
        def kept(store):
            if view.round == 1:
                store[self.id] = view.degree
            return store.get(self.id, 0)
        self.note = {}
        host = next((robot for robot in view.robots if robot.settled), view.robots[-1])
        port = host.last_port % view.degree + 1 if len(view.robots) > 1 else host.last_port
        if self.id == host.id:
            self.settled, self.last_port = True, port
            self.settle()
        else:
            self.move(port)
"""


@pytest.mark.parametrize(
    ("note", "fault"),
    [
        *[
            (f"kept({store})", f"round 2: robot 1: it has note = 1, {IMPURE}")
            for store in ("MODULE", "Mine.shared", "closure()", "default")
        ],
        *[
            (source, r"round 1: robot 1: it has note = \d+, but .* a random source")
            for source in (
                "SALT",
                "int(time.time() / 3600)",
                "datetime.date.today().toordinal()",
                "os.getpid()",
                "int.from_bytes(os.urandom(7), 'big')",
            )
        ],
        ("view.robots[0].rows.append(1) or 0", "round 1: robot 1: it wrote to robot 1's memory"),
        ("setattr(view.heard[0], 'value', 1) or 0", "round 1: robot 1: it wrote to a broadcast"),
        ("square(view.degree)", None),
    ],
)
def test_a_cheat_in_python_is_too(disperse, tmp_path, note, fault):
    (tmp_path / "mine.py").write_text(NOTING.format(note))
    options = ["--algorithm", "mine.py", "--nodes", 3, "--cases", 0]
    report = disperse("check", *options, status=1 if fault else 0).stdout
    assert re.match(fault, fault_in(report)) if fault else "passed 23 cases" in report, report


@pytest.mark.parametrize(("note", "status"), [("view.degree", 0), ("kept(MODULE)", 1)])
def test_threads_that_a_file_starts_are_no_fault_and_hide_none(disperse, tmp_path, note, status):
    pool = "import concurrent.futures as f\nPOOL = f.ThreadPoolExecutor(1)\nPOOL.submit(int)\n"
    (tmp_path / "mine.py").write_text(pool + NOTING.format(f"POOL.submit(int, {note}).result()"))
    options = ["--algorithm", "mine.py", "--nodes", 2, "--cases", 0]
    report = disperse("check", *options, status=status).stdout
    assert (f"it has note = 1, {IMPURE}" if status else "passed 5 cases") in report


def test_a_second_algorithm_is_not_dropped_in_silence(disperse):
    done = disperse("check", "--algorithm", "bfs", "--algorithm", "dfs", "--nodes", 1, "--cases", 0)
    assert "using the last, 'dfs', and not 'bfs'" in done.stderr


def test_a_false_order_is_found_behind_a_stall(disperse, tmp_path):
    source = NOTING.format("0").replace("yield Word(0)", "return ()")
    drowsy = "view.round == 1:\n            self.sleep()\n        elif self.id == host.id:"
    (tmp_path / "mine.py").write_text(source.replace("self.id == host.id:", drowsy))
    report = disperse("check", "--algorithm", "mine.py", status=1).stdout
    assert fault_in(report).startswith(f"round 2: robot 1: {FALSE_ORDER} has settled = 0")


def test_a_rare_toss_is_found_and_its_seed_printed(disperse, tmp_path):
    unlucky = "self.move(1 + self.coin(view.degree) if self.coin(40) else 99)"
    source = WALK_PY.read_text().replace("self.move(1 + self.coin(view.degree))", unlucky)
    (tmp_path / "mine.py").write_text(source)
    report = disperse("check", "--algorithm", "mine.py", status=1).stdout
    assert "it took port 99" in report
    assert re.search(r"--seed \d+$", command_in(report))
    assert fault_in(report) in shell(command_in(report), tmp_path, status=1).stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "--algorithm is missing"),
        (["--algorithm", "dfs", "--nodes", 8], "from 0 to 7"),
        (["--algorithm", "dfs", "--nodes", 0, "--cases", 0], "would try nothing"),
    ],
)
def test_bad_input(disperse, options, message):
    assert message in disperse("check", *options, status=2).stderr

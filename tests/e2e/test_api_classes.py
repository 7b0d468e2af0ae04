"""Algorithms that are given to the Python API as classes, and those of the first release."""

import runpy
import threading

import pytest
from api_fixtures import api, nothing_is_left_behind, script  # noqa: F401
from support import ROOT, needed

needed("cloudpickle")
FIRST_RELEASE = ROOT / "tests/plugins/first_release"
Rotor = runpy.run_path(FIRST_RELEASE / "rotor.py")["Rotor"]


def figures(run):
    return run.digest, run.memory_bits, run.broadcasts


# The figures are those that the first release gives on grid:3x3.
@pytest.mark.parametrize(
    ("name", "expected"),
    [("Rotor", ("74bdd339963db526", 7, 0)), ("Census", ("74bdd339963db526", 10, 9))],
)
def test_the_first_releases_example_and_tutorial_run_as_files_and_as_classes(name, expected):
    file = FIRST_RELEASE / f"{name.lower()}.py"
    assert figures(api.run("grid:3x3", file)) == expected
    assert figures(api.run("grid:3x3", runpy.run_path(file)[name])) == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("plain_dfs", ("6483b4838bf92ec5", 8, 0)),
        ("ignores_the_seed", ("69ae3cf8a96eba57", 5, 0)),
        ("never_knows", ("a6071c57aa4d89cb", 4, 0)),
    ],
)
def test_users_algorithms_of_the_first_release_run_unchanged(shared, name, expected):
    assert figures(api.run("grid:3x3", shared / f"faults/algorithms/{name}.py")) == expected


SCRIPT = """
from __future__ import annotations
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache
from typing import ClassVar
import disperse
from disperse import Algorithm, Group, Message, Status
from beside import highest

print("once")
STRIDE = 1

class Mood(IntEnum):
    CALM = 0
    KEEN = 1

@dataclass
class Visit:
    degree: int
    mood: Mood = Mood.KEEN

@dataclass
class Hello(Message):
    mood: Mood

@cache
def depth(n):
    return n and 1 + depth(n - 1)

def draw(robot, degree):
    return STRIDE + robot.coin(depth(degree))

class Base(Algorithm):
    group: Group
    limit: ClassVar[int] = 2

    def speak(self, view):
        if view.round == 1:
            yield Hello(Mood.KEEN)

class Walk(Base, model="global", messages=[Hello], ends="at_rest"):
    visits: list[Visit]

    def act(self, view):
        assert all(isinstance(m, Hello) and m.mood is Mood.KEEN for m in view.heard)
        self.visits = [*self.visits, Visit(view.degree)][-self.limit:]
        stays = highest(view) == self.id
        self.become(Status.PLACED if stays else Status.ROAMING)
        self.move(0 if stays else draw(self, view.degree))

one, many = (disperse.run("ring:3", Walk, engine=engine) for engine in ("inproc", "processes"))
assert one.dispersed and one.coins and one.broadcasts == 3 and one.digest == many.digest
assert many.engine == "processes" and many.positions == one.positions
assert disperse.sweep(["ring:3"], [Walk], jobs=1)["digest"] == [one.digest]
assert disperse.check(Walk, nodes=2, cases=0)
case = disperse.worst(Walk, nodes=3, tries=3, jobs=1)
STRIDE = 9
assert case.run().digest == case.digest
assert "port" in disperse.run("ring:3", Walk).reason
"""


def test_a_script_needs_no_guard_and_its_class_brings_all_that_it_uses(script, tmp_path):  # noqa: F811
    (tmp_path / "beside.py").write_text("def highest(view):\n    return view.robots[-1].id\n")
    assert script(SCRIPT).finish() == "once\n"


RESUMING = """
import disperse, enum
from dataclasses import dataclass
LAST = 1
FIRST, SECOND, PICK, TEXT, TABLE = 3, 4, max, "one", [b"a"]
TABLE.append(TABLE)
round = id(TABLE)
MODE = enum.Enum("Mode", "QUICK SLOW").QUICK
@dataclass
class Visit:
    degree: int
class Stay(disperse.Algorithm):
    visits: list[Visit]
    def act(self, view):
        PICK(FIRST, SECOND, len(TEXT), len(TABLE), MODE.value)
        if view.round >= LAST and "a" in {"a", "b", "c", "d"}:
            self.settle()
try:
    print(len(disperse.sweep(["path:1"], [Stay], resume="runs.csv", jobs=1)))
except ValueError as error:
    print(error)
"""


def test_a_sweep_of_a_class_is_resumed_later_unless_it_was_edited(script, tmp_path):  # noqa: F811
    for text in RESUMING, "\n" + RESUMING:
        assert script(text).finish() == "1\n"
    kept = (tmp_path / "runs.csv.inputs/Stay.py").read_bytes()
    edits = {"LAST = 1": "LAST = 2", ">=": ">", "3, 4": "4, 3", "max": "min", "one": "two"}
    edits |= {'b"a"': 'b"b"', ".QUICK": ".SLOW", "degree: int": "degree: bool"}
    for edit in edits.items():
        told = script(RESUMING.replace(*edit)).finish()
        assert "'Stay' has changed" in told and "any_copy=True" in told
    assert (tmp_path / "runs.csv.inputs/Stay.py").read_bytes() == kept
    anyway = RESUMING.replace("LAST = 1", "LAST = 2").replace("jobs=1", "jobs=1, any_copy=True")
    assert script(anyway).finish() == "1\n"


def divide(by):
    return 1 // by


class Faulty(Rotor, rooted_only=True):
    def act(self, view):
        print("robot", self.id, "é")
        divide(view.round - 2)
        super().act(view)


def assert_is_faultys_traceback(text):
    assert "divide(view.round - 2)" in text and "return 1 // by" in text
    assert "ZeroDivisionError" in text and "stepper.py" not in text and "disperse-" not in text


@pytest.mark.parametrize("engine", ["inproc", "processes"])
def test_a_fault_shows_the_users_traceback_and_their_prints_show_once(engine, capsys):
    with pytest.raises(api.AlgorithmError, match=r"^round 2: robot \d: .*: in divide: ") as raised:
        api.run("path:2", Faulty, engine=engine)
    assert_is_faultys_traceback(str(raised.value))
    assert raised.value.result.positions == {1: 1, 2: 0}
    printed = capsys.readouterr().out
    assert "é" in printed and printed.count("robot") in (3, 4)


def test_an_exception_too_long_for_a_message_is_raised_all_the_same():
    class Wordy(Rotor):
        def act(self, view):
            raise KeyError("語" * 900)

    with pytest.raises(api.AlgorithmError, match=r"KeyError: '語{900}'$"):
        api.run("path:2", Wordy)


def test_sweep_check_and_worst_show_it_too(capsys):
    table = api.sweep(["path:2"], [Faulty], jobs=1)
    assert table["dispersed"] == [False]
    assert_is_faultys_traceback(capsys.readouterr().err)
    verdict = api.check(Faulty)
    assert_is_faultys_traceback(repr(verdict))
    assert verdict.case.run().reason == verdict.fault
    assert_is_faultys_traceback(api.worst(Faulty, nodes=2, tries=1).traceback)


def test_a_file_that_cannot_load_is_bad_input_with_its_traceback(tmp_path):
    (tmp_path / "mine.py").write_text("x = 1\nraise KeyError('a\\nb' * x)\n")
    with pytest.raises(ValueError, match=r"(?s)mine.py:2: .*\n\nTraceback.*raise KeyError"):
        api.run("path:2", "mine.py")


def test_an_unsound_class_is_bad_input():
    lock = threading.Lock()

    class Locked(Rotor):
        def act(self, view):
            lock.acquire()

    class Wordy(Rotor):
        name: str

    with pytest.raises(ValueError, match=r"Locked uses something that cannot go .*lock"):
        api.run("path:2", Locked)
    with pytest.raises(ValueError, match=r"Wordy.name must be an int"):
        api.run("path:2", Wordy)


def test_two_classes_of_one_name_are_told_apart():
    twins = [type("Mine", (Rotor,), {}) for _ in range(2)]
    assert api.sweep(["path:2"], twins, jobs=1)["algorithm"] == ["Mine", "Mine #2"]

"""`disperse conform`: sound robots pass, and broken ones fail the rule that they break."""

import json
import os
import re
import shlex
import signal

import pytest
from bare import bare_command, bare_robot
from support import BIN, BUILD, PATIENCE, ROOT, Background

CONFORM = ["conform", "--json", "--timeout", PATIENCE]
ROBOT = shlex.quote(str(BIN / "disperse-robot"))
BUS_RULES = {"probe", "speech", "counts", "lost-bundle", "overtaking", "hearing"}
ANSWER = "        action = act(step, heard)\n"

# The first rule that each must fail, a part of what is said to have come, and the edit.
BREAKAGES = [
    ("invitation", "exit, with status 2", '!= "disperse1"', '!= "disperse2"'),
    ("hello", "a token of 8 bytes", "os.urandom(16)", "os.urandom(8)"),
    ("description", "more than 8 arguments", '"arguments": "port"', '"arguments": "a " * 9'),
    ("version", "exit, with status 2", '"global": True', '"global": True, "tosses_coins": True'),
    (
        "rejoin",
        "a second token",
        'case "rejoin":',
        'case "rejoin":\n                self.token = bytes(16)',
    ),
    (
        "wait",
        "Ready()",
        "self.step, self.probing = None, False",
        "self.send(self.control, ready={})",
    ),
    ("probe", "a Ready", "{}, None, True", "{}, self.send(self.control, ready={}), False"),
    ("step", "Action(round=1 wave=1 robot=1", "wave=step.wave", "wave=1"),
    (
        "new-welcome",
        "Action(round=1 robot=1",
        ANSWER,
        "        action = vars(self).setdefault(str(step.round), act(step, heard))\n",
    ),
    ("model", "port 7", "heard[0].arguments[0] if heard", "7 if heard"),
    (
        "memory",
        "spares=",
        ANSWER,
        ANSWER + "        action.spares = int(os.urandom(7).hex(), 16)\n",
    ),
    (
        "repeat",
        "a fault: again",
        ANSWER,
        ANSWER + "        key = step.round, step.wave\n"
        "        action.fault = 'again' * (self.bundles.get(b'last') == key)\n"
        "        self.bundles[b'last'] = key\n",
    ),
    (
        "unknown-fields",
        "status 3",
        'case "step":',
        'case None:\n                sys.exit(3)\n            case "step":',
    ),
    ("speech", "Speech(round=99", '{"round": step.round,', '{"round": 99,'),
    ("counts", "Action(round=1 wave=1", "                return None", "                pass"),
    (
        "lost-bundle",
        "exit, with status 1",
        "                self.step = message.step",
        "                assert not self.step\n                self.step = message.step",
    ),
    (
        "hearing",
        "Action(round=1 wave=1 robot=1)",
        "broadcasts[:count]",
        "broadcasts[: step.to_everyone]",
    ),
    (
        "reconnect",
        "a second token",
        "if self.connections in ready:",
        "if self.connections in ready:\n                self.token = os.urandom(16)",
    ),
    (
        "leave",
        "exit, with status 4",
        "self.send(self.control, leave={})",
        "self.send(self.control, leave={})\n                self.answer = lambda *_: sys.exit(4)",
    ),
    ("bye", "exit, with status 0", "sys.exit(message.bye.exit_status)", "sys.exit(0)"),
    (
        "for-good",
        "exit, with status 1",
        "sys.exit(message.bye.exit_status)",
        "sys.exit(min(message.bye.exit_status, 1))",
    ),
]


def rules_with(verdict, report):
    return [rule["rule"] for rule in report["rules"] if rule["verdict"] == verdict]


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    """They mostly wait, so all run at once. Each has an address of its own, or another might pick
    its ports while it restarts."""
    folder = tmp_path_factory.mktemp("broken")
    started = {
        rule: Background(
            [
                BIN / "disperse",
                *CONFORM,
                f"--listen=tcp://127.0.1.{number}:0",
                bare_command(folder / rule, edit),
            ]
        )
        for number, (rule, _, *edit) in enumerate(BREAKAGES, 1)
    }
    yield started
    for trial in started.values():
        trial.signal(signal.SIGTERM)
        trial.process.wait(PATIENCE)


@pytest.mark.parametrize(("rule", "came"), [breakage[:2] for breakage in BREAKAGES])
def test_a_broken_robot_fails_the_rule_that_it_breaks(trials, rule, came):
    report = trials[rule].result(status=1)
    first = next(found for found in report["rules"] if found["verdict"] == "failed")
    assert (first["rule"], report["conforms"]) == (rule, False)
    assert came in first["came"]
    assert first["expected"]


def test_the_example_keeps_every_rule_that_the_manual_lists(disperse, tmp_path):
    report = json.loads(disperse(*CONFORM, bare_command(tmp_path)).stdout)
    assert report["conforms"]
    assert rules_with("not applicable", report) == ["version"]
    manual = (ROOT / "docs/protocol.md").read_text().partition("| rule |")[2].partition("\n\n")[0]
    listed = re.findall(r"^\| `([\w-]+)` \| (.*) \|$", manual, re.MULTILINE)
    assert listed == [(rule["rule"], rule["says"]) for rule in report["rules"]]


@pytest.mark.parametrize(
    ("options", "command", "passed_over"),
    [
        ([], ROBOT, {"description", "version"}),
        ([], f"{ROBOT} --stay --count 1", {"description", "version"}),
        (["--algorithm", "zombie"], ROBOT, {"description", *BUS_RULES}),
        (
            ["--no-keys"],
            f"{ROBOT} --connect $DISPERSE_CONNECT --algorithm {BUILD}/examples/rotor.so",
            {"invitation", "version", *BUS_RULES},
        ),
        ([], f"{ROBOT} --algorithm {ROOT}/tests/plugins/first_release/census.py", {"version"}),
    ],
    ids=["built-in", "staying", "version-2", "plug-in", "python"],
)
def test_our_own_robots_conform(disperse, options, command, passed_over):
    report = json.loads(disperse(*CONFORM, *options, command).stdout)
    assert set(rules_with("not applicable", report)) == passed_over


def test_it_waits_for_a_robot_that_someone_else_starts(start, tmp_path):
    trial = start("disperse", "conform", "--timeout", PATIENCE, "--save-invitation", "line")
    trial.address()
    line = (tmp_path / "line").read_text()
    robot = Background(bare_robot(tmp_path), env={**os.environ, "DISPERSE_INVITE": line})
    try:
        report = trial.finish()
        robot.finish(status=2)
    finally:
        robot.stop()
    assert re.search(r"^not applicable +leave +it needs the robot's COMMAND$", report, re.M)
    assert report.endswith("\n20 passed, 0 failed, 3 not applicable\n")


def test_a_silent_robot_fails_and_nothing_of_it_is_left(disperse, tmp_path):
    """The call returns only when no process holds its pipes."""
    (tmp_path / "keys").mkdir()
    environment = {**os.environ, "TMPDIR": str(tmp_path / "keys")}
    done = disperse("conform", "--timeout", 0.1, "sleep 999 & sleep 999", status=1, env=environment)
    assert re.search(r"expected +a message over CURVE.*\n +came +none in 0.1 s", done.stdout)
    assert "not reached, as invitation failed" in done.stdout
    assert not list((tmp_path / "keys").iterdir())


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["./absent"], "cannot run './absent'"),
        (["--algorithm", "dsf", "true"], "unknown algorithm"),
        (["--timeout", "0", "true"], "more than 0"),
        (["--listen", "tcp://*:0", "true"], "open to other machines"),
        (["--no-keys", "--save-invitation", "line"], "not both"),
        (["--save-invitation", "absent/line"], "cannot write absent/line"),
    ],
)
def test_bad_input(disperse, arguments, reason):
    done = disperse("conform", *arguments, status=2)
    assert reason in done.stderr
    assert not done.stdout

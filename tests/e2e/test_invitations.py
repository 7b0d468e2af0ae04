"""`disperse invite`, and the clients that take its line."""

import os
import re
import shutil
import signal
import subprocess

import pytest
from forwarder import Forwarder
from support import BIN, ROOT

RUN = ["--graph", "grid:3x3", "--place", "clusters:2", "--robots", 4]
ROTOR = ROOT / "examples/rotor.py"


@pytest.fixture
def invite(disperse):
    disperse("keys", "keys")

    def line(address, role="robot"):
        done = disperse("invite", "--connect", address, "--keys", "keys", "--role", role)
        assert re.fullmatch(r"[\w.-]+\n", done.stdout)
        assert not done.stderr
        return done.stdout.strip()

    return line


def holding(line):
    return {"env": {**os.environ, "DISPERSE_INVITE": line}}


def test_each_role_joins_by_its_line_alone(start, coordinator, invite, digest, tmp_path):
    hub, address = coordinator(*RUN, "--keys", "keys", "--open")
    lines = {role: invite(address, role) for role in ("robot", "observer", "operator")}
    shutil.rmtree(tmp_path / "keys")
    folded = f"\ufeff{lines['observer'][:50]}\r\n {lines['observer'][50:]}\r\n"
    (tmp_path / "mail").write_text(folded, encoding="utf-8")

    watchers = [
        start("disperse", "watch", "--invite", "mail"),
        start("disperse", "watch", **holding(lines["operator"])),
    ]
    robots = start("disperse-robot", "--count", 4, **holding(lines["robot"]))
    hub.stderr.wait_for("dispersed 4 robots")
    newcomers = start("disperse", "inject", "--at", 4, "--count", 2, **holding(lines["operator"]))
    hub.stderr.wait_for("dispersed 6 robots")
    for watcher in watchers:
        watcher.stdout.wait_for("injected")
    hub.signal(signal.SIGINT)
    for program in hub, robots, newcomers, *watchers:
        program.finish()
        assert "disperse1." not in program.stdout.text + program.stderr.text


def test_python_robots_join_through_a_tunnel(start, coordinator, invite, digest, tmp_path):
    run = ["--graph", "ring:4", "--robots", 2, "--algorithm", ROTOR]
    hub, address = coordinator(*run, "--keys", "keys")
    (tmp_path / "line").write_text(invite("tcp://127.0.0.1:1"))
    with Forwarder(address) as tunnel:
        joining = ["--invite", "line", "--connect", tunnel.address]
        start("disperse-robot", *joining, "--count", 2, "--algorithm", ROTOR)
        assert hub.result()["digest"] == digest(*run)


def test_options_and_records_come_before_the_environment(disperse, invite):
    elsewhere = holding(invite("tcp://127.0.0.1:1"))
    run = ["--graph", "ring:4", "--robots", 2, "--algorithm", ROTOR, "--record", "run.rec"]
    disperse("run", *run, **elsewhere)
    assert "dispersed 2 robots" in disperse("watch", "run.rec", **elsewhere).stderr


@pytest.mark.parametrize(
    ("role", "command", "needed"),
    [
        ("robot", ["disperse", "watch"], "observer"),
        ("observer", ["disperse-robot"], "robot"),
        ("observer", ["disperse", "inject", "--at", 0], "operator"),
    ],
)
def test_a_line_for_another_role_is_refused(disperse, invite, role, command, needed):
    line = holding(invite("ipc://swarm", role))
    assert f"--role {needed}" in disperse(*command[1:], program=command[0], status=2, **line).stderr


@pytest.mark.parametrize("form", ['"{}"', "Creating invite_run ... done\r\n{}\r\n"])
def test_a_line_is_found_in_quotation_marks_and_after_other_output(disperse, invite, form):
    line = holding(form.format(invite("ipc://swarm")))
    done = disperse("--patience", 0.01, program="disperse-robot", status=1, **line)
    assert "no coordinator at ipc://swarm" in done.stderr


def test_a_line_that_is_saved_is_private(invite, tmp_path):
    saved = tmp_path / "invitation"
    with saved.open("w") as out:
        saved.chmod(0o644)
        command = [BIN / "disperse", "invite", "--connect", "ipc://swarm", "--keys", "keys"]
        subprocess.run(command, stdout=out, cwd=tmp_path, check=True)
    assert saved.read_text() == invite("ipc://swarm") + "\n"
    assert saved.stat().st_mode & 0o777 == 0o600


def test_an_observer_is_never_sent_the_operators_key(disperse, invite, tmp_path):
    (tmp_path / "keys/observer.key_secret").unlink()
    asked = ["invite", "--connect", "ipc://swarm", "--keys", "keys", "--role", "observer"]
    assert "no observer.key_secret" in disperse(*asked, status=2).stderr


def test_a_damaged_or_misplaced_line_is_refused_and_not_shown(disperse, invite):
    line = invite("tcp://127.0.0.1:1")
    swapped = line[:40] + ("A" if line[40] != "A" else "B") + line[41:]
    cases = [
        ([], text, "damaged")
        for text in [swapped, line + "AAAA", *(line[:-n] for n in (1, 2, 3, 4, 90))]
    ]
    cases += [
        ([], "hello", "holds no invitation"),
        ([], "keys/robot.key", "for a file, give --invite"),
        (["--invite", line], "", "takes a file"),
        (["--connect", line], "", "an address is"),
        ([line], "", "unexpected argument"),
    ]
    for options, text, cause in cases:
        done = disperse(*options, program="disperse-robot", status=2, **holding(text))
        assert cause in done.stderr
        assert line[20:36] not in done.stderr

"""Invitations with a name: their limit, their end, and what a guest may do."""

import base64
import re
import signal

import pytest
import zmq
from hosting import RUN
from protocol import messages, offset_address
from support import PATIENCE
from zmq.utils import z85

OPEN = [*RUN, "--open", "--paused"]


@pytest.fixture(autouse=True)
def keys(disperse):
    disperse("keys", "keys")


@pytest.fixture
def invite(disperse, tmp_path):
    def write(hub, name, *terms):
        line = disperse("invite", *hub.access, "--name", name, *terms).stdout
        file = tmp_path / f"invitation-{len(list(tmp_path.glob('invitation-*')))}"
        file.write_text(line)
        return ["--invite", file]

    return write


def test_a_guest_injects_within_its_limit_and_cannot_steer(swarm, invite, start, disperse):
    hub = swarm(*OPEN, "--record", "run.rec", keys="keys")
    hub.host("lecturer", 9)
    guest = invite(hub, "café's laptop", "--role", "guest", "--limit", 3)
    first = start("disperse", "inject", *guest, "--at", 7, "--count", 2)
    hub.hub.stderr.wait_for("robot 8 enters")
    assert hub.robots()["café's laptop"] == [7, 8]
    assert "café's laptop" in disperse("hosts", *guest).stdout
    start("disperse", "watch", *guest).stdout.wait_for("injected")
    assert "--role operator" in disperse("steer", "resume", *guest, status=2).stderr

    def refusal(*more):
        return disperse("inject", *guest, "--at", 0, "--count", 2, *more, status=2).stderr

    assert "at most 3 robots; it has 2, and asks for 2 more" in refusal()
    # Robots count wherever they run, until they are lost, and after a restart too.
    first.signal(signal.SIGTERM)
    first.finish(status=1)
    assert "it has 2" in refusal("--reserve")
    hub.hub.stop()
    hub = swarm("--resume", "run.rec", "--paused", keys="keys", listen=hub.address)
    hub.hub.stderr.wait_for("robots are here")
    assert "it has 2" in refusal()
    hub.steer("lose:7")
    start("disperse", "inject", *guest, "--at", 0, "--count", 2)
    hub.hub.stderr.wait_for("robot 10 enters")


def test_room_without_a_process_holds_up_nobody_and_can_be_withdrawn(
    swarm, invite, start, disperse, digest
):
    hub = swarm(*OPEN, keys="keys")
    hub.host("lecturer", 6)
    idle, keen = (invite(hub, name, "--role", "guest", "--limit", 2) for name in ("idle", "keen"))
    disperse("inject", *idle, "--at", 1, "--count", 2, "--reserve")
    disperse("inject", *hub.access, "--at", 2, "--reserve")
    start("disperse", "inject", *keen, "--at", 3, "--count", 2)
    hub.hub.stderr.wait_for("robot 8 enters on node 3")
    assert hub.robots()["keen"] == [7, 8]

    hub.steer("revoke:idle")
    assert "there is no robot 10" in hub.steer("lose:10", status=2)
    assert hub.steer("lose:9")["interventions"] == ["inject:3@1"] * 2
    assert "there is no robot 9" in hub.steer("lose:9", status=2)
    hub.steer("resume")
    hub.status_once("settled")
    repeat = hub.repeat()
    hub.hub.signal(signal.SIGINT)
    assert hub.hub.result()["digest"] == digest(*RUN, *repeat)


def test_the_coordinator_itself_refuses_a_guest_who_steers(swarm, invite):
    hub = swarm(*OPEN, keys="keys")
    line = invite(hub, "guest1", "--role", "guest")[1].read_text().strip()
    body = base64.urlsafe_b64decode(line.rpartition(".")[2] + "==")
    with zmq.Context() as context, context.socket(zmq.DEALER) as socket:
        socket.curve_serverkey, socket.curve_secretkey = body[:32], body[32:64]
        socket.curve_publickey = zmq.curve_public(z85.encode(body[32:64]))
        socket.rcvtimeo = PATIENCE * 1000
        socket.connect(offset_address(hub.address, 3))
        for action in {"paused": False}, {"lose": 1}, {"drain": "lab1"}, {"revoke": "guest1"}, {}:
            socket.send(messages().Request(version=1, steer=action).SerializeToString())
            assert (
                messages().Reply.FromString(socket.recv()).refusal == "it takes the operator's key"
            )


def test_processes_beyond_the_limit_wait_and_do_not_count(swarm, invite, start):
    hub = swarm("--graph", "ring:9", "--robots", "joined", "--gather", 0.5, "--paused", keys="keys")
    line = invite(hub, "lab2", "--limit", 2)
    robots = start("disperse-robot", *line, "--count", 5)
    hub.hub.stderr.wait_for("robots? (is|are) here")
    hub.until(lambda: hub.processes("lab2") == 5)
    size = len(hub.robots()["lab2"])
    assert size <= 2
    hub.steer("resume")
    assert hub.hub.result()["robots"] == size
    robots.finish()


def test_a_limit_holds_over_commands_and_invitations_of_one_name(swarm, invite, start):
    hub = swarm(*OPEN, keys="keys")
    start("disperse-robot", *invite(hub, "lab2", "--limit", 2), "--count", 2)
    hub.hub.stderr.wait_for("have 2 of 6")
    more = start("disperse-robot", *invite(hub, "lab2", "--limit", 2), "--name", "another")
    more.stderr.wait_for("the invitation of lab2 is for at most 2 robots")
    assert hub.robots() == {"lab2": [1, 2]}
    assert hub.hosts()["another"]["invitation"] == "lab2"


def test_a_revocation_holds_at_once_and_after_a_restart(swarm, invite, start, disperse, digest):
    hub = swarm(*RUN, "--paused", "--record", "run.rec", keys="keys")
    guest = invite(hub, "guest1", "--role", "guest")
    robots = start("disperse-robot", *guest, "--count", 2, "--stay", "--name", "alias")
    watcher = start("disperse", "watch", *guest)
    hub.hub.stderr.wait_for("have 2 of 6")
    hub.host("lecturer", 6)
    hub.steer("step:2")
    watcher.stdout.wait_for("settled")
    assert "alias (guest1)" in disperse("hosts", "run.rec").stdout
    assert "no invitation is named 'alias'" in hub.steer("revoke:alias", status=2)

    hub.steer("revoke:guest1")
    assert hub.robots() == {"lecturer": [1, 2, 3, 4, 5, 6]}
    for program in robots, watcher:
        program.finish(status=2)
        assert "the invitation of guest1 is revoked" in program.stderr.text
    hub.hub.stop()
    hub = swarm("--resume", "run.rec", "--paused", keys="keys", listen=hub.address)
    assert "revoked" in disperse(*guest, program="disperse-robot", status=2).stderr
    hub.hub.stderr.wait_for("refused a peer at .*: the invitation of guest1 is revoked")
    assert "revoked" in disperse("hosts", *guest, status=2).stderr

    disperse("hosts", *invite(hub, "guest1", "--role", "observer"))
    listed = disperse("invite", "--keys", "keys", "--list").stdout.splitlines()
    assert sorted(listed) == ["revoked  guest1 (guest)", "valid    guest1 (observer)"]
    hub.steer("resume")
    assert hub.hub.result()["digest"] == digest(*RUN)


@pytest.mark.parametrize("end", ["has expired", "is revoked"])
def test_an_invitation_ends_in_the_folder_while_it_is_used(
    swarm, invite, start, disperse, tmp_path, end
):
    hub = swarm(*OPEN, keys="keys")
    line = invite(hub, "lab2", "--expires", "2h")
    robots = start("disperse-robot", *line, "--count", 2)
    hub.hub.stderr.wait_for("have 2 of 6")
    if end == "is revoked":
        disperse("invite", "--keys", "keys", "--revoke", "lab2")
    else:
        [terms] = (tmp_path / "keys/invited").iterdir()
        earlier = re.sub(r"(?<=expires )\d+", lambda at: str(int(at[0]) - 7200), terms.read_text())
        terms.write_text(earlier)
    robots.finish(status=2)
    assert f"the invitation of lab2 {end}" in robots.stderr.text
    disperse(*line, program="disperse-robot", status=2)


def test_each_named_role_does_what_it_may_and_no_more(swarm, invite, start, disperse):
    hub = swarm(*OPEN, keys="keys")
    robot, observer, operator = (
        invite(hub, role, "--role", role) for role in ("robot", "observer", "operator")
    )
    disperse("hosts", *robot, status=2)
    disperse(*observer, program="disperse-robot", status=2)
    disperse("inject", *observer, "--at", 0, status=2)
    start("disperse-robot", *robot, "--count", 3)
    start("disperse-robot", *operator, "--count", 3)
    disperse("steer", "step", *operator)
    assert {"robot", "operator"} < set(disperse("hosts", *observer).stdout.split())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--role", "guest"], "add --name NAME"),
        (["--limit", 3], "add --name NAME"),
        (["--name", "a\nrole operator"], "a name is 1 to 64 bytes"),
        (["--name", "a", "--limit", 0], "--limit takes a whole number from 1"),
        (["--name", "a", "--limit", 1, "--role", "observer"], "an observer runs none"),
        *(
            (["--name", "a", "--expires", time], "such as 90s")
            for time in ("2", "-1h", "nanh", "h")
        ),
        (["--revoke", "nobody"], "no invitation is named 'nobody'"),
    ],
)
def test_bad_terms_name_their_cause(disperse, tmp_path, arguments, cause):
    done = disperse("invite", "--connect", "lab1:7400", "--keys", "keys", *arguments, status=2)
    assert cause in done.stderr
    assert not done.stdout
    assert not (tmp_path / "keys/invited").exists()


def test_a_swarm_without_keys_has_nothing_to_revoke(swarm):
    assert "no keys, and so no invitations" in swarm(*RUN).steer("revoke:lab2", status=2)

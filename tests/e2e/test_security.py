"""Keys, and peers that break the protocol."""

import json
import os
import random
import shutil
import signal
import stat

import pytest
import zmq
from protocol import Puppet, messages
from support import children
from zmq.utils.monitor import recv_monitor_message

RUN = ["--graph", "grid:3x3", "--place", "clusters:3"]
SETTLED = 2


@pytest.fixture
def keys(disperse, tmp_path):
    """Two swarms' keys. keys(role, source) is a folder with that secret in that role's place."""
    disperse("keys", "ours")
    disperse("keys", "theirs")

    def forge(role, source):
        folder = tmp_path / f"{role}-from-{source.replace('/', '-')}"
        folder.mkdir()
        shutil.copy(tmp_path / "ours/coordinator.key", folder)
        shutil.copy(tmp_path / f"{source}.key_secret", folder / f"{role}.key_secret")
        return folder

    return forge


def test_secret_keys_are_private_and_never_overwritten(disperse, keys, tmp_path):
    secret = tmp_path / "ours/robot.key_secret"
    before = secret.read_text()
    assert stat.S_IMODE(secret.stat().st_mode) == 0o600
    assert "already holds" in disperse("keys", "ours", status=2).stderr
    assert secret.read_text() == before


@pytest.mark.parametrize("text", ["", "junk \0\1", 'curve\n    public-key = "short"\n'])
def test_a_malformed_key_is_named(disperse, keys, tmp_path, text):
    (tmp_path / "ours/coordinator.key").write_text(text)
    done = disperse("--connect", "ipc://x", "--keys", "ours", program="disperse-robot", status=2)
    assert "ours/coordinator.key does not hold a CURVE key" in done.stderr


def test_listening_beyond_loopback_needs_keys_or_insecure(disperse):
    coordinator = disperse("--listen", "tcp://*:0", *RUN, program="disperse-coordinator", status=2)
    assert "--insecure" in coordinator.stderr
    assert "--insecure" in disperse("run", *RUN, "--observe", "tcp://0.0.0.0:0", status=2).stderr


def test_wrong_keys_are_refused_on_both_sides_and_the_run_goes_on(start, coordinator, keys, digest):
    hub, address = coordinator(*RUN, "--keys", "ours")
    for options, robot_says, coordinator_says in [
        (
            ["--keys", keys("robot", "theirs/robot")],
            "does not accept this robot key",
            "at 127.0.0.1",
        ),
        (["--keys", keys("robot", "ours/observer")], "does not accept this robot key", "robot key"),
        ([], "it needs a key", "with no key"),
        (["--keys", "theirs"], "another swarm's", "another swarm's keys"),
    ]:
        robot = start("disperse-robot", "--connect", address, "--count", 1, *options)
        robot.finish(status=2)
        assert robot_says in robot.stderr.text
        hub.stderr.wait_for(f"refused a peer.*{coordinator_says}")
    start(
        "disperse-robot", "--connect", address, "--count", 9, "--keys", keys("robot", "ours/robot")
    )
    assert hub.result()["digest"] == digest(*RUN)


def test_a_robots_key_cannot_observe_nor_an_observers_inject(coordinator, disperse, keys):
    hub, address = coordinator(*RUN, "--robots", 3, "--open", "--keys", "ours")
    watch = ["watch", "--connect", address, "--keys", keys("observer", "ours/robot")]
    assert "does not accept" in disperse(*watch, status=2).stderr
    hub.stderr.wait_for("does not hold this swarm's observer key")
    inject = ["inject", "--connect", address, "--at", 0, "--reserve", "--keys"]
    assert "operator's key" in disperse(*inject, keys("operator", "ours/observer"), status=2).stderr
    assert "room for robot 4" in disperse(*inject, "ours").stderr


@pytest.mark.parametrize("offset", range(4))
def test_every_socket_demands_curve(coordinator, keys, offset):
    _, address = coordinator(*RUN, "--keys", "ours")
    with Puppet(address) as puppet:
        kind = [zmq.DEALER, zmq.PUB, zmq.SUB, zmq.DEALER][offset]
        monitor = puppet.open(kind, offset, zmq.EVENT_HANDSHAKE_SUCCEEDED | zmq.EVENT_DISCONNECTED)
        assert recv_monitor_message(monitor)["event"] == zmq.EVENT_DISCONNECTED


@pytest.mark.parametrize(
    ("algorithm", "action", "reason"),
    [
        ("dfs", {"port": 2}, "it took port 2, and its node has 1 port"),
        ("dfs-rooted", {"spoke": 1, "said": [{}]}, "it broadcast in the local model"),
        ("dfs", {"rewrites": True, "memory": [1]}, "its memory of 1 words is not what"),
    ],
)
def test_an_illegal_action_ends_the_run(coordinator, algorithm, action, reason):
    hub, address = coordinator("--graph", "path:2", "--robots", 1, "--algorithm", algorithm)
    with Puppet(address) as puppet:
        puppet.join()
        puppet.answer(puppet.expect("step"), **action)
        assert puppet.expect("bye").exit_status == 1
    assert hub.result(status=1)["reason"].startswith(f"round 1: robot 1: {reason}")


def test_a_robot_cannot_act_or_publish_as_another(coordinator, disperse):
    hub, address = coordinator("--graph", "path:3", "--place", "list:0,2", "--record", "run.rec")
    with Puppet(address) as victim, Puppet(address) as rogue:
        assert (victim.join(), rogue.join()) == (1, 2)
        steps = victim.expect("step"), rogue.expect("step")
        rogue.answer(steps[0], port=1, status=SETTLED)
        bus = rogue.open(zmq.XPUB, 1)
        bus.recv()  # The coordinator's subscription.
        bus.send(rogue.pack(speech={"round": 1, "broadcasts": [{"sender": 1, "to": 1}]}))
        rogue.answer(steps[1], spoke=1, status=SETTLED)
        victim.answer(steps[0], status=SETTLED)
        while not (step := victim.expect("step")).heard:
            pass
        assert [broadcast.sender for broadcast in step.heard] == [2]
        victim.answer(step, status=SETTLED)
        assert hub.result()["moves"] == 0
    assert json.loads(disperse("export", "run.rec").stdout.splitlines()[1])["broadcasts"] == 1


def test_replayed_and_early_actions_are_dropped(coordinator):
    hub, address = coordinator("--graph", "path:4", "--robots", 1, "--algorithm", "dfs-rooted")
    with Puppet(address) as puppet:
        puppet.join()
        first = puppet.expect("step")
        puppet.send(action={"round": 3, "robot": 1, "port": 9})
        puppet.send(action={"round": 1, "wave": 1, "robot": 1, "port": 9})
        for _ in range(3):
            puppet.answer(first, port=1)
        while (second := puppet.expect("step")).round == 1:
            pass
        puppet.answer(second, status=SETTLED)
        got = hub.result()
    assert (got["rounds"], got["moves"]) == (2, 1)


def test_another_protocol_version_is_told_so(coordinator):
    _, address = coordinator(*RUN)
    with Puppet(address) as puppet:
        puppet.send(hello={"version": 99})
        assert "protocol version 99" in puppet.expect("bye").reason


def test_junk_on_every_socket_changes_nothing(start, coordinator, digest):
    hub, address = coordinator(*RUN, "--round-delay", 20, "--await-observer")
    seeded = random.Random(1)
    with Puppet(address) as stranger:
        sockets = [stranger.control, stranger.open(zmq.XPUB, 1), stranger.open(zmq.DEALER, 3)]
        sockets[1].recv()
        stranger.open(zmq.DEALER, 0).send(bytes((16 << 20) + 1))
        sound = [
            stranger.pack(action={"round": 1, "robot": 1, "port": 1}),
            stranger.pack(speech={"round": 2, "broadcasts": [{"arguments": [1, 2]}]}),
            messages().Request(version=1, fetch={"next": 1 << 60}).SerializeToString(),
        ]
        robots = start("disperse-robot", "--connect", address, "--count", 9)
        hub.stderr.wait_for("waiting for an observer")
        late = children(robots.pid)[0]  # It keeps the first round open.
        os.kill(late, signal.SIGSTOP)
        sockets[2].send(sound[2])
        sockets[2].recv()
        stranger.control.send(b"junk")  # Alone, as only a few complaints a second are logged.
        hub.stderr.wait_for("dropped a malformed message")
        for _ in range(900):
            whole = seeded.choice(sound)
            frames = [whole, whole[: seeded.randrange(len(whole))], seeded.randbytes(30), b""]
            seeded.choice(sockets).send_multipart(seeded.sample(frames, seeded.choice([1, 1, 3])))
        os.kill(late, signal.SIGCONT)
        assert hub.result()["digest"] == digest(*RUN)

"""The dissector of deploy/wireshark/, on captures of real runs and on streams made up here."""

import contextlib
import json
import os
import random
import shutil
import signal
import struct
import subprocess

import pytest
from protocol import messages
from support import PATIENCE, ROOT, Background

DISSECT = ROOT / "deploy/wireshark/dissect"
ROBOTS = 6
SWARM = ["--graph", "path:6", "--place", "list:0,0,0,2,2,2", "--await-observer"]
TOKEN = bytes(range(16))
GREETING = b"\xff" + bytes(7) + b"\x01\x7f\x03\x00" + b"NULL".ljust(52, b"\0")


@pytest.fixture(autouse=True)
def tshark(tmp_path, monkeypatch):
    if not shutil.which("tshark") and not os.environ.get("CI"):
        pytest.skip("no tshark")
    monkeypatch.setenv("WIRESHARK_CONFIG_DIR", str(tmp_path))


def columns(capture, *fields, options=(), program=DISSECT):
    """A row for each packet that the dissector took. It must have found no fault with any."""
    wanted = [word for field in ("_ws.lua.error", *fields) for word in ("-e", field)]
    command = [program, "-r", capture, "-Y", "disperse || _ws.lua.error", "-T", "fields"]
    text = subprocess.check_output([*command, *wanted, *options], text=True, timeout=PATIENCE)
    rows = [line.split("\t") for line in text.splitlines()]
    assert not any(row[0] for row in rows), text
    return [row[1:] for row in rows]


def info(capture, **more):
    return [
        words for (line,) in columns(capture, "_ws.col.Info", **more) for words in line.split("; ")
    ]


@contextlib.contextmanager
def capturing(address, file):
    """Gives the lines that the dissector prints as packets come to this swarm's own ports."""
    port = int(address.rpartition(":")[2])
    ports = f"host 127.0.0.1 and tcp portrange {port}-{port + 3}"
    shark = Background([DISSECT, "-i", "lo", "-f", ports, "-w", file, "--print", "-l"])
    try:
        began = shark.stderr.wait_for(r"Capture started|ermission").group()
        if began != "Capture started" and not os.environ.get("CI"):
            pytest.skip("this user may not capture")
        yield shark.stdout
    finally:
        shark.signal(signal.SIGTERM)
        shark.process.wait(PATIENCE)


def test_the_actions_in_a_capture_are_those_of_the_record(coordinator, start, disperse, tmp_path):
    program, address = coordinator(*SWARM, "--record", "run.rec")
    capture = tmp_path / "run.pcapng"
    with capturing(address, capture) as lines:
        start("disperse-robot", "--connect", address, "--count", ROBOTS)
        disperse("watch", "--connect", address)
        program.finish()
        lines.wait_for(r"Disperse .* Action round=1 robot=\d")
        lines.wait_for(r"Batch .*ended=True")

    rows = columns(capture, "disperse.socket", "_ws.col.Info", "pbf.wire.Action.port")
    shown = set()
    for _, line, ports in rows:
        actions = [words.split() for words in line.split("; ") if words.startswith("Action")]
        actions = [dict(word.split("=") for word in words[1:]) for words in actions]
        shown |= {
            tuple(int(a.get(n, 0)) for n in ("round", "wave", "robot", "port")) for a in actions
        }
        assert not actions or ports == ",".join(a["port"] for a in actions if "port" in a)
    events = disperse("watch", "run.rec", "--kind", "action", "--json").stdout.splitlines()
    recorded = {(e["round"], e["wave"], e["from"], e["port"]) for e in map(json.loads, events)}
    assert any(port for *_, port in recorded)
    assert shown == recorded

    assert {row[0].split(",")[0] for row in rows} == {"", "control", "publish", "listen", "observe"}
    kinds = {words.split()[0] for row in rows for words in row[1].split("; ")}
    assert kinds >= {"Greeting", "READY", "SUBSCRIBE", "Hello", "Speech", "Bundle", "Step", "Fetch"}
    assert any(rounds for (rounds,) in columns(capture, "pbf.record.Round.number"))


def test_a_swarm_with_keys_is_called_encrypted(coordinator, start, disperse, tmp_path):
    disperse("keys", "keys")
    _, address = coordinator(*SWARM, "--keys", "keys")
    with capturing(address, tmp_path / "run.pcapng") as lines:
        start("disperse-robot", "--connect", address, "--keys", "keys")
        lines.wait_for(r"Greeting ZMTP 3\.1 CURVE \(encrypted\)")
        lines.wait_for(r"INITIATE")
        lines.wait_for(r"Encrypted \(CURVE\), \d+ bytes")
    assert "Not a message" not in lines.text


def frame(body, flags=0):
    if len(body) < 256:
        return bytes([flags, len(body)]) + body
    return struct.pack(">BQ", flags | 2, len(body)) + body


def action(**fields):
    return messages().FromRobot(token=TOKEN, action=fields).SerializeToString()


def write_capture(path, port, segments, sender=50_000):
    """One way of a TCP connection, as raw IP packets."""
    sequence, loopback = 1, bytes([127, 0, 0, 1])
    with path.open("wb") as file:
        file.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 1 << 16, 101))
        for segment in segments:
            size = 40 + len(segment)
            file.write(struct.pack("<4I", 0, 0, size, size))
            file.write(struct.pack(">BBHIBBH", 0x45, 0, size, 0, 64, 6, 0) + 2 * loopback)
            file.write(struct.pack(">HHIIBBHI", sender, port, sequence, 1, 0x50, 0x18, 0xFFFF, 0))
            file.write(segment)
            sequence += len(segment)
    return path


@pytest.mark.parametrize("longest", [1, 40, 1400])
def test_frames_are_found_however_tcp_cuts_them(tmp_path, longest):
    memories = [0, 3, 300, 0, 20 * longest, 1]
    stream = GREETING + frame(b"\5READY\x0bSocket-Type\0\0\0\6DEALER", 4)
    for round_, words in enumerate(memories, 1):
        stream += frame(action(round=round_, robot=7, port=2, memory=[1] * words))
    chance, segments, at = random.Random(1), [stream[:10]], 10
    while at < len(stream):
        segments.append(stream[at : (at := at + chance.randint(1, longest))])
    capture = write_capture(tmp_path / "cut.pcap", 27017, segments)  # Wireshark's port for MongoDB
    for passes in [], ["-2"]:
        rows = columns(capture, "pbf.wire.Action.round", "_ws.col.Info", options=passes)
        assert ",".join(row[0] for row in rows if row[0]) == "1,2,3,4,5,6"
        said = "; ".join(row[1] for row in rows).split("; ")
        assert said[:3] == [
            "Greeting ZMTP 3.0 without keys",
            "READY DEALER",
            "Action round=1 robot=7 port=2",
        ]
        assert said[-1] == "Action round=6 robot=7 memory=1 port=2"


def test_a_capture_that_begins_late_needs_the_first_port(tmp_path):
    bundle = messages().Bundle(round=9, broadcasts=[{"sender": 1}, {"sender": 2}])
    whole = frame(b"\0\0\0\5", 1) + frame(bundle.SerializeToString())
    capture = write_capture(tmp_path / "late.pcap", 50_000, [b"\x99rest", whole], sender=9102)
    assert info(capture) == []
    assert info(capture, options=["-o", "disperse.port:9100"]) == [
        "Part of a frame that was not captured whole",
        "To robot 5",
        "Bundle round=9 broadcasts=[2]",
    ]


def test_what_is_malformed_costs_only_its_own_frame(tmp_path):
    bodies = [(b"hello", 0), (b"", 4), (b"\xff", 4), (action(round=1)[:-1], 0), (b"\xff" * 9, 0)]
    segments = [GREETING, *(frame(*body) for body in bodies), frame(action(round=2))]
    said = info(write_capture(tmp_path / "bad.pcap", 9100, segments))
    assert said[1:5] == [
        "Not a message of Disperse",
        "Empty frame",
        "Malformed command",
        "Malformed message",
    ]
    assert said[-1] == "Action round=2"


def test_a_new_field_needs_only_the_proto_file(tmp_path):
    """In the layout of an installation, at a path that needs quoting."""
    top = tmp_path / 'a "b", c'
    shutil.copytree(DISSECT.parent, top / "wireshark")
    shutil.copytree(ROOT / "proto", top / "proto")
    wire = top / "proto/wire.proto"
    wire.write_text(wire.read_text().replace("message Ready {", "message Ready { uint32 mood = 1;"))
    message = b"\x0a\x10" + TOKEN + b"\x1a\x02\x08\x05"
    capture = write_capture(tmp_path / "new.pcap", 7400, [frame(message)])
    assert info(capture, program=top / "wireshark/dissect") == ["Ready mood=5"]


def test_a_port_that_is_given_to_zmtp_is_left_alone(tmp_path):
    """The script takes the place of the dissector that later releases of Wireshark have."""
    (tmp_path / "zmtp.lua").write_text(
        """local zmtp = Proto("zmtp_twin", "Stands for ZMTP")
        function zmtp.dissector(tvb) return tvb:len() end
        DissectorTable.get("tcp.port"):add(9100, zmtp)"""
    )
    options = ["-X", f"lua_script:{tmp_path}/zmtp.lua"]
    for port, said in (9100, []), (9200, ["Greeting ZMTP 3.0 without keys"]):
        capture = write_capture(tmp_path / "zmtp.pcap", port, [GREETING])
        assert info(capture, options=options) == said

"""DISPERSE_LOG_FD: the messages of a program, for a front end."""

import json
import os
import subprocess
import tempfile

from support import BIN, PATIENCE


def heard(*words):
    with tempfile.TemporaryFile() as channel:
        done = subprocess.run(
            [BIN / "disperse", *words],
            env={**os.environ, "DISPERSE_LOG_FD": str(channel.fileno())},
            pass_fds=[channel.fileno()],
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
        channel.seek(0)
        return done, [json.loads(line) for line in channel]


def test_a_failure_is_json_whatever_it_quotes():
    done, [line] = heard("graph", b'a"b\\c\n\xff\xc3\xa9')
    assert (done.returncode, done.stderr, line["type"]) == (2, "", "failure")
    assert 'a"b\\c\\x0a\\xffé' in line["text"]


def test_a_note_is_no_failure(tmp_path):
    (tmp_path / "two.txt").write_text("1 2\n2 3\n4 5\n")
    done, lines = heard("graph", tmp_path / "two.txt", "--largest-component")
    assert (done.returncode, done.stderr) == (0, "")
    assert lines == [{"type": "note", "text": "using the largest of 2 components: 3 of 5 nodes"}]


def test_a_program_ends_when_its_front_end_has_gone(start):
    ours, theirs = os.pipe()
    words = "run", "--graph=ring:9999", "--engine=inproc", "--round-delay=1000"
    env = {**os.environ, "DISPERSE_LOG_FD": str(theirs)}
    # With SIGPIPE ignored, as this process has it, the write alone would end nothing.
    program = start("disperse", *words, env=env, pass_fds=[theirs], restore_signals=False)
    os.close(theirs)
    with open(ours) as channel:
        assert json.loads(channel.readline())["total"] == 9999
    assert "interrupted" in program.finish(1) + program.stderr.text

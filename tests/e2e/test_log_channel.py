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

"""Paths, and programs that run in the background."""

import importlib
import json
import os
import re
import subprocess
import threading
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DISPERSE_BUILD", ROOT / "build")).resolve()
BIN = BUILD / "bin"
PACKAGE = BUILD / "share/disperse/python"
# Seconds. No test should come near it: it only turns a hang into a failure.
PATIENCE = 120


def needed(module):
    """CI has these, so there a missing one is a failure."""
    return importlib.import_module(module) if os.environ.get("CI") else pytest.importorskip(module)


class Stream:
    """What a program has written to one pipe so far."""

    def __init__(self, pipe):
        self.text = ""
        self._ended = False
        self._seen = 0
        self._changed = threading.Condition()
        self._reader = threading.Thread(target=self._read, args=[pipe], daemon=True)
        self._reader.start()

    def _read(self, pipe):
        with pipe:
            for line in pipe:
                with self._changed:
                    self.text += line
                    self._changed.notify_all()
        with self._changed:
            self._ended = True
            self._changed.notify_all()

    def wait_for(self, pattern):
        """Waits for the next match after the last one that this returned."""
        search = re.compile(pattern, re.MULTILINE).search
        with self._changed:
            self._changed.wait_for(lambda: self._ended or search(self.text, self._seen), PATIENCE)
            match = search(self.text, self._seen)
        assert match, f"no {pattern!r} in:\n{self.text[-4000:]}"
        self._seen = match.end()
        return match

    def wait_for_end(self):
        """The pipe ends once every process that inherited it has."""
        self._reader.join(PATIENCE)
        assert self._ended, "a process still holds the pipe"
        return self.text


class Background:
    def __init__(self, command, **options):
        self.process = subprocess.Popen(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            **options,
        )
        self.pid = self.process.pid
        self.stdout = Stream(self.process.stdout)
        self.stderr = Stream(self.process.stderr)

    def address(self):
        return self.stderr.wait_for(r"listening on (\S+)").group(1)

    def signal(self, number):
        self.process.send_signal(number)

    def finish(self, status=0):
        """Waits for the exit, asserts its status, and returns the standard output."""
        self.process.wait(PATIENCE)
        errors = self.stderr.wait_for_end()
        assert self.process.returncode == status, errors
        return self.stdout.wait_for_end()

    def result(self, status=0):
        return json.loads(self.finish(status))

    def stop(self):
        self.process.kill()
        self.process.wait()


def children(pid):
    return [int(word) for word in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


def wait_for_round(start, address, *keys):
    """Returns once the run at this address is under way, with some robot settled."""
    watcher = start("disperse", "watch", "--connect", address, *keys)
    watcher.stdout.wait_for(r"\d")
    watcher.stop()


def let_a_second_pass(start):
    """For a test that nothing happens: a run shows its progress no sooner than this."""
    start("disperse", "run", "--graph", "path:3", "--round-delay", 9999).stderr.wait_for("round 1")

"""The time from SIGTERM to the end of a run, wherever it is."""

import os
import signal
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from measure import BUILD, MeasurementError, Trial, await_line, started
from table import Group, Row

PLUGINS = BUILD / "tests/plugins"
STUCK_IN_PYTHON = """\
import disperse
class Stuck(disperse.Algorithm):
    def act(self, view):
        print("stuck")
        while True: pass
"""


def catches_sigterm(pid: int) -> bool:
    caught = Path(f"/proc/{pid}/status").read_text().partition("SigCgt:")[2].split()[0]
    return bool(int(caught, 16) & 1 << signal.SIGTERM - 1)


def stop(trial: Trial, what: str, words: list[object], cue: str = "", delay: float = 0) -> Row:
    """The signal comes `delay` seconds after the run has started, or has said the cue."""
    command = [trial.programs / "disperse", "run", *words]
    environment = {**os.environ, "FAULT": "hang"}
    with started(command, stderr=subprocess.PIPE, cwd=trial.folder, env=environment) as run:
        if cue:
            await_line(run, cue)
        while run.poll() is None and not catches_sigterm(run.pid):
            time.sleep(0.001)
        time.sleep(delay)
        start = time.monotonic()
        run.terminate()
        status, ended = run.wait(), time.monotonic() - start
        said = run.stderr.read() if run.stderr else ""  # Its robots hold the pipe.
        gone = time.monotonic() - start
    if status != 1 or "interrupted" not in said:
        raise MeasurementError(f"{what}: the run ended with {status}, and said {said[-300:]!r}")
    remark = f"its robots die within {gone:.1f} s" if gone > ended + 0.1 else ""
    return Row(f"SIGTERM {what}", ended * 1e3, " ms", remark)


def in_process(trial: Trial) -> Iterator[Row]:
    inproc: list[object] = ["--engine", "inproc", "--record", "stopped.rec", "--graph"]
    (trial.folder / "stuck.py").write_text(STUCK_IN_PYTHON)
    for language, file in ("C", PLUGINS / "faulty.so"), ("Python", "stuck.py"):
        words = [*inproc, "path:3", "--algorithm", file]
        yield stop(trial, f"in a step in {language} that hangs", words, "stuck")
    yield stop(trial, "while a graph is generated", [*inproc, "grid:3000x3000"], delay=0.2)
    words = [*inproc, "regular:50000,3", "--algorithm", PLUGINS / "scholar.so"]
    yield stop(trial, "in the search for the diameter", words, "finding it exactly")
    words = [*inproc, trial.grid(1000), "--place", "random", "--wake", "all"]
    yield stop(trial, f"in a round of {trial.side(1000) ** 2:,} steps", words, "round ", 0.1)


def replaying(trial: Trial) -> Iterator[Row]:
    if not (trial.folder / "long.rec").exists():
        trial.run("--engine inproc --graph grid:500x500 --record long.rec")
    yield stop(trial, "while `--resume` replays", ["--resume", "long.rec"], delay=0.05)


def processes(trial: Trial) -> Iterator[Row]:
    robots = trial.count(5000)
    words: list[object] = ["--graph", trial.regular(5000), "--round-delay", 10]
    words += ["--record", "stopped.rec"]
    yield stop(trial, f"while {robots:,} processes start", words, delay=robots / 2500)
    yield stop(trial, f"while {robots:,} processes play", words, "round ")


GROUPS = [
    Group(in_process, 15, compares=False),
    Group(replaying, 3, compares=False),
    Group(processes, 45, compares=False),
]

"""Single measurements of Disperse and its baselines."""

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILD = Path(os.environ.get("DISPERSE_BUILD", ROOT / "build")).resolve()
PATIENCE_SECONDS = 300
TOY_SHRINKING = 6
"""A toy's grids have sides this many times shorter, and so its swarms are 36 times smaller."""


class MeasurementError(Exception):
    """A program is not installed, has failed, or has run out of time."""


class OutOfTimeError(MeasurementError):
    pass


@contextmanager
def started(
    words: list[Any], seconds: float = PATIENCE_SECONDS, **options: Any
) -> Iterator["subprocess.Popen[str]"]:
    """A program that is killed after `seconds`, or when the block ends."""
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, **options}
    try:
        process = subprocess.Popen(list(map(str, words)), text=True, **options)
    except OSError as error:
        raise MeasurementError(error) from error
    timer = threading.Timer(seconds, process.kill)
    timer.start()
    with process:
        try:
            yield process
        finally:
            timer.cancel()
            process.kill()


def await_line(process: "subprocess.Popen[str]", part: str) -> float:
    """Returns the time at which the standard error had it."""
    if not any(part in line for line in process.stderr or ()):
        raise MeasurementError(f"{process.args!r} ended before it said {part!r}")
    return time.monotonic()


def number_from(*words: object) -> float:
    """Runs a program that prints one number."""
    with started(list(words), stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        output, errors = process.communicate()
    if process.returncode:
        raise MeasurementError(f"{words[0]}: {errors.strip().splitlines()[-1:]}")
    return float(output.split()[-1])


def children(pid: int) -> list[int]:
    return [int(word) for word in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


def private_bytes(pid: int) -> int:
    lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
    return 1024 * sum(int(line.split()[1]) for line in lines if line.startswith("Private_"))


@dataclass
class Run:
    result: dict[str, Any]
    peak_bytes: int
    wall_seconds: float

    @property
    def rounds_per_second(self) -> float:
        return float(self.result["rounds"] / self.result["run_seconds"])

    @property
    def seconds_a_step(self) -> float:
        return float(self.result["run_seconds"] / self.result["steps"])


@dataclass
class Swarm:
    start_up_seconds: float
    private_bytes: list[int]  # by robot, once all have settled


@dataclass
class Trial:
    """One repeat of some rows, on one build. Its commands run in a scratch folder."""

    programs: Path
    folder: Path
    toy: bool
    baselines: dict[tuple[object, ...], float] = field(default_factory=dict)
    """The builds of a repeat share them."""
    outcomes: dict[str, set[tuple[object, ...]]] = field(default_factory=dict)
    """By command: the digest, rounds and memory_bits. All trials share them."""

    def side(self, full: int) -> int:
        return max(full // TOY_SHRINKING, 4) if self.toy else full

    def count(self, full: int) -> int:
        return max(full // TOY_SHRINKING**2, min(full, 12)) if self.toy else full

    def grid(self, side: int) -> str:
        return f"grid:{self.side(side)}x{self.side(side)}"

    def regular(self, nodes: int) -> str:
        return f"regular:{self.count(nodes)},8"

    def disperse(self, *words: object, seconds: float = PATIENCE_SECONDS) -> Run:
        command = [self.programs / "disperse", *words, "--json"]
        start = time.monotonic()
        with started(command, seconds, stdout=subprocess.PIPE, cwd=self.folder) as process:
            output = process.stdout.read() if process.stdout else ""
            try:
                _, status, usage = os.wait4(process.pid, 0)
            except ChildProcessError:  # The timer has killed and reaped it.
                status = -1
            process.returncode = status
        took, name = time.monotonic() - start, " ".join(map(str, words))
        if status and took >= seconds:
            raise OutOfTimeError(f"{command[0]} {name} has not ended in {seconds:g} s")
        if status:
            raise MeasurementError(f"{command[0]} {name} has failed: {output[:800]}")
        result = json.loads(output)
        self.note_outcome(name, result)
        return Run(result, usage.ru_maxrss * 1024, took)

    def note_outcome(self, command: str, result: dict[str, Any]) -> None:
        outcome = tuple(map(result.get, ("digest", "rounds", "memory_bits")))
        self.outcomes.setdefault(command, set()).add(outcome)

    def run(self, options: str, *more: object, seconds: float = PATIENCE_SECONDS) -> Run:
        return self.disperse("run", *options.split(), *more, seconds=seconds)

    def rate(self, options: str) -> float:
        return self.run(options).rounds_per_second

    def swarm(self, robots: int, weighed: bool = False) -> Swarm:
        """An open swarm stays up after it has dispersed, so its processes can be weighed."""
        address = f"ipc://@disperse-bench-{os.getpid()}"
        hub_words = [self.programs / "disperse-coordinator", "--listen", address]
        hub_words += ["--graph", f"regular:{robots},8", "--place", "clusters:8", "--open"]
        robot_words = [self.programs / "disperse-robot", "--connect", address, "--count", robots]
        with started(hub_words, stderr=subprocess.PIPE) as hub:
            start = await_line(hub, "waiting for robots")
            with started(robot_words) as supervisor:
                swarm = Swarm(await_line(hub, "are here") - start, [])
                if weighed:
                    await_line(hub, f"dispersed {robots} robots")
                    swarm.private_bytes = list(map(private_bytes, children(supervisor.pid)))
                supervisor.terminate()
                supervisor.wait()
        return swarm

    def baseline(self, *words: object) -> float:
        if words not in self.baselines:
            self.baselines[words] = number_from(*words)
        return self.baselines[words]

    def zmq_barrier(self, processes: int) -> float:
        rounds = max(self.count(20_000) // processes, 20)
        return self.baseline(BUILD / "bench/barrier_zmq", processes, rounds)

    def mpi_barrier(self, processes: int, transport: str) -> float:
        settings = {"mpi_yield_when_idle": 1, "pml": "ob1", "btl": f"{transport},self"}
        settings |= {"btl_tcp_if_include": "lo", "oob_tcp_if_include": "lo"}
        words = [word for setting in settings.items() for word in ("--mca", *setting)]
        words += ["--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
        program = BUILD / "bench/barrier_mpi"
        return self.baseline("mpirun", *words, "-n", processes + 1, program, self.count(200))

    def peer(self, script: str, *arguments: object) -> float:
        python = os.environ.get("DISPERSE_PEERS_PYTHON", sys.executable)
        return self.baseline(python, HERE / "peers" / script, *arguments)

"""Single measurements of Disperse and its baselines."""

import functools
import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
BUILD = Path(os.environ.get("DISPERSE_BUILD", HERE.parents[1] / "build"))
DISPERSE = str(BUILD / "bin" / "disperse")

Measurement = Callable[[], float]


class UnavailableError(Exception):
    """A baseline is not installed, or does not run here."""


def typical(repeats: int, *measurements: Measurement) -> list[float]:
    """Takes them back to back, so that a slow spell of the machine hits all alike, and returns the
    repeat whose ratio of the first to the last is the median."""
    samples = [[measure() for measure in measurements] for _ in range(repeats)]
    return sorted(samples, key=lambda sample: sample[0] / sample[-1])[(repeats - 1) // 2]


@dataclass
class Run:
    result: dict[str, Any]
    peak_bytes: int
    wall_seconds: float

    @property
    def rounds_per_second(self) -> float:
        return float(self.result["rounds"] / self.result["run_seconds"])


def disperse(command: str) -> Run:
    start = time.monotonic()
    words = [DISPERSE, *command.split(), "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, words)
    return Run(json.loads(output), usage.ru_maxrss * 1024, time.monotonic() - start)


def rate(options: str) -> Measurement:
    return lambda: disperse(f"run {options}").rounds_per_second


def baseline(*command: object) -> float:
    """Runs a program that prints one number."""
    try:
        done = subprocess.run(
            list(map(str, command)), capture_output=True, text=True, timeout=600, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise UnavailableError(error) from error
    if done.returncode:
        raise UnavailableError(done.stderr.strip().rpartition("\n")[2])
    return float(done.stdout.split()[-1])


def zmq_barrier(processes: int) -> Measurement:
    rounds = max(20_000 // processes, 20)
    return functools.partial(baseline, BUILD / "bench" / "barrier_zmq", processes, rounds)


def mpi_barrier(processes: int, transport: str) -> Measurement:
    settings = {"mpi_yield_when_idle": 1, "pml": "ob1", "btl": f"{transport},self"}
    settings |= {"btl_tcp_if_include": "lo", "oob_tcp_if_include": "lo"}
    words = [word for setting in settings.items() for word in ("--mca", *setting)]
    words += ["--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n", processes + 1]
    return functools.partial(baseline, "mpirun", *words, BUILD / "bench" / "barrier_mpi", 200)


def peer(script: str, *arguments: object) -> Measurement:
    python = os.environ.get("DISPERSE_PEERS_PYTHON", sys.executable)
    return functools.partial(baseline, python, HERE / "peers" / script, *arguments)


def children(pid: int) -> list[int]:
    return [int(word) for word in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


def private_bytes(pid: int) -> int:
    lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
    return 1024 * sum(int(line.split()[1]) for line in lines if line.startswith("Private_"))


@dataclass
class Swarm:
    start_up_seconds: float
    private_bytes: list[int]  # by robot, once all have settled


def swarm(graph: str, robots: int) -> Swarm:
    """An open swarm stays up after it has dispersed, so its processes can be weighed."""
    address = f"ipc://@disperse-bench-{os.getpid()}"
    hub_words = [f"{DISPERSE}-coordinator", "--listen", address, "--open", "--graph", graph]
    hub_words += ["--place", "clusters:8"]
    robot_words = [f"{DISPERSE}-robot", "--connect", address, "--count", str(robots), "--quiet"]
    with subprocess.Popen(
        hub_words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as hub:

        def await_line(part: str) -> float:
            assert hub.stderr
            if not any(part in line for line in hub.stderr):
                raise RuntimeError(f"the coordinator ended before it said {part!r}")
            return time.monotonic()

        start = await_line("waiting for robots")
        with subprocess.Popen(robot_words) as supervisor:
            try:
                started = await_line("are here")
                await_line(f"dispersed {robots} robots")
                return Swarm(started - start, list(map(private_bytes, children(supervisor.pid))))
            finally:
                supervisor.terminate()
                supervisor.wait()
                hub.send_signal(signal.SIGKILL)

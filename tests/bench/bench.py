"""Prints the performance table in Markdown. Every figure is a ratio measured in this one run, or a
size. scripts/bench installs the baselines and calls it."""

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import (
    Measurement,
    UnavailableError,
    disperse,
    mpi_barrier,
    peer,
    rate,
    swarm,
    typical,
    zmq_barrier,
)


@dataclass
class Row:
    what: str
    ours: str
    against: str
    figure: float
    unit: str = "×"  # noqa: RUF001

    def __str__(self) -> str:
        figure = f"{self.figure:,.0f}" if self.figure >= 100 else f"{self.figure:.3g}"
        return f"| {self.what} | {self.ours} | {self.against} | {figure}{self.unit} |"


def race(what: str, ours: float, rival: str, theirs: float) -> Row:
    return Row(what, f"{ours:,.0f} rounds/s", f"{rival}: {theirs:,.1f}", ours / theirs)


def barriers(repeats: int) -> Iterator[Row]:
    for algorithm, graph, place, extra, processes in [
        ("dfs", "regular:1000,8", "root", "", 1000),
        ("dfs", "regular:1000,8", "clusters:8", "", 1000),
        ("bfs", "torus:16x16", "clusters:4", "", 256),
        ("dfs", "regular:64,8", "random", "--wake all", 64),
        ("dfs", "regular:1000,8", "root", "", 2),
    ]:
        options = f"--algorithm {algorithm} --graph {graph} --place {place} {extra}"
        ours, theirs = typical(repeats + 2, rate(options), zmq_barrier(processes))
        what = f"`{algorithm}`, `{graph}`, `{place}`" + (f", `{extra}`" if extra else "")
        yield race(what, ours, f"ZeroMQ barrier over {processes:,}", theirs)


def mpi(repeats: int) -> Iterator[Row]:
    ours, tcp, shared = typical(
        3 * repeats,  # A run of ours lasts a tenth of a second, so it varies more.
        rate("--graph regular:64,8"),
        mpi_barrier(64, "tcp"),
        mpi_barrier(64, "vader"),
    )
    rival = f"Open MPI over 64, {'shared memory' if shared > tcp else 'TCP'}"
    yield race("`dfs`, `regular:64,8`, `root`", ours, rival, max(tcp, shared))


def processes(_repeats: int) -> Iterator[Row]:
    small, large = swarm("regular:1000,8", 1000), swarm("regular:5000,8", 5000)
    most = max(large.private_bytes) / 1e6
    mean = sum(large.private_bytes) / len(large.private_bytes) / 1e6
    what = f"Private memory of the largest of {len(large.private_bytes):,} robot processes"
    yield Row(what, f"mean {mean:.2f} MB", "", most, unit=" MB")
    yield Row(
        "Start-up for each robot, 5,000 against 1,000",
        f"{large.start_up_seconds:.1f} s in all",
        f"{small.start_up_seconds:.1f} s in all",
        large.start_up_seconds / 5 / small.start_up_seconds,
    )


def million(_repeats: int) -> Iterator[Row]:
    options = "run --engine inproc --place clusters:8 --graph"
    small, large = disperse(f"{options} grid:316x316"), disperse(f"{options} grid:1000x1000")
    what = "In-process `dfs`, `grid:1000x1000`, `clusters:8`"
    took = f"{large.result['rounds']:,} rounds in {large.result['run_seconds']:.1f} s"
    yield Row(f"{what}: peak memory", took, "", large.peak_bytes / 2**30, unit=" GiB")
    ours, theirs = 1e6 / large.rounds_per_second, 1e6 / small.rounds_per_second
    against = f"`grid:316x316`: {theirs:.2f} µs"
    yield Row("The same: cost of a round", f"{ours:.2f} µs", against, ours / theirs)


def loading(repeats: int) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:

        def nanoseconds_an_edge(side: int) -> Measurement:
            path = Path(folder, f"{side}.csv")
            edges = disperse(f"graph grid:{side}x{side} --output {path}").result["edges"]
            return lambda: float(disperse(f"graph {path}").wall_seconds * 1e9 / edges)

        large, small = typical(repeats, nanoseconds_an_edge(1414), nanoseconds_an_edge(500))
    what = "Loading a CSV, for each edge: 4 million edges against 0.5 million"
    yield Row(what, f"{large:.0f} ns", f"{small:.0f} ns", large / small)


def recording(repeats: int) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "run.rec")
        options = "--graph regular:1000,8 --place clusters:8"
        recorded, bare = typical(repeats, rate(f"{options} --record {path}"), rate(options))
        ours, against = f"{recorded:,.0f} rounds/s", f"without: {bare:,.0f}"
        what = "Time with `--record`, `regular:1000,8`, `clusters:8`"
        yield Row(what, ours, against, bare / recorded)

        def bytes_a_step(side: int) -> float:
            run = f"run --engine inproc --graph grid:{side}x{side} --record {path}"
            steps: int = disperse(run).result["steps"]
            return path.stat().st_size / steps

        large, small = bytes_a_step(320), bytes_a_step(32)
    what = "Record size for each step: 102,400 robots against 1,024"
    yield Row(what, f"{large:.0f} bytes", f"{small:.0f} bytes", large / small)


def helics(repeats: int) -> Iterator[Row]:
    asleep, awake, theirs = typical(
        min(repeats, 3),
        rate("--graph regular:64,8"),
        rate("--graph regular:64,8 --wake all"),
        peer("helics_lockstep.py", 64, 100),
    )
    rival = "HELICS, 64 federates"
    yield race("`dfs`, `regular:64,8`, `root`", asleep, rival, theirs)
    yield race("The same with `--wake all`", awake, rival, theirs)


def mesa(repeats: int) -> Iterator[Row]:
    options = "--engine inproc --algorithm dfs-rooted --graph grid:32x32"
    rounds = disperse(f"run {options}").result["rounds"]
    asleep, awake, theirs = typical(
        repeats, rate(options), rate(f"{options} --wake all"), peer("mesa_dfs.py", 32, rounds)
    )
    yield race("In-process `dfs-rooted`, `grid:32x32`", asleep, "Mesa", theirs)
    yield race("The same with `--wake all`", awake, "Mesa", theirs)


PARTS: dict[str, Callable[[int], Iterator[Row]]] = {
    part.__name__: part
    for part in (barriers, mpi, processes, million, loading, recording, helics, mesa)
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--only", action="append", choices=PARTS, help="this part; may repeat")
    parser.add_argument("--repeats", type=int, default=3, help="at least this many of each")
    arguments = parser.parse_args()

    print("| What | Disperse | Against | Figure |\n| --- | --- | --- | --- |")
    for name in arguments.only or PARTS:
        try:
            for row in PARTS[name](arguments.repeats):
                print(row, flush=True)
        except UnavailableError as error:
            print(f"| {name} | | did not install or run | |")
            print(f"{name}: {error}", file=sys.stderr)


if __name__ == "__main__":
    main()

"""The rows of the benchmark, by part. Each function measures its rows once."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from measure import BUILD, ROOT, Trial
from table import RATE, Group, Row


def barrier(trial: Trial, what: str, rate: float, processes: int) -> Row:
    rival = f"ZeroMQ barrier over {processes:,}"
    return Row(what, rate, RATE, rival, trial.zmq_barrier(processes))


def from_root(trial: Trial) -> Iterator[Row]:
    graph = trial.regular(1000)
    rate = trial.rate(f"--graph {graph}")
    for processes in trial.count(1000), 2:
        yield barrier(trial, f"`dfs`, `{graph}`, `root`", rate, processes)


def from_clusters(trial: Trial) -> Iterator[Row]:
    graph = trial.regular(1000)
    options = f"--graph {graph} --place clusters:8"
    bare, recorded = trial.rate(options), trial.rate(f"{options} --record run.rec")
    yield barrier(trial, f"`dfs`, `{graph}`, `clusters:8`", bare, trial.count(1000))
    yield Row("The same with `--record`", recorded, RATE, "without", bare)


def breadth_first(trial: Trial) -> Iterator[Row]:
    side = trial.side(16)
    rate = trial.rate(f"--algorithm bfs --graph torus:{side}x{side} --place clusters:4")
    yield barrier(trial, f"`bfs`, `torus:{side}x{side}`, `clusters:4`", rate, side**2)


def all_awake(trial: Trial) -> Iterator[Row]:
    graph = trial.regular(64)
    rate = trial.rate(f"--graph {graph} --place random --wake all")
    yield barrier(trial, f"`dfs`, `{graph}`, `random`, `--wake all`", rate, trial.count(64))


def mpi(trial: Trial) -> Iterator[Row]:
    graph, processes = trial.regular(64), trial.count(64)
    rate = trial.rate(f"--graph {graph}")
    tcp, shared = trial.mpi_barrier(processes, "tcp"), trial.mpi_barrier(processes, "vader")
    rival = f"Open MPI over {processes}, {'shared memory' if shared > tcp else 'TCP'}"
    yield Row(f"`dfs`, `{graph}`, `root`", rate, RATE, rival, max(tcp, shared))


def start_up(trial: Trial) -> Iterator[Row]:
    robots, bare = trial.count(1000), BUILD / "bench/startup_zmq"
    ours = trial.swarm(robots).start_up_seconds
    what = f"Starting {robots:,} robots"
    yield Row(what, ours, " s", "bare libzmq", trial.baseline(bare, robots))
    yield Row("The same", ours, " s", "libzmq, tuned alike", trial.baseline(bare, robots, "tuned"))


def processes(trial: Trial) -> Iterator[Row]:
    few, many = trial.count(1000), trial.count(5000)
    small, large = trial.swarm(few), trial.swarm(many, weighed=True)
    mean = sum(large.private_bytes) / many / 1e6
    what = f"Private memory of the largest of {many:,} robot processes"
    yield Row(what, max(large.private_bytes) / 1e6, " MB", f"mean {mean:.2f} MB")
    ours, theirs = large.start_up_seconds / many * 1e3, small.start_up_seconds / few * 1e3
    yield Row(f"Start-up for each of {many:,} robots", ours, " ms", f"of {few:,}", theirs)


def million(trial: Trial) -> Iterator[Row]:
    options = "--engine inproc --place clusters:8 --graph"
    small, large = trial.run(options, trial.grid(316)), trial.run(options, trial.grid(1000))
    what = f"In-process `dfs`, `{trial.grid(1000)}`, `clusters:8`: peak memory"
    took = f"{large.result['rounds']:,} rounds in {large.result['run_seconds']:.1f} s"
    yield Row(what, large.peak_bytes / 2**30, " GiB", took)
    ours, theirs = 1e6 / large.rounds_per_second, 1e6 / small.rounds_per_second
    yield Row("The same: cost of a round", ours, " µs", f"`{trial.grid(316)}`", theirs)


def loading(trial: Trial) -> Iterator[Row]:
    def load(side: int) -> tuple[str, float]:
        path = trial.folder / f"{side}.csv"
        if not path.exists():
            trial.disperse("graph", trial.grid(side), "--output", path)
        run = trial.disperse("graph", path)
        return f"{run.result['edges']:,}", run.wall_seconds * 1e9 / run.result["edges"]

    (many, ours), (few, theirs) = load(1414), load(500)
    yield Row(f"Loading a CSV, for each of {many} edges", ours, " ns", f"of {few}", theirs)


def recording(trial: Trial) -> Iterator[Row]:
    def record(side: int) -> tuple[str, float]:
        result = trial.run("--engine inproc --record run.rec --graph", trial.grid(side)).result
        return f"{result['robots']:,}", (trial.folder / "run.rec").stat().st_size / result["steps"]

    (many, ours), (few, theirs) = record(320), record(32)
    yield Row(f"Record size for each step, with {many} robots", ours, " B", f"with {few}", theirs)


def against_peer(trial: Trial, what: str, options: str, rival: str, theirs: float) -> Iterator[Row]:
    yield Row(what, trial.rate(options), RATE, rival, theirs)
    yield Row(
        "The same with `--wake all`", trial.rate(f"{options} --wake all"), RATE, rival, theirs
    )


def helics(trial: Trial) -> Iterator[Row]:
    graph, federates = trial.regular(64), trial.count(64)
    theirs = trial.peer("helics_lockstep.py", federates, trial.count(100))
    what, rival = f"`dfs`, `{graph}`, `root`", f"HELICS, {federates} federates"
    return against_peer(trial, what, f"--graph {graph}", rival, theirs)


def mesa(trial: Trial) -> Iterator[Row]:
    options = f"--engine inproc --algorithm dfs-rooted --graph {trial.grid(32)}"
    theirs = trial.peer("mesa_dfs.py", trial.side(32), trial.run(options).result["rounds"])
    what = f"In-process `dfs-rooted`, `{trial.grid(32)}`"
    return against_peer(trial, what, options, "Mesa", theirs)


def in_process(trial: Trial, algorithm: str | Path, graph: str, place: str) -> Iterator[Row]:
    run = trial.run(f"--engine inproc --graph {graph} --place {place} --algorithm", algorithm)
    what = f"In-process `{Path(algorithm).name}`, `{graph}`, `{place}`"
    steps = f"{run.result['steps']:,} steps of {run.seconds_a_step * 1e6:.3g} µs"
    yield Row(what, run.result["run_seconds"], " s", steps)


def on_grid(algorithm: str | Path, side: int, place: str, trial: Trial) -> Iterator[Row]:
    return in_process(trial, algorithm, trial.grid(side), place)


def on_star(trial: Trial) -> Iterator[Row]:
    return in_process(trial, "dfs", f"star:{trial.count(2000)}", "random")


def scattered_processes(trial: Trial) -> Iterator[Row]:
    result = trial.run("--place random --graph", trial.regular(1000)).result
    what = f"`dfs`, `{trial.regular(1000)}`, `random`"
    yield Row(what, result["run_seconds"], " s", f"{result['rounds']:,} rounds")
    yield Row("The same: steps", result["steps"], "")


def python_processes(trial: Trial) -> Iterator[Row]:
    algorithm = python_algorithms()[-1]
    run = trial.run(f"--graph {trial.grid(6)} --algorithm", algorithm)
    what = f"`{algorithm.name}`, `{trial.grid(6)}`, `root`"
    yield Row(what, run.result["run_seconds"], " s", f"{run.result['steps']:,} steps")


def python_algorithms() -> list[Path]:
    """The second leaves no standing orders."""
    shared = os.environ.get("DISPERSE_SHARED")
    outside = [Path(shared).resolve() / "faults/algorithms/plain_dfs.py"] if shared else []
    return [ROOT / "examples/rotor.py", *outside]


PARTS = {
    "scattered": [
        Group(partial(on_grid, "dfs", 300, "clusters:8"), 12),
        Group(partial(on_grid, "dfs", 64, "random"), 15),
        Group(on_star, 12),
        Group(partial(on_grid, "dfs-local", 64, "random"), 40),
        Group(partial(on_grid, "bfs", 64, "random"), 30),
        Group(scattered_processes, 90),
    ],
    "python": [
        *(Group(partial(on_grid, file, 8, "root"), 15) for file in python_algorithms()),
        Group(python_processes, 12),
    ],
    "barriers": [
        Group(from_root, 55),
        Group(from_clusters, 75),
        Group(breadth_first, 20),
        Group(all_awake, 20),
    ],
    "mpi": [Group(mpi, 35)],
    "start-up": [Group(start_up, 45)],
    "processes": [Group(processes, 80)],
    "million": [Group(million, 65)],
    "loading": [Group(loading, 45)],
    "recording": [Group(recording, 5)],
    "helics": [Group(helics, 50)],
    "mesa": [Group(mesa, 20)],
}

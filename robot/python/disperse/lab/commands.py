"""run, sweep, check and worst.

Any other keyword is the option of that name: max_rounds=99 is --max-rounds 99, True gives a flag,
and None leaves the program's default. The program alone checks them.
"""

import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from disperse.lab.findings import Case, Verdict
from disperse.lab.inputs import (
    AlgorithmLike,
    GraphLike,
    PlaceLike,
    algorithm_input,
    graph_input,
    inputs,
    place_input,
    run_options,
    several,
)
from disperse.lab.job import Job, Repeated, check_keywords
from disperse.lab.network import Network, NetworkXGraph, Points
from disperse.lab.result import AlgorithmError, Result
from disperse.lab.table import Sweep

REPEATED_IN_A_SWEEP = ("sizes", "robots", "ports", "lose", "scheduler", "changes", "wake")


def run(
    graph: GraphLike | None = None,
    algorithm: AlgorithmLike | None = None,
    place: PlaceLike | None = None,
    seed: int | None = None,
    *,
    robots: int | str | None = None,
    engine: Literal["inproc", "processes"] = "inproc",
    pos: Points | None = None,
    quiet: bool = False,
    **options: object,
) -> Result:
    """Disperses robots on a graph.

    Args:
        graph: A NetworkX graph, a file, or a generator such as "grid:8x8".
        algorithm: A built-in name (default "dfs"), a .py or .so file, or a subclass of Algorithm.
        place: "root" (the default), "root:NODE", "random", "clusters:L", or a list of the nodes
            on which robots 1, 2, ... start. A node that is no str stands for itself as the root.
        seed: For all that is random. Default 1.
        robots: How many. Default one a node.
        engine: "processes" gives each robot a process of its own.
        pos: Where to draw each node, as for networkx.draw. Default the nodes' attribute "pos".
        quiet: Show no notes and no progress.
        **options: Any other option of `disperse run`, such as lose="5@4", largest_component=True
            or record="run.rec".

    Returns:
        The result, also if the robots did not disperse: see its `dispersed` and `reason`.

    Raises:
        ValueError: For bad input.
        AlgorithmError: For an exception in your algorithm.
    """
    check_keywords("run", options)
    options |= {"graph": graph, "algorithm": algorithm, "place": place, "seed": seed}
    result = Result(run_options({**options, "robots": robots, "engine": engine, "pos": pos}), quiet)
    if result.traceback:
        error = AlgorithmError(f"{result.reason}\n\n{result.traceback}".rstrip())
        error.result = result
        raise error
    return result


def _named_graphs(graphs: Any) -> list[object]:
    if not isinstance(graphs, Mapping):
        return list(map(graph_input, several(graphs)))
    networks = list(map(graph_input, graphs.values()))
    for title, network in zip(graphs, networks, strict=True):
        if not isinstance(network, Network):
            raise ValueError(f"only NetworkX graphs can be named; give {network!r} in a list")
        network.title = str(title)
    return networks


def sweep(
    graphs: Iterable[GraphLike] | Mapping[str, NetworkXGraph] | GraphLike = (),
    algorithms: Iterable[AlgorithmLike] | AlgorithmLike = (),
    places: Iterable[PlaceLike] = (),
    seeds: int | None = None,
    *,
    quiet: bool = False,
    **options: object,
) -> Sweep:
    """Runs every combination, on all processors. Ctrl-C ends it early, with the rows so far.

    Args:
        graphs: Each as for run(), or a dict from names to NetworkX graphs. In a generator, N stands
            for each of `sizes`.
        algorithms: Each as for run(). Default "dfs".
        places: Each as for run(). Default "root".
        seeds: How many seeds each combination is run with. Default 1.
        quiet: Show no notes and no progress.
        **options: Any other option of `disperse sweep`. sizes, robots, ports, lose, scheduler,
            changes and wake may be lists. resume="runs.csv" writes there, and carries on.

    Returns:
        A row for each run; to_pandas() makes a DataFrame of them.

    Raises:
        ValueError: For bad input.
    """
    check_keywords("sweep", options)
    networks = _named_graphs(graphs) + _named_graphs(options.get("graph"))
    algorithms = [*several(algorithms), *several(options.get("algorithm"))]
    places = several(places) + ([options["place"]] if "place" in options else [])
    options |= {key: several(options.get(key)) for key in REPEATED_IN_A_SWEEP}
    options |= {
        "graph": Repeated(networks),
        "algorithm": Repeated(map(algorithm_input, algorithms)),
        "place": Repeated(place_input(place, networks) for place in places),
    }
    resume, plot = options.get("resume"), options.get("plot")
    rows = Path(resume) if isinstance(resume, str | os.PathLike) and resume else None
    with Job(quiet, rows=rows, any_copy=bool(options.get("any_copy"))) as job:
        job.call_until_interrupted("sweep", seeds=seeds, **options)
        if plot and (svg := Path(str(plot))).is_file():
            svg.write_bytes(svg.read_bytes().replace(os.fsencode(f"{job.inputs}/"), b""))
        file = rows or job.output
        table = Sweep.of_csv(file.read_text("utf-8") if file.exists() else "", job.tidy_values)
        table.interrupted = job.interrupted
        reasons = dict.fromkeys(row["reason"] for row in table)
        if not quiet and (traceback := next(filter(None, map(job.traceback_of, reasons)), "")):
            print(traceback, file=sys.stderr, end="")
    return table


def check(
    algorithm: AlgorithmLike,
    *,
    nodes: int | None = None,
    cases: int | None = None,
    seed: int | None = None,
    quiet: bool = False,
    **options: object,
) -> Verdict:
    """Looks for a small case on which an algorithm fails, breaks a bound or breaks the model.

    Args:
        algorithm: As for run().
        nodes: Try every graph of up to this many nodes. Default 5; for Python 4.
        cases: Then try this many seeded larger ones. Default 1000; for Python 50.
        seed: Of the first of those. Default 1.
        quiet: Show no notes and no progress.
        **options: Any other option of `disperse check`, such as lose="random:1".

    Returns:
        A verdict, which is true if all passed. Otherwise verdict.case.run() shows the failure.

    Raises:
        ValueError: For bad input.
    """
    check_keywords("check", options)
    given = inputs({**options, "algorithm": algorithm, "json": True})
    with Job(quiet) as job:
        job.call("check", nodes=nodes, cases=cases, seed=seed, **given)
        return Verdict(job, given)


def worst(
    algorithm: AlgorithmLike,
    *,
    nodes: int | None = None,
    graph: GraphLike | None = None,
    place: PlaceLike | None = None,
    tries: int | None = None,
    seed: int | None = None,
    quiet: bool = False,
    **options: object,
) -> Case:
    """Searches for the case on which an algorithm does worst. Ctrl-C gives the worst so far.

    Args:
        algorithm: As for run().
        nodes: Search the connected graphs of this many nodes, and their ports.
        graph: Or keep this graph, and search the starts on it.
        place: Keep this start, and search the rest.
        tries: How many cases to run. Default 10000.
        seed: Another seed gives another search. Default 1.
        quiet: Show no notes and no progress.
        **options: Any other option of `disperse worst`, such as goal="memory" or vary_ports=True.

    Returns:
        The case with its figures. Its run() plays it again.

    Raises:
        ValueError: For bad input.
    """
    check_keywords("worst", options)
    given = inputs({**options, "algorithm": algorithm, "graph": graph, "place": place})
    given |= {"json": True, "no_save": True}
    with Job(quiet) as job:
        job.call_until_interrupted("worst", nodes=nodes, tries=tries, seed=seed, **given)
        if not job.output.stat().st_size:
            raise KeyboardInterrupt
        return Case(job, job.answer(), given)

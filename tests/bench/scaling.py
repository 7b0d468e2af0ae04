"""Whether cost follows the work: every algorithm, from every start, on three kinds of graph."""

import math
import os
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Any

from measure import MeasurementError, OutOfTimeError, Run, Trial
from table import TIMES, heading, line

SIZES = (10, 30, 100, 300, 1000, 3000, 10_000)
"""A size is paired with the last but one before it, which is a tenth."""
TOY_SIZES = SIZES[:3]
GRAPHS: dict[str, Callable[[int], str]] = {
    "grid": lambda k: f"grid:{round(math.sqrt(k))}x{round(math.sqrt(k))}",
    "star": lambda k: f"star:{k}",
    "regular": lambda k: f"regular:{k},8",
}
PLACES = ("root", "clusters:8", "random")
CELLS_AT_ONCE = min(2, len(os.sched_getaffinity(0)))
"""A run takes one core. More at once would share the caches more."""
REPEATS, MOST_GROWTH, MOST_IDLE = 3, 2, 0.1


@dataclass
class Cell:
    robots: int
    growths: list[float]
    """Of the cost of a step, for each repeat."""
    idle: float

    @property
    def growth(self) -> float:
        return statistics.median(self.growths)

    def __str__(self) -> str:
        growth, idle = f"{self.growth:.1f}{TIMES}", f"{self.idle:.0%}"
        words = [
            f"**{growth}**" if self.growth > MOST_GROWTH else growth,
            f"**{idle}**" if self.idle > MOST_IDLE else idle,
        ]
        return " ".join(words if self.robots == SIZES[-1] else [*words, f"@{self.robots}"])


def _climb(run_with: Callable[[int], Run], sizes: tuple[int, ...], limit: float) -> list[Run]:
    """Up to a size that runs out of time, or would if the time grew as it last did."""
    runs: list[Run] = []
    with suppress(OutOfTimeError):
        for size in sizes:
            if len(runs) >= len(TOY_SIZES):
                before, last = (run.result["run_seconds"] for run in runs[-2:])
                if last * last / before > limit:
                    break
            runs.append(run_with(size))
    return runs


def _measure(trial: Trial, algorithm: str, graph: str, place: str, limit: float) -> Cell | None:
    def run_with(robots: int) -> Run:
        options = f"--engine inproc --algorithm {algorithm} --place {place} --graph"
        return trial.run(options, GRAPHS[graph](robots), seconds=limit)

    start = time.monotonic()
    runs = _climb(run_with, TOY_SIZES if trial.toy else SIZES, limit)
    if not runs[2:]:
        return None
    small, large, few, many = runs[-3], runs[-1], SIZES[len(runs) - 3], SIZES[len(runs) - 1]
    idle = large.result["idle_calls"] / large.result["calls"]
    cell = Cell(many, [large.seconds_a_step / small.seconds_a_step], idle)
    with suppress(OutOfTimeError):
        while len(cell.growths) < REPEATS and time.monotonic() - start + large.wall_seconds < limit:
            cell.growths.append(run_with(many).seconds_a_step / run_with(few).seconds_a_step)
    return cell


def _applies(algorithm: dict[str, Any], graph: str, place: str) -> bool:
    return (graph == "star" or not algorithm["trees_only"]) and (
        place == "root" or not algorithm["rooted_only"]
    )


def _summary(cells: list[Cell]) -> str:
    spreads = [max(cell.growths) / min(cell.growths) - 1 for cell in cells if cell.growths[1:]]
    return (
        f"Of {len(cells)} cells, {sum(cell.growth <= MOST_GROWTH for cell in cells)} grow at most "
        f"{MOST_GROWTH}{TIMES}, {sum(cell.idle <= MOST_IDLE for cell in cells)} have at most "
        f"{MOST_IDLE:.0%} idle calls, and {sum(cell.robots == SIZES[-1] for cell in cells)} reach "
        f"k = {SIZES[-1]:,}. In the {len(spreads)} that were repeated, the highest repeat is "
        f"{statistics.median(spreads or [0]):.0%} above the lowest in the median, and "
        f"{max(spreads, default=0):.0%} at most."
    )


def lines(trial: Trial, algorithms: list[dict[str, Any]], limit: float) -> Iterator[str]:
    """Raises MeasurementError at the end, if any run has failed."""
    columns = list(product(GRAPHS, PLACES))
    yield heading(["", *(f"{graph}, {place.partition(':')[0]}" for graph, place in columns)])
    cells, failures = [], []
    pool = ThreadPoolExecutor(CELLS_AT_ONCE)
    measured = {
        (each["name"], (graph, place)): pool.submit(
            _measure, trial, each["name"], graph, place, limit
        )
        for each, (graph, place) in product(algorithms, columns)
        if _applies(each, graph, place)
    }
    try:
        for name in (algorithm["name"] for algorithm in algorithms):
            texts = dict.fromkeys(columns, "")
            for column in (column for column in columns if (name, column) in measured):
                try:
                    cell = measured[name, column].result()
                    texts[column] = str(cell or "too slow")
                    cells += [cell] if cell else []
                except MeasurementError as error:
                    texts[column] = "failed"
                    failures.append(str(error))
            yield line([f"`{name}`", *texts.values()])
    finally:
        pool.shutdown(cancel_futures=True)
    yield f"\n{_summary(cells)}"
    if failures:
        raise MeasurementError("\n".join(failures))

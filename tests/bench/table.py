"""Repeats rows on one build or two, and prints them in Markdown."""

import dataclasses
import statistics
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from measure import MeasurementError, Trial

MOST_REPEATS = 9
TIMES = "×"  # noqa: RUF001
RATE = " rounds/s"


def short(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def spread(numbers: Sequence[float], unit: str) -> str:
    """The median, and in brackets the lowest, the highest and how many there are."""
    extent = f"{short(min(numbers))} to {short(max(numbers))}, {len(numbers)}"
    return f"{short(statistics.median_low(numbers))}{unit} ({extent if numbers[1:] else 'once'})"


def line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def heading(cells: Sequence[str]) -> str:
    return f"{line(cells)}\n{line(['---'] * len(cells))}"


@dataclass
class Row:
    what: str
    ours: float
    unit: str
    """Less is better, but for a RATE."""
    rival: str = ""
    theirs: float = 0
    """In the same unit. Without it, `rival` is a remark."""

    @property
    def figure(self) -> float:
        return self.ours / self.theirs if self.theirs else self.ours

    def gain_over(self, other: "Row") -> float:
        return self.ours / other.ours if self.unit == RATE else other.ours / self.ours


@dataclass
class Group:
    """Rows that are measured together, again and again for as long as `seconds` allow."""

    rows: Callable[[Trial], Iterable[Row]]
    seconds: float
    compares: bool = True


def _cells(repeats: Sequence[Row], others: Sequence[Row]) -> Iterator[str]:
    row = sorted(repeats, key=lambda row: row.figure)[(len(repeats) - 1) // 2]
    yield row.what
    yield short(row.ours) + row.unit if row.theirs else ""
    yield f"{row.rival}: {short(row.theirs)}" if row.theirs else row.rival
    yield spread([row.figure for row in repeats], TIMES if row.theirs else row.unit)
    if others:
        figure = statistics.median_low(other.figure for other in others)
        ours = statistics.median_low(other.ours for other in others)
        yield short(ours) + row.unit + (f", {short(figure)}{TIMES}" if row.theirs else "")
        yield spread(list(map(Row.gain_over, repeats, others)), TIMES)


@dataclass
class Table:
    trial: Trial
    other_programs: Path | None
    least_repeats: int

    def heading(self) -> str:
        compared = ["Other build", "Gain"] if self.other_programs else []
        return heading(["What", "Disperse", "Against", "Figure", *compared])

    def lines(self, group: Group) -> Iterator[str]:
        """The builds take turns to go first."""
        ours: list[list[Row]] = []
        others: list[list[Row]] = []
        start, in_time, failure = time.monotonic(), True, None
        try:
            while len(ours) < self.least_repeats or (in_time and len(ours) < MOST_REPEATS):
                turns = [(self.trial.programs, ours)]
                if self.other_programs and group.compares:
                    turns.insert(1 - len(ours) % 2, (self.other_programs, others))
                trial = dataclasses.replace(self.trial, baselines={})
                for trial.programs, repeats in turns:
                    repeats.append(list(group.rows(trial)))
                with_another = (time.monotonic() - start) * (len(ours) + 1) / len(ours)
                in_time &= with_another <= group.seconds and not self.trial.toy
        except MeasurementError as error:
            failure = error
        for index, rows in enumerate(zip(*ours, strict=True)):
            yield line(_cells(rows, [repeat[index] for repeat in others]))
        if failure:
            raise failure

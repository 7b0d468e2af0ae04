"""Repeats rows on one build or two, and prints them in Markdown."""

import dataclasses
import statistics
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from measure import Trial

MOST_REPEATS = 9
RECHECK_PAIRS, RECHECK_TAIL = 20, 4
"""Without the 4 lowest and the 4 highest, 20 samples span their true median 98.8% of the time."""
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
class Repeats:
    """A group's rows, by repeat, on this build and on the other."""

    ours: list[list[Row]] = field(default_factory=list)
    others: list[list[Row]] = field(default_factory=list)

    def add(self, group: Group, trial: Trial, other_programs: Path | None) -> None:
        """The builds take turns to go first."""
        turns = [(trial.programs, self.ours)]
        if other_programs:
            turns.insert(1 - len(self.ours) % 2, (other_programs, self.others))
        for programs, repeats in turns:
            repeats.append(list(group.rows(dataclasses.replace(trial, programs=programs))))

    def gains(self) -> list[list[float]]:
        """By row, in ascending order."""
        pairs = zip(self.ours, self.others, strict=False)  # None, without another build.
        by_repeat = [map(Row.gain_over, ours, others) for ours, others in pairs]
        return [sorted(row) for row in zip(*by_repeat, strict=True)]


@dataclass
class Table:
    trial: Trial
    other_programs: Path | None
    least_repeats: int
    worse: int = 0
    """The rows in which the other build is better beyond the noise."""
    undecided: int = 0
    """The groups in which a program failed."""

    def columns(self) -> list[str]:
        compared = ["Other build", "Gain", "Gain again (98.8%)"] if self.other_programs else []
        return ["What", "Disperse", "Against", "Figure", *compared]

    def lines(self, group: Group) -> Iterator[str]:
        """What was measured before a failure is still given."""
        first, again, failure = Repeats(), Repeats(), None
        try:
            self._repeat(group, first)
            if any(statistics.median_low(gains) < 1 for gains in first.gains()):
                again = self._recheck(group)
        except Exception as error:
            self.undecided += 1
            failure = error
        for index, rows in enumerate(zip(*first.ours, strict=True)):
            cells = list(_cells(rows, [repeat[index] for repeat in first.others]))
            if again.ours:
                cells.append(self._judge(again.gains()[index]))
            yield line(cells + [""] * (len(self.columns()) - len(cells)))
        if failure:
            raise failure

    def verdict(self) -> str:
        failed = f" Groups left undecided by a failure: {self.undecided}." if self.undecided else ""
        return f"Rows that are worse beyond the noise, in bold: {self.worse}.{failed}"

    def _repeat(self, group: Group, repeats: Repeats) -> None:
        start, in_time, done = time.monotonic(), True, repeats.ours
        while len(done) < self.least_repeats or (in_time and len(done) < MOST_REPEATS):
            trial = dataclasses.replace(self.trial, baselines={})
            repeats.add(group, trial, self.other_programs if group.compares else None)
            with_another = (time.monotonic() - start) * (len(done) + 1) / len(done)
            in_time &= with_another <= group.seconds and not self.trial.toy

    def _recheck(self, group: Group) -> Repeats:
        """Among many rows, some read worse by chance. So only fresh pairs decide. A gain needs no
        baseline, so they all share one."""
        repeats, trial = Repeats(), dataclasses.replace(self.trial, baselines={})
        for _ in range(RECHECK_PAIRS):
            repeats.add(group, trial, self.other_programs)
        return repeats

    def _judge(self, gains: Sequence[float]) -> str:
        low, high = gains[RECHECK_TAIL], gains[-1 - RECHECK_TAIL]
        cell = f"{short(statistics.median(gains))}{TIMES} ({short(low)} to {short(high)})"
        self.worse += high < 1
        return f"**{cell}**" if high < 1 else cell

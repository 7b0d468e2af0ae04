"""Prints the performance tables in Markdown, row by row. A figure is the median of its repeats;
the brackets hold the lowest, the highest and their number. docs/performance.md gives the method.

The exit status is 1 if a part failed, or if a command's digest, rounds or memory_bits differed
between two of its runs."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import monitored
import rows
import scaling
import stopping
from measure import BUILD, Trial
from table import Table, heading

PARTS = rows.PARTS | {"hosts": monitored.GROUPS, "signals": stopping.GROUPS}
SCALING = "scaling"


def programs_in(text: str) -> Path:
    for folder in ".", "bin", "build/bin":
        if Path(text, folder, "disperse").is_file():
            return Path(text, folder).resolve()
    raise argparse.ArgumentTypeError(f"{text} is no folder with a built `disperse`")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    add = parser.add_argument
    add("--only", action="append", choices=[*PARTS, SCALING], help="this part; may repeat")
    add("--against", type=programs_in, metavar="BIN", help="measure this other build as well")
    add("--repeats", type=int, default=2, help="at least this many of each row; default 2")
    add("--limit", type=float, help="seconds for a run of `scaling`; default 60, or 2 with --toy")
    add("--algorithm", action="append", help="only this one in `scaling`; may repeat")
    add("--toy", action="store_true", help="tiny sizes, to see that every part works")
    return parser.parse_args()


def show(part: str, lines: Iterable[str]) -> bool:
    """False if the part has failed, which does not stop the others."""
    try:
        for line in lines:
            print(line, flush=True)
    except Exception as error:
        print(f"{part} did not install or run: {error!r}", file=sys.stderr)
        return False
    return True


def show_scaling(trial: Trial, names: list[str] | None, limit: float) -> bool:
    listing = subprocess.check_output([trial.programs / "disperse", "algorithms", "--json"])
    algorithms = [each for each in json.loads(listing) if not names or each["name"] in names]
    print()
    return show(SCALING, scaling.lines(trial, algorithms, limit))


def show_agreement(trial: Trial) -> bool:
    differing = {name: seen for name, seen in trial.outcomes.items() if len(seen) > 1}
    print(f"\nDigests, rounds and memory_bits differ in {len(differing)} commands.")
    for name, seen in differing.items():
        print(f"- `disperse {name}`: {' and '.join(sorted(map(str, seen)))}")
    return not differing


def main() -> int:
    arguments = parse_arguments()
    parts = arguments.only or [*PARTS, SCALING]
    limit = arguments.limit or (2 if arguments.toy else 60)
    start, sound = time.monotonic(), True
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(BUILD / "bin", Path(folder), arguments.toy)
        table = Table(trial, arguments.against, arguments.repeats)
        if parts != [SCALING]:
            print(heading(table.columns()), flush=True)
        for part in parts:
            for group in PARTS.get(part, ()):
                sound &= show(part, table.lines(group))
            if part == SCALING:
                sound &= show_scaling(trial, arguments.algorithm, limit)
            print(f"{part} is done after {time.monotonic() - start:.0f} s", file=sys.stderr)
        if arguments.against:
            print(f"\n{table.verdict()}")
        sound &= show_agreement(trial)
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())

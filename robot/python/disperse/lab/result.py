"""A run: its figures, its record, and all that is read from the record."""

import html
import json
import mmap
import os
import shutil
import tempfile
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from disperse.lab.job import Job, Packed, check_keywords
from disperse.lab.network import nodes_called
from disperse.lab.table import Table, counted

MOST_RECORD_BYTES_IN_MEMORY = 1 << 24
SMALL_FILE_BYTES = 1 << 18
MOST_ROWS = 10_000_000
# A notebook keeps its pictures, so each must be small.
MOST_EMBEDDED_BYTES, MOST_EMBEDDED_EDGES, MOST_EMBEDDED_STEPS = 8 << 20, 100_000, 2_000_000
STEPS_WITH_MEMORIES = 200_000
VIEWER_HEIGHT = 640


class Figures:
    """The keys of a command's JSON, as attributes."""

    _as_json: Mapping[str, Any] = {}  # Pickles of an earlier release lack it.

    def __init__(self, figures: dict[str, Any], **objects: object) -> None:
        """`objects` are attributes that stand for some of the figures."""
        vars(self).update(figures, **objects)
        self._keys = list(figures)
        self._as_json = {key: figures.get(key) for key in objects}

    def to_dict(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in self._keys}

    def to_json(self) -> str:
        """With the command's own values in place of a case or a graph."""
        return json.dumps({**self.to_dict(), **self._as_json}, default=str)

    if TYPE_CHECKING:

        def __getattr__(self, key: str) -> Any: ...


def _is_small_file(source: object) -> bool:
    if not isinstance(source, str | os.PathLike):
        return False
    path = os.fsdecode(source).removeprefix("file:")
    return os.path.isfile(path) and os.path.getsize(path) <= SMALL_FILE_BYTES


def _records_at_once(options: dict[str, Any]) -> bool:
    """Otherwise the run is played again when its record is wanted, which most runs' never is.

    A user's code may not do the same twice, a swarm is slow to start, and a file may change.
    """
    algorithm = options.get("algorithm") or ""
    return "resume" not in options and (
        isinstance(algorithm, Packed | os.PathLike)
        or "/" in str(algorithm)
        or str(algorithm).endswith((".py", ".so"))
        or options["engine"] != "inproc"
        or any(options.get(live) for live in ("observe", "round_delay"))
        or any(_is_small_file(options.get(source)) for source in ("graph", "place"))
    )


def _copy_of(record: Path) -> bytes | mmap.mmap:
    """A large one lies in a file with no name, which cannot be left behind."""
    if record.stat().st_size <= MOST_RECORD_BYTES_IN_MEMORY:
        return record.read_bytes()
    with record.open("rb") as file, tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(file, copy)
        copy.flush()
        return mmap.mmap(copy.fileno(), 0, access=mmap.ACCESS_READ)


class Result(Figures):
    """What run() gives: each key of `disperse run --json` is an attribute.

    In Jupyter it shows itself as the viewer.
    """

    algorithm: str
    dispersed: bool
    reason: str | None
    """Why the robots did not disperse."""
    seed: int
    nodes: int
    edges: int
    robots: int
    rounds: int
    moves: int
    broadcasts: int
    steps: int
    memory_bits: int
    digest: str
    traceback: str
    """Of the exception in your algorithm that ended the run; or empty."""

    def __init__(self, options: dict[str, Any], quiet: bool) -> None:
        """Plays the run."""
        self._options, self._directory = options, os.getcwd()
        self._record: bytes | mmap.mmap | None = None
        with Job(quiet) as job:
            record = options.get("record")
            if record is True or (record is None and _records_at_once(options)):
                record = job.record
            job.call("run", **{**options, "json": True, "record": record})
            record = options.get("resume", record)
            super().__init__(job.answer())
            self.traceback = job.traceback_of(self.reason)
            if record and os.path.isfile(record):
                self._record = _copy_of(Path(record))

    # ---- The record

    def __getstate__(self) -> dict[str, Any]:
        """Pickle takes no mmap."""
        return {**vars(self), "_record": self._record and bytes(self._record)}

    def _play_again(self) -> bytes | mmap.mmap:
        with Job(again_in=self._directory) as job:
            job.call("run", **{**self._options, "json": True, "record": job.record})
            if job.answer()["digest"] != self.digest:
                raise RuntimeError(
                    "the run was played again for its record, and came out otherwise: its input "
                    "has changed, or its algorithm is not pure. record=True records at once."
                )
            return _copy_of(job.record)

    def _write_record(self, path: str | os.PathLike[str]) -> None:
        self._record = self._record or self._play_again()
        Path(path).write_bytes(self._record)

    @contextmanager
    def _read(self, command: str, /, **options: object) -> Iterator[Job]:
        with Job() as job:
            self._write_record(job.record)
            job.call(command, job.record, **options)
            yield job

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the record, for `disperse view` and the like; or to an .html file, the viewer."""
        if Path(path).suffix.lower() not in (".html", ".htm"):
            return self._write_record(path)
        with self._read("view", output="-") as job:
            shutil.copyfile(job.output, path)

    # ---- Nodes and tables

    @cached_property
    def _ends(self) -> tuple[dict[str, Hashable], dict[int, Hashable]]:
        with self._read("export", positions=True) as job:
            lines = {line["type"]: line for line in job.lines()}
        names = lines["header"]["names"]
        nodes = nodes_called(names, self._options.get("graph"))
        ends = enumerate(lines["positions"]["nodes"], 1)
        by_name = dict(zip(names, nodes, strict=True))
        return by_name, {robot: nodes[node] for robot, node in ends if node is not None}

    @property
    def positions(self) -> dict[int, Hashable]:
        """The node on which each robot ended, but for those that were lost."""
        return self._ends[1]

    def move_table(self) -> Table:
        """A row for each move: round, robot, port, and the nodes `source` and `target`."""
        if self.moves > MOST_ROWS:
            raise ValueError(
                f"{self.moves:,} moves are too many for a table; save() the record, "
                "and `disperse export` streams them"
            )
        rows = []
        with self._read("export") as job:
            for line in job.lines():
                if line["type"] == "header":
                    nodes = nodes_called(line["names"], self._options.get("graph"))
                    ports, at = line["ports"], dict(enumerate(line["start"], 1))
                elif line["type"] == "graph":
                    ports = line["ports"]
                elif line["type"] == "inject":
                    at[line["robot"]] = line["node"]
                elif line["type"] == "round":
                    for robot, port in line["moves"]:
                        source, at[robot] = at[robot], ports[at[robot]][port - 1]
                        rows.append((line["round"], robot, port, nodes[source], nodes[at[robot]]))
        return Table(("round", "robot", "port", "source", "target"), rows)

    def message_table(self, kind: str = "view,action,broadcast", **filters: object) -> Table:
        """A row for each message, with the keys of `disperse watch --json` as columns.

        The filters are its options: kind="broadcast", robot=4, round="10-20".
        """
        check_keywords("watch", filters)
        if not filters and (self.broadcasts if kind == "broadcast" else 2 * self.steps) > MOST_ROWS:
            raise ValueError("the messages are too many for a table; choose some by round or robot")
        with self._read("watch", json=True, kind=kind, **filters) as job:
            rows = list(job.lines())
        node = self._ends[0]
        for row in rows:
            if "node" in row:
                row["node"] = node[row["node"]]
            if row["type"] == "graph":
                for key in "removed", "added":
                    row[key] = [(node[a], node[b]) for a, b in row[key]]
        return Table.of_dicts(("round", "type", "kind", "from", "to", "node", "bytes"), rows)

    # ---- Showing itself

    def __repr__(self) -> str:
        outcome = "dispersed" if self.dispersed else "did not disperse"
        return (
            f"<{self.algorithm} {outcome} {counted(self.robots, 'robot')} on {self.graph} in "
            f"{counted(self.rounds, 'round')}, with {counted(self.moves, 'move')} and "
            f"{counted(self.memory_bits, 'bit')} of memory"
            + (f": {self.reason}>" if self.reason else ">")
        )

    def _small_page(self) -> str | None:
        if self.edges > MOST_EMBEDDED_EDGES or self.steps > MOST_EMBEDDED_STEPS:
            return None
        with self._read("view", output="-", max_steps=STEPS_WITH_MEMORIES) as job:
            fits = job.output.stat().st_size <= MOST_EMBEDDED_BYTES
            return job.output.read_text("utf-8") if fits else None

    def _repr_html_(self) -> str:
        """The frame has an origin of its own, so the page can touch nothing of the notebook."""
        summary = html.escape(repr(self)[1:-1])
        if not (page := self._small_page()):
            return (
                f"<p>{summary}</p><p>This run is too large for a notebook. "
                '<code>.save("run.html")</code> writes its viewer as a page of its own.</p>'
            )
        return (
            f'<iframe sandbox="allow-scripts allow-downloads" title="{summary}" '
            f'style="width: 100%; height: {VIEWER_HEIGHT}px; border: 1px solid #8884; '
            f'box-sizing: border-box" srcdoc="{html.escape(page)}"></iframe>'
        )


class AlgorithmError(RuntimeError):
    """Your algorithm raised an exception. The text has the round, the robot and your traceback."""

    result: Result
    """The run up to there."""

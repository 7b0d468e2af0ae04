"""One start of the program `disperse`, with the files that it needs."""

import codecs
import json
import os
import re
import select
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from disperse import programs
from disperse.copies import PACKED_CLASS
from disperse.lab.network import Network, unique
from disperse.lab.progress import Progress
from disperse.loader import TRACEBACKS_VARIABLE

EXIT_BAD_INPUT = 2
LONGEST_ARGUMENT = 30_000
"""In characters, which may take four bytes each. Linux allows 128 KiB."""
SURELY_QUOTED = 200
"""How many characters of an exception fit into any of the program's messages."""
SECONDS_TO_STOP, SECONDS_BETWEEN_LOOKS = 5, 0.1


@dataclass(frozen=True)
class Packed:
    """An algorithm's class, as it was when it was given."""

    name: str
    file: bytes


@dataclass(frozen=True)
class Starts:
    """The names of the nodes on which robots 1, 2, ... start."""

    names: list[str]


class Repeated(list[Any]):
    """Values for an option that is given once for each."""


class Job:
    """A context manager, as its files last no longer than it does."""

    def __init__(
        self,
        quiet: bool = True,
        *,
        again_in: str | None = None,
        rows: Path | None = None,
        any_copy: bool = False,
    ) -> None:
        """`again_in` is the working folder of a run to repeat.

        `rows` is a CSV to resume. Its rows name their inputs, so those stay in a folder beside it.
        With `any_copy`, an edited class may take the place of its old copy there.
        """
        self._quiet, self._again_in = quiet, again_in
        self._folder = tempfile.TemporaryDirectory(prefix="disperse-")
        self.folder = Path(self._folder.name).absolute()
        self._rows, self._any_copy = rows, any_copy
        self.inputs = Path(f"{rows}.inputs") if rows else self.folder
        self.output = self.folder / ".output"
        self.record = self.folder / ".record"
        self._tracebacks = self.folder / ".tracebacks"
        self._titles: dict[str, str] = {}
        self._python = programs.environment()["DISPERSE_PYTHON"]
        self._progress = Progress()
        self._decode = codecs.getincrementaldecoder("utf-8")("backslashreplace").decode
        self._unread = b""
        self._failure = ""
        self.interrupted = False

    def __enter__(self) -> "Job":
        return self

    def __exit__(self, *_: object) -> None:
        self._folder.cleanup()

    # ---- Keywords as options

    def _put(self, title: str, content: bytes, suffix: str = "") -> str:
        """The viewer shows a file's own name, and tidy() turns its path into the title."""
        stem = str(self.inputs / (re.sub(r"[^\w '()-]", "_", title[:50]) or "_"))
        path = unique(stem, {taken.removesuffix(".py") for taken in self._titles}) + suffix
        if self._has_rows_of_another(Path(path), content):
            remedy = (
                "To go on all the same, give any_copy=True"
                if suffix
                else f"Does it need a seed? To go on all the same, delete its old copy, {path}"
            )
            raise ValueError(
                f"cannot resume {self._rows}: {title!r} has changed since its rows were made. "
                + remedy
            )
        try:
            self.inputs.mkdir(exist_ok=True)
            Path(path).write_bytes(content)
        except OSError as error:
            raise ValueError(f"cannot write {path}: {error.strerror}") from error
        self._titles[path] = unique(title, self._titles.values())
        return path

    def _has_rows_of_another(self, path: Path, content: bytes) -> bool:
        if not (self._rows and self._rows.is_file() and path.is_file()):
            return False
        old = path.read_bytes()
        if path.suffix == ".py":  # Only its first line is the same each time that it is pickled.
            if self._any_copy or not old.startswith(PACKED_CLASS.encode()):
                return False
            old, content = old.partition(b"\n")[0], content.partition(b"\n")[0]
        return old != content and bytes(path) in self._rows.read_bytes()

    def _spell_starts(self, starts: Starts) -> str:
        plain = re.compile(r"\w+", re.ASCII).fullmatch
        fields = [n if plain(n) else '"' + n.replace('"', '""') + '"' for n in starts.names]
        if len(listed := "list:" + ",".join(fields)) <= LONGEST_ARGUMENT:
            return listed
        rows = "".join(f"{robot},{field}\n" for robot, field in enumerate(fields, 1))
        return "file:" + self._put("starts", f"robot,node\n{rows}".encode())

    def _spell(self, value: object) -> str:
        if isinstance(value, Network):
            return self._put(value.title, value.file)
        if isinstance(value, Packed):
            self._python = sys.executable  # No other can read its code.
            return self._put(value.name, value.file, ".py")
        if isinstance(value, Starts):
            return self._spell_starts(value)
        if isinstance(value, str | bytes | os.PathLike):
            return os.fsdecode(value)
        return ",".join(map(self._spell, value)) if isinstance(value, Iterable) else str(value)

    def _words(self, options: Mapping[str, object]) -> Iterator[str]:
        for keyword, given in options.items():
            name = _option(keyword)
            for value in given if isinstance(given, Repeated) else [given]:
                if keyword == "header" and isinstance(value, bool):
                    value = "yes" if value else "no"
                if value is not None and value is not False:
                    yield name if value is True else f"{name}={self._spell(value)}"

    # ---- The program's life

    def call(self, command: str, /, *operands: object, **options: object) -> None:
        """Leaves what the program prints in `output`. Ctrl-C stops it, and is raised after that."""
        words = [str(programs.find()), command, *map(self._spell, operands), *self._words(options)]
        with ExitStack() as cleanup:
            cleanup.callback(self._progress.close)
            log, printed, process = self._start(words, cleanup)
            try:
                self._follow(process, log, printed, float("inf"))
            except KeyboardInterrupt:
                self.interrupted = True
                process.send_signal(signal.SIGINT)
                self._follow(process, log, printed, time.monotonic() + SECONDS_TO_STOP)
                raise
        self._raise_if_failed(command, process.returncode)

    def call_until_interrupted(self, command: str, /, **options: object) -> None:
        """For a command that has an answer also when Ctrl-C has stopped it."""
        try:
            self.call(command, **options)
        except KeyboardInterrupt:
            if not self.interrupted:
                raise

    def _start(
        self, words: list[str], cleanup: ExitStack
    ) -> tuple[int, int, "subprocess.Popen[bytes]"]:
        with ExitStack() as lent:
            (log, log_end), (printed, printed_end) = pipes = os.pipe(), os.pipe()
            for ours, theirs in pipes:
                cleanup.callback(os.close, ours)
                lent.callback(os.close, theirs)
            process = subprocess.Popen(
                words,
                stdin=subprocess.DEVNULL,
                stdout=lent.enter_context(self.output.open("wb")),
                stderr=printed_end,
                pass_fds=[log_end],
                cwd=self._again_in if os.path.isdir(self._again_in or "") else None,
                env={
                    **os.environ,
                    "DISPERSE_PYTHON": self._python,
                    "DISPERSE_LOG_FD": str(log_end),
                    TRACEBACKS_VARIABLE: str(self._tracebacks),
                },
                start_new_session=True,  # So it hears of Ctrl-C once, and from call().
            )
            cleanup.callback(_end_group, process)
        return log, printed, process

    def _follow(
        self, process: "subprocess.Popen[bytes]", log: int, printed: int, deadline: float
    ) -> None:
        """Until the program has ended. A process that an algorithm started may keep a pipe open."""
        readers = {printed: self._pass_on, log: self._hear}
        poll = select.poll()  # select() fails in a process with many files.
        for pipe in readers:
            poll.register(pipe, select.POLLIN)
        while readers and time.monotonic() < deadline:
            if process.poll() is not None:
                _end_group(process)
                deadline = min(deadline, time.monotonic() + SECONDS_TO_STOP)
            for pipe, _ in poll.poll(1000 * SECONDS_BETWEEN_LOOKS):
                if chunk := os.read(pipe, 1 << 16):
                    readers[pipe](chunk)
                else:
                    poll.unregister(pipe)
                    del readers[pipe]
        with suppress(subprocess.TimeoutExpired):
            process.wait(SECONDS_TO_STOP if not readers else 0)

    def _pass_on(self, chunk: bytes) -> None:
        if not self._again_in:  # That run has printed once already.
            self._progress.make_way()
            print(self._decode(chunk), end="", flush=True)

    def _hear(self, chunk: bytes) -> None:
        *lines, self._unread = (self._unread + chunk).split(b"\n")
        for line in lines:
            with suppress(json.JSONDecodeError):  # An interrupt may have cost a part of it.
                self._on_message(json.loads(line))

    def _on_message(self, message: dict[str, Any]) -> None:
        text = self.tidy(message["text"])
        if message["type"] == "failure":
            self._failure = text
        elif self._quiet or str(self.record) in text:
            return
        elif message["type"] == "progress":
            self._progress.show(message["done"], message["total"], text)
        else:
            self._progress.make_way()
            print(f"disperse: {text}", file=sys.stderr, flush=True)

    def _raise_if_failed(self, command: str, status: int) -> None:
        if status == EXIT_BAD_INPUT:
            raise ValueError(f"{self._failure}\n\n{self.traceback_of(self._failure)}".rstrip())
        if status < 0:
            raise RuntimeError(f"disperse {command} died ({signal.strsignal(-status)})")
        answer = self._rows or self.output
        if self._failure or (status and not (answer.is_file() and answer.stat().st_size)):
            raise RuntimeError(self._failure or f"disperse {command} ended with status {status}")

    # ---- What it left

    def tidy(self, text: str) -> str:
        """Calls each of the job's files by the name of what is in it."""
        if str(self.inputs) in text:
            for path in sorted(self._titles, key=len, reverse=True):
                text = text.replace(path, self._titles[path])
        return text

    def tidy_values(self, values: dict[str, Any]) -> dict[str, Any]:
        """A command is left as it is, or dropped if it needs files that will not last."""
        tidied = {k: self.tidy(v) if isinstance(v, str) else v for k, v in values.items()}
        if command := values.get("command"):
            tidied["command"] = None if str(self.folder) in command else command
        return tidied

    def lines(self) -> Iterator[dict[str, Any]]:
        with self.output.open("rb") as file:
            yield from map(json.loads, file)

    def answer(self) -> dict[str, Any]:
        return self.tidy_values(json.loads(self.output.read_bytes()))

    def traceback_of(self, reason: str | None) -> str:
        """Of the algorithm's exception that this tidy reason quotes, or nothing."""
        if not reason or not self._tracebacks.exists():
            return ""
        # A message has control characters escaped, so lines are compared up to the first of those.
        told = [json.loads(line) for line in self._tracebacks.read_bytes().splitlines()]
        starts = {
            re.split(r"[\0-\x1f\x7f-\x9f]", self.tidy(line)[:SURELY_QUOTED])[0]: whole
            for line, whole in told
        }
        quoted = max((start for start in starts if start in reason), key=len, default=None)
        return self.tidy(starts[quoted]) if quoted else ""


def _option(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


@cache
def _complaint_about(command: str, keyword: str) -> str | None:
    """The program stops at its first bad option, and the second here is one for sure."""
    try:
        with Job() as job:
            job.call(command, **{keyword: "", "?": True})
    except ValueError as refusal:
        if str(refusal).startswith(f"unknown option {_option(keyword)};"):
            return str(refusal)
    return None


def check_keywords(command: str, options: Mapping[str, object]) -> None:
    """Those of the user's that the program would not check: it never sees None or False.

    With those values a stranger only draws a warning, as scripts give one dict to several commands.
    """
    for keyword, value in options.items():
        is_given = value is not None and value is not False
        if keyword in ("help", "version"):
            if is_given:
                raise ValueError(
                    f"{keyword} is no keyword; see `disperse {command} --help` and "
                    "disperse.__version__"
                )
        elif not is_given and keyword != "pos" and (told := _complaint_about(command, keyword)):
            warnings.warn(told, stacklevel=3)


def _end_group(process: "subprocess.Popen[bytes]") -> None:
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()

"""Rows, which need no pandas until they are asked to be a DataFrame."""

import csv
import html
import io
import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

ROWS_SHOWN, CHARACTERS_SHOWN = 10, 60
NODE_COLUMNS = ("node", "source", "target")
TEXT_COLUMNS = {
    *("algorithm", "algorithm_source", "algorithm_hash", "graph", "graph_options", "family"),
    *("digest", "reason", "command", "knows", "survives"),
}
"""Those of a sweep that may look like numbers, or be empty throughout."""
LITERAL = re.compile(r"true|false|-?\d+(\.\d+)?(e[-+]?\d+)?")
GUARDED_FORMULA = re.compile(r"^'(?= *[=+@-])")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _dtype(column: str, values: Sequence[Any]) -> str | None:
    kinds = set(map(type, values))
    gaps = type(None) in kinds
    kinds.discard(type(None))
    if column in NODE_COLUMNS:
        return "object"
    if column.endswith(("_ratio", "_seconds")) or float in kinds:
        return "float64"
    if kinds == {bool} or column == "dispersed":
        return "boolean" if gaps else "bool"
    if kinds <= {int} and column not in TEXT_COLUMNS:
        return "Int64" if gaps else "int64"
    return None if kinds == {str} else "object"  # Each release of pandas has its own for text.


def _shown(cell: object) -> str:
    text = "" if cell is None else str(cell)
    return text if len(text) <= CHARACTERS_SHOWN else f"{text[: CHARACTERS_SHOWN - 1]}…"


class Table:
    """A sequence of rows, each a dict. table["rounds"] is a column."""

    def __init__(self, columns: Iterable[str], rows: list[tuple[Any, ...]]) -> None:
        self.columns = list(columns)
        self._rows = rows

    @classmethod
    def of_dicts(cls, columns: Iterable[str], rows: list[dict[str, Any]]) -> "Table":
        """It has these columns, and any others that a row has."""
        every = dict.fromkeys([*columns, *(key for row in rows for key in row)])
        return cls(every, [tuple(map(row.get, every)) for row in rows])

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self._rows)

    def __getitem__(self, key: int | slice | str) -> Any:
        if isinstance(key, slice):
            return Table(self.columns, self._rows[key])
        if not isinstance(key, str):
            return dict(zip(self.columns, self._rows[key], strict=True))
        if key not in self.columns:
            raise KeyError(f"no column {key!r}; there are {', '.join(self.columns)}")
        index = self.columns.index(key)
        return [row[index] for row in self._rows]

    def to_pandas(self) -> Any:
        """A DataFrame. Counts with gaps are Int64, and nodes are your own objects."""
        try:
            import pandas
        except ModuleNotFoundError as missing:
            raise ModuleNotFoundError("to_pandas() needs `pip install pandas`") from missing
        columns = {name: self[name] for name in self.columns}
        return pandas.DataFrame(
            {
                name: pandas.Series(values, dtype=_dtype(name, values))
                for name, values in columns.items()
            }
        )

    def _brief_columns(self) -> list[str]:
        return self.columns

    def _caption(self) -> str:
        return f"{counted(len(self), 'row')} of {len(self.columns)} columns; see to_pandas()"

    def _preview(self) -> list[list[str]]:
        columns = self._brief_columns()
        rows = ([row[name] for name in columns] for row in self[:ROWS_SHOWN])
        return [columns, *(list(map(_shown, row)) for row in rows)]

    def __repr__(self) -> str:
        rows = [[c if c.isprintable() else ascii(c) for c in row] for row in self._preview()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join(
            [*("  ".join(map(str.rjust, row, widths)) for row in rows), self._caption()]
        )

    def _repr_html_(self) -> str:
        rows = "".join(
            "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"
            for number, row in enumerate(self._preview())
            for tag in ["td" if number else "th"]
        )
        return f"<table>{rows}</table><p>{self._caption()}</p>"


def _value(column: str, field: str) -> Any:
    if column not in TEXT_COLUMNS and LITERAL.fullmatch(field):
        return json.loads(field)
    return GUARDED_FORMULA.sub("", field) or None


class Sweep(Table):
    """A row for each run, with the columns of `disperse sweep`."""

    interrupted: bool = False
    """Whether Ctrl-C ended it early."""

    @classmethod
    def of_csv(cls, text: str, tidy: Callable[[dict[str, Any]], dict[str, Any]]) -> "Sweep":
        whole_lines = text[: text.rfind("\n") + 1]
        csv.field_size_limit(max(csv.field_size_limit(), len(text)))
        reader = csv.DictReader(io.StringIO(whole_lines))
        rows = (tidy({name: _value(name, field) for name, field in row.items()}) for row in reader)
        return cls(reader.fieldnames or [], [tuple(row.values()) for row in rows])

    def _brief_columns(self) -> list[str]:
        """With the options that tell its rows apart."""
        options = ("place", "ports", "lose", "scheduler", "changes", "wake")
        varied = [name for name in options if name in self.columns and len(set(self[name])) > 1]
        figures = ("seed", "robots", "dispersed", "rounds", "memory_bits")
        return [name for name in ("algorithm", "graph", *varied, *figures) if name in self.columns]

    def _caption(self) -> str:
        return ("interrupted: " if self.interrupted else "") + super()._caption()

"""Between annotated Python objects and the words that travel on the wire."""

import dataclasses
import inspect
import math
import operator
from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from disperse.model import Algorithm, Message, Role

MOST_ARGUMENTS = 8
MOST_LABELS = 256
HIGHEST_BOUND = 2**63 - 1


class Fault(Exception):
    """The algorithm is at fault, and the text says all that the user needs."""


def to_word(name: str, value: Any, width: int = 64) -> int:
    try:
        word = operator.index(value)
    except TypeError:
        word = -1
    if not 0 <= word < 1 << width:
        raise Fault(f"{name} is {value!r}, and must be a whole number from 0 to 2**{width} - 1")
    return word


def to_bound(limit: Any) -> int:
    """A count is within 10.7 if it is within 10. And 2.9999999999999996 is meant to be 3."""
    if isinstance(limit, str | None) or not limit >= 0:
        raise Fault(f"a bound is {limit!r}, and must be a number from 0 up")
    if limit >= HIGHEST_BOUND:
        return HIGHEST_BOUND
    whole: int = math.floor(round(limit, 9))
    return max(whole, 1) if limit else 0


@dataclass(frozen=True)
class Field:
    name: str
    from_word: Callable[[int], int]
    labels: str = ""
    role: Role = Role.PLAIN


def _labels_of(kind: type[IntEnum]) -> str:
    names = {member.value: member.name for member in kind}
    return " ".join(
        names.get(value, str(value)) for value in range(min(max(names) + 1, MOST_LABELS))
    )


def _field(owner: type, name: str, kind: Any) -> Field:
    role = Role.PLAIN
    if get_origin(kind) is Annotated:
        kind, *notes = get_args(kind)
        role = next((note for note in notes if isinstance(note, Role)), role)
    if kind in (int, bool):
        return Field(name, kind, "no yes" if kind is bool else "", role)
    if get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, IntEnum):
        return Field(name, kind, _labels_of(kind), role)
    growing = "; memory that grows is one list of those" if issubclass(owner, Algorithm) else ""
    raise Fault(f"{owner.__name__}.{name} must be an int, a bool or an IntEnum{growing}")


def _annotations(owner: type, base: type) -> dict[str, Any]:
    """Those that the owner adds to the base, in order, less its ClassVars."""
    # An algorithm that tosses no coins may use that name as it likes.
    taken = {*dir(base), *inspect.get_annotations(base)} - {"coin"}
    for added in owner.__mro__[: owner.__mro__.index(base)]:
        for name in taken.intersection(inspect.get_annotations(added)):
            raise Fault(f"{added.__name__}.{name}: {base.__name__} uses that name; choose another")
    return {
        name: kind
        for name, kind in get_type_hints(owner, include_extras=True).items()
        if name not in taken and not str(kind).startswith("typing.ClassVar")
    }


class Record:
    """Fields, in the order of their words."""

    def __init__(self, owner: type, annotations: dict[str, Any]) -> None:
        self.owner = owner
        self.fields = [_field(owner, name, kind) for name, kind in annotations.items()]
        self._names = tuple(annotations)
        self._values_of: Callable[[object], Sequence[int]] = (
            operator.attrgetter(*self._names)  # It gives a tuple only for several names.
            if len(self._names) > 1
            else lambda source: [getattr(source, name) for name in annotations]
        )

    def read(self, words: Iterable[int]) -> dict[str, Any]:
        pairs = zip(self.fields, words, strict=False)
        return {field.name: field.from_word(word) for field, word in pairs}

    def write(self, source: object) -> list[int]:
        try:
            return array("Q", self._values_of(source)).tolist()
        except (TypeError, OverflowError):  # The slow way names the field.
            return [to_word(name, getattr(source, name)) for name in self._names]

    def is_all_of(self, source: object) -> bool:
        """Whether the object's vars() are these fields, and no more."""
        return tuple(getattr(source, "__dict__", ())) == self._names

    def check_zeros(self) -> None:
        for field in self.fields:
            if getattr(self.owner, field.name, 0) not in (0, Algorithm.coin):
                raise Fault(
                    f"{self.owner.__name__}.{field.name}: memory starts as zeros; "
                    "a constant is a ClassVar"
                )
        self.read([0] * len(self.fields))


def _dataclass_record(owner: Any, base: type) -> Record:
    annotations = _annotations(owner, base)
    known = dataclasses.fields(owner) if dataclasses.is_dataclass(owner) else ()
    if annotations.keys() - {field.name for field in known}:
        raise Fault(f"{owner.__name__} must be a @dataclass")
    return Record(owner, annotations)


def message_record(kind: type[Message]) -> Record:
    if not issubclass(kind, Message):
        raise Fault(f"{kind.__name__} is listed in messages, and is no subclass of Message")
    record = _dataclass_record(kind, Message)
    if len(record.fields) > MOST_ARGUMENTS:
        raise Fault(f"{kind.__name__} has more than {MOST_ARGUMENTS} fields")
    return record


class Memory:
    """An algorithm's fields, and then its rows."""

    def __init__(self, algorithm: type[Algorithm]) -> None:
        annotations = _annotations(algorithm, Algorithm)
        lists = [name for name, kind in annotations.items() if get_origin(kind) is list]
        if len(lists) > 1:
            raise Fault(f"{algorithm.__name__} may have only one list")
        self.list_name = lists[0] if lists else None
        self.row = Record(object, {})
        self.bare = False  # A row is a number, and not a dataclass.
        if self.list_name:
            kind = get_args(annotations.pop(self.list_name))[0]
            self.bare = bool(get_origin(kind)) or issubclass(kind, int)
            if self.bare:
                self.row = Record(algorithm, {self.list_name: kind})
            else:
                self.row = _dataclass_record(kind, object)
            if not self.row.fields:
                raise Fault(
                    f"{self.list_name} must be a list of ints, or of a @dataclass with fields"
                )
        self.head = Record(algorithm, annotations)
        self.head.check_zeros()

    def read_rows(self, words: Sequence[int]) -> list[Any]:
        first, width = len(self.head.fields), len(self.row.fields)
        if self.bare:
            return list(map(self.row.fields[0].from_word, words[first:]))
        return [
            self.row.owner(**self.row.read(words[start : start + width]))
            for start in range(first, len(words), width)
        ]

    def write(self, robot: Algorithm) -> list[int]:
        words = self.head.write(robot)
        if self.list_name and self.bare:
            name = f"an item of {self.list_name}"
            words += [to_word(name, row) for row in getattr(robot, self.list_name)]
        elif self.list_name:
            words += [
                word for row in getattr(robot, self.list_name) for word in self.row.write(row)
            ]
        return words

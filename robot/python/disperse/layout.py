"""Between annotated Python objects and the words that travel on the wire."""

import dataclasses
import inspect
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from disperse.model import Algorithm, Message, Role

MOST_ARGUMENTS = 8
MOST_LABELS = 256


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
    raise Fault(f"{owner.__name__}.{name} must be an int, a bool or an IntEnum")


def _annotations(owner: type, base: type) -> dict[str, Any]:
    """Those that the owner adds to the base, in order, less its ClassVars."""
    taken = {*dir(base), *inspect.get_annotations(base)}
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

    def read(self, words: Iterable[int]) -> dict[str, Any]:
        pairs = zip(self.fields, words, strict=False)
        return {field.name: field.from_word(word) for field, word in pairs}

    def write(self, source: object) -> list[int]:
        return [to_word(field.name, getattr(source, field.name)) for field in self.fields]

    def check_zeros(self) -> None:
        for field in self.fields:
            if getattr(self.owner, field.name, 0) != 0:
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
    """An algorithm's fields, and then its port rows."""

    def __init__(self, algorithm: type[Algorithm]) -> None:
        annotations = _annotations(algorithm, Algorithm)
        lists = [name for name, kind in annotations.items() if get_origin(kind) is list]
        if len(lists) > 1:
            raise Fault(f"{algorithm.__name__} may have one list, with a row for each port")
        self.list_name = lists[0] if lists else None
        self.row = Record(object, {})
        if self.list_name:
            self.row = _dataclass_record(get_args(annotations.pop(self.list_name))[0], object)
            if not self.row.fields:
                raise Fault(f"{self.list_name} must be a list of a @dataclass that has fields")
        self.head = Record(algorithm, annotations)
        self.head.check_zeros()

    def row_count(self, words: Sequence[int]) -> int:
        return (len(words) - len(self.head.fields)) // len(self.row.fields) if self.list_name else 0

    def read(self, words: Sequence[int]) -> dict[str, Any]:
        values = self.head.read(words)
        if self.list_name:
            width = len(self.row.fields)
            values[self.list_name] = [
                self.row.owner(**self.row.read(words[start : start + width]))
                for start in range(len(self.head.fields), len(words), width)
            ]
        return values

    def write(self, robot: Algorithm) -> list[int]:
        rows = getattr(robot, self.list_name) if self.list_name else ()
        return self.head.write(robot) + [word for row in rows for word in self.row.write(row)]

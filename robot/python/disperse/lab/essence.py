"""What tells an edited class from the same class in another process, which pickles otherwise."""

import dis
import inspect
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum
from types import CodeType, FunctionType


def essence(thing: object, within: tuple[int, ...] = ()) -> str:
    """Plain data in full, code without its place in a file, and of the rest only a name."""
    if id(thing) in within:
        return "..."
    if isinstance(thing, CodeType):
        return essence((thing.co_name, thing.co_code, thing.co_names, thing.co_consts))
    if isinstance(thing, dict | list | tuple | set | frozenset):
        items = thing.items() if isinstance(thing, dict) else thing
        parts = [essence(item, (*within, id(thing))) for item in items]
        in_order = parts if isinstance(thing, list | tuple) else sorted(parts)
        return f"({','.join(in_order)})"
    if isinstance(thing, Enum):
        return f"{type(thing).__name__}.{thing.name}"
    if type(thing) is int:
        return hex(thing)  # Python refuses to write a long one in decimal.
    if type(thing) in (bool, float, complex, str, bytes, bytearray):
        return ascii(thing)
    return str(getattr(thing, "__name__", "")) if callable(thing) else type(thing).__name__


def _globals_in(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _globals_in(constant)


def values_named_by(thing: object) -> dict[str, object]:
    """A class's attributes and fields; or a function's globals, defaults and closure."""
    if isinstance(thing, type):
        own = {name: value for name, value in vars(thing).items() if not name.startswith("__")}
        return own | {"__annotations__": list(inspect.get_annotations(thing).items())}
    if not isinstance(thing, FunctionType):
        return {}
    code, scope = thing.__code__, thing.__globals__
    values = {name: scope.get(name) for name in _globals_in(code) if not name.startswith("__")}
    for name, cell in zip(code.co_freevars, thing.__closure__ or (), strict=True):
        with suppress(ValueError):  # It has no value yet.
            values[name] = cell.cell_contents
    return values | {"__defaults__": (thing.__defaults__, thing.__kwdefaults__)}

"""An Algorithm class as a file that any robot process can load. ../parcel.py opens it."""

import dataclasses
import functools
import hashlib
import inspect
import io
import linecache
import marshal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import CodeType
from typing import Any, get_type_hints

from disperse.copies import PACKED_CLASS
from disperse.lab.essence import essence, values_named_by
from disperse.lab.progress import ipython
from disperse.model import Algorithm
from disperse.parcel import with_cache

try:
    import cloudpickle
except ModuleNotFoundError as missing:
    remedy = "an algorithm given as a class needs cloudpickle (in Debian, python3-cloudpickle)"
    raise ModuleNotFoundError(remedy, name=missing.name) from None

# Before version 3, cloudpickle copies these, and a dataclass then seems to have no fields.
MARKERS = {
    id(getattr(dataclasses, name)): name
    for name in ("MISSING", "_FIELD", "_FIELD_CLASSVAR", "_FIELD_INITVAR", "_HAS_DEFAULT_FACTORY")
}

CACHED_FUNCTION = type(functools.cache(len))

# cloudpickle has one registry of modules for all threads.
_registry_lock = threading.Lock()


def _goes_by_value(module: str) -> bool:
    by_value = {"__main__", "builtins", *cloudpickle.list_registry_pickle_by_value()}
    return module in by_value or module not in sys.modules


def _shown_name(file: str) -> str:
    """A cell has no file, and Jupyter's tracebacks call it by its number."""
    number = getattr(getattr(ipython(), "compile", None), "_filename_map", {}).get(file)
    return file if number is None else f"Cell In[{number}]"


class _Packer(cloudpickle.CloudPickler):  # type: ignore[misc]
    """Notes the code and the classes that go into the parcel."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.sources: dict[str, list[str]] = {}
        self.calls_coin = False
        self.classes: list[type] = []
        self.essences: list[str] = []

    def persistent_id(self, thing: object) -> None:
        """Sees all that is pickled. Texts are left out here, as some are paths and random names."""
        if isinstance(thing, CodeType) or type(thing) in (int, bool, float):
            self.essences.append(essence(thing))

    def _noted(self, code: CodeType) -> CodeType:
        name = _shown_name(code.co_filename)
        self.sources[name] = linecache.getlines(code.co_filename)
        self.calls_coin |= "coin" in code.co_names
        inner = (self._noted(c) if isinstance(c, CodeType) else c for c in code.co_consts)
        return code.replace(co_filename=name, co_consts=tuple(inner))

    def reducer_override(self, thing: object) -> Any:
        if id(thing) in MARKERS:
            return getattr, (dataclasses, MARKERS[id(thing)])
        if isinstance(thing, CodeType):
            # A recent cloudpickle would erase the name of the code's file.
            return marshal.loads, (marshal.dumps(self._noted(thing)),)
        if isinstance(thing, CACHED_FUNCTION) and _goes_by_value(thing.__module__):
            return with_cache, (thing.__wrapped__, thing.cache_parameters())
        reduced = super().reducer_override(thing)
        if reduced is not NotImplemented:
            self.essences.append(essence(values_named_by(thing)))
            if isinstance(thing, type):
                self.classes.append(thing)
        return reduced


def _resolved(kind: type, names: dict[str, Any]) -> dict[str, Any]:
    """Annotations in quotes name things that only this process has."""
    own = inspect.get_annotations(kind)
    try:
        hints = get_type_hints(kind, localns=names, include_extras=True)
    except (NameError, TypeError):  # If the class is part of the memory, the loader says so.
        return own
    return {name: hints[name] for name in own}


@contextmanager
def _by_value(algorithm: type) -> Iterator[None]:
    """What runs is the class in memory, though its module has changed or cannot be imported."""
    names = {kind.__module__ for kind in algorithm.__mro__ if issubclass(kind, Algorithm)}
    names.remove(Algorithm.__module__)
    modules = [sys.modules[name] for name in names if not _goes_by_value(name)]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _parcel(algorithm: type[Algorithm]) -> tuple[bytes, str]:
    """With a hash of its code and its values."""
    parcel = io.BytesIO()
    packer = _Packer(parcel)
    packer.dump(algorithm)
    # Code that exec() ran has globals that are no module's.
    names = getattr(algorithm.act, "__globals__", {})
    while classes := packer.classes:
        packer.classes = []
        annotated = filter(inspect.get_annotations, classes)
        if resolved := [(kind, _resolved(kind, names)) for kind in annotated]:
            packer.dump(resolved)
    packer.dump([])
    packer.dump((packer.sources, packer.calls_coin))
    essences = "\n".join(sorted(packer.essences)).encode()
    return parcel.getvalue(), hashlib.sha1(essences, usedforsecurity=False).hexdigest()


def pack(algorithm: type[Algorithm]) -> bytes:
    """The text of a .py file with the class, and all that its code refers to."""
    try:
        with _registry_lock, _by_value(algorithm):
            parcel, hashed = _parcel(algorithm)
    except Exception as error:  # Pickling runs anyone's code.
        raise ValueError(
            f"{algorithm.__name__} uses something that cannot go to a robot's process: {error}"
        ) from error
    lines = [
        PACKED_CLASS + hashed,
        "from disperse.parcel import unpack",
        f"search_path = {list(map(str, sys.path))!a}",
        f"parcel = {parcel!r}",
        "unpack(search_path, parcel, globals())",
    ]
    return "\n".join(lines).encode()

"""Opens a class that lab/packing.py has packed in a notebook or a script."""

import functools
import io
import linecache
import pickle
import sys
from typing import Any


def with_cache(function: Any, parameters: dict[str, Any]) -> Any:
    """Pickle would look for a cached function by its name, which only the notebook knows."""
    return functools.lru_cache(**parameters)(function)


def unpack(search_path: list[str], parcel: bytes, module: dict[str, Any]) -> None:
    """Makes the class the algorithm of this module, for loader.py to find."""
    sys.path[1:1] = search_path  # The first entry holds this package.
    read = pickle.Unpickler(io.BytesIO(parcel)).load
    algorithm = read()
    while annotated := read():
        for kind, annotations in annotated:
            kind.__annotations__ = annotations
    sources, calls_coin = read()
    for name, lines in sources.items():
        linecache.cache[name] = (0, None, lines, name)
    algorithm.__module__ = module["__name__"]
    module.update(algorithm=algorithm, __sources__=sources, __calls_coin__=calls_coin)

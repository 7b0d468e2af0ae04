"""Finds the algorithm in a user's file, and says where their code went wrong."""

import ast
import importlib.util
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import suppress
from inspect import get_annotations
from pathlib import Path

from disperse.copies import own_files
from disperse.layout import Fault
from disperse.model import Algorithm

MODULE_NAME = "disperse_algorithm"
TRACEBACKS_VARIABLE = "DISPERSE_TRACEBACKS"
"""Names a file that gets a JSON line for each kind of exception: [its one line, its traceback]."""


def load_algorithm(path: str) -> type[Algorithm]:
    """The one subclass of Algorithm that the file defines, apart from its bases."""
    file = Path(path).absolute()
    spec = importlib.util.spec_from_file_location(MODULE_NAME, file)
    if not spec or not spec.loader or not file.is_file():
        raise Fault(f"{path}: no such file")
    module = sys.modules[MODULE_NAME] = importlib.util.module_from_spec(spec)
    sys.path.append(str(file.parent))  # Last, so that a neighbour cannot stand in for a library.
    spec.loader.exec_module(module)

    defined = [kind for kind in vars(module).values() if isinstance(kind, type)]
    own = {
        kind for kind in defined if kind.__module__ == MODULE_NAME and issubclass(kind, Algorithm)
    }
    leaves = [kind for kind in own if not own.intersection(kind.__subclasses__())]
    if len(leaves) != 1:
        raise Fault(f"{path} must define one subclass of disperse.Algorithm, not {len(leaves)}")
    if leaves[0].act is Algorithm.act:
        raise Fault(f"{path}: {leaves[0].__name__} has no method act(self, view)")
    return leaves[0]


def _uses_coin(path: Path) -> bool:
    """Whether the file has `anything.coin(...)` or `self.coin`. A row's `coin` is no toss."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        match node:
            case ast.Call(ast.Attribute(_, "coin")) | ast.Attribute(ast.Name("self"), "coin"):
                return True
    return False


def tosses_coins(algorithm: type[Algorithm]) -> bool:
    """As its keyword says, or else as its code does."""
    if algorithm._traits.coins is not None:
        return algorithm._traits.coins
    has_field = any("coin" in get_annotations(kind) for kind in algorithm.__mro__)
    if has_field or algorithm.coin is not Algorithm.coin:
        return False
    module = sys.modules[MODULE_NAME]
    bases = (
        sys.modules.get(kind.__module__) for kind in algorithm.__mro__ if kind is not Algorithm
    )
    of_bases = (Path(getattr(base, "__file__", None) or "") for base in bases)
    files = {*own_files(str(module.__file__)), *(f for f in of_bases if f.suffix == ".py")}
    return vars(module).get("__calls_coin__") or any(map(_uses_coin, files))


def remarks_on(algorithm: type[Algorithm], path: str) -> Iterator[str]:
    """What does not work as its author may think."""
    for name in "__new__", "__init__", "__post_init__":
        code = getattr(getattr(algorithm, name, None), "__code__", None)
        if code and not code.co_filename.startswith("<"):  # @dataclass writes one of its own.
            yield (
                f"{path}: {algorithm.__name__}.{name} is never called: "
                "memory starts as zeros, and a constant is a ClassVar"
            )


def _advise_on_import() -> str:
    active = os.environ.get("VIRTUAL_ENV")
    if not active or os.environ.get("DISPERSE_PYTHON") or Path(active) == Path(sys.prefix):
        return f" (in {sys.executable})"
    return (
        f" (in {sys.executable}; to be used instead, the virtual environment {active} needs "
        "Python 3.10 and `pip install protobuf pyzmq`)"
    )


_told: set[str] = set()


def _tell_front_end(text: str, error: BaseException) -> None:
    """The wire carries one line, so the traceback takes another way to a front end that asks."""
    path = os.environ.get(TRACEBACKS_VARIABLE)
    if not path or text in _told or isinstance(error, Fault):
        return
    import json  # Few processes get this far.

    _told.add(text)
    whole = traceback.TracebackException.from_exception(error)
    ours = (str(Path(__file__).parent) + os.sep, "<frozen importlib")
    whole.stack[:] = [frame for frame in whole.stack if not frame.filename.startswith(ours)]
    with suppress(OSError), open(path, "ab", buffering=0) as file:
        file.write(json.dumps([text, "".join(whole.format())]).encode() + b"\n")


def explain(error: BaseException, path: str) -> str:
    """One line: "mine.py:12: in act: ZeroDivisionError: division by zero"."""
    file = str(Path(path).absolute())
    if isinstance(error, SyntaxError) and error.filename:
        where = path if error.filename == file else error.filename
        text = f"{where}:{error.lineno}: {type(error).__name__}: {error.msg}"
    elif isinstance(error, Fault):
        text = str(error)
    else:
        cells = getattr(sys.modules.get(MODULE_NAME), "__sources__", ())
        shown = {file: path, **{cell: cell for cell in cells}}
        where = path
        for frame in traceback.extract_tb(error.__traceback__):
            if frame.filename in shown:
                where = f"{shown[frame.filename]}:{frame.lineno}: in {frame.name}"
        text = f"{where}: {type(error).__name__}: {error}".removesuffix(": ")
    if isinstance(error, ModuleNotFoundError):
        text += _advise_on_import()
    text = text[:800].encode(errors="backslashreplace").decode()
    _tell_front_end(text, error)
    return text

"""Finds the algorithm in a user's file, and says where their code went wrong."""

import importlib.util
import sys
import traceback
from pathlib import Path

from disperse.layout import Fault
from disperse.model import Algorithm

MODULE_NAME = "disperse_algorithm"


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


def explain(error: BaseException, path: str) -> str:
    """One line: "mine.py:12: in act: ZeroDivisionError: division by zero"."""
    file = str(Path(path).absolute())
    if isinstance(error, SyntaxError) and error.filename:
        where = path if error.filename == file else error.filename
        text = f"{where}:{error.lineno}: {type(error).__name__}: {error.msg}"
    elif isinstance(error, Fault):
        text = str(error)
    else:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
        where = f"{path}:{frames[-1].lineno}: in {frames[-1].name}" if frames else path
        text = f"{where}: {type(error).__name__}: {error}".removesuffix(": ")
    return text[:800].encode(errors="backslashreplace").decode()

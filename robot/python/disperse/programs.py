"""Finds the C programs that were built with this package, and starts them."""

import os
import signal
import sys
from pathlib import Path
from typing import NoReturn


def find(name: str = "disperse") -> Path:
    """Never one on the PATH, which may be of another release."""
    package = Path(__file__).resolve().parent
    in_wheel = package / "native/bin" / name
    beside_share = Path(os.path.normpath(package / "../../../../bin" / name))
    for program in in_wheel, beside_share:
        if program.is_file():
            return program
    raise FileNotFoundError(
        f"the package in {package} has no program {name}: install Disperse with pip, "
        "or import the package from share/disperse/python of a build or an installation"
    )


def environment() -> dict[str, str]:
    """Under it, the programs run algorithms with this Python, unless the user has named one."""
    return {**os.environ, "DISPERSE_PYTHON": os.environ.get("DISPERSE_PYTHON") or sys.executable}


def _become(name: str) -> NoReturn:
    for ignored_by_python in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(ignored_by_python, signal.SIG_DFL)
    program = find(name)
    os.execve(program, [str(program), *sys.argv[1:]], environment())


# The commands that pip puts on the PATH: see pyproject.toml.


def disperse() -> NoReturn:
    _become("disperse")


def coordinator() -> NoReturn:
    _become("disperse-coordinator")


def robot() -> NoReturn:
    _become("disperse-robot")

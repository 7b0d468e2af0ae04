"""What the C programs run for an algorithm in Python.

launch.py robot FILE ADDRESS ipv4|ipv6 PATIENCE quiet|loud stay|once HELLO
launch.py worker|witness FILE DESCRIPTOR

A robot's keys come in DISPERSE_INVITE, and HELLO is the start of its Hello, in hexadecimal.

A virtual environment's Python may be too old, or lack a library. It then hands over to the one in
DISPERSE_FALLBACK_PYTHON, so this file keeps to what any Python 3.6 can read.
"""

import importlib.util
import os
import signal
import sys
from pathlib import Path
from types import ModuleType

EXIT_BAD_INPUT = 2


def import_own_package() -> None:
    """It lies beside this file, or in a wheel around it. Its neighbours there stay off sys.path,
    as they may be built for another Python."""
    here = Path(__file__).resolve().parent
    for package in (here / "disperse", *here.parents):
        spec = importlib.util.spec_from_file_location("disperse", package / "__init__.py")
        if spec and spec.loader and (package / "__init__.py").is_file():
            sys.modules["disperse"] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(sys.modules["disperse"])
            return


def module_for(role: str) -> ModuleType:
    """Imported only now, as a worker needs no ZeroMQ."""
    if "disperse" not in sys.modules:
        import_own_package()
    return importlib.import_module("disperse.runtime" if role == "robot" else f"disperse.{role}")


def can_run(role: str) -> bool:
    try:
        return sys.version_info >= (3, 10) and bool(module_for(role))
    except Exception:  # A protobuf of the wrong version raises all sorts.
        return False


def main() -> int:
    fallback = os.environ.pop("DISPERSE_FALLBACK_PYTHON", None)
    if fallback and not can_run(sys.argv[1]):
        os.execvp(fallback, [fallback, "-B", *sys.argv])
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.stdout = sys.stderr  # An algorithm's print() shows at once, and spoils no result.
    try:
        return int(module_for(sys.argv[1]).main(*sys.argv[2:]))
    except ModuleNotFoundError as missing:
        remedy = "install python3-protobuf and python3-zmq, or name a Python in DISPERSE_PYTHON"
        print(f"disperse: {sys.executable} has no module {missing.name}; {remedy}")
        return EXIT_BAD_INPUT


if __name__ == "__main__":
    sys.exit(main())

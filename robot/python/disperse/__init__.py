"""Dispersion of mobile robots on anonymous graphs.

run(), sweep(), check() and worst() take a NetworkX graph, a file or a generator such as "grid:8x8".
Their algorithm is a built-in name, a file, or your own subclass of Algorithm.
"""

from typing import TYPE_CHECKING

from disperse.model import (
    Algorithm,
    Group,
    Known,
    Message,
    Neighbour,
    ParentPort,
    Size,
    Status,
    View,
    bits,
)

# Every robot process imports this file, so the lab is loaded when it is first used.
# Its names are not in __all__, as an algorithm's `import *` would load them.
_OF_LAB = (
    "run",
    "sweep",
    "check",
    "worst",
    "Result",
    "Table",
    "Sweep",
    "Verdict",
    "Case",
    "AlgorithmError",
)

if TYPE_CHECKING:
    from disperse.lab import AlgorithmError as AlgorithmError
    from disperse.lab import Case as Case
    from disperse.lab import Result as Result
    from disperse.lab import Sweep as Sweep
    from disperse.lab import Table as Table
    from disperse.lab import Verdict as Verdict
    from disperse.lab import check as check
    from disperse.lab import run as run
    from disperse.lab import sweep as sweep
    from disperse.lab import worst as worst

    __version__: str
else:

    def __getattr__(name: str) -> object:
        if name == "__version__":
            from pathlib import Path

            return Path(__file__).with_name("version.txt").read_text("ascii")
        if name not in _OF_LAB:
            raise AttributeError(f"module 'disperse' has no attribute {name!r}")
        from disperse import lab

        return getattr(lab, name)

    def __dir__() -> list[str]:
        return [*globals(), *_OF_LAB, "__version__"]


__all__ = [
    "Algorithm",
    "Group",
    "Known",
    "Message",
    "Neighbour",
    "ParentPort",
    "Size",
    "Status",
    "View",
    "bits",
]

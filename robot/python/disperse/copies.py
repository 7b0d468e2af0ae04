"""The files of a user's algorithm, and the hash by which a coordinator tells a stale copy."""

import hashlib
import sys
from pathlib import Path

PACKED_CLASS = "# A packed class: "
"""Starts a first line that stands for its file, whose other bytes differ in each session."""


def _is_beside(name: str, file: Path, folder: Path) -> bool:
    """A virtual environment in the folder is not: its modules lie deeper than their names say."""
    top = name.partition(".")[0]
    own = file == folder / f"{top}.py" or file.is_relative_to(folder / top)
    return own and top != __package__ and file.suffix == ".py" and file.is_file()


def own_files(path: str) -> list[Path]:
    """The loaded file, and the modules that it imported from its folder."""
    main = Path(path).absolute()
    files = [main]
    for name, module in sorted(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        if isinstance(file, str) and _is_beside(name, Path(file), main.parent):
            files.append(Path(file))
    return files


def hash_of_copy(path: str) -> str:
    # A checkout on Windows changes the line ends, and nothing that matters.
    texts = (file.read_bytes().replace(b"\r\n", b"\n") for file in own_files(path))
    text = b"\0".join(texts)
    if text.startswith(PACKED_CLASS.encode()):
        text = text.partition(b"\n")[0]
    return "py:" + hashlib.sha1(text, usedforsecurity=False).hexdigest()

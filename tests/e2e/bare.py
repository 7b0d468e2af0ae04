"""examples/bare_robot.py, where nothing of the Python package can be imported."""

import shlex
import subprocess
import sys

from support import ROOT

SOURCE = (ROOT / "examples/bare_robot.py").read_text()


def bare_robot(folder, *edits):
    """The words that run a copy of it, after each (old, new) edit."""
    folder.mkdir(exist_ok=True)
    subprocess.run(
        ["protoc", f"--proto_path={ROOT / 'proto'}", f"--python_out={folder}", "wire.proto"],
        check=True,
    )
    source = SOURCE
    for old, new in edits:
        assert source.count(old) == 1, old
        source = source.replace(old, new)
    (folder / "robot.py").write_text(source)
    return [sys.executable, "-B", "-E", "-s", str(folder / "robot.py")]


def bare_command(folder, *edits):
    return shlex.join(bare_robot(folder, *edits))

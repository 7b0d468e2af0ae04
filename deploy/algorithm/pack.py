"""Writes a tar archive of an algorithm's file and the modules beside it that it imports.

Nothing else in its folder may reach a robot, since the graph may lie there too.
"""

import sys
import tarfile
from modulefinder import ModuleFinder
from pathlib import Path


def needed_files(script: Path) -> list[Path]:
    """Found by reading the code and not by running it, so an import within a function counts."""
    finder = ModuleFinder(path=[str(script.parent)])
    finder.run_script(str(script))
    files = (getattr(module, "__file__", None) for module in finder.modules.values())
    return sorted({Path(file) for file in files if file})


def main() -> None:
    script = Path(sys.argv[1]).absolute()
    try:
        files = needed_files(script)
    except SyntaxError as error:
        sys.exit(f"{Path(error.filename or script).name}:{error.lineno}: {error.msg}")
    with tarfile.open(fileobj=sys.stdout.buffer, mode="w|", dereference=True) as archive:
        for file in files:
            archive.add(file, file.relative_to(script.parent))


if __name__ == "__main__":
    main()

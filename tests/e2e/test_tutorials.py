"""Runs the docs as a reader would, against an installation.

In a `console` block each line after "$ " is a command, and the lines below it are what it prints,
where "..." stands for anything. A command is expected to fail if it ends with "# exit N". A `c` or
`python` block whose first line is a comment with a file's name is saved as that file.
"""

import re

import pytest
from support import ROOT
from workbench import install, shell

BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
FILE_NAME = re.compile(r"(?:#|/\*) (\w+\.(?:c|py))\b")


@pytest.mark.parametrize("page", ["tutorial-c", "tutorial-python", "checking", "experiments"])
def test_every_command_prints_what_the_page_says(page, tmp_path):
    prefix = tmp_path / "prefix"
    env = install(prefix)
    commands_run = 0
    for language, text in BLOCK.findall((ROOT / f"docs/{page}.md").read_text()):
        if named := FILE_NAME.match(text):
            (tmp_path / named.group(1)).write_text(text)
        for command, shown in COMMAND.findall(text if language == "console" else ""):
            status = re.search(r"# exit (\d)$", command)
            script = f"exec 2>&1\n{command}"
            done = shell(script, tmp_path, int(status[1]) if status else 0, prefix / "bin", env)
            pattern = ".*".join(re.escape(part.strip()) for part in shown.split("..."))
            assert re.search(pattern, done.stdout, re.DOTALL), f"$ {command}\n{done.stdout}"
            commands_run += 1
    assert commands_run >= 4

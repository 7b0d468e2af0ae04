"""deploy/with-algorithm: a user's own algorithm under Compose."""

import pytest
from project import (
    BUILD_PATIENCE,
    ROBOT_MOUNTS,
    ROOT,
    digest_in_process,
    environment,
    exit_status,
    mounts,
    run,
    with_algorithm,
)
from support import BUILD

ROTOR = ROOT / "examples/rotor.py"
SMALL = {"graph": "grid:2x3", "robots": 6, "robots_per_container": 3, "delay": 0}


@pytest.mark.parametrize("file", [ROOT / "examples/rotor.c", ROTOR], ids=["c", "python"])
def test_the_examples_disperse(project, file):
    log = project.up_and_wait("--scale=robot=2", **SMALL, **with_algorithm(file))
    assert log.digest() == digest_in_process("grid:2x3", 6, "root", algorithm=ROTOR)
    assert exit_status(project.container("coordinator")) == 0
    for robot in project.containers("robot"):
        assert mounts(robot) == ROBOT_MOUNTS


def run_in_image(file, *command):
    """Through the script's own COMMAND, where "$DISPERSE_ALGORITHM" names the file."""
    in_image = 'docker run --rm -e DISPERSE_ALGORITHM --network=none "$DISPERSE_IMAGE" sh -c "$0"'
    script = [ROOT / "deploy/with-algorithm", file, "sh", "-c", in_image, *command]
    return run(*script, env=environment(), timeout=BUILD_PATIENCE).stdout


LIST_AND_RUN = """find /algorithm -type f | sort
disperse run --graph grid:2x3 --engine inproc --algorithm "$DISPERSE_ALGORITHM" --json"""


def test_a_built_library_is_taken_as_it_is():
    *files, result = run_in_image(BUILD / "examples/rotor.so", LIST_AND_RUN).splitlines()
    assert files == ["/algorithm/rotor.so"]
    assert digest_in_process("grid:2x3", 6, "root", algorithm=ROTOR) in result


def test_imported_modules_come_along_and_nothing_else_in_the_folder(tmp_path):
    (tmp_path / "parts").mkdir()
    for name, text in {
        "My rotor.py": f"{ROTOR.read_text()}\nimport helper\n",
        "helper.py": "def later():\n    from parts import turn\n",
        "parts/__init__.py": "",
        "parts/turn.py": "",
        "the_graph.py": "EDGES = [(0, 1)]\n",
        "graph.csv": "0,1\n",
    }.items():
        (tmp_path / name).write_text(text)
        (tmp_path / name).chmod(0o600)

    *files, result = run_in_image(tmp_path / "My rotor.py", LIST_AND_RUN).splitlines()
    expected = ["My rotor.py", "helper.py", "parts/__init__.py", "parts/turn.py"]
    assert files == [f"/algorithm/{name}" for name in expected]
    assert digest_in_process("grid:2x3", 6, "root", algorithm=ROTOR) in result


@pytest.mark.parametrize("name", ["slip.c", "slip.py"])
def test_a_mistake_is_shown_with_its_line_and_the_command_is_not_run(tmp_path, name):
    (tmp_path / name).write_text("\n)\n")
    script = [ROOT / "deploy/with-algorithm", tmp_path / name, "echo", "ran"]
    done = run(*script, env=environment(), status=2, timeout=BUILD_PATIENCE)
    assert f"{name}:2" in done.stderr
    assert done.stdout == ""


def test_a_file_that_is_not_in_the_image_is_refused_with_the_remedy(project):
    log = project.up("--scale=robot=0", algorithm="examples/rotor.py")
    log.wait_for("deploy/with-algorithm examples/rotor.py docker compose up")
    assert exit_status(project.container("coordinator")) == 2

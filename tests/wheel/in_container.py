"""What scripts/test-wheel runs where there is only Python. The wheels are in this file's folder."""

import json
import shutil
import site
import subprocess
import sys
from pathlib import Path

GIVEN = Path(__file__).parent
PREFIX, PACKAGES = Path(site.getuserbase()), Path(site.getusersitepackages())
EXAMPLES = PREFIX / "share/disperse/examples"
EVERY_LINUX_HAS = {"libc", "libm", "libpthread", "libresolv", "libz", "libstdc++", "libgcc_s"}


def output(*command, **options):
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True, **options).stdout


def install(requirement):
    options = ["--quiet", "--user", "--break-system-packages", "--no-warn-script-location"]
    offline = ["--no-index", "--find-links", GIVEN, "--no-compile"]
    output(sys.executable, "-m", "pip", "install", *options, *offline, requirement)


def the_machine_is_bare():
    assert not any(map(shutil.which, ["cc", "gcc", "clang", "cmake", "protoc"]))
    known = output("/sbin/ldconfig", "--print-cache")
    assert "libc.so" in known
    for name in "zmq", "czmq", "protobuf-c", "jansson", "xml2", "cgraph", "microhttpd", "archive":
        assert f"lib{name}.so" not in known, name


def each_library_is_carried_with_its_licence():
    carried = {library.name for library in (PACKAGES / "disperse.libs").iterdir()}
    loaded = output("ldd", PACKAGES / "disperse/native/bin/disperse").splitlines()
    from_system = {line.split(".so")[0].strip() for line in loaded if " => /lib" in line}
    assert "libc" in from_system and from_system <= EVERY_LINUX_HAS, from_system

    (licences,) = PACKAGES.glob("disperse-*.dist-info/licenses/libraries")
    index = (licences / "index.txt").read_text().splitlines()[1:]
    folders = dict(line.split("\t")[:2] for line in index)
    assert folders.keys() == carried
    assert {file.parent.name for file in licences.glob("*/copyright")} == set(folders.values())
    assert (licences / "common-licenses/LGPL-3").is_file()
    assert "Permission to use, copy" in (licences / "libcom-err2/terms").read_text()


def the_package_is_there_once():
    assert list(PREFIX.rglob("wire_pb2.py")) == [PACKAGES / "disperse/wire_pb2.py"]


def swarms_of_processes_disperse():
    for algorithm in "dfs", EXAMPLES / "rotor.py":
        run = [PREFIX / "bin/disperse", "run", "--json", "--graph", "ring:4", "--algorithm"]
        swarm = json.loads(output(*run, algorithm))
        assert swarm["dispersed"] and swarm["engine"] == "processes"
        assert swarm["digest"] in output(*run, algorithm, "--engine", "inproc")


def the_api_needs_no_extra():
    script = "import disperse; print(disperse.run('path:3').dispersed)"
    assert output(sys.executable, "-c", script) == "True\n"


def the_notebook_runs():
    (notebook,) = EXAMPLES.glob("*.ipynb")
    cells = json.loads(notebook.read_text())["cells"]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    Path("notebook.py").write_text("\n".join([*code, "print(repaired.engine, repaired.dispersed)"]))
    assert output(sys.executable, "notebook.py").endswith("processes True\n")


the_machine_is_bare()
install("disperse")
each_library_is_carried_with_its_licence()
the_package_is_there_once()
swarms_of_processes_disperse()
the_api_needs_no_extra()
install("disperse[notebook]")
the_notebook_runs()

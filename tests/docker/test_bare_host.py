"""The one-file robot of scripts/bare-robot, in a container that holds only BusyBox."""

import contextlib
import json
import secrets
import tarfile

import pytest
from project import BIN, BUILD_PATIENCE, IMAGE, ROOT, Background, digest_in_process, docker, run

BUSYBOX = "/bin/busybox"
ALGORITHMS = [
    each["name"] for each in json.loads(run(BIN / "disperse", "algorithms", "--json").stdout)
]
# A start that every algorithm allows.
SCENARIO = {"graph": "tree:7", "robots": 5, "place": "root"}


class Hosts:
    """lab1 has our image. The bare host knows of it only by Docker's name server."""

    def __init__(self, name):
        self.lab1, self.bare = f"{name}-lab1", f"{name}-bare"

    def invite(self, host):
        invite = ["disperse", "invite", "--connect", f"tcp://{host}:7400", "--keys", "/tmp/keys"]
        return docker("exec", self.lab1, *invite)

    def robots(self, *options, host="lab1", status=0):
        invitation = f"--env=DISPERSE_INVITE={self.invite(host)}"
        command = ["exec", "--user=65534", invitation, self.bare, "/disperse-robot", *options]
        return run("docker", *command, status=status)

    def digest(self, algorithm, host="lab1"):
        scenario = [f"--{name}={value}" for name, value in SCENARIO.items()]
        listen = ["--listen", "tcp://*:7400", "--keys", "/tmp/keys", "--json"]
        command = ["disperse-coordinator", *listen, *scenario, "--algorithm", algorithm]
        coordinator = Background(["docker", "exec", self.lab1, *command])
        coordinator.address()
        self.robots("--count", SCENARIO["robots"], host=host)
        return coordinator.result()["digest"]


@pytest.fixture(scope="module")
def robot():
    return run(ROOT / "scripts/bare-robot", timeout=BUILD_PATIENCE).stdout.strip()


@pytest.fixture(scope="module")
def two_hosts(robot, tmp_path_factory):
    name = f"disperse-test-{secrets.token_hex(4)}"
    hosts, root = Hosts(name), tmp_path_factory.mktemp("bare") / "root.tar"
    with tarfile.open(root, "w", dereference=True) as files:
        files.add(BUSYBOX, "busybox")
        files.add(robot, "disperse-robot")
    with contextlib.ExitStack() as undo:
        docker("import", root, name)
        undo.callback(docker, "rmi", name)
        docker("network", "create", "--internal", name)
        undo.callback(docker, "network", "rm", name)
        for container, options in [
            (hosts.lab1, ["--network-alias=lab1", IMAGE]),
            (hosts.bare, [name, "/busybox"]),
        ]:
            undo.callback(docker, "rm", "--force", container)
            where = [f"--name={container}", f"--network={name}"]
            docker("run", "--detach", *where, *options, "sleep", "3600")
        docker("exec", hosts.lab1, "disperse", "keys", "/tmp/keys")
        yield hosts


def test_the_host_holds_two_programs_and_no_library(two_hosts):
    find = ["/busybox", "find", "/", "-xdev", "-type", "f", "-size", "+0", "!", "-path", "/etc/*"]
    assert sorted(docker("exec", two_hosts.bare, *find).split()) == ["/busybox", "/disperse-robot"]


def test_it_joins_by_name_with_keys_and_runs_every_algorithm(two_hosts):
    played = {name: two_hosts.digest(name) for name in ALGORITHMS}
    assert played == {name: digest_in_process(**SCENARIO, algorithm=name) for name in ALGORITHMS}


def test_it_finds_names_whatever_modules_its_host_asks_for(two_hosts):
    address = docker("exec", two_hosts.lab1, "hostname", "-i").split()[0]
    script = f"echo 'hosts: mdns4' >/etc/nsswitch.conf; echo '{address} listed' >>/etc/hosts"
    docker("exec", two_hosts.bare, "/busybox", "sh", "-c", script)
    for host in "lab1", "listed":
        assert two_hosts.digest("dfs", host) == digest_in_process(**SCENARIO)


@pytest.mark.parametrize("file", ["mine.so", "mine.py"])
def test_it_says_why_it_cannot_run_your_own_algorithm(two_hosts, file):
    said = two_hosts.robots("--algorithm", file, status=2).stderr
    assert f"cannot run {file}: this one-file robot has only the built-in algorithms" in said


def test_it_carries_its_licences(robot):
    text = run(robot, "--licences").stdout
    packages = [line.split("\t")[1] for line in text.splitlines() if "\tapt-get source " in line]
    assert {"libc6-dev", "libzmq3-dev", "libczmq-dev", "libsodium-dev"} <= set(packages)
    assert all(f"==> ./{package}/copyright <==" in text for package in packages)
    assert (ROOT / "LICENSE").read_text() in text
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in text and "Mozilla Public License" in text

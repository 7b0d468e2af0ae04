"""A Compose project of the repository's docker-compose.yml, driven as a user would."""

import contextlib
import functools
import json
import os
import secrets
import shlex
import socket
import subprocess
import sys
import time
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "e2e"))

from support import BIN, PATIENCE, ROOT, Background

IMAGE = os.environ.get("DISPERSE_TEST_IMAGE", "disperse-test")
# Seconds; a first build installs a compiler.
BUILD_PATIENCE = 1800
NO_SETTINGS = Path(__file__).resolve().with_name("defaults.env")
ROBOT_MOUNTS = {"/keys": False, "/lifetime": False}
DISPERSED = r"dispersed (\d+) robots in (\d+) rounds"


def run(*command, status=0, timeout=PATIENCE, **options):
    """Asserts the exit status, if not None."""
    done = subprocess.run(
        list(map(str, command)),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=timeout,
        check=False,
        **options,
    )
    assert status is None or done.returncode == status, done.stdout[-4000:] + done.stderr[-4000:]
    return done


def docker(*arguments):
    return run("docker", *arguments).stdout.strip()


def inspect(container):
    return json.loads(docker("inspect", container))[0]


def mounts(container):
    """Whether it can write, by the place of each volume."""
    return {mount["Destination"]: mount["RW"] for mount in inspect(container)["Mounts"]}


def exit_status(container):
    return int(docker("wait", container))


def crash(container, engine=("docker",)):
    """Kills the container's command from within. After `docker kill`, Docker restarts nothing."""
    kill = "kill -9 $(cut -d' ' -f1 /proc/1/task/1/children)"
    run(*engine, "exec", container, "sh", "-c", kill, status=None)


@functools.cache
def compose_command():
    """Compose 2, which CI installs if need be; or else what there is, or DISPERSE_COMPOSE."""
    if chosen := os.environ.get("DISPERSE_COMPOSE"):
        return shlex.split(chosen)
    find = ROOT / "scripts/find-compose"
    if os.environ.get("CI"):
        return shlex.split(run(find, timeout=BUILD_PATIENCE).stdout)
    return shlex.split(run(find, "--no-install", status=None).stdout or "docker-compose")


@functools.cache
def is_compose_1(*command):
    return run(*command, "version", "--short").stdout.startswith("1.")


def free_ports(count=1):
    """The first of so many in a row, below those that the kernel hands to outgoing connections."""
    while True:
        first = 10_000 + secrets.randbelow(20_000)
        with contextlib.ExitStack() as probes, contextlib.suppress(OSError):
            for port in range(first, first + count):
                probes.enter_context(socket.create_server(("127.0.0.1", port)))
            return first


def environment(**settings):
    """Keyword `seed` is DISPERSE_SEED. The caller's are left out, and no swarm lingers long."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("DISPERSE_")}
    chosen = {f"DISPERSE_{name.upper()}": str(value) for name, value in settings.items()}
    return {**inherited, "DISPERSE_IMAGE": IMAGE, "DISPERSE_LINGER": "1", **chosen}


def with_algorithm(file):
    """Builds the image of a user's algorithm, and returns the settings that choose it."""
    done = run(ROOT / "deploy/with-algorithm", file, env=environment(), timeout=BUILD_PATIENCE)
    pairs = (line.removeprefix("DISPERSE_").split("=", 1) for line in done.stdout.splitlines())
    return {name.lower(): value for name, value in pairs}


def digest_in_process(graph="grid:8x8", robots=32, place="clusters:3", interventions=(), **options):
    options.update(graph=graph, robots=robots, place=place, engine="inproc")
    words = [f"--intervene={each}" for each in interventions]
    words += [f"--{name}={value}" for name, value in options.items()]
    return json.loads(run(BIN / "disperse", "run", "--json", *words).stdout)["digest"]


def end_of_previous_run(container, engine):
    """Docker may stamp a start later than the container's first lines, so logs begin from here."""
    times = "--format={{.Created}} {{.State.StartedAt}}"
    created, started = run(*engine, "inspect", times, container).stdout.split()
    span = f"--since={created}", f"--until={started}"
    deaths = f"--filter=container={container}", "--filter=event=die", "--format={{.TimeNano}}"
    ends = run(*engine, "events", *span, *deaths).stdout.split()
    return f"{ends[-1][:-9]}.{ends[-1][-9:]}" if ends else created


class Log:
    """Follows what a container writes to either stream, from its last start until it stops."""

    def __init__(self, container, engine=("docker",)):
        since = end_of_previous_run(container, engine)
        follow = [*engine, "logs", "--follow", f"--since={since}", container]
        self._follower = Background(["sh", "-c", 'exec "$@" 2>&1', "sh", *follow])
        self.wait_for = self._follower.stdout.wait_for
        self.stop = self._follower.stop

    def digest(self):
        return self.wait_for(r"digest +(\w+)").group(1)


class Project:
    def __init__(self, host=None, compose=None):
        """`host` is one of cluster.py's, or None for this machine."""
        self._engine = host.command if host else ["docker"]
        self._variables = {"DOCKER_HOST": host.socket} if host else {}
        self.name = f"disperse-test-{secrets.token_hex(4)}"
        self.port = free_ports()
        compose = compose or compose_command()
        self._can_wait = not is_compose_1(*compose)
        self._command = [*compose, "--project-name", self.name, "--env-file", NO_SETTINGS]
        self._logs = []

    def compose(self, *arguments, settings=None, **options):
        """Only `up` has the swarm's settings, as if the other commands ran in another shell."""
        variables = environment(port=self.port, **settings or {}) | self._variables
        return run(*self._command, *arguments, cwd=ROOT, env=variables, **options)

    def up(self, *arguments, **settings):
        """Returns the coordinator's log."""
        self.compose("up", "--detach", *arguments, settings=settings)
        return self.log(self.container("coordinator"))

    def up_and_wait(self, *arguments, **settings):
        """Compose 1 has no --wait."""
        return self.up(*["--wait"] * self._can_wait, *arguments, **settings)

    def up_to_the_end(self, *arguments, status=0, **settings):
        """Returns what Compose printed, once it has stopped every container."""
        done = self.compose("up", "--no-color", *arguments, settings=settings, status=status)
        project = f"--filter=label=com.docker.compose.project={self.name}"
        assert run(*self._engine, "ps", "--quiet", project).stdout == ""
        return done.stdout + done.stderr

    def invite(self, *arguments):
        """The environment of a client that holds nothing but the invitation."""
        [line] = self.compose("run", "--rm", "-T", "invite", *arguments).stdout.splitlines()
        return {"DISPERSE_INVITE": line}

    def steer(self, action):
        """Returns the run's status."""
        return json.loads(self.compose("run", "--rm", "-T", "steer", action, "--json").stdout)

    def hosts(self, once=lambda _: True):
        """The roster, by name, as soon as this holds of it. It can only be polled."""
        deadline = time.monotonic() + PATIENCE
        while True:
            rows = json.loads(self.compose("run", "--rm", "-T", "hosts", "--json").stdout)["hosts"]
            if once(roster := {row["name"]: row for row in rows}):
                return roster
            assert time.monotonic() < deadline, roster

    def containers(self, service):
        labels = [f"project={self.name}", f"service={service}"]
        filters = [f"--filter=label=com.docker.compose.{label}" for label in labels]
        return run(*self._engine, "ps", "--all", "--quiet", *filters).stdout.split()

    def container(self, service):
        [only] = self.containers(service)
        return only

    def log(self, container):
        self._logs.append(Log(container, self._engine))
        return self._logs[-1]

    def in_records(self, *command):
        there = [f"--volume={self.name}_records:/records:ro", "--workdir=/records", IMAGE]
        return run(*self._engine, "run", "--rm", "--network=none", *there, *command).stdout.strip()

    def export(self, record):
        lines = self.in_records("disperse", "export", record).splitlines()
        return [json.loads(line) for line in lines]

    def remove(self):
        for log in self._logs:
            log.stop()
        self.compose("--profile", "operator", "down", "--volumes", "--timeout", "0")

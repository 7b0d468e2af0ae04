"""Several hosts on one machine, on a network that reaches nothing else. It needs root.

Each host has namespaces of its own, and may have a dockerd with its data in memory. Killing its
first process kills all the others and frees its mounts and network, as if it had lost power.
"""

import contextlib
import ctypes
import itertools
import os
import secrets
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from project import IMAGE, PATIENCE, Background, run
from slow_cable import SlowCable
from support import children

# `up` comes when the namespaces stand.
BOOT = """
hostname "$1" && ip link set lo up && mount -t tmpfs none /run && echo up
shift && exec "$@"
"""
NAMESPACES = ["--net", "--uts", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"]
CLONE_NEWNET = 0x4000_0000


class Host:
    def __init__(self, number, program=("sleep", "infinity")):
        self.name = f"host{number}"
        self.address = f"10.74.0.{number}"
        boot = ["sh", "-c", BOOT, "boot", self.name, *program]
        self.system = Background(["unshare", *NAMESPACES, *boot])
        self.system.stdout.wait_for("up")
        # Put before a command, this runs it on the host's network.
        self.enter = ["nsenter", f"--target={self.system.pid}", "--net"]

    def call(self, function, *arguments, **options):
        """Calls it on the host's network, in a thread that has moved there."""

        def move_and_call():
            with open(f"/proc/{self.system.pid}/ns/net") as network:
                assert ctypes.CDLL(None).setns(network.fileno(), CLONE_NEWNET) == 0
            return function(*arguments, **options)

        with ThreadPoolExecutor(1) as thread:
            return thread.submit(move_and_call).result()

    def power_off(self):
        """Unplugged first, so that no peer is told of the connections that close."""
        if self.system.process.poll() is None:
            run(*self.enter, "ip", "link", "set", "eth0", "down", status=None)
            for first in children(self.system.pid):
                os.kill(first, signal.SIGKILL)
            self.system.process.wait(PATIENCE)


class DockerHost(Host):
    def __init__(self, number, folder, cgroup):
        self.socket = f"unix://{folder}/host{number}.sock"
        self.command = ["docker", f"--host={self.socket}"]
        settings = folder / f"host{number}.json"
        settings.write_text("{}")
        files = [f"--config-file={settings}", "--data-root=/run/data"]
        engine = ["dockerd", *files, f"--host={self.socket}", f"--cgroup-parent=/{cgroup}"]
        super().__init__(number, engine)

    def docker(self, *arguments, **options):
        return run(*self.command, *arguments, **options).stdout.strip()

    def load(self, image):
        with subprocess.Popen(["docker", "save", image], stdout=subprocess.PIPE) as saving:
            load = [*self.command, "load", "--quiet"]
            subprocess.run(load, stdin=saving.stdout, timeout=PATIENCE, check=True)


class Network(contextlib.ExitStack):
    """A switch, whose hosts are powered off when it is closed."""

    def __init__(self, folder):
        super().__init__()
        self._folder = folder
        self._numbers = itertools.count(1)
        self._cgroup = f"disperse-test-{secrets.token_hex(4)}"
        self.callback(remove_cgroup, self._cgroup)
        self._switch = Host(254)
        self.callback(self._switch.power_off)
        self._link("add", "switch", "up", "type", "bridge")

    def _link(self, *words):
        run(*self._switch.enter, "ip", "link", *words)

    def _plug_in(self, host, round_trip=0):
        self.callback(host.power_off)
        if round_trip:
            cable = self._switch.call(SlowCable, host.name, "eth0", round_trip / 2)
            self.callback(cable.cut)
            self._link("set", "eth0", "netns", host.system.pid)
        else:
            self._link("add", host.name, "type", "veth", "peer", "eth0", "netns", host.system.pid)
        self._link("set", host.name, "up", "master", "switch")
        run(*host.enter, "ip", "address", "add", f"{host.address}/24", "dev", "eth0")
        run(*host.enter, "ip", "link", "set", "eth0", "up")
        return host

    def add_host(self, round_trip=0):
        """Its link adds so many seconds, half of them each way."""
        return self._plug_in(Host(next(self._numbers)), round_trip)

    def add_docker_hosts(self, count):
        """Their engines are up and have the image."""
        numbers = itertools.islice(self._numbers, count)
        hosts = [self._plug_in(DockerHost(each, self._folder, self._cgroup)) for each in numbers]
        for host in hosts:
            host.system.stderr.wait_for("API listen on")
            host.load(IMAGE)
        return hosts


def remove_cgroup(name):
    """The engines leave their containers' control groups behind, empty."""
    root = Path("/sys/fs/cgroup")
    for top in [*root.glob(name), *root.glob(f"*/{name}")]:
        for folder, _, _ in os.walk(top, topdown=False):
            os.rmdir(folder)

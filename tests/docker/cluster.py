"""Several Docker hosts on one machine, on a network that reaches nothing else. It needs root.

Each host is a dockerd in namespaces of its own, with its data in memory. Killing its first process
kills all the others and frees its mounts and network, as if it had lost power.
"""

import contextlib
import os
import secrets
import signal
import subprocess
from pathlib import Path

from project import IMAGE, PATIENCE, Background, run
from support import children

# `up` comes when the namespaces stand.
BOOT = """
hostname "$1" && ip link set lo up && mount -t tmpfs none /run && echo up
echo '{}' >/run/daemon.json
exec dockerd --config-file=/run/daemon.json --data-root=/run/data --host="unix://$2" \
    --cgroup-parent="/$3"
"""
NAMESPACES = ["--net", "--uts", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"]


class Host:
    def __init__(self, number, folder, cgroup):
        self.name = f"host{number}"
        self.address = f"10.74.0.{number}"
        socket = folder / f"{self.name}.sock"
        self.socket = f"unix://{socket}"
        self.command = ["docker", f"--host={self.socket}"]
        boot = ["sh", "-c", BOOT, "boot", self.name, socket, cgroup]
        self.engine = Background(["unshare", *NAMESPACES, *boot])
        self.engine.stdout.wait_for("up")
        # Put before a command, this runs it on the host's network.
        self.enter = ["nsenter", f"--target={self.engine.pid}", "--net"]

    def docker(self, *arguments, **options):
        return run(*self.command, *arguments, **options).stdout.strip()

    def load(self, image):
        with subprocess.Popen(["docker", "save", image], stdout=subprocess.PIPE) as saving:
            load = [*self.command, "load", "--quiet"]
            subprocess.run(load, stdin=saving.stdout, timeout=PATIENCE, check=True)

    def unplug(self):
        run(*self.enter, "ip", "link", "set", "eth0", "down")

    def power_off(self):
        """Unplugged first, so that no peer is told of the connections that close."""
        if self.engine.process.poll() is None:
            run(*self.enter, "ip", "link", "set", "eth0", "down", status=None)
            for first in children(self.engine.pid):
                os.kill(first, signal.SIGKILL)
            self.engine.process.wait(PATIENCE)


@contextlib.contextmanager
def start_hosts(count, folder):
    """Yields hosts whose engines are up and have the image."""
    cgroup = f"disperse-test-{secrets.token_hex(4)}"
    with contextlib.ExitStack() as undo:
        undo.callback(remove_cgroup, cgroup)
        switch = Background(["unshare", "--net", "sh", "-c", "echo up && exec sleep infinity"])
        undo.callback(switch.stop)
        switch.stdout.wait_for("up")
        ip = ["nsenter", f"--target={switch.pid}", "--net", "ip", "link"]
        run(*ip, "add", "switch", "up", "type", "bridge")

        made = []
        for number in range(1, count + 1):
            host = Host(number, folder, cgroup)
            undo.callback(host.power_off)
            cable = ["type", "veth", "peer", "eth0", "netns", host.engine.pid]
            run(*ip, "add", host.name, "up", "master", "switch", *cable)
            run(*host.enter, "ip", "address", "add", f"{host.address}/24", "dev", "eth0")
            run(*host.enter, "ip", "link", "set", "eth0", "up")
            made.append(host)
        for host in made:
            host.engine.stderr.wait_for("API listen on")
            host.load(IMAGE)
        yield made


def remove_cgroup(name):
    """The engines leave their containers' control groups behind, empty."""
    root = Path("/sys/fs/cgroup")
    for top in [*root.glob(name), *root.glob(f"*/{name}")]:
        for folder, _, _ in os.walk(top, topdown=False):
            os.rmdir(folder)

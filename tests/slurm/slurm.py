"""A real Slurm cluster on one machine. It needs root.

All its daemons and jobs live in namespaces of their own, and end with the first process there.
"""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "e2e"))

from support import BIN, PATIENCE, Background, children

NODES = ["lab1", "lab2", "lab3"]
NAMESPACES = ["--net", "--uts", "--mount", "--pid"]
# The nodes claim more processors than there are, so that jobs share them.
CONFIGURATION = """
ClusterName=test
SlurmctldHost=head
SlurmUser=root
StateSaveLocation={folder}/state
SlurmctldPidFile=/run/slurm/slurmctld.pid
SlurmdPidFile=/run/slurm/%n.pid
SlurmdSpoolDir={folder}/%n
SlurmdParameters=config_overrides
MailProg=/bin/true
AuthInfo=cred_expire=5
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
JobCompType=jobcomp/filetxt
JobCompLoc={folder}/endings
PartitionName=all Nodes=ALL Default=yes
"""


class Cluster:
    def __init__(self, folder):
        self.endings = folder / "endings"
        nodes = "".join(f"NodeName={node} NodeAddr={node}-eth CPUs=8\n" for node in NODES)
        (folder / "slurm.conf").write_text(CONFIGURATION.format(folder=folder) + nodes)
        foreign = ("SLURM_", "SBATCH_", "DISPERSE_")
        self._variables = {k: v for k, v in os.environ.items() if not k.startswith(foreign)} | {
            "SLURM_CONF": str(folder / "slurm.conf"),
            "PATH": f"{BIN}:{os.environ['PATH']}:/usr/sbin",
        }
        boot = [Path(__file__).with_name("boot"), folder, *NODES]
        unshare = ["unshare", *NAMESPACES, "--fork", "--kill-child", "--mount-proc"]
        self._daemons = Background([*unshare, *boot], env=self._variables)
        self._followers = []

    def await_nodes(self):
        try:
            self._daemons.stdout.wait_for("^up")
        except AssertionError:
            raise AssertionError(self._daemons.stderr.text[-4000:]) from None

    def run(self, folder, *command, status=0, **variables):
        """Runs a command on the head node, and asserts its exit status, if not None."""
        [first] = children(self._daemons.pid)
        enter = ["nsenter", f"--target={first}", *NAMESPACES, "env", f"--chdir={folder}"]
        done = subprocess.run(
            [*enter, *map(str, command)],
            env=self._variables | variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
            check=False,
        )
        assert status is None or done.returncode == status, done.stdout + done.stderr
        return done

    def follow(self, path):
        """All that the file holds, and will."""
        path.touch()
        self._followers.append(Background(["tail", "--lines=+1", "--follow", path]))
        return self._followers[-1].stdout

    def stop(self):
        for follower in self._followers:
            follower.stop()
        for first in children(self._daemons.pid):
            os.kill(first, signal.SIGKILL)
        self._daemons.process.wait(PATIENCE)


class Job:
    def __init__(self, cluster, folder, submitted):
        self.number = submitted.stdout.strip()
        self._output = folder / f"slurm-{self.number}.out"
        self.log = cluster.follow(self._output)
        self._endings = cluster.follow(cluster.endings)

    def text(self):
        return self._output.read_text()

    def finish(self, state="COMPLETED", status=0):
        """Waits for the job's next ending, asserts how it ended, and returns its output."""
        line = self._endings.wait_for(rf"^JobId={self.number} .*")[0]
        ending = dict(re.findall(r"(\w+)=(\S*)", line))
        assert ending["JobState"] == state, line + self.text()
        assert status is None or ending["ExitCode"] == f"{status}:0", line + self.text()
        return self.text()

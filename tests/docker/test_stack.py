"""deploy/stack.yml, on a Docker Swarm of three hosts."""

import json
import re
import secrets

import pytest
from project import (
    BIN,
    ROOT,
    Background,
    Log,
    crash,
    digest_in_process,
    environment,
    run,
    with_algorithm,
)

SCENARIO = {"graph": "regular:24,4", "robots": 24}


@pytest.fixture(scope="module")
def manager(hosts):
    manager, *workers = hosts
    manager.docker("swarm", "init", "--advertise-addr=eth0")
    token = manager.docker("swarm", "join-token", "--quiet", "worker")
    for worker in workers:
        worker.docker("swarm", "join", f"--token={token}", manager.address)
    return manager


class Stack:
    def __init__(self, manager, name, keys):
        self.manager, self.name, self.keys = manager, name, keys
        run(BIN / "disperse", "keys", keys)
        filters = ["--since=1m", "--filter=event=start", self.only("coordinator")]
        self._starts = Background([*manager.command, "events", *filters])
        self.followers = [self._starts]

    def only(self, service):
        return f"--filter=label=com.docker.swarm.service.name={self.name}_{service}"

    def deploy(self, **settings):
        deploy = ["stack", "deploy", "--resolve-image=never", "--compose-file=deploy/stack.yml"]
        variables = environment(keys=self.keys, **settings)
        self.manager.docker(*deploy, self.name, cwd=ROOT, env=variables)

    def next_coordinator(self):
        """Waits until Swarm starts one, and returns the container and its log."""
        container = self._starts.stdout.wait_for(r"container start (\w+)").group(1)
        self.followers.append(Log(container, self.manager.command))
        return container, self.followers[-1]

    def steer(self, action):
        address = ["--connect", f"tcp://{self.manager.address}:7400", "--keys", self.keys]
        run(*self.manager.enter, BIN / "disperse", "steer", action, *address)

    def robots_on(self, host):
        return host.docker("ps", "--quiet", self.only("robot")).split()


@pytest.fixture
def stack(manager, tmp_path):
    made = Stack(manager, f"disperse-{secrets.token_hex(4)}", tmp_path)
    yield made
    for follower in made.followers:
        follower.stop()
    manager.docker("stack", "rm", made.name)


def test_the_stack_resumes_after_a_crash_and_admits_an_operator(stack, hosts):
    stack.deploy(containers=3, robots_per_container=5, robots=14, open="yes")
    coordinator, log = stack.next_coordinator()
    log.wait_for("dispersed 14 robots")
    result = stack.manager.docker("exec", coordinator, "disperse", "export", "/records/run-1.rec")
    assert f'"digest":"{digest_in_process(robots=14)}"' in result

    swarm = f"tcp://{stack.manager.address}:7400"
    invite = ["disperse", "invite", "--keys=/tmp/keys", f"--connect={swarm}", "--role=observer"]
    invitation = stack.manager.docker("exec", coordinator, *invite, "--name=guest1")
    as_guest = {"env": {"DISPERSE_INVITE": invitation}}
    ask_for_hosts = [*hosts[1].enter, BIN / "disperse", "hosts", "--json"]
    roster = json.loads(run(*ask_for_hosts, **as_guest).stdout)["hosts"]
    assert sorted(re.fullmatch(r"host\d-(\d)", row["name"])[1] for row in roster) == ["1", "2", "3"]
    stack.steer("revoke:guest1")

    crash(coordinator, stack.manager.command)
    coordinator, log = stack.next_coordinator()
    log.wait_for("resuming /records/run-1.rec")
    log.wait_for("dispersed 14 robots")
    assert "revoked" in run(*ask_for_hosts, **as_guest, status=2).stderr
    address = ["--connect", swarm, "--keys", stack.keys]
    run(*hosts[1].enter, BIN / "disperse", "inject", *address, "--at", "5", "--reserve")
    log.wait_for("dispersed 15 robots")

    host = next(host for host in hosts if stack.robots_on(host))
    keys = host.docker("exec", stack.robots_on(host)[0], "ls", "/keys")
    assert keys.split() == ["coordinator.key", "robot.key_secret"]


def test_a_users_algorithm_runs_on_every_host(stack, hosts):
    settings = with_algorithm(ROOT / "examples/rotor.c")
    for host in hosts:
        host.load(settings["image"])
    stack.deploy(containers=3, robots_per_container=3, graph="grid:3x3", **settings)
    _, log = stack.next_coordinator()
    rotor = {"algorithm": ROOT / "examples/rotor.py", "place": "root"}
    assert log.digest() == digest_in_process("grid:3x3", 9, **rotor)


def test_a_host_is_lost_in_mid_run(stack, hosts):
    """Last, as the host stays lost. Every robot steps in every round, so it is missed at once."""
    options = "--wake all --paused"
    stack.deploy(containers=3, robots_per_container=8, delay=50, options=options, **SCENARIO)
    _, log = stack.next_coordinator()
    log.wait_for("all 24 robots are here")
    stack.steer("step")
    lost = next(host for host in reversed(hosts[1:]) if stack.robots_on(host))
    lost.power_off()
    stack.steer("resume")
    log.wait_for(r"robot \d+ is gone")
    assert log.digest() == digest_in_process(**SCENARIO)

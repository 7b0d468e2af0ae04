"""deploy/stack.yml, on a one-node Swarm that the test makes and leaves."""

import secrets

import pytest
from project import BIN, ROOT, Background, Log, crash, digest_in_process, docker, environment, run


def listed(kind, *filters):
    return docker(kind, "ls", "--quiet", *(f"--filter={each}" for each in filters)).split()


@pytest.fixture
def stack():
    """The stack's name."""
    if docker("info", "--format", "{{.Swarm.LocalNodeState}}") != "inactive":
        pytest.skip("this engine is in a Swarm that is not the test's")
    if listed("container"):
        pytest.skip("making or leaving a Swarm can cut running containers off their networks")
    name = f"disperse-test-{secrets.token_hex(4)}"
    ours = f"label=com.docker.stack.namespace={name}"
    had_bridge = listed("network", "name=docker_gwbridge")
    docker("swarm", "init", "--advertise-addr=127.0.0.1", "--listen-addr=127.0.0.1:2377")
    yield name
    docker("swarm", "leave", "--force")
    for container in docker("ps", "--all", "--quiet", f"--filter={ours}").split():
        run("docker", "rm", "--force", container, status=None)  # Docker may be at it already.
    for volume in listed("volume", ours):
        docker("volume", "rm", volume)
    if not had_bridge and listed("network", "name=docker_gwbridge"):
        docker("network", "rm", "docker_gwbridge")


@pytest.fixture
def next_coordinator(stack):
    """next_coordinator() waits until Swarm starts one, and returns the container and its log."""
    service = f"--filter=label=com.docker.swarm.service.name={stack}_coordinator"
    events = Background(["docker", "events", "--since=1m", "--filter=event=start", service])
    followers = [events]

    def wait():
        container = events.stdout.wait_for(r"container start (\w+)").group(1)
        followers.append(Log(container))
        return container, followers[-1]

    yield wait
    for follower in followers:
        follower.stop()


def test_the_stack_resumes_after_a_crash_and_admits_an_operator(stack, next_coordinator, tmp_path):
    run(BIN / "disperse", "keys", tmp_path)
    settings = environment(
        keys=tmp_path, containers=3, robots_per_container=5, robots=14, open="yes"
    )
    deploy = ["stack", "deploy", "--resolve-image=never", "--compose-file=deploy/stack.yml", stack]
    run("docker", *deploy, cwd=ROOT, env=settings)

    coordinator, log = next_coordinator()
    log.wait_for("dispersed 14 robots")
    result = docker("exec", coordinator, "disperse", "export", "/records/run-1.rec")
    assert f'"digest":"{digest_in_process(robots=14)}"' in result

    crash(coordinator)
    coordinator, log = next_coordinator()
    log.wait_for("resuming /records/run-1.rec")
    log.wait_for("dispersed 14 robots")
    address = ["--connect", "tcp://127.0.0.1:7400", "--keys", tmp_path]
    run(BIN / "disperse", "inject", *address, "--at", "5", "--reserve")
    log.wait_for("dispersed 15 robots")

    robots = listed("container", f"label=com.docker.swarm.service.name={stack}_robot")
    assert len(robots) == 3
    assert docker("exec", robots[0], "ls", "/keys").split() == [
        "coordinator.key",
        "robot.key_secret",
    ]

"""A swarm that stays up: what each role can reach, the viewer, and injection."""

import re
import urllib.request

import pytest
from project import (
    IMAGE,
    ROBOT_MOUNTS,
    Project,
    digest_in_process,
    docker,
    exit_status,
    inspect,
    mounts,
    run,
)

SECRETS = {
    "coordinator": ["/keys/coordinator.key_secret"],
    "robot": ["/keys/robot.key_secret"],
    "viewer": ["/keys/operator.key_secret", "/roles/observer/observer.key_secret"],
    "relay": [],
}


@pytest.fixture(scope="module")
def swarm():
    """12 robots, dispersed, and 4 spares."""
    project = Project()
    try:
        project.up("--scale=robot=2", robots=12, delay=0, open="yes").wait_for("open for")
        yield project
    finally:
        project.remove()


def find(container, pattern):
    search = f"find / -path /proc -prune -o -name '{pattern}' -type f -print 2>/dev/null; true"
    return docker("exec", container, "sh", "-c", search).split()


@pytest.mark.parametrize("service", SECRETS)
def test_a_service_runs_without_root_and_holds_only_its_own_secret(swarm, service):
    container = swarm.containers(service)[0]
    processes = docker("top", container, "-o", "pid,uid").splitlines()[1:]
    assert {line.split()[1] for line in processes} == {"7400"}
    secrets = [path for path in find(container, "*.key_secret") if not path.startswith("/data/")]
    assert sorted(secrets) == SECRETS[service]


def test_robots_see_neither_the_graph_nor_the_record(swarm):
    robot = swarm.containers("robot")[0]
    details = inspect(robot)
    assert mounts(robot) == ROBOT_MOUNTS
    assert docker("exec", robot, "sh", "-c", "cat /lifetime/*") == ""
    assert "grid" not in str(details["Config"]["Env"])
    assert "/records/run-1.rec" in find(swarm.container("coordinator"), "*.rec")
    assert find(robot, "*.rec") == []


def test_robots_cannot_reach_the_viewer(swarm):
    [network] = inspect(swarm.container("viewer"))["NetworkSettings"]["Networks"].values()
    fetch = ["timeout", "2", "wget", "-qO/dev/null", f"http://{network['IPAddress']}:{swarm.port}/"]
    run("docker", "exec", swarm.container("coordinator"), *fetch)
    assert run("docker", "exec", swarm.containers("robot")[0], *fetch, status=None).returncode


def test_the_viewer_answers_at_the_address_that_it_prints_and_on_loopback_only(swarm):
    viewer = swarm.container("viewer")
    address = swarm.log(viewer).wait_for(r"http://\S+").group()
    assert re.fullmatch(rf"http://localhost:{swarm.port}/\?token=[0-9a-f]{{32}}", address)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address) as page:
        assert re.search("<title>.*disperse", page.read().decode(), re.IGNORECASE)
    assert docker("port", viewer) == f"{swarm.port}/tcp -> 127.0.0.1:{swarm.port}"
    assert docker("port", swarm.container("coordinator")) == ""


def test_a_swarm_that_is_not_published_opens_no_port_and_gives_no_invitations(swarm):
    assert "socat" not in docker("top", swarm.container("relay"))
    refusal = swarm.compose("run", "--rm", "-T", "invite", status=2)
    assert refusal.stdout == ""
    assert "DISPERSE_PUBLISH=ADDRESS" in refusal.stderr


def test_the_image_holds_no_key():
    search = ["find", "/", "-xdev", "-name", "*.key*", "-o", "-name", "disperse-robot"]
    assert (
        docker("run", "--rm", "--network=none", IMAGE, *search) == "/usr/local/bin/disperse-robot"
    )


def test_injected_robots_settle_and_other_settings_then_replace_the_swarm(swarm):
    """Last, as it ends the swarm."""
    log = swarm.log(swarm.container("coordinator"))
    refusal = swarm.compose("run", "--rm", "-T", "inject", "--at", "nowhere", status=2)
    assert "nowhere" in refusal.stdout + refusal.stderr
    swarm.compose("run", "--rm", "-T", "inject", "--at", "5", "--count", "3")
    log.wait_for("robot 13 enters on node 5")
    log.wait_for("dispersed 15 robots")

    log = swarm.up("--scale=robot=2", robots=10, delay=0)
    assert log.digest() == digest_in_process(robots=10)
    assert exit_status(swarm.container("coordinator")) == 0

    export = swarm.export("run-1.rec")
    before, *_, after = [line for line in export if line["type"] == "inject"]
    assert (before["robot"], after["robot"], after["node"]) == (13, 15, 5)
    assert len(set(final_nodes(export))) == 15


def final_nodes(export):
    ports, nodes = export[0]["ports"], export[0]["start"]
    for line in export:
        if line["type"] == "inject":
            nodes.append(line["node"])
        if line["type"] == "round":
            for robot, port in line["moves"]:
                nodes[robot - 1] = ports[nodes[robot - 1]][port - 1]
    return nodes

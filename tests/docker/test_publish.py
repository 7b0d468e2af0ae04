"""DISPERSE_PUBLISH and invitations: robots, observers and operators from outside Docker."""

import socket

import pytest
from project import IMAGE, Project, digest_in_process, docker, free_ports, inspect, run


def test_outsiders_join_watch_and_inject_by_invitation_alone(project, start):
    port = free_ports(4)
    settings = {"publish": f"localhost:{port}", "robots": 12, "delay": 0, "open": "yes"}
    log = project.up("--scale=robot=1", **settings)
    services = ("coordinator", "robot", "viewer", "relay")
    containers = [project.container(service) for service in services]
    robot = project.invite()
    observer, operator = (project.invite("--role", role) for role in ("observer", "operator"))
    log.wait_for("have 8 of 12")

    watcher = start("disperse", "watch", "--kind", "injected", env=observer)
    start("disperse-robot", "--count", 4, env=robot)
    log.wait_for("dispersed 12 robots")
    assert project.export("run-1.rec")[-1]["digest"] == digest_in_process(robots=12)

    start("disperse", "inject", "--at", 5, "--count", 3, env=operator)
    log.wait_for("dispersed 15 robots")
    watcher.stdout.wait_for(r"\b15\b")

    assert [project.container(service) for service in services] == containers
    assert all(inspect(container)["State"]["Running"] for container in containers)
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.2", port))

    # Docker keeps what a container prints for as long as the container exists.
    project.compose("run", "-T", "invite")
    inviter = project.container("invite")
    logs = [run("docker", "logs", each, status=None) for each in [*containers, inviter]]
    docker("rm", inviter)  # Compose 2's `down` would leave it.
    assert robot["DISPERSE_INVITE"] not in "".join(log.stdout + log.stderr for log in logs)


def test_a_port_in_use_is_named_and_gives_no_invitation(project):
    port = free_ports(4)
    with socket.create_server(("127.0.0.1", port + 2)):
        log = project.up("--scale=robot=0", publish=f"127.0.0.1:{port}")
        log.wait_for("the run starts when none has joined for 60 s")
        project.log(project.container("relay")).wait_for(f"port {port + 2} .*already in use")
    assert "logs relay" in project.compose("run", "--rm", "-T", "invite", status=2).stderr


def relay(address):
    """On a network of its own, which has only loopback."""
    setting = f"--env=DISPERSE_PUBLISH={address}"
    return ["run", "--rm", "--init", "--network=none", "--hostname=lab9", setting, IMAGE]


@pytest.mark.parametrize(
    ("address", "invited", "bound"),
    [
        ("127.0.0.5", "tcp://127.0.0.5:7400", "127.0.0.5:7403"),
        ("tcp://lab1.example:7500", "tcp://lab1.example:7500", "0.0.0.0:7503"),
        ("0.0.0.0", "tcp://lab9:7400", "0.0.0.0:7403"),
    ],
)
def test_the_forms_of_an_address(address, invited, bound):
    ready = "[ -s /relay/address ] && netstat -ltn | grep -F $0"
    script = f"start-relay >&2 & until {ready}; do kill -0 $! || exit; done; cat /relay/address"
    assert docker(*relay(address), "sh", "-c", script, bound).splitlines()[-1] == invited


@pytest.mark.parametrize(
    ("address", "reason"),
    [
        ("lab1,fork", "give a host name or an IP address"),
        ("lab1:65533", "the port must be from 1024 to 65532"),
        ("10.74.0.9", "10.74.0.9: Cannot assign requested address"),
    ],
)
def test_a_bad_address(address, reason):
    assert reason in run("docker", *relay(address), "start-relay", status=2).stderr


def test_another_host_is_lost_and_the_coordinator_restarted_behind_the_relay(hosts, start):
    home, lost, spare = hosts
    scenario = {"graph": "regular:24,4", "robots": 24}
    project = Project(home)
    try:
        settings = {"publish": home.address, "delay": 50, "options": "--wake all --paused"}
        log = project.up("--scale=robot=2", **scenario, **settings)
        invitation = project.invite()
        start("disperse-robot", "--count", 8, on=lost, env=invitation)
        log.wait_for("all 24 robots are here")
        project.steer("step")
        lost.power_off()
        project.steer("resume")
        log.wait_for(r"robot \d+ is gone")

        coordinator = project.container("coordinator")
        home.docker("kill", coordinator)
        robots = start("disperse-robot", "--count", 8, on=spare, env=invitation)
        home.docker("start", coordinator)
        log = project.log(coordinator)
        log.wait_for("resuming")
        project.steer("resume")
        assert log.digest() == digest_in_process(**scenario)
        robots.finish()
    finally:
        project.remove()

"""DISPERSE_PUBLISH and invitations: robots, observers and operators from outside Docker."""

import socket

import pytest
from project import IMAGE, digest_in_process, docker, exit_status, free_ports, inspect, run


def test_outsiders_join_watch_and_inject_by_invitation_alone(project, start):
    port = free_ports(4)
    settings = {"publish": f"localhost:{port}", "robots": 12, "delay": 0, "open": "yes"}
    log = project.up_and_wait("--scale=robot=1", **settings)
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


def test_a_port_in_use_is_named_and_ends_the_swarm_until_it_is_free(project):
    port = free_ports(4)
    settings = {"publish": f"127.0.0.1:{port}"}
    few = ["--scale=robot=0", "--scale=spare=0", "--scale=viewer=0"]
    with socket.create_server(("127.0.0.1", port + 2)):
        project.up(*few, **settings).wait_for(f"port {port + 2} .*already in use")
        assert exit_status(project.container("coordinator")) == 2
    assert "logs relay" in project.compose("run", "--rm", "-T", "invite", status=2).stderr

    project.up(*few, **settings).wait_for("the run starts when none has joined for 60 s")
    socket.create_connection(("127.0.0.1", port + 2)).close()


def relay(address, *more):
    """On a network of its own, which has only loopback."""
    settings = [f"--env=DISPERSE_{each}" for each in (f"PUBLISH={address}", "PORT=8080", *more)]
    return ["run", "--rm", "--init", "--network=none", "--hostname=lab9", *settings, IMAGE]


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
    ("settings", "reason"),
    [
        ("lab1,fork", "give a host name or an IP address"),
        ("lab1:65533", "the port must be from 1024 to 65532"),
        ("10.74.0.9", "10.74.0.9: Cannot assign requested address"),
        (" PUBLISH_PAGE=8081", "DISPERSE_PUBLISH_PAGE=8081: it needs DISPERSE_PUBLISH"),
        ("lab1 PUBLISH_PAGE=8080", "that is DISPERSE_PORT"),
        ("lab1 METRICS=7401", "DISPERSE_METRICS=7401: another setting has taken port 7401"),
        (" METRICS=yes", "DISPERSE_METRICS=yes: the port must be from 1024 to 65535"),
    ],
)
def test_a_bad_address(settings, reason):
    assert reason in run("docker", *relay(*settings.split(" ")), "start-relay", status=2).stderr


def test_another_host_is_lost_and_the_coordinator_restarted_behind_the_relay(
    network, home, home_project, start
):
    project, lost, spare = home_project, network.add_host(), network.add_host()
    scenario = {"graph": "regular:24,4", "robots": 24}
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

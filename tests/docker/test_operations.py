"""What an operator has: the roster, metrics, JSON logs, a page for others, and a clean stop."""

import contextlib
import http.client
import json
import re

import pytest
from project import PATIENCE, Project, run

PAGE, METRICS = 8081, 9400
# A name, so that the relay listens on every interface, as well on the one that faces the robots.
SETTINGS = {"publish": "lab1", "publish_page": PAGE, "metrics": METRICS, "log": "json"}
SETTINGS |= {"robots_per_container": 4, "spares": 4, "gather": 5, "delay": 0, "open": "yes"}
SERVICES = ["keys", "relay", "coordinator", "viewer", "spare", "robot"]


@pytest.fixture(scope="module")
def swarm(home):
    """8 robots in two containers, dispersed, and 4 spares."""
    project = Project(home)
    try:
        project.up_and_wait("--scale=robot=2", **SETTINGS).wait_for("open for")
        yield project
    finally:
        project.remove()


def ask(address, port, path, body=None, headers=()):
    connection = http.client.HTTPConnection(address, port, timeout=PATIENCE)
    with contextlib.closing(connection):
        connection.request("POST" if body else "GET", path, body, dict(headers))
        reply = connection.getresponse()
        return reply.status, reply.read().decode()


def fetch_within(home, container, address):
    fetch = ["timeout", "3", "wget", "-qO-", f"http://{address}"]
    return run(*home.command, "exec", container, *fetch, status=None)


def test_containers_have_composes_names_in_the_roster(swarm):
    roster = swarm.hosts()
    assert sorted(roster) == ["robot-1", "robot-2", "spare-1"]
    assert [len(row["robots"]) + row["spares"] for row in roster.values()] == [4] * 3


def test_metrics_are_on_the_hosts_loopback_and_out_of_the_robots_reach(swarm, home):
    _, metrics = home.call(ask, "127.0.0.1", METRICS, "/metrics")
    assert re.search(r'disperse_host_messages_total\{host="robot-1".*\} [1-9]', metrics)
    with pytest.raises(ConnectionRefusedError):
        home.call(ask, home.address, METRICS, "/metrics")

    outer = home.docker("exec", swarm.container("relay"), "cat", "/relay/coordinator")
    assert fetch_within(home, swarm.container("viewer"), f"{outer}:7409/metrics").stdout
    for address in "coordinator", outer:
        assert not fetch_within(home, swarm.container("spare"), f"{address}:7409/metrics").stdout


def test_the_health_check_fails_while_the_coordinator_does_not_answer(swarm, home):
    inside = [*home.command, "exec", swarm.container("coordinator")]
    run(*inside, "check-health")
    run(*inside, "sh", "-c", "kill -STOP $(pidof disperse-coordinator)")
    frozen = run(*inside, "check-health", status=None)
    run(*inside, "sh", "-c", "kill -CONT $(pidof disperse-coordinator)")
    assert frozen.returncode != 0


def test_others_may_watch_the_page_and_cannot_steer_even_with_the_token(swarm, home, network):
    viewer = swarm.log(swarm.container("viewer"))
    token = viewer.wait_for(r"token=(\w+)").group(1)
    viewer.wait_for(f"http://lab1:{PAGE}/")
    laptop = network.add_host()
    by_name = {"Host": f"lab1:{PAGE}"}
    status, page = laptop.call(ask, home.address, PAGE, "/", headers=by_name)
    assert status == 200
    assert token not in page

    pause = ["/steer", '{"do": "pause"}', {"Authorization": f"token {token}"}]
    assert laptop.call(ask, home.address, PAGE, *pause)[0] in (403, 404)
    assert not swarm.steer("status")["paused"]
    assert home.call(ask, "127.0.0.1", swarm.port, *pause)[0] == 200
    swarm.steer("resume")
    with pytest.raises(ConnectionRefusedError):
        laptop.call(ask, home.address, swarm.port, "/")


def test_a_robots_container_is_kept_from_the_published_page(swarm, home):
    def through_the_host(service, network):
        gateway = home.docker(
            "network", "inspect", f"{swarm.name}_{network}", "--format={{json .IPAM.Config}}"
        )
        address = f"{json.loads(gateway)[0]['Gateway']}:{PAGE}/"
        return fetch_within(home, swarm.containers(service)[0], address).stdout

    assert "<title>" in through_the_host("viewer", "observers")
    assert through_the_host("robot", "robots") == ""


def test_invitations_are_listed_and_revoked(swarm):
    swarm.invite("--name", "guest1", "--role", "guest", "--limit", 3)
    swarm.compose("run", "--rm", "-T", "invite", "--revoke", "guest1")
    listed = swarm.compose("run", "--rm", "-T", "invite", "--list").stdout
    assert re.fullmatch(r"revoked +guest1 \(guest, at most 3 robots\)\n", listed)


def test_a_container_that_is_scaled_away_hands_its_robots_over(swarm):
    logs = {container: swarm.log(container) for container in swarm.containers("robot")}
    swarm.compose("up", "--detach", "--scale=robot=1", settings=SETTINGS)
    del logs[swarm.container("robot")]
    [leavers_log] = logs.values()
    leavers_log.wait_for("Robots that ran here keep their places")
    assert [len(row["robots"]) for row in swarm.hosts().values() if row["present"]] == [4, 4]


def test_no_container_must_be_killed_at_a_stop_and_every_line_was_json(swarm, home):
    """Last, as it ends the swarm."""
    swarm.compose("stop")
    for service in SERVICES:
        container = swarm.container(service)
        assert home.docker("wait", container) == "0", service
        log = run(*home.command, "logs", container)
        assert all(json.loads(line) for line in (log.stdout + log.stderr).splitlines())
    assert "is gone" not in run(*home.command, "logs", swarm.container("coordinator")).stderr

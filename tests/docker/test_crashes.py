"""Whatever befalls a container in mid-run, the digest is the in-process engine's."""

import pytest
from project import DISPERSED, crash, digest_in_process, docker, exit_status, inspect

NO_VIEWER = "--scale=viewer=0"
SCENARIO = {"graph": "regular:24,4", "robots": 24}
# Every robot steps in every round, so that each container is missed at once.
SETTINGS = {**SCENARIO, "delay": 50, "options": "--wake all --paused"}


@pytest.fixture
def log(project):
    """The coordinator's, paused in mid-run."""
    log = project.up("--scale=robot=3", NO_VIEWER, **SETTINGS)
    log.wait_for("all 24 robots are here")
    project.steer("step")
    return log


@pytest.fixture
def held(project, log):
    """A robot container, frozen: the run cannot end before the test has done its harm."""
    robot = project.containers("robot")[-1]
    docker("pause", robot)
    project.steer("resume")
    log.wait_for(r"round \d+ .*slow")
    return robot


def test_robot_containers_are_killed_and_restarted(project, log, held):
    by_docker, by_hand, _ = project.containers("robot")
    crash(by_docker)
    docker("kill", by_hand)
    docker("unpause", held)
    log.wait_for(r"robot \d+ is gone")
    docker("start", by_hand)
    assert log.digest() == digest_in_process(**SCENARIO)
    assert inspect(by_docker)["RestartCount"] == 1


def test_the_survivors_disperse_when_a_container_is_removed_for_good(project):
    run = {**SCENARIO, "algorithm": "dfs-restart"}
    log = project.up(
        "--scale=robot=3",
        NO_VIEWER,
        **run,
        delay=50,
        options="--wake all --lose-gone --timeout 4 --paused",
    )
    log.wait_for("all 24 robots are here")
    project.steer("step")
    docker("rm", "--force", project.containers("robot")[-1])
    project.steer("resume")
    log.wait_for(r"dispersed 16 robots in \d+ rounds, with 8 more lost")
    assert exit_status(project.container("coordinator")) == 0
    lost = [line for line in project.export("run-1.rec") if line["type"] == "lose"]
    losses = ",".join(f"{line['robot']}@{line['round']}" for line in lost)
    assert log.digest() == digest_in_process(**run, lose=losses)


def test_a_robot_container_is_cut_off_and_healed(project, log, held):
    network = f"{project.name}_robots"
    docker("network", "disconnect", network, held)
    docker("unpause", held)
    log.wait_for(r"robot \d+ is gone")
    docker("network", "connect", network, held)
    assert log.digest() == digest_in_process(**SCENARIO)
    assert inspect(held)["RestartCount"] == 0


def test_the_coordinator_is_killed_and_restarted(project, held):
    coordinator = project.container("coordinator")
    docker("kill", coordinator)
    docker("unpause", held)
    docker("start", coordinator)
    log = project.log(coordinator)
    resumed_after = int(log.wait_for(r"resuming /records/run-1.rec after round (\d+)").group(1))
    project.steer("resume")
    assert 0 < resumed_after < int(log.wait_for(DISPERSED).group(2))
    assert log.digest() == digest_in_process(**SCENARIO)
    assert exit_status(coordinator) == 0
    assert project.in_records("ls") == "run-1.rec"


def test_a_stopped_run_is_resumed_only_with_the_same_settings_and_scale(project):
    def interrupt(expected, containers, **settings):
        log = project.up(
            f"--scale=robot={containers}", NO_VIEWER, delay=60_000, gather=3, **settings
        )
        assert log.wait_for(r"(recording to|resuming) \S+").group() == expected
        log.wait_for("robots are here")
        docker("stop", *project.containers("robot"))
        docker("stop", project.container("coordinator"))

    interrupt("recording to /records/run-1.rec", 1)
    interrupt("resuming /records/run-1.rec", 1, patience=90)
    interrupt("recording to /records/run-2.rec", 2)
    interrupt("recording to /records/run-3.rec", 2, seed=2)
    assert project.export("run-1.rec")[-1]["robots"] == 8

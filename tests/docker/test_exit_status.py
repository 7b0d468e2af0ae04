"""`up --exit-code-from` and its kin, which stop the swarm as soon as any container exits.

`up --wait`, which fails if any has, is how several of the other tests start their swarms.
"""

import shutil

import pytest
from project import Project, digest_in_process, exit_status, free_ports, is_compose_1

STATUS_OF_THE_RUN = "--exit-code-from=coordinator"
ONE = "--scale=robot=1"


def test_the_status_is_the_runs_on_a_first_start_and_on_later_ones(project):
    printed = project.up_to_the_end(STATUS_OF_THE_RUN, ONE, delay=1)
    assert "--spares=16" in printed
    assert digest_in_process(robots=8) in printed

    published = {"publish": f"localhost:{free_ports(4)}", "robots": 8, "delay": 0}
    cut_short = {"options": "--max-rounds 2", **published}
    assert "did not disperse" in project.up_to_the_end(
        STATUS_OF_THE_RUN, ONE, status=1, **cut_short
    )

    # The coordinator fails while Compose is still starting the others.
    printed = project.up_to_the_end(STATUS_OF_THE_RUN, status=2, graph="missing.csv")
    assert "missing.csv: cannot open it" in printed


def test_a_swarm_that_cannot_fill_up_ends_and_is_the_first_to_exit(project):
    settings = {"robots": 9, "patience": 3, "gather": 0}
    printed = project.up_to_the_end("--abort-on-container-exit", ONE, status=1, **settings)
    assert "too few robots came" in printed


def test_a_container_that_compose_starts_too_late_to_stop_it_leaves(project):
    project.up("--no-deps", "coordinator", robots_per_container="many")
    assert exit_status(project.container("coordinator")) == 2
    printed = project.up_to_the_end("--no-deps", ONE, "viewer", "robot")
    assert printed.count("the run ended before this container started") == 2


def test_compose_1_still_runs_a_swarm():
    if not shutil.which("docker-compose") or not is_compose_1("docker-compose"):
        pytest.skip("there is no Compose 1 here")
    project = Project(compose=["docker-compose"])
    try:
        printed = project.up_to_the_end(STATUS_OF_THE_RUN, ONE, robots=8, delay=0)
        assert digest_in_process(robots=8) in printed
    finally:
        project.remove()


def test_every_container_serves_the_run_after_a_restart_of_the_coordinator(project):
    settings = {"robots": 4, "robots_per_container": 2, "delay": 0, "open": "yes"}
    project.up("--scale=robot=2", **settings).wait_for("dispersed 4 robots")
    project.compose("restart", "coordinator")
    project.log(project.container("coordinator")).wait_for("dispersed 4 robots")

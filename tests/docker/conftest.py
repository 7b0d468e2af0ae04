"""Fixtures for the tests of the image and of the Compose and Swarm files. They need Docker.

DISPERSE_BUILD names a build on the host, whose in-process engine gives the right digests.
"""

import os
import shutil

import pytest
from cluster import Network
from project import BIN, BUILD_PATIENCE, ROOT, Background, Project, run


@pytest.fixture(scope="session", autouse=True)
def image():
    run(ROOT / "deploy/base-image", timeout=BUILD_PATIENCE)
    Project().compose("build", timeout=BUILD_PATIENCE)


@pytest.fixture
def project():
    made = Project()
    yield made
    made.remove()


@pytest.fixture
def start():
    """start(program, *arguments) runs a program of the build outside Docker, in the background."""
    started = []

    def start(program, *arguments, on=None, **options):
        command = [*(on.enter if on else []), BIN / program, *arguments]
        started.append(Background(command, **options))
        return started[-1]

    yield start
    for program in started:
        program.stop()


def open_network(tmp_path_factory):
    if os.geteuid() != 0 or not all(map(shutil.which, ["dockerd", "ip"])):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "hosts in namespaces need root, dockerd and iproute2"
        )
    return Network(tmp_path_factory.mktemp("hosts"))


@pytest.fixture(scope="module")
def hosts(tmp_path_factory):
    """Three that have Docker."""
    with open_network(tmp_path_factory) as network:
        yield network.add_docker_hosts(3)


@pytest.fixture(scope="session")
def network(tmp_path_factory):
    with open_network(tmp_path_factory) as opened:
        yield opened


@pytest.fixture(scope="session")
def home(network):
    """The host on `network` that runs Compose."""
    return network.add_docker_hosts(1)[0]


@pytest.fixture
def home_project(home):
    made = Project(home)
    yield made
    made.remove()

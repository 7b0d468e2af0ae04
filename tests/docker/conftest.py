"""Fixtures for the tests of the image and of the Compose and Swarm files. They need Docker.

DISPERSE_BUILD names a build on the host, whose in-process engine gives the right digests.
"""

import pytest
from project import BUILD_PATIENCE, ROOT, Project, run


@pytest.fixture(scope="session", autouse=True)
def image():
    run(ROOT / "deploy/base-image", timeout=BUILD_PATIENCE)
    Project().compose("build", timeout=BUILD_PATIENCE)


@pytest.fixture
def project():
    made = Project()
    yield made
    made.remove()

"""Fixtures for the tests of deploy/slurm/. DISPERSE_BUILD names the build folder."""

import functools
import os
import shutil

import pytest
from slurm import Cluster

TOOLS = ["slurmctld", "slurmd", "sbatch", "munged", "ip"]


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    path = f"{os.environ['PATH']}:/usr/sbin"
    if os.geteuid() != 0 or not all(shutil.which(tool, path=path) for tool in TOOLS):
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("a cluster needs root, and `scripts/packages --install slurm`")
    made = Cluster(tmp_path_factory.mktemp("slurm"))
    try:
        made.await_nodes()
        yield made
    finally:
        made.stop()


@pytest.fixture
def run(cluster, tmp_path):
    """run("sbatch", ...) runs a command in tmp_path, on the head node."""
    return functools.partial(cluster.run, tmp_path)

#!/usr/bin/env python3
"""What CURVE costs: rounds a second between two containers over TCP, with keys and without.

Prints one JSON object. Needs Docker and the image, which `docker compose build` makes.
"""

import argparse
import json
import secrets
import statistics
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

GRAPH, ROBOTS = "regular:64,8", 64
PATIENCE_SECONDS = 300


def docker(*arguments: str) -> str:
    return subprocess.run(
        ["docker", *arguments],
        stdout=subprocess.PIPE,
        text=True,
        check=True,
        timeout=PATIENCE_SECONDS,
    ).stdout.strip()


@contextmanager
def temporary(kind: str, name: str, *options: str) -> Iterator[None]:
    docker(kind, "create", *options, name)
    try:
        yield
    finally:
        docker(kind, "rm", name)


@contextmanager
def container(*arguments: str) -> Iterator[str]:
    identity = docker("run", "--detach", *arguments)
    try:
        yield identity
    finally:
        docker("rm", "--force", identity)


def run_swarm(image: str, name: str, curve: bool) -> dict[str, Any]:
    """`name` is that of the network, and of the volume that holds the keys."""
    common = [f"--network={name}", f"--volume={name}:/keys:ro", image]
    keys = ["--keys", "/keys"] if curve else []
    coordinate = ["disperse-coordinator", "--listen", "tcp://*:7400", *(keys or ["--insecure"])]
    scenario = ["--graph", GRAPH, "--algorithm", "dfs", "--json"]
    join = ["disperse-robot", "--connect", "tcp://coordinator:7400", "--count", str(ROBOTS), *keys]
    with (
        container("--network-alias=coordinator", *common, *coordinate, *scenario) as coordinator,
        container(*common, *join),
    ):
        status = docker("wait", coordinator)
        log = subprocess.run(
            ["docker", "logs", coordinator], capture_output=True, text=True, check=True
        )
    if status != "0":
        raise SystemExit(f"the coordinator ended with status {status}:\n{log.stderr}")
    result: dict[str, Any] = json.loads(log.stdout)
    return result


def measure(image: str, repeats: int) -> dict[str, Any]:
    name = f"disperse-bench-{secrets.token_hex(4)}"
    with temporary("network", name, "--internal"), temporary("volume", name):
        docker("run", "--rm", f"--volume={name}:/keys", image, "disperse", "keys", "/keys")
        # In turns, so that a change in the machine's load falls on both alike.
        runs = [run_swarm(image, name, curve) for _ in range(repeats) for curve in (True, False)]
    if len({run["digest"] for run in runs}) != 1:
        raise SystemExit("the runs' digests differ")
    rates = [run["rounds"] / run["run_seconds"] for run in runs]
    curve, insecure = statistics.median(rates[::2]), statistics.median(rates[1::2])
    return {
        "graph": GRAPH,
        "algorithm": "dfs",
        "rounds": runs[0]["rounds"],
        "repeats": repeats,
        "curve_rounds_per_second": round(curve, 1),
        "insecure_rounds_per_second": round(insecure, 1),
        "ratio": round(curve / insecure, 3),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--image", default="disperse", help="default: %(default)s")
    parser.add_argument("--repeats", type=int, default=9, help="runs of each; the median counts")
    arguments = parser.parse_args()
    if arguments.repeats < 1:
        parser.error("--repeats takes a count from 1 up")
    print(json.dumps(measure(arguments.image, arguments.repeats)))


if __name__ == "__main__":
    main()

"""What the roster and the metrics cost a swarm of several hosts."""

import json
import os
import socket
import subprocess
import threading
import urllib.request
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial

from measure import MeasurementError, Trial, await_line, started
from table import RATE, Group, Row

HOSTS, SECONDS_BETWEEN_LOOKS = 4, 0.25


def is_monitored(trial: Trial) -> bool:
    """An earlier release has neither, and runs bare."""
    usage = subprocess.check_output([trial.programs / "disperse-coordinator", "--help"], text=True)
    return "--metrics" in usage


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


def scrape(port: int, ended: threading.Event) -> None:
    """Each scrape builds the roster too."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    while not ended.wait(SECONDS_BETWEEN_LOOKS):
        try:
            opener.open(f"http://127.0.0.1:{port}/metrics").read()
        except OSError:
            return


def rate(place: str, trial: Trial) -> Iterator[Row]:
    each = trial.count(1000) // HOSTS
    graph, address = f"regular:{each * HOSTS},8", f"ipc://@disperse-bench-{os.getpid()}"
    monitored, port, ended = is_monitored(trial), free_port(), threading.Event()
    hub_words = [trial.programs / "disperse-coordinator", "--listen", address, "--json"]
    hub_words += [
        "--graph",
        graph,
        "--place",
        place,
        *["--metrics", f"127.0.0.1:{port}"] * monitored,
    ]
    robot_words = [trial.programs / "disperse-robot", "--connect", address, "--count", each]
    with ExitStack() as stack:
        hub = stack.enter_context(
            started(hub_words, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        )
        await_line(hub, "waiting for robots")
        hosts = [
            stack.enter_context(started([*robot_words, *["--name", f"lab{number}"] * monitored]))
            for number in range(HOSTS)
        ]
        await_line(hub, "are here")
        stack.callback(ended.set)
        if monitored:
            threading.Thread(target=scrape, args=[port, ended]).start()
        output, errors = hub.communicate()
        if hub.returncode:
            raise MeasurementError(errors)
        for host in hosts:
            host.wait()
    result = json.loads(output)
    trial.note_outcome(f"coordinator --graph {graph} --place {place}", result)
    what = f"`dfs`, `{graph}`, `{place}`, on {HOSTS} hosts, with metrics"
    yield Row(what, result["rounds"] / result["run_seconds"], RATE)


GROUPS = [Group(partial(rate, place), 90) for place in ("root", "clusters:8")]

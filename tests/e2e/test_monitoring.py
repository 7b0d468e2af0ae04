"""/metrics, /healthz and JSON logs."""

import json
import os
import shutil
import signal
import socket
import subprocess
import urllib.error
import urllib.request
from datetime import datetime

import pytest
from hosting import RUN
from support import PATIENCE, ROOT

ODD_NAME = 'lab "2" \\ é'


def get(url):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(url, timeout=PATIENCE) as reply:
        return reply.read().decode()


@pytest.fixture
def monitored(start):
    def launch(*arguments):
        hub = start("disperse-coordinator", "--metrics", "127.0.0.1:0", *arguments)
        return hub, hub.stderr.wait_for(r"metrics on (\S+)/metrics").group(1)

    return launch


@pytest.fixture
def scraped(swarm):
    """A paused swarm after three rounds, and its metrics."""
    hub = swarm(*RUN, "--paused", "--metrics", "127.0.0.1:0")
    url = hub.hub.stderr.text.split("metrics on ")[1].split()[0]
    hub.host("lab1", 2)
    hub.host(ODD_NAME, 5)
    hub.steer("step:3")
    return hub, get(url)


def test_metrics_agree_with_the_roster(scraped):
    hub, text = scraped
    samples = dict(line.rsplit(" ", 1) for line in text.splitlines() if line[0] != "#")
    assert (samples["disperse_rounds_total"], samples["disperse_robots"]) == ("3", "6")
    assert samples['disperse_state{state="paused"}'] == "1"
    for name, row in hub.hosts().items():
        label = f"{{host={json.dumps(name, ensure_ascii=False)}}}"
        for key in "messages", "bytes", "waited_seconds":
            assert float(samples[f"disperse_host_{key}_total{label}"]) == pytest.approx(row[key])
        assert int(samples[f"disperse_host_robots{label}"]) == len(row["robots"])


def test_promtool_accepts_the_metrics(scraped):
    if not shutil.which("promtool") and not os.environ.get("CI"):
        pytest.skip("no promtool")
    subprocess.run(["promtool", "check", "metrics"], input=scraped[1], text=True, check=True)


def test_health_is_answered_while_robots_gather_and_beside_idle_connections(monitored):
    _, url = monitored("--listen", "ipc://swarm", "--graph", "ring:5", "--robots", "joined")
    with socket.create_connection(("127.0.0.1", int(url.rsplit(":", 1)[1]))) as idle:
        idle.sendall(b"GET /metr")
        assert get(f"{url}/healthz") == "ok: waiting\n"
    assert "disperse_rounds_total 0\n" in get(f"{url}/metrics")
    with pytest.raises(urllib.error.HTTPError, match="404"):
        get(f"{url}/")


def test_a_bad_address_for_metrics_is_named(monitored, disperse):
    _, url = monitored("--listen", "ipc://first", *RUN)
    for address, cause in ("9400", "give HOST:PORT"), (url.removeprefix("http://"), "in use"):
        options = ["--listen", "ipc://second", *RUN, "--metrics", address]
        refusal = disperse(*options, program="disperse-coordinator", status=2).stderr
        assert f"--metrics {address}: " in refusal
        assert cause in refusal


def parse_log(text):
    lines = [json.loads(line) for line in text.splitlines()]
    assert lines
    for line in lines:
        datetime.strptime(line["time"], "%Y-%m-%dT%H:%M:%S.%f%z")
        assert line["level"] == ("error" if line["type"] == "failure" else "info")
    return lines


@pytest.mark.parametrize("own", [[], ["--algorithm", ROOT / "examples/rotor.py"]])
def test_every_program_logs_json(start, own):
    access = ["--connect", "ipc://swarm", "--log", "json"]
    clients = [
        start("disperse-robot", *access, *own, "--count", 2),
        start("disperse", "watch", *access),
        start("disperse", "view", *access, "--listen", "127.0.0.1:0"),
    ]
    for client in clients:
        client.stderr.wait_for("waiting for the coordinator")
    run = ["--graph", "path:2", *own, "--await-observer", "--open" if not own else "--paused"]
    hub = start("disperse-coordinator", "--listen", "ipc://swarm", "--log=json", *run)
    hub.stderr.wait_for("robots are here")
    for program in *clients, hub:
        program.signal(signal.SIGTERM)
        lines = parse_log(program.stderr.wait_for_end())
        assert {line["program"] for line in lines} == {os.path.basename(program.process.args[0])}


def test_a_mistake_before_the_option_is_logged_as_json(disperse):
    [line] = parse_log(disperse("run", '--gr"aph', "--log", "json", status=2).stderr)
    assert (line["type"], line["text"][:24]) == ("failure", 'unknown option --gr"aph;')
    assert "the choices are: text json" in disperse("run", "--log", "xml", status=2).stderr


@pytest.mark.parametrize("own", [[], ["--algorithm", ROOT / "examples/rotor.py"]])
def test_a_run_that_fails_is_an_error_in_every_log(start, own):
    run = ["--graph", "path:3", *own, "--max-rounds", 1, "--log", "json"]
    hub = start("disperse-coordinator", "--listen", "ipc://swarm", *run)
    robots = start(
        "disperse-robot", "--connect", "ipc://swarm", *own, "--count", 3, "--log", "json"
    )
    for program in hub, robots:
        program.finish(status=1)
        errors = [line for line in parse_log(program.stderr.text) if line["level"] == "error"]
        assert "--max-rounds" in errors[0]["text"]

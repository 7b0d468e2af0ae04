"""What the tests of `disperse watch` and `disperse view` share."""

import json
from types import SimpleNamespace

from support import BUILD

# Names that would do harm if a page or a terminal obeyed them.
SCRIPT = "<script>document.title='run'</script>"
IMAGE = "</script><img src=x onerror=alert(1)>"
ESCAPES = "\x1b[2J\x1b]0;title\x07\u009b31m"

# Two groups walk towards each other, and meet in round 3.
MEETING = ["--graph", "path:6", "--place", "list:0,0,0,3,3,3"]
GRID = ["--graph", "grid:6x5", "--place", "clusters:3"]
ROTOR = ["--graph", "grid:4x4", "--robots", 12, "--algorithm", BUILD / "examples/rotor.so"]
# Each adversary strikes once or twice, in the first rounds.
AMBUSH = [
    *["--graph", "ring:5", "--algorithm", "dfs-solo", "--lose", "5@4"],
    *["--scheduler", "skip:3@1,2@1-2", "--changes", "cut:2-3@2-3"],
]


def record(result, *arguments):
    """Writes run.rec, and returns the run's result."""
    return result("--engine", "inproc", "--record", "run.rec", *arguments)


def record_odd_names(result, folder, *arguments):
    names = [SCRIPT, IMAGE, ESCAPES]
    links = [{"source": a, "target": b} for a, b in [names[:2], names[1:]]]
    graph = folder / "<b>odd.json"
    graph.write_text(json.dumps({"nodes": [{"id": name} for name in names], "links": links}))
    return record(result, "--graph", graph.name, *arguments)


def events(disperse, *arguments):
    output = disperse("watch", "run.rec", "--json", *arguments).stdout
    return [json.loads(line) for line in output.splitlines()]


def lines(disperse, *arguments):
    output = disperse("watch", "run.rec", *arguments).stdout
    return [" ".join(line.split()) for line in output.splitlines()]


def exported(disperse):
    return [json.loads(line) for line in disperse("export", "run.rec").stdout.splitlines()]


def edges_of(ports):
    return {(node, far) for node, fars in enumerate(ports) for far in fars if node < far}


def history(disperse):
    """By round, from the export: the graph, the moves, the active robots, and where all end up."""
    header, *rest = exported(disperse)
    ports, at, graves = header["ports"], dict(enumerate(header["start"], 1)), {}
    rounds = [SimpleNamespace(ports=ports, at=at, graves=graves, walks=set(), active=None)]
    for line in rest:
        if line["type"] == "graph":
            ports = line["ports"]
        if line["type"] == "lose":
            graves = {**graves, line["robot"]: at[line["robot"]]}
        if line["type"] == "round":
            arrivals = {robot: ports[at[robot]][port - 1] for robot, port in line["moves"]}
            walks = {(at[robot], node) for robot, node in arrivals.items()}
            at = {robot: node for robot, node in (at | arrivals).items() if robot not in graves}
            active = line.get("active")
            rounds.append(
                SimpleNamespace(ports=ports, at=at, graves=graves, walks=walks, active=active)
            )
    return rounds


def start_observed(start, *arguments):
    """A run that waits for its first observer, and its address."""
    observed = ["--observe", "tcp://127.0.0.1:0", "--await-observer", "--json"]
    run = start("disperse", "run", *observed, *arguments)
    return run, run.address()

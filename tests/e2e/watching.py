"""What the tests of `disperse watch` and `disperse view` share."""

import json

# Names that would do harm if a page or a terminal obeyed them.
SCRIPT = "<script>document.title='run'</script>"
IMAGE = "</script><img src=x onerror=alert(1)>"
ESCAPES = "\x1b[2J\x1b]0;title\x07\u009b31m"

# Two groups walk towards each other, and meet in round 3.
MEETING = ["--graph", "path:6", "--place", "list:0,0,0,3,3,3"]
GRID = ["--graph", "grid:6x5", "--place", "clusters:3"]


def record(result, *arguments):
    """Writes run.rec, and returns the run's result."""
    return result("--engine", "inproc", "--record", "run.rec", *arguments)


def record_odd_names(result, folder):
    names = [SCRIPT, IMAGE, ESCAPES]
    links = [{"source": a, "target": b} for a, b in [names[:2], names[1:]]]
    graph = folder / "<b>odd.json"
    graph.write_text(json.dumps({"nodes": [{"id": name} for name in names], "links": links}))
    return record(result, "--graph", graph.name)


def events(disperse, *arguments):
    output = disperse("watch", "run.rec", "--json", *arguments).stdout
    return [json.loads(line) for line in output.splitlines()]


def start_observed(start, *arguments):
    """A run that waits for its first observer, and its address."""
    observed = ["--observe", "tcp://127.0.0.1:0", "--await-observer", "--json"]
    run = start("disperse", "run", *observed, *arguments)
    return run, run.address()

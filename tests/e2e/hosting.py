"""What the tests of hosts share: a coordinator with the commands that go to it."""

import json
import time

from support import PATIENCE

RUN = ["--graph", "grid:5x4", "--robots", 6, "--place", "root:7"]


class Swarm:
    def __init__(self, start, disperse, arguments, keys, listen):
        self._start, self._disperse = start, disperse
        self._keys = ["--keys", keys] if keys else []
        self.hub = start(
            "disperse-coordinator", "--json", "--listen", listen, *self._keys, *arguments
        )
        self.address = self.hub.address()
        self.access = ["--connect", self.address, *self._keys]

    def host(self, name, count, *more):
        """Returns once all its processes have joined."""
        robots = self._start(
            "disperse-robot", *self.access, "--name", name, "--count", count, *more
        )
        self.until(lambda: self.processes(name) == count)
        return robots

    def steer(self, action, status=0):
        done = self._disperse("steer", action, *self.access, "--json", status=status)
        return done.stderr if status else json.loads(done.stdout)

    def hosts(self):
        rows = json.loads(self._disperse("hosts", *self.access, "--json").stdout)["hosts"]
        return {row["name"]: row for row in rows}

    def robots(self):
        return {name: row["robots"] for name, row in self.hosts().items() if row["robots"]}

    def processes(self, name):
        row = self.hosts().get(name)
        return len(row["robots"]) + row["spares"] if row else 0

    def status_once(self, state):
        return self.until(lambda: (status := self.steer("status"))["state"] == state and status)

    def repeat(self):
        return [
            word for each in self.steer("status")["interventions"] for word in ("--intervene", each)
        ]

    @staticmethod
    def until(ask):
        """Each question is a round trip to the coordinator, which has no event for these."""
        deadline = time.monotonic() + PATIENCE
        while not (answer := ask()):
            assert time.monotonic() < deadline
            time.sleep(0.02)  # It leaves the cores to what is awaited.
        return answer

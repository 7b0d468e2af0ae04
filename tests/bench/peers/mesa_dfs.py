"""DFS(k) as a plain Mesa model, on a square grid with a robot for each node.

    mesa_dfs.py SIDE ROUNDS      prints rounds a second; fails unless it takes that many rounds

It is kind to Mesa: settled robots are not stepped, and one robot decides for the whole group.
"""

import sys
import time

import mesa
import networkx


class Robot(mesa.Agent):
    def __init__(self, model: "Swarm") -> None:
        super().__init__(model)
        self.parent: int | None = None
        self.untried: list[int] = []
        self.child: int | None = None

    def walk(self, node: int) -> None:
        self.model.grid.move_agent(self, node)


class Swarm(mesa.Model):
    def __init__(self, side: int) -> None:
        super().__init__(seed=1)
        self.graph = networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(side, side))
        self.grid = mesa.space.NetworkGrid(self.graph)
        self.settled: dict[int, Robot] = {}
        self.came_from: int | None = None
        self.at = 0
        for _ in self.graph:
            self.grid.place_agent(Robot(self), self.at)
        self.group = self.agents.select()

    def choose_next(self) -> int | None:
        host = self.settled.get(self.at)
        if host is None:
            host = self.settled[self.at] = self.group[-1]
            self.group.remove(host)
            host.parent = self.came_from
            host.untried = sorted(set(self.graph[self.at]) - {self.came_from}, reverse=True)
        elif host.child != self.came_from:
            return self.came_from
        host.child = host.untried.pop() if host.untried else None
        return host.parent if host.child is None else host.child

    def step(self) -> None:
        node = self.choose_next()
        self.running = len(self.group) > 0
        if self.running and node is not None:
            self.group.do("walk", node)
            self.came_from, self.at = self.at, node


def main() -> None:
    side, rounds = map(int, sys.argv[1:])
    swarm = Swarm(side)
    start = time.monotonic()
    swarm.run_model()
    seconds = time.monotonic() - start
    if swarm.steps != rounds or len({robot.pos for robot in swarm.agents}) != side * side:
        sys.exit(f"the model took {swarm.steps} rounds, not {rounds}, or did not disperse")
    print(rounds / seconds)


if __name__ == "__main__":
    main()

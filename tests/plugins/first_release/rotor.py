"""The rotor walk, the twin of rotor.c.

The robots travel as one group, and leave the highest ID on each free node. That robot is the
node's rotor: it sends the group through port 1, next time port 2, and so on round.

    disperse run --graph grid:4x4 --algorithm rotor.py
"""

from disperse import Algorithm, Size, View


class Rotor(Algorithm, name="rotor", rooted_only=True):
    """One group walks, and each settled robot sends it through its ports in turn."""

    settled: bool
    last_port: int

    def act(self, view: View["Rotor"]) -> None:
        host = next((robot for robot in view.robots if robot.settled), view.robots[-1])
        visited = len(view.robots) > 1
        port = host.last_port % view.degree + 1 if visited else host.last_port

        if self.id != host.id:
            self.move(port)
            return
        self.settled = True
        self.last_port = port
        self.settle()
        self.sleep(on_arrival=True)

    @staticmethod
    def round_bound(size: Size) -> int:
        """2mD + 1"""
        return 2 * size.edges * size.diameter + 1

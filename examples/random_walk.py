"""A random walk, the twin of random_walk.c.

On each node the highest ID stays, and every other robot leaves by a port that it draws. A robot
that stays may yet be driven out, so none ever knows that it is done: it only says that it is
placed, and the run ends at rest.

    disperse run --graph grid:4x4 --algorithm random_walk.py --seed 7
"""

from disperse import Algorithm, Status, View


class RandomWalk(Algorithm, name="random-walk", takes_newcomers=True, ends="at_rest"):
    """The highest ID on a node stays, and the others walk at random."""

    def act(self, view: View["RandomWalk"]) -> None:
        if view.robots[-1].id == self.id:
            self.become(Status.PLACED)
            self.sleep(on_arrival=True)
        else:
            self.become(Status.ROAMING)
            self.move(1 + self.coin(view.degree))

"""The twin of lookout.c."""

from disperse import Algorithm, Status


class Lookout(
    Algorithm, name="lookout", ends="at_rest", sight=True, survives=["losses", "changes"]
):
    def act(self, view):
        self.become(Status.PLACED if len(view.robots) == 1 else Status.ROAMING)
        if view.robots[0].id != self.id:
            free = [neighbour.port for neighbour in view.neighbours if not neighbour.count]
            turn = view.round**2 // 3 + view.neighbours[0].lowest
            self.move(free[0] if free else turn % view.degree + 1)

    @staticmethod
    def round_bound(size):
        return 1_000_000 + 10_000 * size.starts + 100 * size.lost + size.scheduled

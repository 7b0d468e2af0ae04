"""The twin of scholar.c."""

from dataclasses import dataclass

from disperse import Algorithm, Message, Status

LAST_ROUND = 4


@dataclass
class Toss(Message):
    value: int


class Scholar(
    Algorithm,
    name="scholar",
    model="global",
    messages=[Toss],
    takes_newcomers=True,
    knows=("robots", "max_degree", "diameter"),
    ends="at_rest",
):
    robots: int
    max_degree: int
    diameter: int
    heard: int
    tosses: list[int]

    def speak(self, view):
        if (self.id, view.round) == (1, 2):
            yield Toss(self.coin(2**64 - 1))

    def act(self, view):
        known = view.known
        self.robots, self.max_degree, self.diameter = known.robots, known.max_degree, known.diameter
        if view.heard:
            self.heard = view.heard[0].value
        if view.round <= LAST_ROUND:
            self.tosses += [self.coin(2**64 - 1), self.coin(2**63 + 1)]
        if view.round >= LAST_ROUND:
            self.become(Status.PLACED)
            self.sleep()

from collections.abc import Iterator
from dataclasses import dataclass

from disperse import Algorithm, Message, View


@dataclass
class Claim(Message):
    degree: int


class Census(Algorithm, name="census", model="global", rooted_only=True, messages=[Claim]):
    """The rotor walk, in which all robots learn the highest degree of a claimed node."""

    settled: bool
    last_port: int
    top_degree: int

    def host(self, view: View["Census"]) -> "Census":
        return next((robot for robot in view.robots if robot.settled), view.robots[-1])

    def speak(self, view: View["Census"]) -> Iterator[Message]:
        if self.host(view).id == self.id and not self.settled:
            yield Claim(view.degree)

    def act(self, view: View["Census"]) -> None:
        for message in view.heard:
            if isinstance(message, Claim):
                self.top_degree = max(self.top_degree, message.degree)
        host = self.host(view)
        port = host.last_port % view.degree + 1 if len(view.robots) > 1 else host.last_port
        if self.id == host.id:
            self.settled, self.last_port = True, port
            self.settle()
        else:
            self.move(port)

"""What all robots on a node see, as Python objects. It is made once, and serves them in turn."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

import disperse.wire_pb2 as wire
from disperse.layout import Memory
from disperse.model import Algorithm, Known, Message, Neighbour, View

MOST_OBJECTS_KEPT = 1 << 15
BYTES_OF_AN_OBJECT = 64

_vars = attrgetter("__dict__")  # It takes half the time of vars().


class Scene:
    """The part of a Step that is the same for every robot on the node."""

    def __init__(self, algorithm: type[Algorithm], memory: Memory, step: Any) -> None:
        self._algorithm, self._memory = algorithm, memory
        self._crowd_of: dict[int, tuple[dict[str, Any], list[int]]] = {}
        for crowd in step.crowds:
            words, ranges = crowd.memory[:], crowd.ranges[:]
            alike = {"id": 0, "entry_port": crowd.entry_port, **memory.head.read(words)}, words
            for first, last in zip(ranges[::2], ranges[1::2], strict=True):
                self._crowd_of.update(dict.fromkeys(range(first, last + 1), alike))
        self.robots = tuple(map(self.recall, sorted(self._crowd_of)))
        self._degree: int = step.degree
        self._known = {fact: getattr(step.known, fact) for fact in algorithm._traits.knows}
        self._neighbours: tuple[Neighbour, ...] = ()
        if sights := step.neighbours[:]:
            ports = range(1, self._degree + 1)
            self._neighbours = tuple(map(Neighbour, ports, sights[::2], sights[1::2]))
        self._shared: Sequence[object] = ()
        self._as_sealed: list[dict[str, Any]] = []

    def words_of(self, robot: int) -> list[int]:
        return self._crowd_of[robot][1]

    def recall(self, robot: int) -> Algorithm:
        """A new object, which shares nothing that can change."""
        fields, words = self._crowd_of[robot]
        made = object.__new__(self._algorithm)
        own = made.__dict__
        own.update(fields)
        own["id"] = robot
        if name := self._memory.list_name:
            own[name] = self._memory.read_rows(words)
        return made

    def view(self, number: int, heard: tuple[Message, ...]) -> View[Algorithm]:
        # The __init__ of a frozen dataclass would take a tenth of a step.
        view: View[Algorithm] = object.__new__(View)
        fields = view.__dict__
        fields["round"], fields["degree"], fields["robots"] = number, self._degree, self.robots
        fields["heard"], fields["known"] = heard, Known(**self._known)
        fields["neighbours"] = self._neighbours
        return view

    def seal(self) -> int:
        """Notes the state of the objects that views share. Counts them, or is 0 if it cannot."""
        name, rows = self._memory.list_name, []
        if name and not self._memory.bare:
            rows = [row for robot in self.robots for row in vars(robot)[name]]
        if not all(map(self._memory.row.is_all_of, rows)):
            return 0
        self._shared = (*self.robots, *self._neighbours, *rows)
        self._as_sealed = list(map(dict.copy, map(_vars, self._shared)))
        if name:
            for state in self._as_sealed[: len(self.robots)]:
                state[name] = state[name].copy()
        return len(self._shared)

    def is_as_sealed(self) -> bool:
        return list(map(_vars, self._shared)) == self._as_sealed


class Scenes:
    """Recent scenes, by the packed Step that they are of.

    Python cannot keep a step from writing to a list in its view, or through vars(). So a scene is
    compared with its seal before each use, and made anew if it differs: no step sees such a write.
    Only an equal value of another type can stay, and `disperse check` names a step that reads that.
    """

    def __init__(self, make: Callable[[Any], Scene]) -> None:
        self._make = make
        self._kept: dict[bytes, Scene] = {}
        self._objects = 0

    def find(self, packed: bytes) -> Scene:
        scene = self._kept.get(packed)
        if scene and scene.is_as_sealed():
            return scene
        if self._objects > MOST_OBJECTS_KEPT:
            self._kept, self._objects = {}, 0
        scene = self._make(wire.Step.FromString(packed))
        if objects := scene.seal():
            self._kept[packed] = scene
            self._objects += objects + len(packed) // BYTES_OF_AN_OBJECT
        return scene

"""Runs an algorithm for one step of one robot. No I/O, and nothing is carried from step to step."""

import inspect
from collections.abc import Callable, Iterable
from itertools import chain, islice, repeat
from typing import Any

import disperse.wire_pb2 as wire
from disperse.coins import Purse
from disperse.copies import hash_of_copy
from disperse.layout import Fault, Memory, Record, message_record, to_bound, to_word
from disperse.loader import explain, load_algorithm, remarks_on, tosses_coins
from disperse.model import (
    ADVERSARIES,
    FACTS,
    TOSS,
    Algorithm,
    Intent,
    Known,
    Message,
    Neighbour,
    Size,
    Status,
    View,
)

MOST_BROADCASTS = 1 << 16
MOST_TOPICS = 2
ID_BITS = 32


def _describe_fields(record: Record) -> list[Any]:
    return [wire.Field(name=f.name, labels=f.labels, role=f.role.value) for f in record.fields]


def _first_line(docstring: str | None) -> str:
    return inspect.cleandoc(docstring or "").partition("\n")[0]


class Stepper:
    def __init__(self, path: str) -> None:
        """Raises Fault if the file holds no sound algorithm."""
        self._path = path
        try:
            self._algorithm = load_algorithm(path)
            self._traits = self._algorithm._traits
            self._memory = Memory(self._algorithm)
            self._kinds = [message_record(kind) for kind in self._traits.messages]
            self.description = self._describe()
            self.remarks = list(remarks_on(self._algorithm, path))
        except BaseException as error:
            raise Fault(explain(error, path)) from error

    def _formula(self, bound: str) -> str:
        function = getattr(self._algorithm, bound)
        return "" if function is getattr(Algorithm, bound) else _first_line(function.__doc__)

    def _describe(self) -> Any:
        traits = self._traits
        return wire.Algorithm(
            name=traits.name,
            summary=_first_line(self._algorithm.__doc__),
            rooted_only=traits.rooted_only,
            trees_only=traits.trees_only,
            takes_newcomers=traits.takes_newcomers,
            fields=_describe_fields(self._memory.head),
            port_fields=_describe_fields(self._memory.row),
            messages=[
                wire.MessageKind(
                    name=kind.owner.__name__, arguments=" ".join(f.name for f in kind.fields)
                )
                for kind in self._kinds
            ],
            hash=hash_of_copy(self._path),
            round_formula=self._formula("round_bound"),
            memory_formula=self._formula("memory_bound"),
            knows=sum(1 << bit for bit, fact in enumerate(FACTS) if fact in traits.knows),
            tosses_coins=tosses_coins(self._algorithm),
            ends_at_rest=traits.ends == "at_rest",
            survives=sum(
                1 << bit for bit, name in enumerate(ADVERSARIES) if name in traits.survives
            ),
            has_sight=traits.sight,
            **{"global": traits.model == "global"},
        )

    def protocol_version(self) -> int:
        """The lowest that has all that the algorithm needs."""
        needs = self.description
        return (
            2 if needs.knows or needs.tosses_coins or needs.ends_at_rest or needs.has_sight else 1
        )

    def bounds(self, size: Size) -> list[int]:
        """On rounds and on memory. Raises Fault."""
        try:
            limits = self._algorithm.round_bound(size), self._algorithm.memory_bound(size)
            return [to_bound(limit) for limit in limits]
        except BaseException as error:
            raise Fault(explain(error, self._path)) from error

    def step(self, step: Any, heard: Iterable[Any]) -> Any:
        """The Action, with what was said inside it. If the algorithm fails, it has a `fault`."""
        header = {"round": step.round, "wave": step.wave, "robot": step.robot}
        action = wire.Action(**header)
        try:
            self._play(step, heard, action)
        except BaseException as error:  # sys.exit() too
            return wire.Action(**header, fault=explain(error, self._path))
        return action

    def step_warily(self, step: Any) -> Any:
        """A direct step that raises Fault if it changes its view, which is a copy of its own."""
        action = wire.Action(round=step.round, wave=step.wave, robot=step.robot)
        try:
            view, _ = self._look(step, step.heard)
            shown = self._play(step, step.heard, action)
        except BaseException as error:
            action.fault = explain(error, self._path)
            return action
        for before, after in zip(view.robots, shown.robots, strict=True):
            if self._memory.write(before) != self._memory.write(after):
                raise Fault(f"it wrote to robot {before.id}'s memory through its view")
        if list(map(vars, view.heard)) != list(map(vars, shown.heard)):
            raise Fault("it wrote to a broadcast that it heard")
        if (view.round, view.degree, view.known) != (shown.round, shown.degree, shown.known):
            raise Fault("it wrote to its view")
        return action

    def _look(self, step: Any, heard: Iterable[Any]) -> tuple[View[Algorithm], Any]:
        """The view, and the robot's own crowd."""
        crowd_of = {
            robot: crowd
            for crowd in step.crowds
            for first, last in zip(crowd.ranges[::2], crowd.ranges[1::2], strict=True)
            for robot in range(first, last + 1)
        }
        robots = tuple(self._recall(robot, crowd_of[robot]) for robot in sorted(crowd_of))
        known = Known(**{fact: getattr(step.known, fact) for fact in self._traits.knows})
        sights = zip(step.neighbours[::2], step.neighbours[1::2], strict=True)
        neighbours = tuple(Neighbour(port, *seen) for port, seen in enumerate(sights, 1))
        messages = tuple(map(self._decode, heard))
        view = View(step.round, step.degree, robots, messages, known, neighbours)
        return view, crowd_of[step.robot]

    def _play(self, step: Any, heard: Iterable[Any], action: Any) -> View[Algorithm]:
        """Returns the view, as the algorithm left it."""
        view, own = self._look(step, heard)
        if step.wave == 0:
            said = self._recall_self(step.robot, own, ~step.coins).speak(view) or ()
            # One over the limit is kept, for the coordinator to refuse.
            action.said.extend(map(self._encode, islice(said, MOST_BROADCASTS + 1)))
            action.spoke = len(action.said)
        will_hear_itself = any(broadcast.to in (0, step.robot) for broadcast in action.said)
        if not will_hear_itself:
            self._act(step, own, view, action)
        return view

    def _recall(self, robot: int, crowd: Any) -> Algorithm:
        made = object.__new__(self._algorithm)
        vars(made).update(id=robot, entry_port=crowd.entry_port, **self._memory.read(crowd.memory))
        return made

    def _recall_self(self, robot: int, crowd: Any, coins: int) -> Algorithm:
        made = self._recall(robot, crowd)
        if self.description.tosses_coins:
            vars(made)[TOSS] = Purse(coins).toss
        return made

    def _act(self, step: Any, own: Any, view: View[Algorithm], action: Any) -> None:
        robot = self._recall_self(step.robot, own, step.coins)
        intent = vars(robot)["_intent"] = Intent(Status(step.status))
        act: Callable[[View[Algorithm]], object] = robot.act
        if (returned := act(view)) is not None:
            raise Fault(f"act() returned {returned!r}; to move, call self.move(port)")
        if (after := self._memory.write(robot)) != list(own.memory):
            action.rewrites = True
            action.memory.extend(after)
        action.status = Status(intent.status)
        action.port = to_word("the port", intent.port, ID_BITS)
        action.wake_first, action.wake_last = (to_word("an ID", i, ID_BITS) for i in intent.wake)
        if intent.order:
            action.order.CopyFrom(wire.Order(**intent.order))

    def _encode(self, message: Message) -> Any:
        if type(message) not in self._traits.messages:
            raise Fault(f"it broadcast {message!r}, whose class is not in messages=[...]")
        if len(message.topics) > MOST_TOPICS:
            raise Fault(f"{message!r} has more than {MOST_TOPICS} topics")
        kind = self._traits.messages.index(type(message))
        return wire.Broadcast(
            to=to_word("to", message.to, ID_BITS),
            kind=kind,
            topics=[to_word("a topic", topic) for topic in message.topics],
            arguments=self._kinds[kind].write(message),
        )

    def _decode(self, broadcast: Any) -> Message:
        kind = self._kinds[broadcast.kind]
        message: Message = kind.owner(
            sender=broadcast.sender,
            to=broadcast.to,
            topics=tuple(broadcast.topics),
            **kind.read(chain(broadcast.arguments, repeat(0))),
        )
        return message

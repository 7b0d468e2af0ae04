"""Runs an algorithm for one step of one robot. No I/O, and no step leaves a trace for the next."""

import inspect
from collections.abc import Callable, Iterable
from functools import lru_cache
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
    Message,
    Size,
    Status,
    View,
)
from disperse.scene import Scene, Scenes

MOST_BROADCASTS = 1 << 16
MOST_TOPICS = 2
ID_BITS = 32
STATUSES = tuple(Status)

Turn = tuple[int, int, int, int, int]
"""What a Step has beside its scene and its broadcasts: round, coins, wave, robot and status."""


def _turn_of(step: Any) -> Turn:
    return step.round, step.coins, step.wave, step.robot, step.status


def _action_for(step: Any, packed: bytes) -> Any:
    action = wire.Action(round=step.round, wave=step.wave, robot=step.robot)
    action.MergeFromString(packed)
    return action


def _pack_action(**fields: Any) -> bytes:
    packed: bytes = wire.Action(**fields).SerializeToString()
    return packed


def _pack_intent(status: Status, port: int, first: int, last: int, **order: int) -> bytes:
    return _pack_action(
        status=Status(status),
        port=to_word("the port", port, ID_BITS),
        wake_first=to_word("an ID", first, ID_BITS),
        wake_last=to_word("an ID", last, ID_BITS),
        order=wire.Order(**order) if order else None,
    )


_pack_usual_intent = lru_cache(maxsize=1024, typed=True)(_pack_intent)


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
        self._speaks = self._algorithm.speak is not Algorithm.speak
        self._tosses: bool = self.description.tosses_coins
        self._scenes = Scenes(self._scene)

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
        try:
            packed, _ = self._play(_turn_of(step), self._scene(step), self._decode_all(heard))
        except BaseException as error:  # sys.exit() too
            packed = self._fault(error)
        return _action_for(step, packed)

    def step_warily(self, step: Any) -> Any:
        """A direct step that raises Fault if it changes its view."""
        try:
            view = self._scene(step).view(step.round, self._decode_all(step.heard))
            scene, heard = self._scene(step), self._decode_all(step.heard)
            packed, shown = self._play(_turn_of(step), scene, heard)
        except BaseException as error:
            return _action_for(step, self._fault(error))
        for before, after in zip(view.robots, shown.robots, strict=True):
            if self._memory.write(before) != self._memory.write(after):
                raise Fault(f"it wrote to robot {before.id}'s memory through its view")
        if list(map(vars, view.heard)) != list(map(vars, shown.heard)):
            raise Fault("it wrote to a broadcast that it heard")
        if (view.round, view.degree, view.known) != (shown.round, shown.degree, shown.known):
            raise Fault("it wrote to its view")
        return _action_for(step, packed)

    def step_in_parts(self, turn: Turn, scene: bytes, bundle: bytes) -> tuple[bytes, bool]:
        """For many robots in a row. The packed Action, less its header, and whether it is sound."""
        try:
            heard = self._decode_all(wire.Bundle.FromString(bundle).broadcasts) if bundle else ()
            return self._play(turn, self._scenes.find(scene), heard)[0], True
        except BaseException as error:
            return self._fault(error), False

    def _fault(self, error: BaseException) -> bytes:
        return _pack_action(fault=explain(error, self._path))

    def _scene(self, step: Any) -> Scene:
        return Scene(self._algorithm, self._memory, step)

    def _play(
        self, turn: Turn, scene: Scene, heard: tuple[Message, ...]
    ) -> tuple[bytes, View[Algorithm]]:
        """The Action is packed in pieces, which protobuf reads as one. The view is as left."""
        number, coins, wave, robot, status = turn
        view = scene.view(number, heard)
        packed = b""
        if self._speaks and wave == 0:
            spoken = self._recall_self(scene, robot, ~coins).speak(view) or ()
            # One over the limit is kept, for the coordinator to refuse.
            if said := list(map(self._encode, islice(spoken, MOST_BROADCASTS + 1))):
                packed = _pack_action(said=said, spoke=len(said))
                if any(broadcast.to in (0, robot) for broadcast in said):
                    return packed, view  # It will hear itself, and so is asked again.

        own = self._recall_self(scene, robot, coins)
        intent = own.__dict__["_intent"] = Intent(STATUSES[status], 0, {})
        act: Callable[[View[Algorithm]], object] = own.act
        if (returned := act(view)) is not None:
            raise Fault(f"act() returned {returned!r}; to move, call self.move(port)")
        if (words := self._memory.write(own)) != scene.words_of(robot):
            packed += _pack_action(rewrites=True, memory=words)
        try:
            packed += _pack_usual_intent(intent.status, intent.port, *intent.wake, **intent.order)
        except TypeError:  # A value without a hash gets its proper message.
            packed += _pack_intent(intent.status, intent.port, *intent.wake, **intent.order)
        return packed, view

    def _recall_self(self, scene: Scene, robot: int, coins: int) -> Algorithm:
        made = scene.recall(robot)
        if self._tosses:
            vars(made)[TOSS] = Purse(coins).toss
        return made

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

    def _decode_all(self, broadcasts: Iterable[Any]) -> tuple[Message, ...]:
        return tuple(map(self._decode, broadcasts))

    def _decode(self, broadcast: Any) -> Message:
        kind = self._kinds[broadcast.kind]
        message: Message = kind.owner(
            sender=broadcast.sender,
            to=broadcast.to,
            topics=tuple(broadcast.topics),
            **kind.read(chain(broadcast.arguments, repeat(0))),
        )
        return message

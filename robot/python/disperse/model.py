"""The model that robots live in, and all that an algorithm needs.

A round is Look, Speak, Hear, Act. include/disperse.h describes the same model for C.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, IntEnum
from types import SimpleNamespace
from typing import Annotated, Any, ClassVar, Generic, Literal, NoReturn, TypeVar, get_args

Robot = TypeVar("Robot", bound="Algorithm")

LAST_ID = 2**32 - 1
TOSS = "(toss)"
"""Where a robot's object holds its coins. No field can have this name."""

Fact = Literal["robots", "nodes", "edges", "max_degree", "diameter"]
FACTS: tuple[Fact, ...] = get_args(Fact)
"""What an algorithm may know, in the order of Known in proto/wire.proto."""

Adversary = Literal["losses", "scheduler", "changes"]
ADVERSARIES: tuple[Adversary, ...] = get_args(Adversary)
"""What an algorithm may survive, in the order of its bits in proto/wire.proto."""


class Role(Enum):
    """What the viewer makes of a field."""

    PLAIN = 0
    GROUP = 1
    PARENT_PORT = 2


Group = Annotated[int, Role.GROUP]
"""A field by which the viewer colours robots."""

ParentPort = Annotated[int, Role.PARENT_PORT]
"""A field that the viewer draws as the tree edge of the robot's node."""


class Status(IntEnum):
    ROAMING = 0
    """Has no node of its own."""
    PLACED = 1
    """Holds a node for now; may run errands from it, or lose it."""
    SETTLED = 2
    """Will never move again. The run ends when every robot says so."""


def bits(value: int) -> int:
    """What a field with this value counts for in `memory_bits`. The robot's ID counts too."""
    return max(value.bit_length(), 1)


@dataclass(frozen=True)
class Size:
    """The size of a problem. Bounds get all of it; robots get what the algorithm `knows`."""

    nodes: int
    edges: int
    max_degree: int
    diameter: int
    robots: int
    starts: int = 1
    """The nodes on which robots start."""
    lost: int = 0
    """The most robots that the adversary may lose."""
    scheduled: int = 0
    """1 under a scheduler, where the bound on rounds counts epochs."""


@dataclass(frozen=True)
class Neighbour:
    """What sight shows behind a port."""

    port: int
    count: int
    """How many robots are there."""
    lowest: int
    """Their lowest ID, or 0."""


class Known(SimpleNamespace):
    """What the class keyword `knows` lists, exactly. To read anything else is an error."""

    robots: int
    """k. It counts injected robots too, and each wakes everyone."""
    nodes: int
    edges: int
    max_degree: int
    diameter: int

    def __getattr__(self, name: str) -> NoReturn:
        if name in FACTS:
            raise AttributeError(f'robots know {name} only with the keyword knows=["{name}"]')
        raise AttributeError(f"robots can know {', '.join(FACTS)}, and not {name}")


@dataclass(kw_only=True)
class Message:
    """A broadcast. Each kind is a dataclass derived from this, with at most 8 fields of its own."""

    to: int = 0
    """0: everyone hears it. Else that robot alone, and it wakes."""
    topics: tuple[int, ...] = ()
    """At most 2: which sleepers it wakes, if it is to everyone."""
    sender: int = 0
    """Filled in for you."""


@dataclass(frozen=True)
class View(Generic[Robot]):
    """A robot's node, as the last round left it."""

    round: int
    degree: int
    robots: Sequence[Robot]
    """All that are here, this one too, by ID. They can be read and not changed."""
    heard: Sequence[Message]
    """This round's broadcasts: those to everyone, then those to this robot; by sender."""
    known: Known = field(default_factory=Known, hash=False)
    neighbours: Sequence[Neighbour] = ()
    """One for each port, with the class keyword sight=True. A change there wakes no sleeper."""


@dataclass(frozen=True)
class Traits:
    """What the keywords of the class statement say."""

    name: str
    model: str
    rooted_only: bool
    trees_only: bool
    takes_newcomers: bool
    messages: tuple[type[Message], ...]
    knows: tuple[Fact, ...] = ()
    ends: str = "settled"
    coins: bool | None = None
    survives: tuple[Adversary, ...] = ()
    sight: bool = False


@dataclass
class Intent:
    """What act() has asked for so far."""

    status: Status
    port: int = 0
    order: dict[str, int] = field(default_factory=dict)
    wake: tuple[int, int] = (0, 0)


class Algorithm:
    """A robot. A subclass's annotated attributes are its memory, which starts as zeros.

    A field is an int from 0 to 2**64 - 1, a bool, an IntEnum, a Group or a ParentPort. One may be
    a list of those or of a dataclass of those: a row for each port, or a stack of any length.

    Every step gets a new object, made from the memory without __init__: nothing else lasts. speak()
    and act() must be pure, as any process may run any step, and may run it twice.

    With ends="at_rest", for robots that cannot tell when all is done, the run ends after the first
    round in which none is ROAMING. An algorithm gets coins if its files call coin(), or with
    coins=True.

    survives=["losses", "scheduler", "changes"] declares the adversaries under which it disperses,
    within its bounds and with orders that stay true. docs/adversaries.md has their rules.
    """

    id: int
    """From 1 to k."""
    entry_port: int
    """0 unless this robot arrived in the last round."""

    _traits: ClassVar[Traits]
    _intent: Intent  # only while it acts

    def __init_subclass__(
        cls,
        *,
        name: str = "",
        model: Literal["local", "global"] = "local",
        rooted_only: bool = False,
        trees_only: bool = False,
        takes_newcomers: bool = False,
        messages: Iterable[type[Message]] = (),
        knows: Fact | Iterable[Fact] = (),
        ends: Literal["settled", "at_rest"] = "settled",
        coins: bool | None = None,
        survives: Adversary | Iterable[Adversary] = (),
        sight: bool = False,
    ) -> None:
        if model not in ("local", "global"):
            raise ValueError(f"the model is 'local' or 'global', not {model!r}")
        if ends not in ("settled", "at_rest"):
            raise ValueError(f"a run ends 'settled' or 'at_rest', not {ends!r}")
        facts = (knows,) if isinstance(knows, str) else tuple(knows)
        for fact in facts:
            if fact not in FACTS:
                raise ValueError(f"robots can know {', '.join(FACTS)}, and not {fact!r}")
        survived = (survives,) if isinstance(survives, str) else tuple(survives)
        for adversary in survived:
            if adversary not in ADVERSARIES:
                raise ValueError(f"the adversaries are {', '.join(ADVERSARIES)}, not {adversary!r}")
        cls._traits = Traits(
            name or cls.__name__,
            model,
            rooted_only,
            trees_only,
            takes_newcomers,
            tuple(messages),
            facts,
            ends,
            coins,
            survived,
            sight,
        )

    # ---- What an algorithm defines

    def speak(self, view: View[Any]) -> Iterable[Message]:
        """In the global model, yields this round's broadcasts. Nothing is heard yet."""
        return ()

    def act(self, view: View[Any]) -> None:
        """Changes the memory, and calls any of the methods below. By default the robot stays."""
        raise NotImplementedError

    @staticmethod
    def round_bound(size: Size) -> float:
        """The most rounds that a run may take. An override's docstring is shown as its formula."""
        return 0

    @staticmethod
    def memory_bound(size: Size) -> float:
        """Likewise, the most bits that a robot may keep."""
        return 0

    # ---- What speak() and act() may call

    def coin(self, sides: int) -> int:
        """A number from 0 to sides - 1, each as likely. Each call is a new toss.

        The tosses depend on the run's seed, the robot and the round alone, so a step that is run
        again gets the same ones. To have one in a later round, keep it in memory.
        """
        toss: Callable[[int], int] | None = vars(self).get(TOSS)
        if not toss:
            raise AttributeError(
                "a robot can toss only its own coins, in speak() and act(); "
                "if it does, add the keyword coins=True"
            )
        return toss(sides)

    # ---- What act() may call

    def move(self, port: int) -> None:
        """Leaves by a port from 1 to the degree. Port 0 stays."""
        self._acting().port = port

    def settle(self) -> None:
        """Stays on this node for good."""
        self.become(Status.SETTLED)

    def become(self, status: Status) -> None:
        """A status lasts until it is changed."""
        self._acting().status = status

    def sleep(
        self,
        *,
        on_arrival: bool = False,
        by_port: int = 0,
        on_broadcast: bool = False,
        topic: int = 0,
        until: int = 0,
    ) -> None:
        """Promises that the next steps would change nothing, so that they can be skipped.

        It holds until a robot arrives (by `by_port`, if given), a broadcast to everyone (with
        `topic`, if both have one) is heard, or round `until` comes, as chosen; or until this robot
        is addressed or woken.
        """
        self._acting().order.update(
            sleep=True,
            on_arrival=on_arrival,
            by_port=by_port,
            on_broadcast=on_broadcast,
            topic=topic,
            until=until,
        )

    def follow(self, leader: int) -> None:
        """Promises that the next steps would only take the port that this robot takes.

        The leader must end this round on the same node. sleep() adds reasons to wake.
        """
        self._acting().order["follow"] = leader

    def wake(self, first: int = 0, last: int = 0) -> None:
        """Makes robots on this node act in this round too: all, one, or a range of IDs."""
        self._acting().wake = (first, last or first) if first else (1, last or LAST_ID)

    def _acting(self) -> Intent:
        intent: Intent | None = self.__dict__.get("_intent")
        if intent is None:
            raise AttributeError("a robot can change only itself, and only in act()")
        return intent

    def __setattr__(self, name: str, value: object) -> None:
        self._acting()
        if name not in vars(self) or name in ("id", "entry_port"):
            raise AttributeError(f"{name} is not in the robot's declared memory")
        vars(self)[name] = value

    def __repr__(self) -> str:
        shown = (
            f"{name}={value!r}"
            for name, value in vars(self).items()
            if name not in ("_intent", TOSS)
        )
        return f"{type(self).__name__}({', '.join(shown)})"

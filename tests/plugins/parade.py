"""The twin of parade.c."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import ClassVar

from disperse import Algorithm, Group, Message, Status

LEADER, END_TOPIC = 1, 9


class Stage(IntEnum):
    MARCHING = 0
    WAITING = 1
    DONE = 2


@dataclass
class Door:
    weight: int
    odd: bool


@dataclass
class Roll(Message):
    zero: int
    unit: int


@dataclass
class Go(Message):
    port: int


class Dismiss(Message):
    pass


class Parade(Algorithm, name="parade", model="global", messages=[Roll, Go, Dismiss]):
    rounds_of_marching: ClassVar[int] = 3

    stage: Stage
    doors: list[Door]
    caller: Group

    def speak(self, view):
        port = view.round - self.rounds_of_marching
        if self.id == LEADER and view.round == 1:
            yield Roll(0, 1000)
        if self.id == LEADER and port > 0:
            yield Go(port, to=port + 1) if port <= view.degree else Dismiss(topics=(5, END_TOPIC))

    def hear(self, view, news):
        self.caller = news.sender
        match news:
            case Roll(_, unit):
                self.doors = [Door(unit * row + self.id, row % 2) for row in range(view.degree)]
            case Go(port):
                self.move(port)
                self.become(Status.PLACED)
            case Dismiss():
                self.stage = Stage.DONE
                self.doors[0].weight = self.doors[1].weight * self.doors[2].weight
                self.settle()

    def act(self, view):
        for news in view.heard:
            self.hear(view, news)
        if view.round < self.rounds_of_marching:
            self.move(self.entry_port % view.degree + 1)
            if self.id != LEADER:
                self.follow(LEADER)
            return
        if self.stage is Stage.MARCHING:
            self.stage = Stage.WAITING
        if self.id != LEADER:
            self.sleep(on_broadcast=True, topic=END_TOPIC)
        elif view.round == self.rounds_of_marching:
            self.wake()

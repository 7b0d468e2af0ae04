"""A step's tosses, as proto/wire.proto specifies them and as robot/stepper.c makes them."""

import operator
from collections.abc import Iterator

WORD = 1 << 64


def _split_mix(state: int) -> Iterator[int]:
    while True:
        word = state = (state + 0x9E3779B97F4A7C15) % WORD
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % WORD
        word = (word ^ word >> 27) * 0x94D049BB133111EB % WORD
        yield word ^ word >> 31


class Purse:
    def __init__(self, state: int) -> None:
        self._draws = _split_mix(state % WORD)

    def toss(self, sides: int) -> int:
        sides = operator.index(sides)
        if not 0 < sides < WORD:
            raise ValueError(f"a coin has 1 to 2**64 - 1 sides, not {sides}")
        biased = WORD % sides
        return next(draw for draw in self._draws if draw >= biased) % sides

"""Seeds all that a call may draw from, so that it does not depend on the calls before it."""

from __future__ import annotations

import gc
import random
import sys
import traceback
from typing import Any, Union

import numpy as np
import numpy.random.bit_generator

Generator = Union[np.random.Generator, np.random.RandomState, random.Random]
KINDS = (np.random.Generator, np.random.RandomState, random.Random)


class Entropy:
    """Stands in for the system's, for generators that are made without a seed.

    Each function that asks has a stream of its own, since a library may ask in its first call alone.
    """

    def __init__(self) -> None:
        self.restart(0)

    def restart(self, seed: int) -> None:
        self.seed = seed
        self.streams: dict[str, random.Random] = {}

    def bits(self, count: int) -> int:
        callers = (frame for frame, _ in traceback.walk_stack(sys._getframe(1)))
        caller = next(frame for frame in callers if frame.f_code.co_filename not in (__file__, random.__file__))
        place = f"{caller.f_globals.get('__name__')}.{caller.f_code.co_name}"
        if place not in self.streams:
            self.streams[place] = random.Random(f"{place} {self.seed}")
        return self.streams[place].getrandbits(count)


ENTROPY = Entropy()


def replace_entropy() -> None:
    usual_seed = random.Random.seed

    def seed(generator: random.Random, a: Any = None, version: int = 2) -> None:
        usual_seed(generator, ENTROPY.bits(128) if a is None else a, version)

    setattr(random.Random, "seed", seed)
    setattr(numpy.random.bit_generator, "randbits", ENTROPY.bits)


def living() -> list[Generator]:
    return [thing for thing in gc.get_objects() if type(thing) in KINDS]


def made_since(earlier: list[Generator]) -> list[tuple[Generator, float]]:
    """Return the new generators, each with a draw that tells it from the others."""
    return [(generator, generator.random()) for generator in living() if all(generator is not e for e in earlier)]


def reseed(seed: int, kept: list[tuple[Generator, float]]) -> None:
    random.seed(seed)
    np.random.seed(seed)
    ENTROPY.restart(seed)
    for generator, mark in kept:
        own = random.Random(f"{mark} {seed}")
        if isinstance(generator, np.random.Generator):
            generator.bit_generator.state = type(generator.bit_generator)(own.getrandbits(128)).state
        else:
            generator.seed(own.getrandbits(32))

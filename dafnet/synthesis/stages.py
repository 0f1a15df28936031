"""Rendering many pictures side by side, a stage at a time.

A picture passes through more code than a processor's caches hold. Running one stage for many
pictures before the next keeps that stage's code there. So a renderer is a generator, which yields
the stage that it is about to begin, and returns its picture.
"""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator
from enum import IntEnum, auto
from typing import TypeVar

Picture = TypeVar("Picture")


class Stage(IntEnum):
    """In the order in which most pictures pass them."""

    SCENERY = auto()
    TEXT = auto()
    HAND = auto()
    DRAW = auto()
    PEN = auto()
    BEND = auto()
    WOBBLE = auto()
    WEAR = auto()
    PLACE = auto()
    WARP = auto()
    PAPER = auto()
    GROUND = auto()
    PAINT = auto()
    SCAN = auto()
    LIGHT = auto()
    COLOUR = auto()
    BLUR = auto()
    NOISE = auto()
    JPEG = auto()
    LABEL = auto()


Job = Generator[Stage, None, Picture]


def side_by_side(jobs: Iterable[Job[Picture]]) -> list[Picture]:
    """Each job's picture, in the jobs' order. The earliest stage that any waits for goes next."""
    waiting = defaultdict(list, {0: list(enumerate(jobs))})
    done: dict[int, Picture] = {}
    while waiting:
        for number, job in waiting.pop(min(waiting)):
            try:
                waiting[next(job)].append((number, job))
            except StopIteration as end:
                done[number] = end.value
    return [done[number] for number in range(len(done))]


def alone(job: Job[Picture]) -> Picture:
    return side_by_side([job])[0]


def supply(start: Callable[[], Job[Picture]], at_once: int) -> Iterator[Picture]:
    """Pictures without end, from jobs that run `at_once` side by side."""
    while True:
        yield from side_by_side(start() for _ in range(at_once))

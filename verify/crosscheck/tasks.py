"""The pieces of a hunt. Each is seeded by its own name, so it does not matter who runs it, or when."""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from random import Random
from typing import Any, Literal, TypeAlias

from references.errors import InputError
from verify.crosscheck.measure import Gauge, Reading
from verify.crosscheck.points import Stored, at_edges, neighbour, restored, sampled
from verify.crosscheck.tally import Tally
from verify.quantities import quantities

Foreign: TypeAlias = str | Callable[..., Any]
"""A user's implementation, or its name as MODULE:CALLABLE."""

_CLIMB_ROUNDS = 12


@dataclass(frozen=True)
class Task:
    function: str
    region: int
    promise: float
    against: Foreign | None
    seed: int
    screened: bool
    stage: Literal["edges", "sample", "climb"] = "edges"
    index: int = 0
    count: int = 0
    starts: tuple[Stored, ...] = ()
    """Known hard points: tried with the edges, or climbed from."""


def loaded(against: Foreign) -> Callable[..., Any]:
    """The user's function. Its module may lie in the current folder."""
    if callable(against):
        return against
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    try:
        found = resolve_name(against)
    except Exception as error:  # importing runs the user's code, which may raise anything
        raise InputError(f"--against must be MODULE:CALLABLE; {against} gives {error!r}") from None
    if not callable(found):
        raise InputError(f"--against must be MODULE:CALLABLE; {against} cannot be called")
    return found


def label_of(against: Foreign | None) -> str | None:
    return (
        against if against is None or isinstance(against, str) else getattr(against, "__name__", "callable")
    )


def performed(task: Task) -> tuple[Task, Tally]:
    quantity = quantities()[task.function]
    region = quantity.regions[task.region]
    gauge = Gauge(quantity, region, None if task.against is None else loaded(task.against))
    random = Random(f"{task.seed} {task.function} {region.name} {task.stage} {task.index}")
    known = [point for text in task.starts if (point := restored(region.domain, text)) is not None]
    if task.stage == "edges":
        readings = gauge.readings([*at_edges(region.domain, random), *known], screened=task.screened)
    elif task.stage == "sample":
        readings = gauge.readings(
            sampled(region.domain, task.count, gauge.arrays, random), screened=task.screened
        )
    else:
        starts = gauge.readings(known, screened=task.screened)
        readings = [reading for start in starts for reading in _climb(gauge, start, task, random)]
    if task.screened and readings:
        gauge.confirm_worst(readings)
    tally = Tally.of(readings, region.domain, task.promise, random=task.stage == "sample")
    tally.undecided, tally.skipped = gauge.undecided, gauge.skipped
    return task, tally


def _climb(gauge: Gauge, best: Reading, task: Task, random: Random) -> list[Reading]:
    """Try neighbours of the worst point so far, round after round."""
    rounds, seen = min(_CLIMB_ROUNDS, task.count), []
    for _ in range(rounds):
        nearby = [neighbour(gauge.region.domain, best.point, random) for _ in range(task.count // rounds)]
        found = gauge.readings(nearby, screened=task.screened)
        best = max([best, *found], key=lambda reading: reading.error)
        seen += found
    return seen

"""Float points in a region: at random, at and beside its edges, and near a point already found."""

import math
from collections.abc import Callable, Collection, Iterator
from fractions import Fraction
from random import Random
from typing import Any, TypeAlias

from references.domains import Axis, Domain, LogUniform, Point, Uniform, Whole

Stored: TypeAlias = dict[str, str]
"""A point as text that loses nothing: floats in hexadecimal, other values by their names."""

_TRIES = 2_000
_NEAR_EDGE = 0.08


def _inside(axis: Uniform, value: float) -> float:
    return min(max(value, float(axis.low)), float(axis.high))


def _admitted(domain: Domain, point: Point) -> bool:
    if not domain.conditions:
        return True
    return {k: Fraction(v) if isinstance(domain.axes[k], Uniform) else v for k, v in point.items()} in domain


def _beside(axis: Uniform, value: float, random: Random, widest: float) -> float:
    """A value at a distance that is anything from one ulp to 10^widest of the axis."""
    step = random.choice((-1, 1)) * 10 ** random.uniform(-16, widest)
    span = abs(value) if isinstance(axis, LogUniform) else float(axis.high - axis.low)
    return _inside(axis, value + step * span)


def _drawn(axis: Axis, random: Random) -> Any:
    if not isinstance(axis, Uniform):
        return axis.at(random.random())
    if random.random() < _NEAR_EDGE:
        edge = float(random.choice(axis.edges))
        return edge if random.random() < 0.25 else _beside(axis, edge, random, -1)
    return float(axis.at(random.random()))


def _first_admitted(domain: Domain, propose: Callable[[], Point]) -> Point | None:
    return next((point for point in (propose() for _ in range(_TRIES)) if _admitted(domain, point)), None)


def sampled(domain: Domain, count: int, arrays: Collection[str], random: Random) -> list[Point]:
    """Random points. Half share all but the axes in `arrays` with the last, and so go into one call."""
    points: list[Point] = []

    def proposal() -> Point:
        shared = points and random.random() < 0.5 and any(name in arrays for name in domain.axes)
        return {
            name: points[-1][name] if shared and name not in arrays else _drawn(axis, random)
            for name, axis in domain.axes.items()
        }

    for _ in range(count):
        point = _first_admitted(domain, proposal)
        if point is None:
            raise ValueError("the conditions leave no point in the region")
        points.append(point)
    return points


def at_edges(domain: Domain, random: Random) -> Iterator[Point]:
    """Each edge, pole and switch point, and the same point with its reals moved by one ulp."""
    reals = {name: axis for name, axis in domain.axes.items() if isinstance(axis, Uniform)}
    for exact_point in domain.points(0, random):
        point = {name: float(value) if name in reals else value for name, value in exact_point.items()}
        variants = [point]
        # One ulp from zero is a subnormal, which no region means to include.
        movable = [name for name in reals if point[name] and exact_point[name] in reals[name].edges]
        for way in (-math.inf, math.inf) if movable else ():
            variants.append(
                {**point, **{n: _inside(reals[n], math.nextafter(point[n], way)) for n in movable}}
            )
        yield from (v for j, v in enumerate(variants) if v not in variants[:j] and _admitted(domain, v))


def neighbour(domain: Domain, point: Point, random: Random) -> Point:
    """A point with some of the reals of `point` moved."""
    reals = {name: axis for name, axis in domain.axes.items() if isinstance(axis, Uniform)}

    def proposal() -> Point:
        names = random.sample(list(reals), random.randint(min(1, len(reals)), len(reals)))
        return {**point, **{name: _beside(reals[name], point[name], random, -0.5) for name in names}}

    return _first_admitted(domain, proposal) or point


def _name(value: Any) -> str:
    return getattr(value, "__name__", None) or str(value)


def stored(domain: Domain, point: Point) -> Stored:
    return {
        name: v.hex() if isinstance(domain.axes[name], Uniform) else _name(v) for name, v in point.items()
    }


def restored(domain: Domain, text: Stored) -> Point | None:
    """The point that `stored` wrote, or None if it does not belong to this domain."""
    point: Point = {}
    try:
        for name, axis in domain.axes.items():
            if isinstance(axis, Uniform):
                point[name] = float.fromhex(text[name])
                if point[name] != _inside(axis, point[name]):
                    return None
            elif isinstance(axis, Whole):
                point[name] = int(text[name])
            else:
                point[name] = {_name(value): value for value in axis.edges}[text[name]]
    except (KeyError, ValueError, TypeError, OverflowError):
        return None
    return point if _admitted(domain, point) else None


def readable(domain: Domain, text: Stored) -> dict[str, Any]:
    """A stored point with its floats as floats."""
    return {k: float.fromhex(v) if isinstance(domain.axes[k], Uniform) else v for k, v in text.items()}

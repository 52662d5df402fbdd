"""Where a formula or a function is tried: one axis for each argument, with its edges."""

import inspect
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any, TypeAlias

from references.exact import Number, exact

Point: TypeAlias = dict[str, Any]

_TRIES = 2_000


class Axis:
    """The values of one argument. `edges` are its ends, and its poles and switch points."""

    edges: tuple[Any, ...]

    def at(self, share: float) -> Any:
        """The value that lies `share` (from 0 to 1) of the way along."""
        raise NotImplementedError


class Uniform(Axis):
    """Reals from `low` to `high`, both included. `also` are points of special interest."""

    def __init__(self, low: Number, high: Number, also: tuple[Number, ...] = ()) -> None:
        self.low, self.high = exact(low), exact(high)
        self.edges = (self.low, self.high, *map(exact, also))

    def at(self, share: float) -> Fraction:
        return self.low + (self.high - self.low) * Fraction(share)

    def decimal_at(self, share: float) -> Fraction:
        """A short decimal near `at(share)`, so that a counter-example is easy to type in again."""
        value = self.at(share)
        unit = Fraction(10) ** (math.floor(math.log10(self._spread(value))) - 3)
        return min(max(round(value / unit) * unit, self.low), self.high)

    def _spread(self, value: Fraction) -> Fraction:
        return self.high - self.low


class LogUniform(Uniform):
    """Reals of one sign, evenly spread in their logarithm."""

    def at(self, share: float) -> Fraction:
        low, high = (math.log(abs(end)) for end in (self.low, self.high))
        value = Fraction(math.copysign(math.exp(low + (high - low) * share), self.low))
        return min(max(value, self.low), self.high)

    def _spread(self, value: Fraction) -> Fraction:
        return abs(value)


class Rational(Uniform):
    """Like `Uniform`, but a formula gets a Fraction and not an mpf: for identities checked exactly."""


class Whole(Axis):
    """Integers from `low` to `high`, both included."""

    def __init__(self, low: int, high: int, also: tuple[int, ...] = ()) -> None:
        self.low, self.high, self.edges = low, high, (low, high, *also)

    def at(self, share: float) -> int:
        return min(self.low + int(share * (self.high - self.low + 1)), self.high)


class OneOf(Axis):
    """Any of a few values, passed on as they are. Each is an edge; `str` of it is shown in reports."""

    def __init__(self, *values: Any) -> None:
        self.edges = values

    def at(self, share: float) -> Any:
        return self.edges[min(int(share * len(self.edges)), len(self.edges) - 1)]


def called_with(function: Callable[..., Any], point: Mapping[str, Any]) -> Any:
    """Call `function` with those coordinates of `point` that it names."""
    return function(**{name: point[name] for name in inspect.signature(function).parameters})


@dataclass(frozen=True, init=False)
class Domain:
    """Axes by name, and conditions that tie them together.

    >>> terms = Domain(n=Whole(1, 40), t=Uniform(0, 40)).where(lambda t, n: t < n)
    >>> all(point["t"] < point["n"] for point in terms.points(5, Random(1)))
    True
    """

    axes: Mapping[str, Axis]
    conditions: tuple[Callable[..., Any], ...]

    def __init__(self, *conditions: Callable[..., Any], **axes: Axis) -> None:
        object.__setattr__(self, "axes", axes)
        object.__setattr__(self, "conditions", conditions)

    def where(self, condition: Callable[..., Any]) -> "Domain":
        """The part in which `condition` is true. It gets the coordinates that it names, reals exactly."""
        return Domain(*self.conditions, condition, **self.axes)

    def but(self, **axes: Axis) -> "Domain":
        """This domain with some axes added or replaced."""
        return Domain(*self.conditions, **{**self.axes, **axes})

    def __contains__(self, point: Mapping[str, Any]) -> bool:
        return all(called_with(condition, point) for condition in self.conditions)

    def points(self, inner: int, random: Random) -> Iterator[Point]:
        """`inner` random points, then enough points to visit each edge that the conditions allow."""
        for _ in range(inner):
            point = self._drawn(random, {})
            if point is None:
                raise ValueError("the conditions leave no point in the domain")
            yield point
        pending = {name: random.sample(axis.edges, len(axis.edges)) for name, axis in self.axes.items()}
        while any(pending.values()):
            # Take as many edges at once as go together; the first is dropped if it is out of reach.
            waiting = [name for name in pending if pending[name]]
            fixed: Point = {}
            found = None
            for name in waiting:
                point = self._drawn(random, {**fixed, name: pending[name][-1]}, _TRIES // 20)
                if point is not None:
                    found, fixed[name] = point, pending[name].pop()
                elif not fixed:
                    pending[name].pop()
            if found is not None:
                yield found

    def _drawn(self, random: Random, fixed: Point, tries: int = _TRIES) -> Point | None:
        for _ in range(tries):
            point = {
                name: fixed[name] if name in fixed else getattr(axis, "decimal_at", axis.at)(random.random())
                for name, axis in self.axes.items()
            }
            if point in self:
                return point
        return None

"""The points at which a model is tried: a basis, and a value, a list or a range for each argument."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby, pairwise, product
from random import Random
from typing import Any, TypeAlias

from references.basis import Basis, parse_interest, parse_range
from references.domains import Uniform
from references.errors import InputError
from references.exact import bounded, exact, is_infinite, one_of, payments_a_year, spelled, whole
from verify.quantities import quantities
from verify.quantities.declaration import Quantity
from verify.quantities.signatures import Argument, arguments_of

Values: TypeAlias = tuple[Any, ...]
"""A point: one value for each axis of the domain, with numbers exact."""

MAX_POINTS = 1_000_000
_INTEREST = Argument("interest", "number", False, 0)
_MOST_RUNS = 4
_FLAGS = {"true": True, "yes": True, "false": False, "no": False}


@dataclass(frozen=True)
class Axis:
    """One argument: the `values` listed, or all reals from the first of two to the second."""

    name: str
    values: tuple[Any, ...]
    is_real: bool = False

    @property
    def varies(self) -> bool:
        return len(self.values) > 1

    @cached_property
    def step(self) -> Fraction | None:
        """Between its values, if there are more than two at equal steps."""
        numbers = [value for value in self.values if isinstance(value, int | Fraction)]
        steps = {b - a for a, b in pairwise(numbers)}
        return Fraction(*steps) if len(steps) == 1 and len(numbers) == len(self.values) > 2 else None

    def shown(self, value: Any) -> str:
        if isinstance(value, tuple):
            return ",".join(map(self.shown, value))
        if isinstance(value, Fraction):
            return f"{spelled(100 * value)}%" if _is_rate(self.name) else spelled(value)
        return str(value)

    def between(self, values: Collection[Any]) -> str:
        ends = dict.fromkeys(self.shown(end) for end in (min(values), max(values)))
        return f"{self.name} {' to '.join(ends)}"

    def among(self, values: Collection[Any]) -> str:
        """Some of the values listed, in runs."""
        runs = [list(run) for inside, run in groupby(self.values, values.__contains__) if inside]
        if len(runs) > _MOST_RUNS:
            return f"certain values of {self.between(values)}"
        shown = [list(map(self.shown, run)) for run in runs]
        words = [
            f"{run[0]} to {run[-1]}" if len(run) > 2 and self.step else " or ".join(run) for run in shown
        ]
        return f"{self.name} {' or '.join(words)}"

    def __str__(self) -> str:
        if self.is_real:
            return self.between(self.values)
        steps = f" in steps of {self.shown(self.step)}" if self.step not in (None, 1) else ""
        return self.among(set(self.values)) + steps


@dataclass(frozen=True)
class StatedDomain:
    function: str
    basis: Basis | None
    axes: tuple[Axis, ...]

    @property
    def quantity(self) -> Quantity:
        return quantities()[self.function]

    @property
    def is_grid(self) -> bool:
        return not any(axis.is_real for axis in self.axes)

    def named(self, point: Values) -> dict[str, Any]:
        return {axis.name: value for axis, value in zip(self.axes, point, strict=True)}

    def arguments(self, point: Values) -> dict[str, Any]:
        """All arguments of the reference, with its defaults."""
        declared, given = arguments_of(self.quantity.reference), self.named(point)
        if self.basis is not None:
            rate = given.pop("interest", None)
            basis = self.basis if rate is None else Basis(self.basis.law, rate, select=self.basis.select)
            given |= {"basis": basis} if "basis" in declared else {"law": basis.law}
        return {name: given.get(name, argument.default) for name, argument in declared.items()}

    def grid(self) -> list[Values]:
        return list(product(*(axis.values for axis in self.axes)))

    def sample(self, count: int, random: Random) -> list[Values]:
        """The corners, then random points. Half of them have whole ages and terms, as most policies do."""
        corners = product(*(axis.values for axis in self.axes))
        drawn = (tuple(_drawn(axis, random, rounded=bool(j % 2)) for axis in self.axes) for j in range(count))
        return list(dict.fromkeys([*corners, *drawn]))

    def neighbour(self, point: Values, random: Random) -> Values:
        def moved(axis: Axis, value: Any) -> Any:
            if not axis.is_real or random.random() < 0.3:
                return value
            line = Uniform(*axis.values)
            share = float((value - line.low) / (line.high - line.low))
            return line.decimal_at(share + random.choice((-1, 1)) * 10 ** random.uniform(-3, -0.7))

        return tuple(map(moved, self.axes, point))


def _drawn(axis: Axis, random: Random, *, rounded: bool) -> Any:
    if not axis.is_real or random.random() < 0.1:
        return random.choice(axis.values)
    low, high = axis.values
    if rounded and math.floor(high) > math.ceil(low):
        return Fraction(random.randint(math.ceil(low), math.floor(high)))
    return Uniform(low, high).decimal_at(random.random())


def stated_domain(function: str, basis: Basis | None, given: Mapping[str, Any], step: Any) -> StatedDomain:
    """`given` holds what was stated of each argument, as `check_model` describes."""
    name = one_of(function.replace("-", "_"), "function", quantities())
    declared = dict(arguments_of(quantities()[name].reference))
    own = [key for key in ("basis", "law") if declared.pop(key, None)]
    if basis is not None and not isinstance(basis, Basis):
        raise InputError(f"basis must be a Basis, such as Basis(law, '4%'), not {type(basis).__name__}")
    if (basis is None) == bool(own):
        raise InputError(f"{name} needs a basis: give --law" if own else f"{name} takes no basis and no law")
    if "basis" in own:
        declared["interest"] = _INTEREST
    offered = {key: argument for key, argument in declared.items() if argument.kind not in ("other", "law")}
    for key in given:
        one_of(key, f"an argument of {name}", offered)
    for key, argument in declared.items():
        if argument.required and key not in offered:
            raise InputError(f"{name} cannot be checked on stated ranges, since {key} is no number")
        if argument.required and key not in given:
            raise InputError(f"{name} needs {key}: one value, or a range such as 20..90")
    size = None if step is None else bounded(_as_typed(step), "step", above=0)
    axes = tuple(_axis(argument, given[key], size) for key, argument in offered.items() if key in given)
    _require_room(math.prod(len(axis.values) for axis in axes))
    return StatedDomain(name, basis, axes)


def _axis(argument: Argument, stated: Any, step: Fraction | None) -> Axis:
    name = argument.name
    if argument.many:
        items = stated.split(",") if isinstance(stated, str) else stated
        return Axis(name, (tuple(_value(argument, item) for item in items),))
    if isinstance(stated, tuple):
        if len(stated) != 2:
            raise InputError(f"{name}: a tuple is the two ends of a range; give single values as a list")
        stated = "..".join(map(str, stated))
    if isinstance(stated, str) and ".." in stated and "," not in stated:
        return _range(argument, stated, step)
    if isinstance(stated, str):
        stated = stated.split(",")
    items = stated.tolist() if hasattr(stated, "tolist") else stated
    items = items if isinstance(items, list | range) else [items]
    _require_room(len(items))
    if not items:
        raise InputError(f"{name} has no values")
    return Axis(name, tuple(sorted({_value(argument, item) for item in items})))


def _range(argument: Argument, text: str, step: Fraction | None) -> Axis:
    name = argument.name
    ends, colon, own_step = text.partition(":")
    if argument.kind not in ("number", "integer"):
        raise InputError(f"{name} takes one value or a list with commas, not the range {text}")
    low, high = parse_range(ends, name, parse_interest if _is_rate(name) else exact)
    if colon:
        step = bounded(own_step, f"the step of {name}", above=0)
    elif argument.kind == "integer":
        step = Fraction(1)
    elif step is not None and _is_rate(name):
        step /= 100
    if step is None and low < high:
        return Axis(name, (low, high), is_real=True)
    return Axis(name, tuple(_value(argument, value) for value in _steps(low, high, step or Fraction(1))))


def _steps(low: Fraction, high: Fraction, step: Fraction) -> Iterator[Fraction]:
    count = (high - low) // step + 1
    _require_room(count)
    return (low + j * step for j in range(count))


def _value(argument: Argument, stated: Any) -> Any:
    name, stated = argument.name, _as_typed(stated)
    if argument.kind == "choice":
        choices = {str(choice): choice for choice in argument.choices}
        return choices[one_of(str(stated), name, choices)]
    if argument.kind == "flag":
        return _FLAGS[one_of(str(stated).lower(), name, _FLAGS)]
    if argument.kind == "frequency":
        return payments_a_year(stated) or math.inf
    if argument.kind == "integer":
        return whole(stated, name, at_least=None)
    if _is_rate(name) and isinstance(stated, str):
        return parse_interest(stated, name)
    return math.inf if is_infinite(stated) else exact(stated, name)


def _as_typed(value: Any) -> Any:
    """A float means its shortest decimal, so that steps of 0.1 reach 1."""
    return (
        repr(float(value)) if isinstance(value, float) else value.strip() if isinstance(value, str) else value
    )


def _is_rate(name: str) -> bool:
    return "interest" in name or name == "growth"


def _require_room(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(
            f"the grid has more than {MAX_POINTS:,} points; take a larger step, or none for a hunt"
        )

"""What a model should give at a point, and how far it may be from that."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from flint import ctx
from mpmath import mp

from references.errors import InputError, PrecisionError
from verify.crosscheck.measure import ORACLE_BITS, true_value
from verify.crosscheck.model.calling import Answer, Caller
from verify.crosscheck.model.conventions import Convention, by_method
from verify.crosscheck.model.domain import StatedDomain, Values
from verify.crosscheck.tasks import Foreign, loaded

# A method's sums cancel terms of up to 1e80.
_METHOD_BITS = 400


@dataclass(frozen=True)
class Tolerance:
    """An error passes if it is within any of these."""

    absolute: float = 0
    relative: float = 0
    ulp: float = 0

    def excess(self, got: float, true: "Truth") -> float:
        """The error as a multiple of what is allowed."""
        allowed = max(self.absolute, self.relative * abs(true.nearest), self.ulp * math.ulp(true.nearest))
        error = abs(true.error_of(got))
        return 0.0 if error == 0 else error / allowed if allowed and math.isfinite(error) else math.inf

    def __str__(self) -> str:
        parts = ((self.absolute, ""), (self.relative, " of the value"), (self.ulp, " ulp"))
        return " or ".join(f"{size:g}{unit}" for size, unit in parts if size)


class Truth(NamedTuple):
    """A value as the nearest float and what that leaves."""

    nearest: float
    rest: float

    def error_of(self, got: float) -> float:
        return 0.0 if got == self.nearest and math.isinf(got) else got - self.nearest - self.rest


class Undecided(str):
    """Why there is no true value, though the point lies within the quantity's domain."""


class Trial(NamedTuple):
    point: Values
    true: Truth | str
    """Or why there is none."""
    got: Answer = None


@dataclass(frozen=True)
class Batch:
    """Points for one worker. Without a `model`, only their values by the convention are wanted."""

    domain: StatedDomain
    convention: Convention
    points: tuple[Values, ...]
    model: Foreign | None = None


def tried(batch: Batch) -> list[Trial]:
    truths = {point: truth_at(batch.domain, point, batch.convention) for point in batch.points}
    known = [point for point, true in truths.items() if isinstance(true, Truth)]
    answers = {}
    if batch.model is not None:
        answers = dict(zip(known, Caller.of(loaded(batch.model), batch.domain).answers(known), strict=True))
    return [Trial(point, true, answers.get(point)) for point, true in truths.items()]


def truth_at(
    domain: StatedDomain, point: Values, convention: Convention, screened: bool = True
) -> Truth | str:
    """By Arb if `screened` and its ball is tight; otherwise by mpmath."""
    try:
        with mp.workprec(ORACLE_BITS):
            arguments = convention.applied(domain.arguments(point))
            if convention.method is None:
                value = true_value(domain.quantity, arguments, screened)
            else:
                with ctx.workprec(_METHOD_BITS):
                    ball = by_method(domain.function, arguments, convention.method)
                    if not ball.rad() < 2.0**-ORACLE_BITS:
                        return Undecided(f"{convention.method} gives no value here")
                    value = mp.mpf(tuple(map(int, ball.mid().man_exp())))
            nearest = float(value)
            return Truth(nearest, float(value - nearest) if math.isfinite(nearest) else 0.0)
    except InputError as error:
        return str(error)
    except PrecisionError as error:
        return Undecided(error)

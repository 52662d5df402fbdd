"""What a formula asserts at one point, as data that can be judged, and perturbed to test the judge."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from numbers import Rational
from typing import Any, Protocol

from mpmath import mp, mpf

from references.precision import real

DIGITS = 50
"""The two sides of an identity must agree to this many significant digits."""
SPARE_DIGITS = 10


@dataclass(frozen=True)
class Outcome:
    holds: bool
    left: Any
    right: Any
    gap: mpf
    """The relative residual of an identity, margin of an inequality or error of an approximation."""
    measure: str
    """Which of these `gap` is: "residual", "margin" or "error"."""
    exact: bool = False
    remark: str = ""


class Claim(Protocol):
    def judged(self) -> Outcome: ...
    def perturbed(self) -> "Claim": ...


def _number(value: Any) -> Any:
    if isinstance(value, float | complex):
        raise TypeError("a float has entered a check")
    return real(value) if isinstance(value, Rational) else value


def _relative(left: Any, right: Any, scale: Any = 0) -> mpf:
    """(right - left) over the larger of the two; infinite if either is not a finite number."""
    exact = isinstance(left, Rational) and isinstance(right, Rational)
    difference = real(right - left) if exact else _number(right) - _number(left)
    if not mp.isfinite(difference):
        return mp.inf
    return difference and difference / max(abs(_number(left)), abs(_number(right)), abs(_number(scale)))


def _entries(side: Any) -> Iterator[Any]:
    if hasattr(side, "tolist"):
        side = side.tolist()
    if isinstance(side, Sequence):
        for item in side:
            yield from _entries(item)
    else:
        yield side


@dataclass(frozen=True)
class Equal:
    """The sides agree: exactly if both are rational, else to `DIGITS` digits.

    They may be complex, or lists or matrices of one shape. Where a side is truly zero, `scale` says what
    the other is to be small against; within a list or matrix the largest entry serves.
    """

    left: Any
    right: Any
    scale: Any = 0

    def judged(self) -> Outcome:
        pairs = list(zip(_entries(self.left), _entries(self.right), strict=True))
        largest = max(abs(_number(value)) for pair in pairs for value in pair)
        outcomes = []
        for left, right in pairs:
            exact = isinstance(left, Rational) and isinstance(right, Rational)
            noise = len(pairs) > 1 and min(abs(_number(left)), abs(_number(right))) <= largest * _noise()
            gap = abs(_relative(left, right, max(abs(_number(self.scale)), largest if noise else 0)))
            holds = left == right if exact else gap <= mpf(10) ** -DIGITS
            outcomes.append(Outcome(holds, left, right, gap, "residual", exact))
        worst = max(outcomes, key=lambda outcome: (not outcome.holds, outcome.gap))
        return replace(worst, exact=all(outcome.exact for outcome in outcomes))

    def perturbed(self) -> "Equal":
        # Two zeros stay equal, so a check that only ever compares 0 with 0 is exposed.
        nudge = mpf(10) ** (10 - DIGITS)
        left = [_number(value) * (1 + nudge) + nudge * _number(self.scale) for value in _entries(self.left)]
        return Equal(left, self.right, self.scale)


def _noise() -> mpf:
    return mpf(10) ** (SPARE_DIGITS - mp.dps)


@dataclass(frozen=True)
class Below:
    """left < right by more than rounding; if not `strict`, left <= right up to rounding."""

    left: Any
    right: Any
    strict: bool = True

    def judged(self) -> Outcome:
        exact = isinstance(self.left, Rational) and isinstance(self.right, Rational)
        margin, noise = _relative(self.left, self.right), 0 if exact else _noise()
        holds = mp.isfinite(margin) and (margin > noise if self.strict else margin >= -noise)
        return Outcome(holds, self.left, self.right, margin, "margin", exact)

    def perturbed(self) -> "Below":
        return Below(self.right, self.left, self.strict)


def rising(values: Sequence[Any], *, strict: bool = True) -> list[Below]:
    """Each value is below the next."""
    if len(values) < 2:
        raise ValueError("a chain needs two values")
    return [Below(a, b, strict) for a, b in pairwise(values)]


def falling(values: Sequence[Any], *, strict: bool = True) -> list[Below]:
    """Each value is above the next."""
    return rising(values[::-1], strict=strict)


@dataclass(frozen=True)
class Near:
    """An approximation errs by at most `within`, a size that theory predicts for this point."""

    approximation: Any
    true: Any
    within: Any

    def judged(self) -> Outcome:
        error = abs(_number(self.approximation) - _number(self.true))
        gap = abs(_relative(self.approximation, self.true))
        holds = mp.isfinite(gap) and error <= _number(self.within)
        return Outcome(holds, self.approximation, self.true, gap, "error")

    def perturbed(self) -> "Near":
        return replace(self, approximation=_number(self.approximation) * mpf("1.1"))


@dataclass(frozen=True)
class Converges:
    """`values`, keyed by a growing number (of terms, say), tend to `limit`; the last has `digits` right.

    `scale` is as in `Equal`. The rate is reported from the last two values that still show an error.
    """

    values: Mapping[Any, Any]
    limit: Any
    digits: int = DIGITS
    scale: Any = 0

    def judged(self) -> Outcome:
        if len(self.values) < 2 or self.digits < 3:
            raise ValueError("a limit needs two values and three digits")
        errors = {key: abs(_relative(value, self.limit, self.scale)) for key, value in self.values.items()}
        first, *_, last = errors.values()
        holds = last <= mpf(10) ** -self.digits and last <= max(first, mpf(10) ** -DIGITS)
        visible = [(_number(key), error) for key, error in errors.items() if _noise() < error < mp.inf]
        rate = " then ".join(
            f"{int(mp.nint(-mp.log10(error)))} digits at {mp.nstr(key, 5).removesuffix('.0')}"
            for key, error in visible[-2:]
        )
        return Outcome(holds, [*self.values.values()][-1], self.limit, last, "error", remark=rate)

    def perturbed(self) -> "Converges":
        nudge = mpf(10) ** (1 - self.digits)
        return replace(self, limit=_number(self.limit) * (1 + nudge) + nudge * _number(self.scale))


@dataclass(frozen=True)
class HasOrder:
    """`pairs` maps shrinking steps h to (approximation, true value); the error falls like h^order."""

    pairs: Mapping[Any, tuple[Any, Any]]
    order: int

    def judged(self) -> Outcome:
        *_, (coarse, (a, b)), (fine, (approximation, true)) = self.pairs.items()
        before, after = abs(_number(a) - _number(b)), abs(_number(approximation) - _number(true))
        seen = mp.log(before / after) / mp.log(real(coarse) / real(fine)) if before and after else mp.nan
        remark = f"error of order {mp.nstr(seen, 3)}"
        gap = abs(_relative(approximation, true))
        return Outcome(abs(seen - self.order) < 0.1, approximation, true, gap, "error", remark=remark)

    def perturbed(self) -> "HasOrder":
        pairs = {
            h: (_number(true) + (_number(near) - _number(true)) / real(h), true)
            for h, (near, true) in self.pairs.items()
        }
        return HasOrder(pairs, self.order)

"""De Moivre's endowment reserve over arrays, in forms that have no differences.

The paper's forms lose digits at low interest and at short durations. Let a(s) be the annuity-certain for
s years, and T(s) and U(s) = s - T(s) its mean times from the start and to the end. Survivors number
e + lam (n - u) at time u, with e = 1 - lam n. With s = n - t the reserve is then

    (v^s a(t) (e + lam U(t)) + lam^2 t a(s) T(s) / (1 - lam t)) / (a(n) (e + lam U(n))).

It is stationary at 1 / lam = t + (T(s) + sqrt(T(n) T(s) G)) / H, where t H = T(n) - T(s) and
t G = U(n) - U(s). Both are products: H = w v^s (U(s) + T(t)), G = w (T(s) + U(t)), w = a(t) / (t a(n)).
"""

import math
from typing import NamedTuple

from references.exact import SNAP_ULPS
from references.moivre_reserves import MAX_DISCOUNT
from verify.fast.arrays import Numbers, blockwise, twin, years
from verify.fast.constants import Floats
from verify.fast.double import Double, maximum, where
from verify.fast.exprel import exprel2

__all__ = ["moivre_crossing", "moivre_envelope", "moivre_minimizer", "moivre_pole", "moivre_reserve"]


class _Certain(NamedTuple):
    """a(s) / s, T(s) and U(s)."""

    level: Double
    start: Double
    end: Double

    @classmethod
    def of(cls, time: Double, delta: Double) -> "_Certain":
        z = -delta * time
        level = z.exprel()
        end = time * exprel2(z, level) / level
        return cls(level, time - end, end)


def _checked_term(term: Double, delta: Double | float = 0.0) -> Double:
    n = years(term, "term")
    return where((n.hi > 0) & (abs(n * delta) <= MAX_DISCOUNT), n, math.nan)


def _survivors(lam: Double, term: Double) -> Double:
    """1 - lam n; NaN for a bad lam."""
    alive = 1 - lam * term
    return where((lam.hi >= 0) & (alive.hi >= -SNAP_ULPS * math.ulp(1)), maximum(alive, 0.0), math.nan)


class _Policies:
    def __init__(self, duration: Double, term: Double, delta: Double) -> None:
        self.n = _checked_term(term, delta)
        self.t = where((duration.hi >= 0) & (duration <= self.n), duration, math.nan)
        self.s = self.n - self.t
        self.past, self.rest, self.whole = (_Certain.of(time, delta) for time in (self.t, self.s, self.n))
        self.discount = (-delta * self.s).exp()

    def reserve(self, lam: Double) -> Double:
        alive = _survivors(lam, self.n)
        saved = self.discount * self.past.level * (alive + lam * self.past.end)
        dying = where(self.s.hi == 0, 0.0, lam * self.s / (alive + lam * self.s))
        inherited = dying * lam * self.rest.start * self.rest.level
        return (saved + inherited) / (self.whole.level * (alive + lam * self.whole.end)) * (self.t / self.n)

    def minimizer(self) -> Double:
        share = self.past.level / (self.n * self.whole.level)
        start_gain = share * self.discount * (self.rest.end + self.past.start)
        end_gain = share * (self.rest.start + self.past.end)
        span = (
            self.t + (self.rest.start + (self.whole.start * self.rest.start * end_gain).sqrt()) / start_gain
        )
        return 1 / maximum(span, self.n)


@twin
def moivre_reserve(lam: Numbers, duration: Numbers, term: Numbers, *, delta: Numbers = 0) -> Floats:
    """The net reserve after `duration` years of an endowment of 1, for 0 <= lam <= 1 / term.

    >>> moivre_reserve([0, 0.02, 0.05], 10, 25).round(12).tolist()
    [0.4, 0.35, nan]
    """
    return blockwise(
        lambda force, *policy: _Policies(*policy).reserve(force),
        lam=lam,
        duration=duration,
        term=term,
        delta=delta,
    )


@twin
def moivre_minimizer(duration: Numbers, term: Numbers, *, delta: Numbers = 0) -> Floats:
    """The lam from 0 to 1 / term at which `moivre_reserve` is least, for 0 < duration < term.

    >>> moivre_minimizer(duration=5, term=20, delta=0.03).round(7).item()
    0.0274422
    """

    def value(t: Double, n: Double, force: Double) -> Double:
        return where((t.hi > 0) & (t < n), _Policies(t, n, force).minimizer(), math.nan)

    return blockwise(value, duration=duration, term=term, delta=delta)


@twin
def moivre_envelope(duration: Numbers, term: Numbers, *, delta: Numbers = 0) -> Floats:
    """The least reserve that any of de Moivre's laws gives.

    >>> moivre_envelope(duration=5, term=20, delta=0.03).round(6).item()
    0.168659
    """

    def value(t: Double, n: Double, force: Double) -> Double:
        policies = _Policies(t, n, force)
        return policies.reserve(policies.minimizer())

    return blockwise(value, duration=duration, term=term, delta=delta)


@twin
def moivre_pole(term: Numbers, *, delta: Numbers = 0) -> Floats:
    """The lam above 1 / term at which the reserve's formula has a pole for every duration.

    >>> moivre_pole(term=20, delta=0.03).round(6).item()
    0.111038
    """
    return blockwise(
        lambda n, force: 1 / _Certain.of(_checked_term(n, force), force).start, term=term, delta=delta
    )


@twin
def moivre_crossing(lam: Numbers, other_lam: Numbers, term: Numbers) -> Floats:
    """The duration at which the reserves without interest under two of de Moivre's laws cross.

    >>> moivre_crossing(lam="1/50", other_lam="1/30", term=25).round(4).item()
    15.0
    """

    def value(first: Double, second: Double, length: Double) -> Double:
        n = _checked_term(length)
        spare, other = (
            where(force.hi > 0, _survivors(force, n) / force, math.nan) for force in (first, second)
        )
        return n - 2 * spare * other / n

    return blockwise(value, lam=lam, other_lam=other_lam, term=term)

"""The reserve of an endowment assurance with continuous premiums under de Moivre's law, in closed form.

The law enters through lam = 1 / (omega - x), the force of mortality at entry: survivors fall like
1 - lam t. It runs from 0, for no deaths, to 1 / term, for no survivors. `delta` is the force of interest.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from mpmath import mp, mpf

from references.errors import InputError
from references.exact import MAX_YEARS, SNAP_ULPS, Number, bounded, exact, spelled, years
from references.precision import guarded, real, settled

__all__ = ["moivre_crossing", "moivre_envelope", "moivre_minimizer", "moivre_pole", "moivre_reserve"]

MAX_DISCOUNT = 500
"""The limit of |delta| times the term."""


@dataclass(frozen=True)
class Endowment:
    """A moment in an endowment's term, checked once for every arithmetic."""

    duration: Fraction
    term: Fraction
    delta: Fraction

    @classmethod
    def of(cls, duration: Number, term: Number, delta: Number = 0) -> "Endowment":
        t, n = years(duration, "duration"), bounded(term, "term", above=0, at_most=MAX_YEARS)
        if t > n:
            raise InputError(f"duration must be at most the term {spelled(n)}, not {spelled(t)}")
        force = exact(delta, "delta")
        if abs(force) * n > MAX_DISCOUNT:
            raise InputError(f"delta times the term must lie within ±{MAX_DISCOUNT}; delta is {delta}")
        return cls(t, n, force)

    def mortality(self, lam: Number, name: str = "lam") -> Fraction:
        """`lam`, checked. A float that only rounding puts above 1 / term means 1 / term."""
        force = bounded(lam, name, at_least=0)
        slack = SNAP_ULPS * Fraction(math.ulp(1)) if isinstance(lam, float) else 0
        if force * self.term > 1 + slack:
            raise InputError(f"{name} must be at most 1 / term = {1 / self.term}, not {lam}")
        return min(force, 1 / self.term)

    @property
    def is_at_an_end(self) -> bool:
        return self.duration in (0, self.term)

    def require_interior(self) -> None:
        if self.is_at_an_end:
            raise InputError(
                "duration must lie inside the term: at its ends every lam gives the same reserve"
            )

    def cancelled_bits(self) -> int:
        """How many bits the closed forms with interest can lose."""
        shortest = min(self.duration, self.term - self.duration) or self.term
        return 4 * max(-mp.mag(real(self.delta * shortest)), 0) + 2 * math.ceil(abs(self.delta) * self.term)

    def discounts(self) -> tuple[mpf, mpf]:
        """The discount factors for the rest of the term and for all of it."""
        return mp.exp(real(self.delta * (self.duration - self.term))), mp.exp(real(-self.delta * self.term))


def _reserve(policy: Endowment, lam: Fraction) -> mpf:
    t, n, delta = policy.duration, policy.term, policy.delta
    if policy.is_at_an_end:
        return real(t / n)
    if not delta:
        return real(1 - (n - t) / n * (1 - lam * (n + t) / 2) / ((1 - lam * t) * (1 - lam * n / 2)))
    with mp.extraprec(policy.cancelled_bits()):
        p, q = policy.discounts()
        at_end = real(delta * lam * n - delta + lam)
        later = real(delta - lam - delta * lam * t) + at_end * p
        return 1 - later / (real(1 - lam * t) * (real(delta - lam) + at_end * q))


@settled
def moivre_reserve(lam: Number, duration: Number, term: Number, *, delta: Number = 0) -> mpf:
    """The net reserve after `duration` years of an endowment of 1, for 0 <= lam <= 1 / term.

    Source: Friedli (1918), part I, (6) and (22).

    >>> print(moivre_reserve("1/50", 10, 25))
    0.35
    """
    policy = Endowment.of(duration, term, delta)
    force = policy.mortality(lam)
    return _reserve(policy, force) if policy.duration else 0


def _minimizer(policy: Endowment) -> Fraction:
    t, n, delta = map(real, (policy.duration, policy.term, policy.delta))
    if not delta:
        return exact(1 / (n + mp.sqrt(n * real(policy.term - policy.duration) / 2)))
    with mp.extraprec(policy.cancelled_bits()):
        t, n, delta = map(real, (policy.duration, policy.term, policy.delta))
        p, q = policy.discounts()
        common = delta * n * q - 1 + q
        square, linear = t * (delta * n * p - delta * t - 1 + p) * common, 2 * delta * t * (1 - p) * common
        constant = delta**2 * (p * (n - t) - q * (n - t * p))
        root = 2 * constant / (mp.sqrt(linear**2 - 4 * square * constant) - linear)
    return min(exact(root), 1 / policy.term)


@settled
def moivre_minimizer(duration: Number, term: Number, *, delta: Number = 0) -> mpf:
    """The lam from 0 to 1 / term at which `moivre_reserve` is least, for 0 < duration < term.

    The reserve falls up to there and rises after it. Only a strongly negative `delta` moves the minimum
    to the end, 1 / term. Source: Friedli (1918), part I, (10a) and (24).

    >>> mp.nstr(1 / moivre_minimizer(10, 20), 10)
    '30.0'
    """
    policy = Endowment.of(duration, term, delta)
    policy.require_interior()
    return real(_minimizer(policy))


@settled
def moivre_envelope(duration: Number, term: Number, *, delta: Number = 0) -> mpf:
    """The least reserve that any of de Moivre's laws gives: the lower envelope of their reserve curves.

    Source: Friedli (1918), part I, (12), without interest.

    >>> print(moivre_envelope(10, 20))
    0.4375
    """
    policy = Endowment.of(duration, term, delta)
    return int(policy.duration > 0) if policy.is_at_an_end else _reserve(policy, _minimizer(policy))


@settled
def moivre_pole(term: Number, *, delta: Number = 0) -> mpf:
    """The lam above 1 / term at which the reserve's formula has a pole for every duration.

    It is 1 over the mean time of payment of an annuity-certain. The other pole is 1 / duration. Source:
    Friedli (1918), part I, section 5.

    >>> print(moivre_pole(20))
    0.1
    """
    policy = Endowment.of(0, term, delta)
    if not policy.delta:
        return real(2 / policy.term)
    with mp.extraprec(policy.cancelled_bits()):
        _, q = policy.discounts()
        return real(policy.delta) * (1 - q) / (1 - q - real(policy.delta * policy.term) * q)


def crossing_time(lam: Number, other_lam: Number, term: Number) -> Fraction:
    """`moivre_crossing` as an exact number."""
    policy = Endowment.of(0, term)
    n, first, second = policy.term, policy.mortality(lam), policy.mortality(other_lam, "other_lam")
    if not (first and second):
        raise InputError("lam and other_lam must be greater than 0: no curve crosses the line without deaths")
    return (2 * n * (first + second) - n**2 * first * second - 2) / (n * first * second)


@guarded
def moivre_crossing(lam: Number, other_lam: Number, term: Number) -> mpf:
    """The duration at which the reserves without interest under two of de Moivre's laws cross.

    Before it the heavier mortality has the higher reserve, after it the lower. A negative result means
    that they do not cross within the term. This is Moser's change of sign. Source: Friedli (1918),
    part I, (28).

    >>> print(moivre_crossing("1/50", "1/30", 25))
    15.0
    """
    return real(crossing_time(lam, other_lam, term))

"""One year of age in Arb: survival within it, and the moments of its payments (lemmas 17 and 21)."""

from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Literal, TypeAlias

from flint import arb

from verify.certify.enclosure import ball, log_ball
from verify.recheck.mortality import Rate

Curve: TypeAlias = Literal["lowest", "highest", "bent"]
"""Where survival between whole ages is open: its two bounds, and a curve that lies between them."""


class Year(ABC):
    """For one who is alive at its start."""

    p: arb
    force: arb
    """Just after the start."""
    is_uniform = False

    def __init__(self) -> None:
        self._moments: dict[Fraction, list[arb]] = {}

    @abstractmethod
    def survival(self, t: Fraction) -> arb:
        """To a time 0 < t < 1."""

    @abstractmethod
    def integrals(self, count: int) -> list[arb]:
        """Of t^k times survival over the year, for k < count."""

    def moments(self, period: Fraction, count: int) -> list[arb]:
        """At least `count` of those integrals, or with a period the sums that stand for them."""
        if len(self._moments.get(period, ())) < count:
            self._moments[period] = self._sums(period, count + 4) if period else self.integrals(count + 4)
        return self._moments[period]

    def _sums(self, period: Fraction, count: int) -> list[arb]:
        sums = [arb(1)] + [arb(0)] * (count - 1)
        for j in range(1, period.denominator):
            term, t = self.survival(j * period), ball(j * period)
            for k in range(count):
                sums[k], term = sums[k] + term, term * t
        return [total * ball(period) for total in sums]


class Uniform(Year):
    is_uniform = True

    def __init__(self, q: Fraction) -> None:
        super().__init__()
        self.q, self.p, self.force = q, ball(1 - q), ball(q)

    def survival(self, t: Fraction) -> arb:
        return 1 - ball(t) * self.force

    def integrals(self, count: int) -> list[arb]:
        return [arb(1) / (k + 1) - self.force / (k + 2) for k in range(count)]


class Hyperbolic(Year):
    """Balducci's assumption."""

    def __init__(self, q: Fraction) -> None:
        super().__init__()
        self.p, self.force = ball(1 - q), ball(q / (1 - q))

    def survival(self, t: Fraction) -> arb:
        return 1 / (1 + ball(t) * self.force)

    def integrals(self, count: int) -> list[arb]:
        if self.force < 0.1:
            return [(-self.force).hypgeom_2f1(1, k + 1, k + 2) / (k + 1) for k in range(count)]
        found = [self.force.log1p() / self.force]
        for k in range(1, count):
            found.append((arb(1) / k - found[-1]) / self.force)
        return found


class Exponential(Year):
    """The force is `early` at first and `late` to the end, so as to leave 1 - q. No `late`: a last drop."""

    def __init__(self, q: Fraction, early: arb, late: arb | None = None) -> None:
        super().__init__()
        self.p, self.force, self.late = ball(1 - q), early, late
        self.turn = arb(1) if late is None else (late - _hazard(q)) / (late - early)

    def survival(self, t: Fraction) -> arb:
        first = (-self.force * ball(t)).exp()
        return first if self.late is None else first.min(self.p * (self.late * ball(1 - t)).exp())

    def integrals(self, count: int) -> list[arb]:
        def up_to(end: arb, force: arb, k: int) -> arb:
            return end ** (k + 1) * (-force * end).hypgeom_1f1(k + 1, k + 2) / (k + 1)

        found = [up_to(self.turn, self.force, k) for k in range(count)]
        if self.late is None:
            return found
        late, scale = self.late, self.p * self.late.exp()
        return [z + scale * (up_to(arb(1), late, k) - up_to(self.turn, late, k)) for k, z in enumerate(found)]


class Sudden(Year):
    """All die at once."""

    p = force = arb(0)

    def survival(self, t: Fraction) -> arb:
        return arb(0)

    def integrals(self, count: int) -> list[arb]:
        return [arb(0)] * count


def _hazard(q: Fraction) -> arb:
    return -log_ball(1 - q)


def table_year(rate: Rate, curve: Curve | None) -> Year:
    q, before, after = rate.q, rate.before or Fraction(0), None if rate.after == 1 else rate.after
    if rate.between == "udd" or q == 0:
        return Uniform(q)
    if rate.between == "balducci":
        return Hyperbolic(q)
    if q == 1:
        return Sudden() if curve == "lowest" else Exponential(q, _hazard(before))
    if rate.between == "constant-force" or curve == "lowest" or q in (before, after):
        return Exponential(q, _hazard(q))
    if curve == "highest":
        return Exponential(q, _hazard(before), None if after is None else _hazard(after))
    if rate.after == 1:
        return Exponential(q, _hazard(q))
    early = arb(0) if rate.before is None else (_hazard(before) + _hazard(q)) / 2
    return Exponential(q, early, None if after is None else (_hazard(q) + _hazard(after)) / 2)

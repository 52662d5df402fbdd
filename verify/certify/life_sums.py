"""Sums and integrals of discounted survival in Arb, with their tails bounded.

If the force of mortality is at least m from time T on and r = m + delta > 0, then discounted survival
obeys D(t) <= D(T) exp(-r (t - T)). Both tail bounds rest on that alone.
"""

import math
from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import Any

from flint import acb, arb, ctx

from references.basis import Basis
from references.errors import PrecisionError
from references.life_sums import MAX_TERMS, require_convergence
from verify.certify.enclosure import ARB, ball
from verify.certify.laws import Piece, least_force, piece
from verify.certify.quadrature import Analytic, integrated, summed

_MAX_PANELS = 2_000
# Fewer terms than this for each bit of precision are quicker to add one by one.
_RUN_PER_BIT = 16
_LONGEST_RUN = 1 << 23


class Life:
    """The future of one person, at the precision that holds when it is made. The basis has no `select`."""

    def __init__(self, basis: Basis, age: Fraction) -> None:
        self.basis, self.law, self.age = basis, basis.law, age
        self.delta = basis.force_of_interest(ARB)
        last = self.law.last_age
        joins = [join - age for join in self.law.joins() if join > age and (last is None or join < last)]
        self._starts = [Fraction(0), *joins]
        self._pieces = [(arb(1), piece(self.law, age))]

    def piece_at(self, t: Fraction) -> tuple[Fraction, arb, Piece]:
        """The piece that holds at time t: when it starts, the chance of reaching it, and the piece."""
        index = bisect_right(self._starts, t) - 1
        for j in range(len(self._pieces), index + 1):
            reaching, before = self._pieces[-1]
            reaching *= before.survival(ball(self._starts[j] - self._starts[j - 1]), False)
            self._pieces.append((reaching, piece(self.law, self.age + self._starts[j])))
        return self._starts[index], *self._pieces[index]

    def survival(self, t: Fraction) -> arb:
        """l(age + t) / l(age)."""
        if self.law.reach(self.age, t) != t or (self.law.dies_out and self.age + t == self.law.last_age):
            return arb(0)
        start, reaching, current = self.piece_at(t)
        return reaching if t == start else reaching * current.survival(ball(t - start), False)

    def discounted(self, t: Fraction) -> arb:
        """v^t l(age + t) / l(age)."""
        return self.survival(t) * (-self.delta * ball(t)).exp()

    def _decay(self, t: Fraction) -> arb | None:
        force = least_force(self.law, self.age + t) if self.law.last_age is None else None
        return None if force is None else force + self.delta

    def _reach(self, term: Fraction | None) -> Fraction | None:
        reach = self.law.reach(self.age, term)
        if reach is None:
            require_convergence(self.basis)
        return reach

    def sum(
        self,
        weight: Callable[[int], Any] | None = None,
        *,
        first: Fraction = Fraction(0),
        step: Fraction = Fraction(1),
        count: int | None = None,
        growth: Fraction | int = 0,
        continued: Analytic | None = None,
    ) -> arb:
        """The sum of weight(j) D(first + j step) over j < count; None: for life.

        The tail bound needs |weight(j + 1)| <= |weight(j)| (1 + growth / (j + 1)) for every j. Long runs of
        terms are added by `summed`, if there is no weight or `continued` gives it for a complex j.
        """
        if count is not None and count <= 0:
            return arb(0)
        reach = self._reach(None if count is None else first + (count - 1) * step)
        total, size, small = arb(0), arb(0), arb(2) ** -ctx.prec
        smooth = continued if weight else lambda j, _: 1
        j, next_run = 0, _RUN_PER_BIT * ctx.prec
        for _ in range(MAX_TERMS):
            t = first + j * step
            if reach is not None and t > reach:
                return total
            term = self.discounted(t) * (ball(weight(j)) if weight else 1)
            if not term.is_finite():
                return term
            decay = self._decay(t) if term.abs_upper() <= small * size else None
            if decay is not None:
                ratio = (-decay * ball(step)).exp() * ball(1 + Fraction(growth, j + 1))
                if ratio < 1:
                    return total + arb(0, (term.abs_upper() / (1 - ratio)).upper())
            total, size, j = total + term, (size + term.abs_upper()).upper(), j + 1
            if smooth and j >= next_run:
                length, run = self._run(smooth, first, step, j, reach, small * size)
                total, size, j = total + run, (size + run.abs_upper()).upper(), j + length
                next_run = j if length else j + ctx.prec
        raise PrecisionError(f"the sum needs more than {MAX_TERMS} terms")

    def _run(
        self,
        weight: Analytic,
        first: Fraction,
        step: Fraction,
        j: int,
        reach: Fraction | None,
        negligible: arb,
    ) -> tuple[int, arb]:
        """The length and the sum of a run of terms from number j on. It ends before `reach` and any join."""
        t = first + j * step
        ends = [start for start in self._starts if start > t] + ([] if reach is None else [reach])
        length = min([_LONGEST_RUN, *(math.ceil((end - t) / step) for end in ends)])
        if length < _RUN_PER_BIT * ctx.prec:
            return 0, arb(0)
        start, reaching, current = self.piece_at(t)
        origin, lag, gap = ball(first), ball(first - start), ball(step)

        def term(z: acb, analytic: bool) -> acb:
            alive = reaching * current.survival(lag + z * gap, analytic)
            return weight(z, analytic) * alive * (-self.delta * (origin + z * gap)).exp()

        while length >= _RUN_PER_BIT * ctx.prec:
            if (run := summed(term, j, length, negligible)) is not None:
                return length, run
            length //= 2
        return 0, arb(0)

    def integral(
        self, term: Fraction | None = None, power: Fraction = Fraction(0), since: Fraction = Fraction(0)
    ) -> arb:
        """The integral of t^power D(t) from `since` to `term`; None: for life.

        Somebody must be alive at `since`, which is at most `term`. If it is 0, power must exceed -1.
        """
        reach = self._reach(term)
        force = abs(self._pieces[0][1].force(arb(0), False)) + abs(self.delta)
        mantissa, exponent = (force + 0.25).upper().man_exp()
        scale = Fraction(2) ** (3 - int(exponent) - int(mantissa.bit_length()))
        total, t, small = arb(0), since, arb(2) ** -ctx.prec
        for _ in range(_MAX_PANELS):
            if t == reach:
                return total
            end = t + max(scale, t / 2) if reach is None else min(t + max(scale, t / 2), reach)
            cuts = [t, *(start for start in self._starts if t < start < end), end]
            for a, b in pairwise(cuts):
                total += self._over(a, b, power, total.abs_lower() * small)
            t, decay = end, self._decay(end)
            if not total.is_finite():
                return total
            # Past T, t^power <= T^power exp(power (t - T) / T).
            if t != reach and decay is not None and (rate := decay - ball(max(power, Fraction(0)) / t)) > 0:
                tail = (ball(t) ** ball(power) * self.discounted(t) / rate).abs_upper()
                if tail <= small * total.abs_upper():
                    return total + arb(0, tail)
        raise PrecisionError("the integral does not come to an end")

    def _over(self, a: Fraction, b: Fraction, power: Fraction, negligible: arb) -> arb:
        start, reaching, current = self.piece_at(a)
        origin, exponent = ball(start), ball(power)

        def discounted(t: Any, analytic: bool) -> Any:
            return reaching * current.survival(t - origin, analytic) * (-self.delta * t).exp()

        if power.denominator == 1:
            return integrated(
                lambda t, flag: t ** int(power) * discounted(t, flag), ball(a), ball(b), negligible
            )

        # With t = exp(w) the branch point moves to minus infinity; the sliver beside 0 is bounded.
        def by_logarithm(w: acb, analytic: bool) -> acb:
            return ((exponent + 1) * w).exp() * discounted(w.exp(), analytic)

        if a:
            return integrated(by_logarithm, ball(a).log(), ball(b).log(), negligible)
        sliver = ball(b) * arb(2) ** -ctx.prec
        beside_zero = sliver ** (exponent + 1) / (exponent + 1) * discounted(sliver.union(0), False)
        return beside_zero + integrated(by_logarithm, sliver.log(), ball(b).log(), negligible)

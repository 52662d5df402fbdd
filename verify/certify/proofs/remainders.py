"""What the Euler-Maclaurin formula leaves over, enclosed without forming a difference (lemma 5)."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from flint import fmpq

from verify.certify.enclosure import ball
from verify.certify.proofs.forms import Form, fraction_of
from verify.certify.proofs.lives import Life, Series, polynomial


def euler_remainder(life: Life, step: Fraction, kept: int, weight: Sequence[Fraction | int] = (1,)) -> Form:
    """The sum of p f with the given step, less its integral, less the terms in the first `kept` of f, f', ...

    `weight` holds the coefficients of the polynomial p, which must be 1 if there is a term.
    """
    if not step:
        return Form.of(0)
    p, h, steepest = polynomial(weight), ball(step), life.L.range.upper()
    least = kept + len(weight) + 3
    if not (h * life.fastest < 3 and 3 * h * steepest < 1):
        # The series is of no use here, but then the remainder is large enough to be found as a difference.
        factors = _factors(tuple(weight), step, least)[:kept]
        return life.sum(p, step) - life.integral(p) - _at_ends(life, factors)
    # The terms stop shrinking near order 2 pi R / h.
    order = max(least, min(2 * life.nodes + 4, int(fraction_of((11 / (2 * h * steepest)).lower()))))
    order += order % 2
    radius = life.radius(order / life.fastest)
    rest = ball(_bernoulli(order)) * (h / radius) ** order * life.majorant_integral(p, radius)
    return _at_ends(life, [Fraction(0)] * kept + _factors(tuple(weight), step, order)[kept:]).widened(rest)


def _bernoulli(index: int) -> Fraction:
    value = fmpq.bernoulli(index)
    return Fraction(int(value.p), int(value.q))


@lru_cache(maxsize=256)
def _factors(weight: tuple[Fraction | int, ...], step: Fraction, order: int) -> list[Fraction]:
    """What multiplies each Taylor coefficient of f in the formula up to the Bernoulli number `order`."""
    of_product = [-_bernoulli(q + 1) / (q + 1) * step ** (q + 1) for q in range(order)]
    return [
        sum((p * z for p, z in zip(weight, of_product[j:], strict=False)), Fraction(0)) for j in range(order)
    ]


def _at_ends(life: Life, factors: Sequence[Fraction]) -> Form:
    """The Taylor coefficients of f at 0 less those at the end of the term, times `factors`."""

    def at(series: Series) -> Form:
        return sum((series[j] * factor for j, factor in enumerate(factors) if factor), Form.of(0))

    start, end = life.series
    return at(start) - life.endowment * at(end) if life.years else at(start)

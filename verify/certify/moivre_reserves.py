"""Enclosures of de Moivre's endowment reserve, from forms without differences.

`verify.fast.moivre_reserves` explains the forms.
"""

from fractions import Fraction

from flint import arb

from references.exact import Number
from references.moivre_reserves import Endowment, crossing_time
from verify.certify.enclosure import ball, enclosed

__all__ = ["moivre_crossing", "moivre_envelope", "moivre_minimizer", "moivre_pole", "moivre_reserve"]


def _certain(time: Fraction, delta: Fraction) -> tuple[arb, arb, arb]:
    """The level annuity-certain, and its mean times from the start and to the end."""
    z = ball(-delta * time)
    level = z.hypgeom_1f1(1, 2)
    half = ball(time / 2) / level
    return ball(time) * level, half * z.hypgeom_1f1(2, 3), half * z.hypgeom_1f1(1, 3)


def _reserve(policy: Endowment, lam: arb) -> arb:
    t, n, delta = policy.duration, policy.term, policy.delta
    if policy.is_at_an_end:
        return ball(t / n)
    (past, _, past_end), (rest, rest_start, _), (whole, _, whole_end) = (
        _certain(time, delta) for time in (t, n - t, n)
    )
    alive = 1 - lam * ball(n)
    saved = ball(delta * (t - n)).exp() * past * (alive + lam * past_end)
    inherited = lam * lam * ball(t) * rest * rest_start / (1 - lam * ball(t))
    return (saved + inherited) / (whole * (alive + lam * whole_end))


def _minimizer(policy: Endowment) -> arb:
    t, n, delta = policy.duration, policy.term, policy.delta
    (past, past_start, past_end), (_, rest_start, rest_end), (whole, whole_start, _) = (
        _certain(time, delta) for time in (t, n - t, n)
    )
    share = past / ball(t) / whole
    start_gain = ball(delta * (t - n)).exp() * share * (rest_end + past_start)
    end_gain = share * (rest_start + past_end)
    span = ball(t) + (rest_start + (whole_start * rest_start * end_gain).sqrt()) / start_gain
    return 1 / span.max(ball(n))


@enclosed
def moivre_reserve(lam: Number, duration: Number, term: Number, *, delta: Number = 0) -> arb:
    """Encloses `references.moivre_reserve`.

    >>> print(moivre_reserve(lam="0.025", duration=5, term=20, delta="0.03", digits=10))
    0.1689880237
    """
    policy = Endowment.of(duration, term, delta)
    return _reserve(policy, ball(policy.mortality(lam)))


@enclosed
def moivre_minimizer(duration: Number, term: Number, *, delta: Number = 0) -> arb:
    """Encloses `references.moivre_minimizer`.

    >>> print(moivre_minimizer(duration=5, term=20, delta="0.03", digits=10))
    0.02744224541
    """
    policy = Endowment.of(duration, term, delta)
    policy.require_interior()
    return _minimizer(policy)


@enclosed
def moivre_envelope(duration: Number, term: Number, *, delta: Number = 0) -> arb:
    """Encloses `references.moivre_envelope`.

    >>> print(moivre_envelope(duration=5, term=20, delta="0.03", digits=10))
    0.1686586939
    """
    policy = Endowment.of(duration, term, delta)
    return _reserve(policy, arb(0) if policy.is_at_an_end else _minimizer(policy))


@enclosed
def moivre_pole(term: Number, *, delta: Number = 0) -> arb:
    """Encloses `references.moivre_pole`.

    >>> print(moivre_pole(term=20, delta="0.03", digits=10))
    0.1110377148
    """
    policy = Endowment.of(0, term, delta)
    return 1 / _certain(policy.term, policy.delta)[1]


@enclosed
def moivre_crossing(lam: Number, other_lam: Number, term: Number) -> Fraction:
    """Encloses `references.moivre_crossing`, which is rational.

    >>> print(moivre_crossing(lam="1/50", other_lam="1/30", term=25, digits=10))
    15
    """
    return crossing_time(lam, other_lam, term)

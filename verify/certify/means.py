"""Enclosures of exponential means."""

from collections.abc import Sequence
from fractions import Fraction

from flint import arb

from references.exact import Number, bounded
from references.means import weighted
from verify.certify.enclosure import ball, enclosed, log_ball

__all__ = ["exponential_mean"]


def log_mean_exp(rate: arb, values: Sequence[Fraction], weights: Sequence[arb]) -> arb:
    """The mean under exp(rate x), for a rate other than 0."""
    pivot = min(values) if rate > 0 else max(values)
    excess = sum(w * (rate * ball(value - pivot)).expm1() for value, w in zip(values, weights, strict=True))
    return ball(pivot) + (excess / sum(weights, arb(0))).log1p() / rate


@enclosed
def exponential_mean(values: Sequence[Number], c: Number, weights: Sequence[Number] = ()) -> arb | Fraction:
    """Encloses `references.exponential_mean`.

    >>> print(exponential_mean(values=[60, 70], c="1.124", digits=10))
    66.38485195
    """
    pairs, base = weighted(values, weights), bounded(c, "c", above=0)
    if base == 1:
        return sum(value * share for value, share in pairs)
    return log_mean_exp(log_ball(base), [value for value, _ in pairs], [ball(share) for _, share in pairs])

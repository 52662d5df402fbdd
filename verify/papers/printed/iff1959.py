"""The numbers that Iff (1959) prints. His Makeham constants are taken as exact."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import reduce

from flint import arb

from references.basis import Basis
from references.exact import exact
from references.laws.makeham import Makeham
from references.stirling import stirling_second_kind
from verify.certify.enclosure import ball, log_ball
from verify.certify.linearised import linearised_annuity
from verify.papers.tables import PrintedTable, Row

RATIOS = PrintedTable("iff1959", "annuity_ratios", "The yearly approximation over the continuous one")
RANGES = PrintedTable("iff1959", "deviation_ranges", "Claimed ranges of the approximation's error")
FACTORS = PrintedTable("iff1959", "moment_factors", "Factors in the third moment")


@RATIOS.quantity("ratio")
def _(row: Row) -> arb:
    terms = Basis(Makeham(s=row["s"], g=row["g"], c=row["c"]), row["i"]), row["x"], row["n"]
    return linearised_annuity.ball(*terms) / linearised_annuity.ball(*terms, frequency=math.inf)


def _deviations(row: Row) -> Iterator[arb]:
    """The error in per mille at every point of the paper's field. Each term adds one payment to the last."""
    c, log_g = ball(row["c"]), log_ball(row["g"])
    for rate in map(exact, row.text("rates").split(";")):
        discount = ball(row["s"] / (1 + rate))
        for x in range(int(row["x_min"]), int(row["x_max"]) + 1):
            true = error = arb(0)
            for t in range(int(row["end_age_max"]) - x):
                w = log_g * c**x * (c**t - 1)
                true, error = true + discount**t * w.exp(), error + discount**t * (w.expm1() - w)
                yield 1000 * error / true


@RANGES.quantity("max_deviation_permille", limit="upper")
def _(row: Row) -> arb:
    return reduce(arb.max, _deviations(row))


@RANGES.quantity("min_deviation_permille", limit="lower")
def _(row: Row) -> arb | int:
    # A ball around the least value would straddle 0, so the exact zeros of one-year terms are kept apart.
    deviations = list(_deviations(row))
    inexact = [value for value in deviations if not value.is_zero()]
    if len(inexact) < len(deviations) and all(value > 0 for value in inexact):
        return 0
    return reduce(arb.min, deviations)


# For each term as the paper groups it: the power of x that shows its factor, and another to take off.
_POWERS = {"x^3": (3, None), "x^2+x+1": (2, None), "x+1": (1, None), "1": (0, 2)}


@FACTORS.quantity("coefficient", exact=True)
def _(row: Row) -> Fraction:
    t = int(row["index"]) - 1

    def coefficient(power: int) -> int:
        """Of x^power in the t-th difference of (x + u)^3 at u = 0."""
        return math.factorial(t) * stirling_second_kind(3 - power, t) * math.comb(3, power)

    own, other = _POWERS[row.text("term")]
    return Fraction(coefficient(own) - (0 if other is None else coefficient(other)))

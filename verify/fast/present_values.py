"""The value of listed amounts, and the variance of a present value, over arrays."""

import math
from collections.abc import Sequence
from functools import partial
from typing import get_args

import numpy as np

from references.basis import Basis
from references.benefits import Claims, checked_claims, listed_amounts
from references.contracts import Timing
from references.exact import Frequency, Number, one_of, payments_a_year
from references.policies import ContractName
from verify.fast.annuities import level_annuity
from verify.fast.arrays import BLOCK, Numbers, blocks, blockwise, or_for_life, twin, years
from verify.fast.assurances import level_assurance
from verify.fast.by_years import Level, year_values
from verify.fast.constants import Floats
from verify.fast.double import Double, where, zeros
from verify.fast.groups import Group
from verify.fast.lives import Lives, require_basis
from verify.fast.variances import variances

__all__ = ["present_value", "variance"]

# How much of amounts of both signs may cancel. Sums are good to 2^-96, and integrals to about 2^-68.
_LEAST_SHARE_OF_SUMS, _LEAST_SHARE_OF_INTEGRALS = 2.0**-40, 2.0**-14


@twin
def present_value(
    basis: Basis,
    age: Numbers,
    *,
    on_survival: Sequence[Number] = (),
    on_death: Sequence[Number] = (),
    deferral: Numbers = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
    claims: Claims = "end",
) -> Floats:
    """The expected value of amounts by year, on survival and on death; see `references.present_value`.

    All lives share the two lists. Where amounts of both signs all but cancel, the result is NaN.

    >>> present_value(Basis("demoivre:omega=100"), [96, 98], on_survival=[0, 0, 8], on_death=[4, 2]).tolist()
    [5.5, 3.0]
    """
    require_basis(basis)
    per_year, arrears = payments_a_year(frequency), one_of(timing, "timing", get_args(Timing)) == "arrears"
    levels: list[Level] = [
        partial(level_annuity, per_year=per_year, arrears=arrears),
        partial(level_assurance, per_year=per_year, claims=checked_claims(claims)),
    ]
    lists = zip(levels, listed_amounts(on_survival, on_death), strict=True)
    benefits = [(level, Double.of(amounts)[:, None]) for level, amounts in lists if amounts]
    least_share = _LEAST_SHARE_OF_SUMS if per_year else _LEAST_SHARE_OF_INTEGRALS

    def value(x: Double, wait: Double) -> Double:
        lives, wait = Lives.of(basis, x), years(wait, "deferral", per_year)
        later, total, size = lives.after(wait), zeros(x.shape), np.zeros(x.shape)
        for level, amounts in benefits:
            year = Double(np.arange(amounts.shape[0]))[:, None]
            for part in blocks(x.shape[0], BLOCK // amounts.shape[0] + 1):
                terms = amounts * later[part].value_of(
                    year_values(level, later[part], year, Double(1.0)), year
                )
                total[part] += terms.sum()
                size[part] += abs(terms).sum().hi
        return lives.value_of(where(np.abs(total.hi) < least_share * size, math.nan, total), wait)

    return blockwise(value, age=age, deferral=deferral)


@twin
def variance(
    basis: Basis,
    age: Numbers,
    term: Numbers | None = math.inf,
    *,
    contract: ContractName = "endowment",
    deferral: Numbers = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> Floats:
    """The variance of the present value of a benefit of 1; see `references.variance`.

    >>> variance(Basis("demoivre:omega=100"), 96, [1, 2, math.inf], contract="annuity").tolist()
    [0.0, 0.1875, 1.25]
    """
    require_basis(basis)
    of_group = variances(contract, frequency, timing)

    def value(x: Double, n: Double, wait: Double) -> Double:
        return of_group(Group((Lives.of(basis, x),), last_survivor=False), n, wait)

    return blockwise(value, age=age, term=or_for_life(term), deferral=deferral)

"""Annuities and assurances on several independent lives, over arrays. Each life's age may be an array."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import get_args

import numpy as np

from references.annuities import at_moment, checked_moment
from references.basis import Basis
from references.benefits import Claims, checked_claims
from references.contracts import Timing
from references.exact import Frequency, one_of, payments_a_year
from references.joint_lives import Status, bases_of_lives, is_last_survivor
from references.laws.base import Law
from references.policies import ContractName
from verify.fast.arrays import Numbers, blockwise, or_for_life, term_in_years, twin, years
from verify.fast.assurances import earlier_claims
from verify.fast.constants import Floats, Wholes, delta_pair
from verify.fast.couples import by_tables
from verify.fast.double import Double, minimum, where
from verify.fast.groups import Group, entering, integrated, summed
from verify.fast.life_sums import payment_count
from verify.fast.lives import require_basis
from verify.fast.means import numbered
from verify.fast.variances import variances

__all__ = ["joint_annuity", "joint_assurance", "joint_survival", "joint_variance"]


def _on_groups(
    value: Callable[..., Double],
    basis: Basis,
    ages: Sequence[Numbers],
    status: Status,
    other_laws: Sequence[Law],
    quick: Callable[..., Callable[..., Floats] | None] | None = None,
    **times: Numbers,
) -> Floats:
    """value(group, *times) for all groups; but by quick(bases, last_survivor) as far as that serves."""
    bases = bases_of_lives(basis, ages, other_laws)
    last_survivor = is_last_survivor(status)

    def block(*arrays: Double) -> Double:
        members = tuple(map(entering, bases, arrays))
        found = value(Group(members, last_survivor), *arrays[len(bases) :])
        return where(np.isnan(sum(life.age.hi for life in members)), math.nan, found)

    look_up = quick(bases, last_survivor) if quick else None

    def looked_up(*arrays: Double) -> Double:
        if not look_up:
            return block(*arrays)
        found = Double(look_up(*arrays))
        if (rest := np.isnan(found.hi)).any():
            found[rest] = block(*(array[rest] for array in arrays))
        return found

    return blockwise(looked_up, **numbered("ages", ages), **times)


@twin
def joint_survival(
    basis: Basis,
    ages: Sequence[Numbers],
    term: Numbers = 1,
    *,
    status: Status = "joint-life",
    other_laws: Sequence[Law] = (),
) -> Floats:
    """The probability that all of the lives, or as last survivor one at least, live for `term` years.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> joint_survival(basis, ages=[65, 62], term=10).round(6).item()
    0.836464
    """
    return _on_groups(
        lambda group, n: group.survival(years(n, "term")), basis, ages, status, other_laws, term=term
    )


@twin
def joint_annuity(
    basis: Basis,
    ages: Sequence[Numbers],
    term: Numbers | None = math.inf,
    *,
    status: Status = "joint-life",
    other_laws: Sequence[Law] = (),
    deferral: Numbers = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> Floats:
    """`annuity`, paid until the first death among the lives or, as last survivor, until the last.

    >>> basis = Basis("makeham:A=0.0007,B=0.00005,log10_c=0.04", interest="6%")
    >>> joint_annuity(basis, [100, [102, -1]], status="last-survivor").round(10).tolist()
    [2.6379279633, nan]
    """
    per_year, arrears = payments_a_year(frequency), one_of(timing, "timing", get_args(Timing)) == "arrears"

    def value(group: Group, n: Double, wait: Double) -> Double:
        n, wait = term_in_years(n, per_year), years(wait, "deferral", per_year)
        if per_year is None:
            return integrated(group, wait, n, lambda some, t, j: some.survival(wait[j] + t, some.delta))
        first = wait + Fraction(arrears, per_year)
        reach = np.floor(group.horizon(first, n).hi * per_year) + 1
        count = np.minimum(payment_count(n, per_year, arrears=arrears), reach)
        payments = summed(
            group,
            count,
            lambda some, j, owner: some.survival(first[owner] + Double(j) / per_year, some.delta),
        )
        return payments / per_year

    require_basis(basis)
    quick = partial(by_tables, delta=delta_pair(basis), per_year=per_year, arrears=arrears)
    return _on_groups(
        value, basis, ages, status, other_laws, quick, term=or_for_life(term), deferral=deferral
    )


@twin
def joint_assurance(
    basis: Basis,
    ages: Sequence[Numbers],
    term: Numbers | None = math.inf,
    *,
    status: Status = "joint-life",
    other_laws: Sequence[Law] = (),
    deferral: Numbers = 0,
    frequency: Frequency = 1,
    moment: int = 1,
    claims: Claims = "end",
) -> Floats:
    """`assurance`, paid on the first death among the lives or, as last survivor, on the last.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> joint_assurance(basis, ages=[65, 62]).round(6).item()
    0.422461
    """
    per_year, power, _ = payments_a_year(frequency), checked_moment(moment), checked_claims(claims)

    def value(group: Group, n: Double, wait: Double) -> Double:
        group = group.at_force(group.delta * power)
        n, wait = term_in_years(n, per_year), years(wait, "deferral", per_year)
        if per_year is None:
            return integrated(group, wait, n, lambda some, t, j: some.failing(wait[j] + t, None))
        step = Fraction(1, per_year)

        def deaths(some: Group, j: Floats, owner: Wholes) -> Double:
            passed = Double(j) / per_year
            return some.failing(wait[owner] + passed, minimum(step, n[owner] - passed))

        count = payment_count(group.horizon(wait, n), per_year)
        factor = (-group.delta * step).exp() * earlier_claims(group.delta, per_year, claims, power)
        return summed(group, count, deaths) * factor

    require_basis(basis)
    delta = delta_pair(at_moment(basis, power))
    claim = earlier_claims(Double(*delta), per_year, claims, power)
    quick = partial(by_tables, delta=delta, per_year=per_year, claim=claim)
    return _on_groups(
        value, basis, ages, status, other_laws, quick, term=or_for_life(term), deferral=deferral
    )


@twin
def joint_variance(
    basis: Basis,
    ages: Sequence[Numbers],
    term: Numbers | None = math.inf,
    *,
    status: Status = "joint-life",
    other_laws: Sequence[Law] = (),
    contract: ContractName = "endowment",
    deferral: Numbers = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> Floats:
    """`variance`, of a benefit on the first death among the lives or, as last survivor, on the last.

    >>> joint_variance(Basis("demoivre:omega=100"), [98, [98, 99]], contract="annuity").tolist()
    [0.1875, 0.0]
    """
    value = variances(contract, frequency, timing)
    return _on_groups(value, basis, ages, status, other_laws, term=or_for_life(term), deferral=deferral)

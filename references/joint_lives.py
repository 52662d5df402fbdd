"""Annuities and assurances on several independent lives.

The "joint-life" status lasts to the first death, the "last-survivor" status to the last. All lives follow
the basis, unless `other_laws` gives a law for each life after the first. `select` applies to every life,
and a select table to those that follow it.
"""

import math
from collections.abc import Sequence
from typing import Literal, TypeAlias, get_args

from mpmath import mpf

from references.annuities import annuity
from references.assurances import assurance
from references.basis import Basis
from references.benefits import Claims
from references.contracts import Timing
from references.errors import InputError
from references.exact import Frequency, Number, bounded, one_of
from references.laws.base import Law
from references.laws.derived import Joint, Shifted
from references.laws.last_survivor import LastSurvivor
from references.means import require_list
from references.mortality import survival
from references.policies import ContractName
from references.present_values import variance
from references.signatures import plainly_signed

__all__ = ["joint_annuity", "joint_assurance", "joint_survival", "joint_variance"]

Status: TypeAlias = Literal["joint-life", "last-survivor"]

MAX_AGE = 999


def bases_of_lives(basis: Basis, ages: Sequence[object], other_laws: Sequence[Law]) -> list[Basis]:
    """One basis for each age."""
    if not isinstance(basis, Basis):
        raise InputError(f"basis must be a Basis(law, interest), not {type(basis).__name__}")
    require_list(ages, "ages")
    require_list(other_laws, "other_laws")
    if len(ages) == 0:
        raise InputError("ages must hold at least one age")
    if len(other_laws) not in (0, len(ages) - 1):
        raise InputError(
            f"other_laws must be {len(ages) - 1}, one for each life after the first, not {len(other_laws)}"
        )
    return [basis, *map(basis.with_law, other_laws)] if other_laws else [basis] * len(ages)


def is_last_survivor(status: Status) -> bool:
    """Which status is meant, checked."""
    return one_of(status, "status", get_args(Status)) == "last-survivor"


def status_basis(basis: Basis, ages: Sequence[Number], status: Status, other_laws: Sequence[Law]) -> Basis:
    """The basis on which the status is a single life, aged 0 at the start."""
    lives = []
    for own, age in zip(bases_of_lives(basis, ages, other_laws), ages, strict=True):
        entry = bounded(age, "ages", at_least=0, at_most=MAX_AGE)
        lives.append(Shifted(own.for_life_aged(entry).law, entry))
    law = LastSurvivor(tuple(lives)) if is_last_survivor(status) and len(lives) > 1 else Joint(lives)
    return Basis(law, basis.interest, delta=basis.delta)


@plainly_signed
def joint_survival(
    basis: Basis,
    ages: Sequence[Number],
    term: Number = 1,
    *,
    status: Status = "joint-life",
    other_laws: Sequence[Law] = (),
) -> mpf:
    """The probability that all of the lives, or as last survivor one at least, live for `term` years.

    Source: Dickson, Hardy and Waters (2013), chapter 9.

    >>> print(joint_survival(Basis("demoivre:omega=100"), [60, 80], 10, status="last-survivor"))
    0.875
    """
    return survival(status_basis(basis, ages, status, other_laws), 0, term)


@plainly_signed
def joint_annuity(
    basis: Basis,
    ages: Sequence[Number],
    term: Number | None = math.inf,
    *,
    status: Status = "joint-life",
    other_laws: Sequence[Law] = (),
    deferral: Number = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> mpf:
    """`annuity`, paid until the first death among the lives or, as last survivor, until the last.

    All follow the basis, unless `other_laws` gives the laws of the second and later lives. The interest
    is that of the whole contract, not one for each life as in the source. Source: Rufener (1959),
    sections 2 and 3.

    >>> basis = Basis("makeham:A=0.0007,B=0.00005,log10_c=0.04", interest="6%")
    >>> round(float(joint_annuity(basis, [100, 102], status="last-survivor")), 10)
    2.6379279633
    """
    lives = status_basis(basis, ages, status, other_laws)
    return annuity(lives, 0, term, deferral=deferral, frequency=frequency, timing=timing)


@plainly_signed
def joint_assurance(
    basis: Basis,
    ages: Sequence[Number],
    term: Number | None = math.inf,
    *,
    status: Status = "joint-life",
    other_laws: Sequence[Law] = (),
    deferral: Number = 0,
    frequency: Frequency = 1,
    moment: int = 1,
    claims: Claims = "end",
) -> mpf:
    """`assurance`, paid on the first death among the lives or, as last survivor, on the last.

    Source: Dickson, Hardy and Waters (2013), chapter 9.

    >>> round(float(joint_assurance(Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%"), [65, 65])), 5)
    0.44366
    """
    lives = status_basis(basis, ages, status, other_laws)
    return assurance(lives, 0, term, deferral=deferral, frequency=frequency, moment=moment, claims=claims)


@plainly_signed
def joint_variance(
    basis: Basis,
    ages: Sequence[Number],
    term: Number | None = math.inf,
    *,
    status: Status = "joint-life",
    other_laws: Sequence[Law] = (),
    contract: ContractName = "endowment",
    deferral: Number = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> mpf:
    """`variance`, of a benefit on the first death among the lives or, as last survivor, on the last.

    Source: Dickson, Hardy and Waters (2013), chapter 9.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> round(float(joint_variance(basis, [65, 65], contract="whole-life")), 5)
    0.03185
    """
    lives = status_basis(basis, ages, status, other_laws)
    return variance(lives, 0, term, contract=contract, deferral=deferral, frequency=frequency, timing=timing)

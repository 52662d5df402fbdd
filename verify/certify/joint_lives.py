"""Enclosures of values on several lives. The status is one life, whose law is made of theirs."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any

from flint import arb, ctx

from references.basis import Basis
from references.benefits import Claims
from references.contracts import Timing
from references.exact import Frequency, Number
from references.joint_lives import Status, status_basis
from references.laws.base import Law
from references.laws.last_survivor import LastSurvivor
from references.policies import ContractName
from verify.certify.annuities import annuity
from verify.certify.assurances import assurance
from verify.certify.enclosure import enclosed
from verify.certify.laws import Piece, least_force, piece
from verify.certify.life_sums import Life
from verify.certify.mortality import survival
from verify.certify.present_values import variance

__all__ = ["joint_annuity", "joint_assurance", "joint_survival", "joint_variance"]


@lru_cache(maxsize=64)
def _from_birth(law: Law, precision: int) -> Life:
    return Life(Basis(law), Fraction(0))


def _any_of(chances: Sequence[Any]) -> Any:
    """The chance of at least one of some independent events, without cancellation."""
    return reduce(lambda so_far, chance: chance + (1 - chance) * so_far, chances)


@piece.register
def _(law: LastSurvivor, age: Fraction) -> Piece:
    lives = [(_from_birth(each, ctx.prec).survival(age), piece(each, age)) for each in law.living(age)]
    reaching = _any_of([alive for alive, _ in lives])

    def chances(u: Any, analytic: bool) -> list[Any]:
        return [alive * life.survival(u, analytic) for alive, life in lives]

    def force(u: Any, analytic: bool) -> Any:
        alive = chances(u, analytic)
        last_deaths = (
            alive[j] * life.force(u, analytic) * math.prod(1 - p for p in alive[:j] + alive[j + 1 :])
            for j, (_, life) in enumerate(lives)
        )
        return sum(last_deaths) / _any_of(alive)

    return Piece(lambda u, analytic: _any_of(chances(u, analytic)) / reaching, force)


@least_force.register
def _(law: LastSurvivor, age: Fraction) -> arb | None:
    """The force is at least the lowest of the lives' times the chance that exactly one is left, if any is.

    That chance is at least the product of the chances of being dead, and they only grow.
    """
    living = law.living(age)
    bounds: list[Any] = [least_force(each, age) for each in living]
    dead = [1 - _from_birth(each, ctx.prec).survival(age) for each in living]
    if not all(bound is not None and bound >= 0 for bound in [*bounds, *dead]):
        return None
    return reduce(arb.min, bounds) * math.prod(dead)


@enclosed
def joint_survival(
    basis: Basis,
    ages: Sequence[Number],
    term: Number = 1,
    *,
    status: Status = "joint-life",
    other_laws: Sequence[Law] = (),
) -> arb:
    """Encloses `references.joint_survival`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> print(joint_survival(basis, ages=[65, 62], term=10, digits=10))
    0.8364637075
    """
    return survival.ball(status_basis(basis, ages, status, other_laws), 0, term)


@enclosed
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
) -> arb:
    """Encloses `references.joint_annuity`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(joint_annuity(basis, ages=[65, 62], status="last-survivor", digits=10))
    15.80752848
    """
    lives = status_basis(basis, ages, status, other_laws)
    return annuity.ball(lives, 0, term, deferral=deferral, frequency=frequency, timing=timing)


@enclosed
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
) -> arb:
    """Encloses `references.joint_assurance`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(joint_assurance(basis, ages=[65, 62], digits=10))
    0.4224609814
    """
    lives = status_basis(basis, ages, status, other_laws)
    return assurance.ball(
        lives, 0, term, deferral=deferral, frequency=frequency, moment=moment, claims=claims
    )


@enclosed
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
) -> arb:
    """Encloses `references.joint_variance`.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", "5%")
    >>> print(joint_variance(basis, ages=[65, 62], status="last-survivor", digits=10))
    0.008288879247
    """
    lives = status_basis(basis, ages, status, other_laws)
    return variance.ball(
        lives, 0, term, contract=contract, deferral=deferral, frequency=frequency, timing=timing
    )

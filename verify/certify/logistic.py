"""The laws of Perks, Beard and Kannisto, in Arb."""

from fractions import Fraction
from typing import Any

from flint import acb, arb

from references.laws.logistic import Perks
from verify.certify.enclosure import ARB, ball
from verify.certify.laws import Piece, force_at, least_force, piece


@piece.register
def _(law: Perks, age: Fraction) -> Piece:
    log_c, A, rise = law.log_c(ARB), ball(law.A), ball(law.B / law.D - law.A)
    odds = ball(law.D) * (log_c * ball(age)).exp()

    def survival(u: Any, analytic: bool) -> Any:
        ratio = (1 + odds * (log_c * u).exp()) / (1 + odds)
        log = ratio.log(analytic=analytic) if isinstance(ratio, acb) else ratio.log()
        return (-A * u - rise / log_c * log).exp()

    return Piece(survival, lambda u, _: A + rise / (1 + (-log_c * u).exp() / odds))


@least_force.register
def _(law: Perks, age: Fraction) -> arb:
    # The force is monotone, so it stays between its present value and its limit.
    return force_at(law, age).min(ball(law.B / law.D))

"""De Moivre's law with a power, in Arb."""

from fractions import Fraction

from references.laws.moivre_power import DeMoivrePower
from verify.certify.enclosure import ball
from verify.certify.laws import Piece, piece, power_of


@piece.register
def _(law: DeMoivrePower, age: Fraction) -> Piece:
    left = ball(law.omega - age)
    return Piece(
        lambda u, analytic: power_of(1 - u / left, law.power, analytic),
        lambda u, _: ball(law.power) / (left - u),
    )

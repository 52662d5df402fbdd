"""De Moivre's law with a power."""

from dataclasses import dataclass
from fractions import Fraction

from mpmath import mpf

from references.exact import MAX_YEARS, Number, bounded, exact, spelled
from references.laws.base import Hazard, Law, Time
from references.precision import log_of, real

__all__ = ["DeMoivrePower"]


@dataclass(frozen=True, init=False)
class DeMoivrePower(Law):
    """l(x) = (1 - x / `omega`)^`power`, so that mu(x) = power / (omega - x). The power is positive.

    Source: Dickson, Hardy and Waters (2013), chapter 2.

    >>> print(DeMoivrePower(120, "1/6"))
    demoivre:omega=120,power=1/6
    """

    omega: Fraction
    power: Fraction

    def __init__(self, omega: Number, power: Number) -> None:
        object.__setattr__(self, "omega", bounded(omega, "omega", above=0, at_most=MAX_YEARS))
        object.__setattr__(self, "power", bounded(power, "power", above=0, at_most=100))

    @property
    def last_age(self) -> Fraction:
        return self.omega

    @property
    def dies_out(self) -> bool:
        return True

    @property
    def ends_steeply(self) -> bool:
        return self.power < 1

    def force(self, age: Time) -> mpf:
        return real(self.power / (self.omega - exact(age)))

    def hazard_from(self, age: Fraction) -> Hazard:
        return lambda t: -real(self.power) * log_of(1 - exact(t) / (self.omega - age))

    def __str__(self) -> str:
        return f"demoivre:omega={spelled(self.omega)},power={spelled(self.power)}"

"""De Moivre's law with a power, over arrays."""

import math

from references.laws.moivre_power import DeMoivrePower
from verify.fast.double import Double, where
from verify.fast.laws import force, hazard

_UNRESOLVED = 2.0**-70
"""An integral that must look this near the end would leave out deaths that pairs of floats cannot place."""


@force.register
def _(law: DeMoivrePower, age: Double) -> Double:
    left = law.omega - age
    return where(law.ends_steeply & (left.hi < _UNRESOLVED), math.nan, law.power / left)


@hazard.register
def _(law: DeMoivrePower, age: Double, t: Double) -> Double:
    return (t / (law.omega - age - t)).log1p() * law.power

"""The laws of Perks, Beard and Kannisto over arrays."""

from references.laws.logistic import Perks
from verify.fast.double import Double, minimum, where
from verify.fast.laws import force, hazard, least_force

_BEFORE_OVERFLOW = 600


def _log_c(law: Perks) -> Double:
    name, value = law.growth
    return Double.log_of(value) if name == "c" else Double.of(value)


def _share(law: Perks, age: Double) -> Double:
    """How far the force has come from A towards its limit: D c^x / (1 + D c^x)."""
    return 1 / (1 + (-(_log_c(law) * age)).exp() / law.D)


@force.register
def _(law: Perks, age: Double) -> Double:
    return _share(law, age) * (law.B / law.D - law.A) + law.A


@hazard.register
def _(law: Perks, age: Double, t: Double) -> Double:
    log_c, share = _log_c(law), _share(law, age)
    z = log_c * t
    early, late = (share * z.expm1()).log1p(), z + (share + (1 - share) * (-z).exp()).log()
    return t * law.A + where(z.hi < _BEFORE_OVERFLOW, early, late) / log_c * (law.B / law.D - law.A)


@least_force.register
def _(law: Perks, age: Double) -> Double:
    return minimum(force(law, age), law.B / law.D)

"""The notation of the appendix, and the domains that its sections share.

The remainder depends on the basis and the age only through c, theta = (A + delta) / ln c and
lam = B c^x / ln c. So these are the coordinates, and the life is aged 0.
"""

from collections.abc import Callable

from mpmath import mp, mpf

from references.basis import Basis
from references.domains import Domain, LogUniform, Uniform
from references.laws.makeham import Makeham
from references.quadrature import integral
from references.woolhouse import woolhouse_remainder

PREFIX = "friedli1918"

MAKEHAM = Domain(c=Uniform("1.05", "1.2"), theta=Uniform("0.01", "0.99"), lam=LogUniform("0.001", 20))
HIGH_INTEREST = MAKEHAM.but(theta=Uniform(4, 6), lam=LogUniform("0.001", "0.01"))


def basis_of(c: mpf, theta: mpf, lam: mpf) -> Basis:
    """A basis with these coordinates at age 0."""
    log_c = mp.log(c)
    return Basis(Makeham(theta * log_c / 4, lam * log_c, c), delta=3 * theta * log_c / 4)


def remainder(c: mpf, theta: mpf, lam: mpf, m: int = 1) -> mpf:
    """R, or for m > 1 the paper's R', as the difference between the annuities."""
    return woolhouse_remainder(basis_of(c, theta, lam), 0, frequency="inf", from_frequency=m)


def quartic(theta: mpf, u: mpf) -> mpf:
    """F of (66)."""
    return -u + 4 * (theta + u) * u + 3 * u**2 - 6 * (theta + u) ** 2 * u + (theta + u) ** 4


def fourth_derivative(c: mpf, theta: mpf, lam: mpf) -> Callable[[mpf], mpf]:
    """The function z -> D''''(x + z) / D(x) by (66)."""
    log_c = mp.log(c)

    def value(z: mpf) -> mpf:
        u = lam * mp.exp(log_c * z)
        return mp.exp(lam - u - theta * log_c * z) * log_c**4 * quartic(theta, u)

    return value


def kernel_integral(f: Callable[[mpf], mpf], periods: int) -> mpf:
    """The integral of t^2 (1 - t)^2 / 24 times the sum of f(j + t) over j < periods, from 0 to 1."""
    return integral(lambda t: t**2 * (1 - t) ** 2 / 24 * mp.fsum(f(j + t) for j in range(periods)), 0, 1)


def lifespan(c: mpf, lam: mpf) -> int:
    """The years after which nothing is left at the working precision."""
    return int(mp.log(1 + 0.85 * mp.prec / lam) / mp.log(c)) + 1

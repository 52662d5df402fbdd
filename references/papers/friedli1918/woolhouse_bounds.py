"""The appendix: Friedli's bounds on the remainder of Woolhouse's formula.

The text bounds R from above. Its conclusions need the size of R, so that is what is checked.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate

from mpmath import mp, mpf

from references.basis import Basis
from references.domains import Domain, LogUniform, OneOf, Rational, Uniform, Whole
from references.laws.samples import FRENCH
from references.papers.claims import Below, Claim, Converges, Equal, HasOrder, rising
from references.papers.friedli1918.woolhouse_notation import (
    HIGH_INTEREST,
    MAKEHAM,
    PREFIX,
    basis_of,
    quartic,
    remainder,
)
from references.papers.index import Section
from references.prym import prym_p
from references.quadrature import integral
from references.woolhouse import Bound, woolhouse_bound, woolhouse_j, woolhouse_remainder

section = Section(PREFIX, 310, "Appendix. Bounds on Woolhouse's remainder")

QUARTIC = Domain(theta=Rational("0.001", "0.999"), u=Rational(0, 30))
DECAY = Domain(eps=LogUniform("0.001", 30, also=("0.0346", "0.00288")))
ANY_DECAY = Domain(eps=Uniform(-10, 10, also=("0.0346", "0.00288"))).where(lambda eps: eps != 0)
MONTHLY = MAKEHAM.but(m=OneOf(1, 2, 4, 12))
FRENCH_AGES = Domain(x=Rational(0, 100), i=Rational(0, "0.07"))
_STEEP = r"The same for $\theta > 4$."


def _coefficients(theta: Fraction) -> list[Fraction]:
    return [
        theta**4,
        -(1 - 4 * theta + 6 * theta**2 - 4 * theta**3),
        7 - 12 * theta + 6 * theta**2,
        4 * theta - 6,
    ]


def _j(eps: mpf) -> mpf:
    return integral(lambda t: t**2 * (1 - t) ** 2 * mp.exp(-eps * t), 0, 1)


def _j_terms(eps: mpf, count: int) -> list[mpf]:
    return [2 * (-eps) ** k / (mp.factorial(k) * (k + 3) * (k + 4) * (k + 5)) for k in range(count)]


def _bounded(
    c: mpf, theta: mpf, lam: mpf, factor: mpf, m: int = 1, name: Bound | None = None
) -> Iterator[Claim]:
    """The remainder is below (ln c)^4 exp(lam) times `factor`, which is the bound `name` of the library."""
    bound = mp.log(c) ** 4 * mp.exp(lam) * factor
    yield Below(abs(remainder(c, theta, lam, m)), bound)
    if name and theta < 1:
        yield Equal(bound, woolhouse_bound(basis_of(c, theta, lam), 0, bound=name, from_frequency=m))


@section.check(
    "68",
    "identity",
    r"$F(u) = f_0 + f_1u + f_2u^2 + f_3u^3 + u^4$ with $f_0 = \theta^4$, $f_1 "
    r"= -(1 - 4\theta + 6\theta^2 - 4\theta^3)$, $f_2 = 7 - 12\theta + 6\theta^2$ and $f_3 = 4\theta - 6$.",
    QUARTIC.but(theta=Rational(-3, 3)),
)
def _expanded(theta: Fraction, u: Fraction) -> Claim:
    return Equal(sum(f * u**k for k, f in enumerate(_coefficients(theta))) + u**4, quartic(theta, u))


@section.check(
    "68a",
    "inequality",
    r"For $0 < \theta < 1$: $0 < f_0 < 1$, $-1 < f_1 < 1$, $1 < f_2 < 7$ and $-6 < f_3 < -2$.",
    QUARTIC,
)
def _ranges(theta: Fraction) -> Iterator[Claim]:
    for low, value, high in zip((0, -1, 1, -6), _coefficients(theta), (1, 1, 7, -2), strict=True):
        yield from rising([low, value, high])


section.fails_without("68a", r"The same for $\theta > 1$.", QUARTIC.but(theta=Rational("1.1", 2)))(_ranges)
section.step("69-quotient", r"$e^{-u}F(u) = 24F(u)/(24 + 24u + 12u^2 + 4u^3 + u^4 + \dots)$.", "69")


@section.check(
    "69",
    "inequality",
    r"$|e^{-u}F(u)| < 24$ for $u > 0$ and $0 < \theta < 1$.",
    Domain(theta=Uniform("0.001", "0.999"), u=LogUniform("1e-6", 60, also=(1, 3, 8))),
    "The text proves the upper side only.",
)
def _majorant(theta: mpf, u: mpf) -> Claim:
    return Below(abs(mp.exp(-u) * quartic(theta, u)), 24)


section.fails_without(
    "69", r"The same for $\theta^4 > 24$.", Domain(theta=Uniform("2.3", 3), u=LogUniform("1e-6", "0.001"))
)(_majorant)
section.step("70-sum", r"$R < e^\lambda(\ln c)^4\int_0^1 t^2(1-t)^2(sv)^t\,dt\sum_{j \ge 0}(sv)^j$.", "70")


@section.check(
    "70",
    "bound",
    r"$|R| < e^\lambda(\ln c)^4J/(1 - sv)$ for $0 < \theta < 1$.",
    MAKEHAM,
    "The text states this and the later bounds for R, not for its size.",
)
def _by_j(c: mpf, theta: mpf, lam: mpf) -> Iterator[Claim]:
    eps = theta * mp.log(c)
    return _bounded(c, theta, lam, _j(eps) / (1 - mp.exp(-eps)))


section.fails_without("70", _STEEP, HIGH_INTEREST)(_by_j)
section.definition(
    "J", r"$J = \int_0^1 t^2(1-t)^2e^{-\varepsilon t}\,dt$ with $\varepsilon = -\ln(sv)$.", woolhouse_j
)


@section.check("J-bound", "inequality", r"$J < 1/30$ for $\varepsilon > 0$.", DECAY)
def _j_bound(eps: mpf) -> Claim:
    return Below(woolhouse_j(eps), Fraction(1, 30))


section.fails_without("J-bound", r"The same for $\varepsilon < 0$.", Domain(eps=Uniform(-1, "-0.01")))(
    _j_bound
)


@section.check(
    "bound-I", "bound", r"$|R| < \frac{(\ln c)^4e^\lambda}{30(1 - sv)}$ for $0 < \theta < 1$.", MAKEHAM
)
def _first(c: mpf, theta: mpf, lam: mpf) -> Iterator[Claim]:
    return _bounded(c, theta, lam, 1 / (30 * (1 - c**-theta)), name="I")


section.fails_without("bound-I", _STEEP, HIGH_INTEREST)(_first)


@section.check(
    "71",
    "identity",
    r"$J = P(\varepsilon, 3)/\varepsilon^3 - 2P(\varepsilon, 4)/\varepsilon^4 "
    r"+ P(\varepsilon, 5)/\varepsilon^5$.",
    DECAY,
)
def _by_prym(eps: mpf) -> Claim:
    return Equal(prym_p(eps, 3) / eps**3 - 2 * prym_p(eps, 4) / eps**4 + prym_p(eps, 5) / eps**5, _j(eps))


@section.check(
    "P-integer",
    "identity",
    r"$P(\varepsilon, k) = (k-1)!\left(1 - e^{-\varepsilon}\sum_{j<k}\varepsilon^j/j!\right)$ "
    r"for whole $k \ge 1$.",
    DECAY.but(k=Whole(1, 8, also=(3, 5))),
)
def _whole_order(eps: mpf, k: int) -> Claim:
    start = mp.fsum(eps**j / mp.factorial(j) for j in range(k))
    return Equal(mp.factorial(k - 1) * (1 - mp.exp(-eps) * start), prym_p(eps, k))


@section.check(
    "J-closed",
    "identity",
    r"$J = \frac{2}{\varepsilon^5}\left(12 - 6\varepsilon + \varepsilon^2 "
    r"- e^{-\varepsilon}(12 + 6\varepsilon + \varepsilon^2)\right)$.",
    ANY_DECAY,
    "The bracket vanishes like the fifth power, so in floats this form fails for monthly payments.",
)
def _closed(eps: mpf) -> Claim:
    value = 2 / eps**5 * (12 - 6 * eps + eps**2 - mp.exp(-eps) * (12 + 6 * eps + eps**2))
    return Equal([value, woolhouse_j(eps)], [_j(eps)] * 2)


@section.check(
    "71a",
    "series",
    r"$J = \frac{1}{30}\left(1 - \frac{\varepsilon}{2} + \frac{\varepsilon^2}{7} - \frac{5\varepsilon^3}"
    r"{168} + \dots\right) = \sum_{k \ge 0}\frac{2(-\varepsilon)^k}{k!\,(k+3)(k+4)(k+5)}$.",
    ANY_DECAY,
    "The general term is ours.",
)
def _series(eps: mpf) -> Iterator[Claim]:
    sums = list(accumulate(_j_terms(eps, 160)))
    yield Converges({k: sums[k - 1] for k in (4, 12, 50, 160)}, _j(eps))
    steps = mpf("1e-3"), mpf("1e-4")
    yield HasOrder({h: ((1 - h / 2 + h**2 / 7 - 5 * h**3 / 168) / 30, _j(h)) for h in steps}, 4)


@section.check(
    "72",
    "bound",
    r"$|R| < \frac{(\ln c)^4e^\lambda}{30(1 - sv)}\left(1 - \frac{\varepsilon}{2} + \frac{\varepsilon^2}{7} "
    r"- \frac{5\varepsilon^3}{168} + \dots\right)$ for $0 < \theta < 1$.",
    MAKEHAM,
)
def _by_series(c: mpf, theta: mpf, lam: mpf) -> Iterator[Claim]:
    return _bounded(c, theta, lam, mp.fsum(_j_terms(theta * mp.log(c), 30)) / (1 - c**-theta))


def _second(c: mpf, theta: mpf, lam: mpf, m: int) -> Iterator[Claim]:
    e = theta * mp.log(c) / m
    return _bounded(c, theta, lam, (1 - e / 2 + e**2 / 7) / (30 * (1 - mp.exp(-e)) * m**5), m, "II")


def _third(c: mpf, theta: mpf, lam: mpf, m: int) -> Iterator[Claim]:
    return _bounded(c, theta, lam, 1 / (30 * theta * mp.log(c) * m**4), m, "III")


section.check(
    "bound-II",
    "bound",
    r"$|R| < \frac{(\ln c)^4e^\lambda(1 - \varepsilon/2 + \varepsilon^2/7)}{30(1 - sv)}$ "
    r"for $0 < \theta < 1$.",
    MAKEHAM,
)(lambda c, theta, lam: _second(c, theta, lam, 1))
section.fails_without("bound-II", _STEEP, HIGH_INTEREST)(lambda c, theta, lam: _second(c, theta, lam, 1))


def _rational(eps: mpf) -> mpf:
    return (1 - eps / 2 + eps**2 / 7) / (1 - eps / 2 + eps**2 / 6) / (30 * eps)


@section.check(
    "bound-II-rational",
    "step",
    r"$|R| < \frac{(\ln c)^4e^\lambda}{30\varepsilon}\,"
    r"\frac{1 - \varepsilon/2 + \varepsilon^2/7}{1 - \varepsilon/2 + \varepsilon^2/6}$ for $0 < \theta < 1$.",
    MAKEHAM,
    "It holds only by the slack in (69): the step to it lowers bound II.",
)
def _rational_bound(c: mpf, theta: mpf, lam: mpf) -> Iterator[Claim]:
    return _bounded(c, theta, lam, _rational(theta * mp.log(c)))


@section.transcribed(
    "bound-II-rational",
    "This follows from bound II; that is, it is no smaller.",
    flaw="fault",
    why="The series for $1 - sv$ is cut off on the wrong side. The gap is tiny, and bound III is right.",
)
def _rational_as_transcribed(c: mpf, theta: mpf, lam: mpf) -> Claim:
    rational = mp.log(c) ** 4 * mp.exp(lam) * _rational(theta * mp.log(c))
    return Below(woolhouse_bound(basis_of(c, theta, lam), 0, bound="II"), rational, strict=False)


@section.check(
    "bound-III",
    "bound",
    r"$|R| < \frac{(\ln c)^4e^\lambda}{30\varepsilon}$ for $0 < \theta < 1$. "
    r"For $\varepsilon < 0.64$ it lies between bounds II and I.",
    MAKEHAM.but(c=Uniform("1.05", "1.89")),
    "The text derives it by the faulty step before it, but it follows from (70) directly.",
)
def _third_yearly(c: mpf, theta: mpf, lam: mpf) -> Iterator[Claim]:
    yield from _third(c, theta, lam, 1)
    eps = theta * mp.log(c)
    names: tuple[Bound, ...] = "II", "III", "I"
    yield Below(30 * eps * _j(eps), 1 - mp.exp(-eps))
    yield from rising([woolhouse_bound(basis_of(c, theta, lam), 0, bound=name) for name in names])


section.fails_without("bound-III", _STEEP, HIGH_INTEREST)(lambda c, theta, lam: _third(c, theta, lam, 1))


def _french_error(x: Fraction, i: Fraction | str) -> mpf:
    return abs(woolhouse_remainder(Basis(FRENCH, i), x, frequency="inf"))


@section.check(
    "bound-monotonicity",
    "theorem",
    "The three bounds rise with age and, at customary rates, fall with interest.",
    FRENCH_AGES.but(bound=OneOf("I", "II", "III")),
    "The text says this of the error itself, which does neither.",
)
def _monotone(x: Fraction, i: Fraction, bound: Bound) -> list[Below]:
    cases = (x, i + Fraction(1, 200)), (x, i), (x + 1, i)
    return rising([woolhouse_bound(Basis(FRENCH, rate), age, bound=bound) for age, rate in cases])


@section.transcribed(
    "bound-monotonicity",
    "The formula is the more exact, the lower the age.",
    Domain(x=Whole(70, 90, also=(82, 83, 84, 85))),
    flaw="fault",
    why="The text concludes from the bounds to the error itself.",
)
def _error_with_age(x: Fraction) -> Claim:
    return Below(_french_error(x, "3%"), _french_error(x + 1, "3%"))


@section.transcribed(
    "bound-monotonicity",
    "The formula is the more exact, the higher the interest.",
    Domain(x=Whole(0, 25)),
    flaw="fault",
    why="The text concludes from the bounds to the error itself.",
)
def _error_with_interest(x: Fraction) -> Claim:
    return Below(_french_error(x, "5%"), _french_error(x, "4%"))


@section.check(
    "practical-accuracy",
    "bound",
    "On the table A.F. at 3%, $|R|$ is below 0.0001 up to age 67, below 0.00018 up to 75 "
    "and below 0.001 up to 85.",
    Domain(x=Rational(0, 85, also=(67, 75))),
    "All follow from bound III. The text has 'most ages in practical use' for the first.",
)
def _practical(x: Fraction) -> list[Below]:
    limit = Fraction("0.0001" if x <= 67 else "0.00018" if x <= 75 else "0.001")
    return rising([_french_error(x, "3%"), woolhouse_bound(Basis(FRENCH, "3%"), x, bound="III"), limit])


section.check(
    "bound-IIa",
    "bound",
    r"$|R'| < \frac{(\ln c)^4e^\lambda(1 - e_m/2 + e_m^2/7)}{30(1 - (sv)^{1/m})\,m^5}$ "
    r"with $e_m = \varepsilon/m$, for $0 < \theta < 1$.",
    MONTHLY,
)(_second)


@section.transcribed(
    "bound-IIa",
    r"The same with $R$ for $R'$.",
    MONTHLY.but(lam=Uniform(3, 5), theta=Uniform("0.5", "0.9"), m=OneOf(12)),
    flaw="slip",
    why="A prime is lost. The sentence before it and bound IIIa have $R'$.",
)
def _monthly_as_transcribed(c: mpf, theta: mpf, lam: mpf, m: int) -> Claim:
    return Below(remainder(c, theta, lam), woolhouse_bound(basis_of(c, theta, lam), 0, from_frequency=m))


section.check(
    "bound-IIIa",
    "bound",
    r"$|R'| < \frac{(\ln c)^4e^\lambda}{30\varepsilon m^4}$ for $0 < \theta < 1$.",
    MONTHLY,
)(_third)

"""Part II, section 9: Sutton's theorem on reserves and the rate of interest."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, count, takewhile

from mpmath import mp, mpf

from references.annuities import annuity, pure_endowment
from references.basis import Basis
from references.domains import Domain, OneOf, Uniform, Whole
from references.laws.base import Law
from references.laws.classical import ConstantForce
from references.laws.derived import Joint
from references.laws.makeham import is_ageless
from references.laws.table import LifeTable
from references.life_sums import discounted_survival
from references.mortality import survival
from references.papers.claims import Below, Claim, Equal, Near, falling
from references.papers.friedli1918.makeham_notation import LAWS, PART, STANDING, Life, on_life
from references.papers.index import Section
from references.premiums import reserve
from references.sensitivities import annuity_derivative, reserve_derivative

section = Section(PART, 240, "Part II, 9: reserves and interest")
check = section.check

_YEARLY = Domain(
    law=OneOf(*LAWS),
    x=Whole(0, 90),
    t=Whole(1, 4),
    n=Whole(5, 10),
    delta=Uniform("-0.02", "0.12"),
)
_AGEING = _YEARLY.where(lambda law: not is_ageless(law))


def _arrears(basis: Basis, x: int, term: int | None = None) -> mpf:
    return annuity(basis, x, term, timing="arrears")


def _columns(basis: Basis, x: int) -> tuple[list[mpf], list[mpf]]:
    """The pure endowments from age x and the annuities in arrears at x, x + 1, ..., while they matter."""
    discounted = discounted_survival(basis, Fraction(x))
    E = list(takewhile(lambda value: value > mp.eps**1.25, map(discounted, map(Fraction, count()))))
    later = list(accumulate(reversed(E[1:]), initial=mpf(0)))[::-1]
    return E, [total / now for total, now in zip(later, E, strict=True)]


@check(
    "reserve-product",
    "identity",
    r"Under any law, $1 - {}_t V_x = \prod_{j=0}^{t-1} (1 - {}_1 V_{x+j})$ for the yearly reserve.",
    _YEARLY,
)
def _(law: Law, x: int, t: int, delta: mpf) -> Claim:
    basis = Basis(law, delta=delta)
    a = _columns(basis, x)[1]
    return Equal(mp.fprod((1 + a[j + 1]) / (1 + a[j]) for j in range(t)), 1 - reserve(basis, x, t))


@check(
    "one-year-reserve",
    "identity",
    r"Under any law, ${}_1 V_x = 1 - \ddot a_{x+1} / \ddot a_x = 1 - a_x / (v p_x (1 + a_x))$.",
    _AGEING,
)
def _(law: Law, x: int, delta: mpf) -> Claim:
    basis = Basis(law, delta=delta)
    a = _arrears(basis, x)
    return Equal(
        1 - a / (pure_endowment(basis, x, 1) * (1 + a)), 1 - annuity(basis, x + 1) / annuity(basis, x)
    )


@section.transcribed(
    "one-year-reserve",
    r"The same with $a$ in arrears in the first quotient too.",
    flaw="slip",
    why="One letter stands for both annuities within one line. The rest of the proof is right.",
)
def _(law: Law, x: int, delta: mpf) -> Claim:
    basis = Basis(law, delta=delta)
    return Equal(1 - _arrears(basis, x + 1) / _arrears(basis, x), reserve(basis, x, 1))


@check(
    "50",
    "identity",
    r"Under any law, $\partial_v \, {}_1 V_x "
    r"= -(v \, \partial_v a_x - a_x (1 + a_x)) / (p_x v^2 (1 + a_x)^2)$.",
    _AGEING,
)
def _(law: Law, x: int, delta: mpf) -> Claim:
    basis, v = Basis(law, delta=delta), mp.exp(-delta)
    a, slope = _arrears(basis, x), -annuity_derivative(basis, x, timing="arrears") / v
    true = mp.diff(lambda v: 1 - annuity(Basis(law, 1 / v - 1), x + 1) / annuity(Basis(law, 1 / v - 1), x), v)
    return Equal(-(v * slope - a * (1 + a)) / (survival(basis, x) * v**2 * (1 + a) ** 2), true)


@check(
    "sutton-numerator",
    "series",
    r"Under any law, $v \, \partial_v a_x = \sum_{j \ge 0} {}_j E_x \, a_{x+j}$, "
    r"so that $v \, \partial_v a_x - a_x (1 + a_x) = \sum_{j \ge 1} {}_j E_x (a_{x+j} - a_x)$.",
    _YEARLY,
)
def _(law: Law, x: int, delta: mpf) -> Iterator[Claim]:
    basis = Basis(law, delta=delta)
    E, a = _columns(basis, x)
    slope, now = -annuity_derivative(basis, x, timing="arrears"), _arrears(basis, x)
    yield Equal(mp.fdot(E, a), slope)
    yield Equal(
        mp.fdot(E[1:], [later - now for later in a[1:]]), slope - now * (1 + now), is_ageless(law) * slope
    )


def _falls_throughout(annuities: list[mpf]) -> bool:
    return all(claim.judged().holds for claim in falling(annuities))


_RISING_LIFE = Domain(
    law=OneOf(LifeTable(["0.5", "0.3", "0.1", *["0.01"] * 20, 1])),
    x=OneOf(0),
    t=OneOf(2),
    n=OneOf(20),
    delta=OneOf(0),
)


def _reserve_falls(law: Law, x: int, t: int, n: int | None, delta: mpf) -> Claim:
    return Below(reserve_derivative(Basis(law, delta=delta), x, t, n), 0)


@check(
    "sutton",
    "theorem",
    r"Sutton (1873): if $a_x > a_{x+1} > a_{x+2} > \cdots$, "
    r"the yearly reserve ${}_t V_x$ falls as $i$ rises.",
    _AGEING,
)
def _(law: Law, x: int, t: int, delta: mpf) -> Iterator[Claim]:
    if _falls_throughout(_columns(Basis(law, delta=delta), x)[1]):
        yield _reserve_falls(law, x, t, None, delta)


@section.fails_without(
    "sutton", "The same where high infant mortality makes the annuities rise.", _RISING_LIFE
)
def _(law: Law, x: int, t: int, delta: mpf) -> Claim:
    return _reserve_falls(law, x, t, None, delta)


@check(
    "sutton-endowment",
    "theorem",
    r"If $a_{x:n-1} > a_{x+1:n-2} > \cdots$, the yearly reserve ${}_t V_{x:n}$ falls as $i$ rises. "
    r"For $i \ge 0$, Sutton's condition implies this one.",
    _YEARLY.but(delta=Uniform(0, "0.12")),
)
def _(law: Law, x: int, t: int, n: int, delta: mpf) -> Iterator[Claim]:
    basis = Basis(law, delta=delta)
    temporary = [_arrears(basis, x + j, n - 1 - j) for j in range(n)]
    if _falls_throughout(temporary):
        yield _reserve_falls(law, x, t, n, delta)
    if _falls_throughout(_columns(basis, x)[1]):
        yield from falling(temporary)


section.fails_without("sutton-endowment", "The same where the annuities rise at first.", _RISING_LIFE)(
    _reserve_falls
)


@check("temporary-yearly", "identity", r"Under any law, $a_{x:n} = a_x - {}_n E_x \, a_{x+n}$.", _YEARLY)
def _(law: Law, x: int, n: int, delta: mpf) -> Claim:
    basis = Basis(law, delta=delta)
    return Equal(
        _arrears(basis, x) - pure_endowment(basis, x, n) * _arrears(basis, x + n), _arrears(basis, x, n)
    )


@check("annuity-by-age", "theorem", r"Under Makeham's law, $\bar a_x$ and $a_x$ fall as $x$ rises.", STANDING)
@on_life
def _(m: Life, t: mpf) -> list[Claim]:
    return [Below(m.older(t).a(), m.a()), Below(_arrears(m.basis, m.x + t), _arrears(m.basis, m.x))]


@check(
    "half-year",
    "approximation",
    r"$a_x \approx \bar a_x - 1/2$, with an error of about $(\mu_x + \delta) / 12$.",
    STANDING.but(c=Uniform("1.03", "1.15")).where(lambda x, g, c: float(c) ** float(x) * float(1 - g) < 5),
    note="The paper writes it as an equality.",
)
@on_life
def _(m: Life) -> Iterator[Claim]:
    yearly, predicted = _arrears(m.basis, m.x), (m.mu + m.delta) / 12
    yield Near(m.a() - mpf(1) / 2, yearly, predicted * mpf("1.01"))
    yield Near(predicted, yearly - (m.a() - mpf(1) / 2), predicted / 20)


@check(
    "reserve-by-interest",
    "theorem",
    r"Under Makeham's law, reserves for life and of endowments, yearly or continuous, fall as $i$ rises.",
    STANDING.but(t=Whole(1, 30), n=Whole(2, 50), rise=Uniform("0.0001", "0.05")).where(
        lambda t, n: t < n - 1
    ),
    note="The paper proves it for the yearly reserves.",
)
@on_life
def _(m: Life, t: int, n: int, rise: mpf) -> Iterator[Claim]:
    dearer = m.but(delta=m.delta + rise)
    for term in (None, n):
        yield Below(dearer.V(t, term), m.V(t, term))
        yield Below(dearer.yearly_reserve(t, term), m.yearly_reserve(t, term))


@check(
    "extra-mortality",
    "identity",
    r"Adding $\ln(1/\rho)$ to $\mu$, for $0 < \rho < 1$, turns $s$ into $s \rho$ "
    r"and ${}_t p_x$ into $\rho^t \, {}_t p_x$; annuities are then the old ones at the rate $i_2 > i$ "
    r"with $1 + i_2 = (1 + i) / \rho$.",
    STANDING.but(rho=Uniform("0.5", "0.999")),
)
@on_life
def _(m: Life, t: mpf, rho: mpf) -> Iterator[Claim]:
    law, i = m.basis.law, mp.expm1(m.delta)
    loaded, i2 = Basis(Joint((law, ConstantForce(mp.log(1 / rho)))), i), (1 + i) / rho - 1
    yield Equal(
        [m.but(s=m.s * rho, delta=0).E(t), rho**t * survival(m.basis, m.x, t)], 2 * [survival(loaded, m.x, t)]
    )
    yield Equal(annuity(Basis(law, i2), m.x), annuity(loaded, m.x))
    yield Below(i, i2)


@section.transcribed(
    "extra-mortality",
    r"The same with $s^\rho$ for the new $s$.",
    flaw="slip",
    why="The factor has become an exponent. The next line has the product.",
)
@on_life
def _(m: Life, t: mpf, rho: mpf) -> Claim:
    return Equal(m.but(s=m.s**rho, delta=0).E(t), rho**t * survival(m.basis, m.x, t))

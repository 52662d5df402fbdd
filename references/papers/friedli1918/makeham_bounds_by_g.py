"""Part II, section 5: the premiums and the bounds that follow as the annuity for life rises with g."""

import math
from collections.abc import Iterator

from mpmath import mp, mpf

from references.annuities import annuity
from references.assurances import assurance
from references.basis import Basis
from references.domains import LogUniform
from references.laws.base import Law
from references.papers.claims import Below, Claim, Converges, Equal, rising
from references.papers.friedli1918.makeham_notation import (
    ANY_LAW,
    ENDS_OF_G,
    LARGE,
    ON_G,
    PART,
    STANDING,
    WITH_INTEREST,
    Life,
    on_french_table,
    on_life,
)
from references.papers.index import Section
from references.premiums import premium

section = Section(PART, 166, ON_G)
check, transcribed = section.check, section.transcribed


@check(
    "single-premium",
    "identity",
    r"Under any law, $\bar A_x = \int_0^\infty v^u \, {}_u p_x \mu_{x+u} du = 1 - \delta \bar a_x$ "
    r"and $\bar P_x = \bar A_x / \bar a_x = 1 / \bar a_x - \delta$.",
    ANY_LAW,
)
def _(law: Law, x: mpf, delta: mpf) -> Claim:
    A, a = (value(Basis(law, delta=delta), x, frequency=math.inf) for value in (assurance, annuity))
    return Equal([1 - delta * a, 1 / a - delta], [A, A / a])


def _a_prime(m: Life) -> mpf:
    return 1 - (m.mu + m.delta) * m.a()


@check(
    "a-prime",
    "definition",
    r"$\bar A'_x = 1 - (\mu_x + \delta) \bar a_x$ is positive, and $\partial_g \bar a_x = \bar A'_x / G$.",
    STANDING,
)
@on_life
def _(m: Life) -> list[Claim]:
    return [Equal(_a_prime(m) / m.G, m.D("g")), Below(0, _a_prime(m))]


@transcribed(
    "a-prime",
    r"$\bar A'_x$ is the single premium at the force of interest $\mu_x + \delta$.",
    flaw="fault",
    why=r"The annuity in it is still valued at $\delta$, so this proof of (26) fails. The paper has others.",
)
@on_life
def _(m: Life) -> Claim:
    return Equal(_a_prime(m), m.but(delta=m.mu + m.delta).A())


def _premium(m: Life) -> mpf:
    return m.A() / m.a()


@check(
    "single-premium-by-g",
    "inequality",
    r"For $\delta > 0$: $\partial_g \bar A_x = -\delta \, \partial_g \bar a_x < 0$.",
    WITH_INTEREST,
)
@on_life
def _(m: Life) -> list[Claim]:
    slope = m.D("g", Life.A)
    return [Below(slope, 0), Equal(-m.delta * m.D("g"), slope)]


@check(
    "premium-by-g", "inequality", r"$\partial_g \bar P_x = -\partial_g \bar a_x / \bar a_x^2 < 0$.", STANDING
)
@on_life
def _(m: Life) -> list[Claim]:
    slope = m.D("g", _premium)
    return [Below(slope, 0), Equal(-m.D("g") / m.a() ** 2, slope)]


@check(
    "27a",
    "bound",
    r"$\bar a_x < 1 / (\mu_x + \delta)$, with equality in the limits $g \to 0$ and $g \to 1$.",
    ENDS_OF_G,
)
@on_life
def _(m: Life) -> Iterator[Claim]:
    yield Below(m.a(), 1 / (m.mu + m.delta))
    for end in (0, 1):
        yield m.as_g_tends_to(end, lambda m: m.a() * (m.mu + m.delta), 1)


@check("27b", "bound", r"$\bar P_x > \mu_x$.", STANDING)
@on_life
def _(m: Life) -> Claim:
    return Below(m.mu, _premium(m))


@check(
    "yearly-premium",
    "inequality",
    r"$1 / a_x - (1 - v) > \bar P_x > \mu_x$, with $a_x$ in arrears.",
    STANDING,
    note="The left side is not the yearly premium, which has the annuity in advance.",
)
@on_life
def _(m: Life) -> list[Below]:
    return rising([m.mu, _premium(m), 1 / annuity(m.basis, m.x, timing="arrears") + mp.expm1(-m.delta)])


@transcribed(
    "yearly-premium",
    r"The yearly premium $1 / \ddot a_x - (1 - v)$ exceeds $\mu_x$.",
    on_french_table(x=88),
    flaw="fault",
    why="The footnote's argument needs the annuity in arrears, but the premium has the one in advance.",
)
@on_life
def _(m: Life) -> Claim:
    return Below(m.mu, premium(m.basis, m.x))


@check("27c", "bound", r"For $\delta > 0$: $\bar A_x > \mu_x / (\mu_x + \delta)$.", WITH_INTEREST)
@on_life
def _(m: Life) -> Claim:
    return Below(m.mu / (m.mu + m.delta), m.A())


@section.fails_without("27c", r"The same for $\delta < 0$.", on_french_table("-0.001", x=50))
@on_life
def _(m: Life) -> Claim:
    return Below(m.mu / (m.mu + m.delta), m.A())


@check(
    "limits-table",
    "identity",
    r"$(\mu_x, \bar a_x, \bar A_x, \bar P_x)$ tends to $(\infty, 0, 1, \infty)$ as $g \to 0$, "
    r"and to $(\mu_0, 1 / (\mu_0 + \delta), \mu_0 / (\mu_0 + \delta), \mu_0)$ as $g \to 1$.",
    ENDS_OF_G,
)
@on_life
def _(m: Life) -> Iterator[Claim]:
    for vanishing in (lambda m: 1 / m.mu, Life.a, lambda m: 1 / _premium(m)):
        yield m.as_g_tends_to(0, vanishing, 0, scale=1)
    yield m.as_g_tends_to(0, Life.A, 1)
    total = m.mu0 + m.delta
    for value, limit in (
        (lambda m: m.mu, m.mu0),
        (Life.a, 1 / total),
        (Life.A, m.mu0 / total),
        (_premium, m.mu0),
    ):
        yield m.as_g_tends_to(1, value, limit)


def _comparison(m: Life) -> mpf:
    return 1 / (m.mu0 + m.lam * m.L + m.delta)


@check(
    "comparison",
    "identity",
    r"With $f = 1 / (\mu_x + \delta)$: $\partial_g \bar a_x = (\mu_x + \delta)(f - \bar a_x) / G$, "
    r"and $f$ has the limits of $\bar a_x$ at $g = 0$ and $g = 1$.",
    ENDS_OF_G,
)
@on_life
def _(m: Life) -> Iterator[Claim]:
    yield Equal((m.mu + m.delta) * (_comparison(m) - m.a()) / m.G, m.D("g"))
    yield m.as_g_tends_to(0, _comparison, 0, scale=1)
    yield m.as_g_tends_to(1, _comparison, 1 / (m.mu0 + m.delta))


@check(
    "comparison-slope",
    "inequality",
    r"For all $g > 0$, $\partial_g f = c^x L / (g (\mu_x + \delta)^2) > 0$, "
    r"but for a pole at $g = \exp((\mu_0 + \delta) / (c^x L)) > 1$; as $g \to \infty$, $f$ rises to 0.",
    STANDING.but(g=LogUniform("0.01", 100)),
)
@on_life
def _(m: Life) -> Iterator[Claim]:
    slope, log_pole = m.D("g", _comparison), (m.mu0 + m.delta) / (m.c**m.x * m.L)
    yield Below(0, slope)
    yield Equal(m.c**m.x * m.L * _comparison(m) ** 2 / m.g, slope)
    yield Below(0, log_pole)
    beside = {z: 1 / _comparison(m.but(log_inv_g=-log_pole * (1 + 1 / z))) for z in LARGE}
    beyond = {z: _comparison(m.but(log_inv_g=-z)) for z in LARGE}
    yield from (Converges(values, 0, digits=7, scale=1) for values in (beside, beyond))
    yield from rising([*beyond.values(), 0])


@check(
    "no-extremum",
    "theorem",
    r"On $0 < g < 1$, $\bar a_x$ has no stationary point and rises from 0 to $1 / (\mu_0 + \delta)$.",
    STANDING,
)
@on_life
def _(m: Life) -> Iterator[Claim]:
    along = m.as_g_rises()
    yield from rising([0, *(each.a() for each in along), 1 / (m.mu0 + m.delta)])
    yield from (Below(0, each.D("g")) for each in along)

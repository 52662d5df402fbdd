"""Part II, section 5: the annuity for life as a function of g."""

import math
from collections.abc import Iterator

from mpmath import mp, mpf

from references.annuities import annuity
from references.assurances import assurance, premium
from references.basis import Basis
from references.domains import LogUniform, Uniform
from references.exact import exact
from references.laws.base import Law
from references.laws.classical import ConstantForce
from references.life_sums import life_integral
from references.papers.claims import Below, Claim, Converges, Equal, rising
from references.papers.friedli1918.makeham_notation import (
    ANY_LAW,
    ENDS_OF_G,
    LIMITS,
    PART,
    STANDING,
    WITH_INTEREST,
    Life,
    Q,
    on_french_table,
    on_life,
    opposite,
)
from references.papers.index import Section
from references.prym import prym_p, prym_q, prym_q_scaled
from references.sensitivities import annuity_derivative

section = Section(PART, 160, "Part II, 5: the annuity for life and g")
check, transcribed = section.check, section.transcribed

_LARGE = (mpf(10**5), mpf(10**10))


@check(
    "q-large",
    "identity",
    r"As $z \to \infty$, $e^z z^{-k} Q(z, k)$ tends to 0, and its product with $z - k$ to 1.",
    LIMITS,
)
def _(k: mpf) -> Iterator[Claim]:
    scaled = {z: mp.exp(z) * z**-k * Q(z, k) for z in _LARGE}
    yield Converges(scaled, 0, digits=9, scale=1)
    yield Converges({z: value * (z - k) for z, value in scaled.items()}, 1, digits=9)


@check("20", "identity", r"$\bar a_x \to 0$ as $g \to 0$.", ENDS_OF_G)
@on_life
def _(m: Life) -> Claim:
    return m.as_g_tends_to(0, Life.a, 0, scale=1)


_NEGATIVE_ORDER = LIMITS.but(k=Uniform("-5.5", "-0.05", also=(-1,)))


def _small_limits(k: mpf) -> list[mpf]:
    return [mpf(10) ** int(digits / max(k, -1)) for digits in (6, 12)]


@check(
    "q-small",
    "step",
    r"For $k < 0$, not whole, $P(z, k) \to -\infty$ and $Q(z, k) = \Gamma(k) - P(z, k) \to \infty$ "
    r"as $z \to 0$.",
    _NEGATIVE_ORDER.where(lambda k: k % 1 != 0),
    note="In the transcribed derivation an equals sign stands for the minus.",
)
def _(k: mpf) -> Iterator[Claim]:
    for function, sign in ((prym_p, -1), (prym_q, 1)):
        values = {z: sign * function(z, k) for z in _small_limits(k)}
        yield Converges({z: 1 / value for z, value in values.items()}, 0, digits=9, scale=1)
        yield from rising([0, *values.values()])


@check("21", "identity", r"For $k < 0$, $-k z^{-k} Q(z, k) \to 1$ as $z \to 0$.", _NEGATIVE_ORDER)
def _(k: mpf) -> Claim:
    return Converges({z: -k * z**-k * prym_q(z, k) for z in _small_limits(k)}, 1, digits=7)


@check(
    "22",
    "identity",
    r"At every age, $\bar a_x \to -1 / (k L) = 1 / (\delta + \mu_0)$ as $g \to 1$.",
    ENDS_OF_G,
    note="The limit is Dormoy's law, a constant force of mortality.",
)
@on_life
def _(m: Life) -> Iterator[Claim]:
    yield m.as_g_tends_to(1, Life.a, -1 / (m.k * m.L))
    yield Equal(1 / (m.delta + m.mu0), m.but(g=1).integral())


@check("dormoy-expectation", "identity", r"For $g = 1$ the expectation of life is $1 / \mu_0$.", STANDING)
def _(x: mpf, s: mpf) -> Claim:
    return Equal(1 / mp.log(1 / s), life_integral(Basis(ConstantForce(s=s)), exact(x)))


_DORMOY = STANDING.but(s=Uniform("0.5", "0.93"))


@check(
    "dormoy-yearly",
    "identity",
    r"For $g = 1$: $\ddot a_x = 1 / (1 - vs)$ and $a_x = vs / (1 - vs)$.",
    _DORMOY,
    note="The transcription has one symbol for the annuities in advance and in arrears.",
)
def _(x: mpf, s: mpf, delta: mpf) -> Claim:
    basis, vs = Basis(ConstantForce(s=s), delta=delta), s * mp.exp(-delta)
    return Equal([1 / (1 - vs), vs / (1 - vs)], [annuity(basis, x), annuity(basis, x, timing="arrears")])


@transcribed("dormoy-yearly", r"$a_x = 1 / (1 - vs)$, read as the annuity in arrears.")
def _(x: mpf, s: mpf, delta: mpf) -> Claim:
    value = annuity(Basis(ConstantForce(s=s), delta=delta), x, timing="arrears")
    return Equal(1 / (1 - s * mp.exp(-delta)), value)


@check("lambda-by-g", "step", r"$\partial_g \lambda = -c^x / g = -\lambda / (g \ln(1/g))$.", STANDING)
@on_life
def _(m: Life) -> Claim:
    return Equal([-(m.c**m.x) / m.g, -m.lam / (m.g * m.log_inv_g)], 2 * [m.D("g", lambda m: m.lam)])


@transcribed("lambda-by-g", r"$\partial_g \lambda = -e^x / g$.")
@on_life
def _(m: Life) -> Claim:
    return Equal(-mp.exp(m.x) / m.g, m.D("g", lambda m: m.lam))


@check(
    "force-plus-interest",
    "identity",
    r"$(\lambda - k) L = c^x L \ln(1/g) + \ln(1/s) + \delta = \mu_x + \delta$.",
    STANDING,
)
@on_life
def _(m: Life) -> Claim:
    return Equal([(m.lam - m.k) * m.L, m.c**m.x * m.L * m.log_inv_g + m.mu0 + m.delta], 2 * [m.mu + m.delta])


@transcribed("force-plus-interest", r"The same with $e^x$ for $c^x$.")
@on_life
def _(m: Life) -> Claim:
    return Equal(mp.exp(m.x) * m.L * m.log_inv_g + m.mu0 + m.delta, m.mu + m.delta)


@check(
    "23",
    "identity",
    r"With $k$ and $c$ fixed, $\partial_\lambda \bar a_x = ((\mu_x + \delta) \bar a_x - 1) / (\lambda L)$.",
    STANDING,
)
@on_life
def _(m: Life) -> Claim:
    k, L = m.k, m.L
    slope = mp.diff(lambda lam: prym_q_scaled(lam, k) / L, m.lam)
    return Equal(((m.mu + m.delta) * m.a() - 1) / (m.lam * L), slope)


@check(
    "24",
    "identity",
    r"$\partial_g \bar a_x = (1 - (\mu_x + \delta) \bar a_x) / G$, where $G = g L \ln(1/g)$.",
    STANDING,
)
@on_life
def _(m: Life) -> Claim:
    slope = annuity_derivative(m.basis, m.x, parameter="g", frequency=math.inf)
    return Equal(2 * [(1 - (m.mu + m.delta) * m.a()) / m.G], [m.D("g"), slope])


@check("25", "identity", r"Under any law, $\partial_x \bar a_x = (\mu_x + \delta) \bar a_x - 1$.", ANY_LAW)
def _(law: Law, x: mpf, delta: mpf) -> Claim:
    basis, age = Basis(law, delta=delta), exact(x)
    slope = annuity_derivative(basis, x, parameter="age", frequency=math.inf)
    return Equal(
        (law.force(age) + delta) * annuity(basis, x, frequency=math.inf) - 1, slope, scale=int(not slope)
    )


@check(
    "unit-integral",
    "identity",
    r"Under any law, $\int_0^\infty v^u \, {}_u p_x (\mu_{x+u} + \delta) du = 1$ if $v^u \, {}_u p_x \to 0$.",
    ANY_LAW,
    note="As transcribed, the exponent has lost its sign and the integral diverges.",
)
def _(law: Law, x: mpf, delta: mpf) -> Claim:
    age = exact(x)
    return Equal(life_integral(Basis(law, delta=delta), age, lambda t: law.force(age + exact(t)) + delta), 1)


@check("25a", "identity", r"$\partial_g \bar a_x = -\partial_x \bar a_x / G$.", STANDING)
@on_life
def _(m: Life) -> Claim:
    return Equal(-m.D("x") / m.G, m.D("g"))


@transcribed("25a", r"$\partial_g \bar a_x / \partial_x \bar a_x = -\partial_x \bar a_x / G$.")
@on_life
def _(m: Life) -> Claim:
    return Equal(-m.D("x") / m.G, m.D("g") / m.D("x"))


@check(
    "g-opposes-age", "theorem", r"$\partial_g \bar a_x$ and $\partial_x \bar a_x$ differ in sign.", STANDING
)
@on_life
def _(m: Life) -> Claim:
    return opposite(m.D("g"), m.D("x"))


@check("26", "inequality", r"$\partial_g \bar a_x > 0$.", STANDING)
@on_life
def _(m: Life) -> Claim:
    return Below(0, m.D("g"))


@transcribed("26", r"The section's opening: $\bar a_x$ grows as $g$ falls. (It is $\mu$ that must fall.)")
@on_life
def _(m: Life) -> Claim:
    return Below(m.D("g"), 0)


@check(
    "age-shift",
    "theorem",
    r"Replacing $g$ by $g_2$ changes $\mu$, and so every value, as adding $h = \ln(\ln g_2 / \ln g) / L$ to "
    r"the age does; $h < 0$ if $g_2 > g$.",
    STANDING.but(g2=Uniform("0.99", "0.9999")).where(
        lambda x, g, g2, c: g != g2 and x + math.log(math.log(g2) / math.log(g)) / math.log(c) > 0
    ),
)
@on_life
def _(m: Life, g2: mpf, t: mpf, n: mpf) -> Iterator[Claim]:
    h = mp.log(mp.log(g2) / mp.log(m.g)) / m.L
    for value in (lambda m: m.mu, Life.a, lambda m: m.V(t, n)):
        yield Equal(value(m.older(h)), value(m.but(g=g2)))
    yield opposite(h, g2 - m.g)


@check(
    "single-premium",
    "identity",
    r"Under any law, $\bar A_x = \int_0^\infty v^u \, {}_u p_x \mu_{x+u} du = 1 - \delta \bar a_x$ and "
    r"$\bar P_x = \bar A_x / \bar a_x = 1 / \bar a_x - \delta$.",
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


@transcribed("a-prime", r"$\bar A'_x$ is the single premium at the force of interest $\mu_x + \delta$.")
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
    "yearly-premium", r"The yearly premium $1 / \ddot a_x - (1 - v)$ exceeds $\mu_x$.", on_french_table(x=88)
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
    r"$(\mu_x, \bar a_x, \bar A_x, \bar P_x)$ tends to $(\infty, 0, 1, \infty)$ as $g \to 0$, and to "
    r"$(\mu_0, 1 / (\mu_0 + \delta), \mu_0 / (\mu_0 + \delta), \mu_0)$ as $g \to 1$.",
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
    r"and $f$ has "
    r"the limits of $\bar a_x$ at $g = 0$ and $g = 1$.",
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
    r"For all $g > 0$, $\partial_g f = c^x L / (g (\mu_x + \delta)^2) > 0$, but for a pole at "
    r"$g = \exp((\mu_0 + \delta) / (c^x L)) > 1$; as $g \to \infty$, $f$ rises to 0.",
    STANDING.but(g=LogUniform("0.01", 100)),
)
@on_life
def _(m: Life) -> Iterator[Claim]:
    slope, log_pole = m.D("g", _comparison), (m.mu0 + m.delta) / (m.c**m.x * m.L)
    yield Below(0, slope)
    yield Equal(m.c**m.x * m.L * _comparison(m) ** 2 / m.g, slope)
    yield Below(0, log_pole)
    beside = {z: 1 / _comparison(m.but(log_inv_g=-log_pole * (1 + 1 / z))) for z in _LARGE}
    beyond = {z: _comparison(m.but(log_inv_g=-z)) for z in _LARGE}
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

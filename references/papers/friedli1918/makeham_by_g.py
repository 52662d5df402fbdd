"""Part II, section 5: the derivative of the annuity for life in g, and its likeness to that in the age."""

import math
from collections.abc import Iterator

from mpmath import mp, mpf

from references.annuities import annuity
from references.basis import Basis
from references.domains import Uniform
from references.exact import exact
from references.laws.base import Law
from references.life_sums import life_integral
from references.papers.claims import Below, Claim, Equal
from references.papers.friedli1918.makeham_notation import (
    ANY_LAW,
    ON_G,
    PART,
    STANDING,
    Life,
    on_life,
    opposite,
)
from references.papers.index import Section
from references.prym import prym_q_scaled
from references.sensitivities import annuity_derivative

section = Section(PART, 163, ON_G)
check, transcribed = section.check, section.transcribed


@check("lambda-by-g", "step", r"$\partial_g \lambda = -c^x / g = -\lambda / (g \ln(1/g))$.", STANDING)
@on_life
def _(m: Life) -> Claim:
    return Equal([-(m.c**m.x) / m.g, -m.lam / (m.g * m.log_inv_g)], 2 * [m.D("g", lambda m: m.lam)])


@transcribed(
    "lambda-by-g",
    r"$\partial_g \lambda = -e^x / g$.",
    flaw="slip",
    why="An $e$ stands for $c$. The rest of the line is right.",
)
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


@transcribed(
    "force-plus-interest",
    r"The same with $e^x$ for $c^x$.",
    flaw="slip",
    why="An $e$ stands for $c$. The rest of the line is right.",
)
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


@transcribed(
    "25a",
    r"$\partial_g \bar a_x / \partial_x \bar a_x = -\partial_x \bar a_x / G$.",
    flaw="slip",
    why="One derivative stands twice. (24), (25) and the theorem drawn from it give the right form.",
)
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


@transcribed(
    "26",
    r"The section's opening: $\bar a_x$ grows as $g$ falls. (It is $\mu$ that must fall.)",
    flaw="slip",
    why=r"A $g$ stands for $\mu$: the same sentence goes on to say that $g$ is raised.",
)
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

"""Part II, section 7: the annuity as a function of c, and its variations."""

import math
from collections.abc import Iterator

from mpmath import mp, mpf

from references.domains import Uniform
from references.papers.claims import Below, Claim, Equal, HasOrder, Near, falling, rising
from references.papers.friedli1918.makeham_notation import PART, STANDING, Life, on_french_table, on_life
from references.papers.index import Section
from references.sensitivities import annuity_derivative

section = Section(PART, 200, "Part II, 7: the annuity and c; variations")
check = section.check


@check("force-by-c", "inequality", r"$\partial_c \mu_x = c^{x-1} (1 + xL) \ln(1/g) > 0$.", STANDING)
@on_life
def _(m: Life) -> list[Claim]:
    slope = m.D("c", lambda m: m.mu)
    return [Below(0, slope), Equal(m.log_inv_g * m.c ** (m.x - 1) * (1 + m.x * m.L), slope)]


@check("40", "inequality", r"$\partial_c \bar a_x < 0$.", STANDING)
@on_life
def _(m: Life) -> Claim:
    return Below(m.D("c"), 0)


section.step(
    "chain-c",
    r"$\partial_c \lambda = x \lambda / c$ and $\partial_c k = -k / (cL)$, so $\partial_c (L \bar a_x) "
    r"= ((\mu_x + \delta) \bar a_x - 1) x / c - k e^\lambda \lambda^{-k} S(\lambda, k) / (cL)$.",
    "41",
)


@check(
    "41",
    "identity",
    r"$\partial_c \bar a_x = (x \, \partial_x \bar a_x - k s L \, \partial_s \bar a_x - \bar a_x) / (cL)$.",
    STANDING,
)
@on_life
def _(m: Life) -> Claim:
    return Equal((m.x * m.D("x") - m.k * m.s * m.L * m.D("s") - m.a()) / (m.c * m.L), m.D("c"))


@check(
    "41a",
    "identity",
    r"$\partial_c \bar a_x = -(G x \, \partial_g \bar a_x + \bar a_x "
    r"- s (\mu_0 + \delta) \partial_s \bar a_x) / (cL)$.",
    STANDING,
)
@on_life
def _(m: Life) -> Claim:
    return Equal(-(m.G * m.x * m.D("g") + m.a() - m.s * (m.mu0 + m.delta) * m.D("s")) / (m.c * m.L), m.D("c"))


@check(
    "three-components",
    "inequality",
    r"For $x > 0$, $\partial_c \bar a_x$ is the sum "
    r"of $T_1 = -(g/c) \ln(1/g) \, x \, \partial_g \bar a_x < 0$, $T_2 = -\bar a_x / (cL) < 0$ "
    r"and $T_3 = s (\mu_0 + \delta) \partial_s \bar a_x / (cL) > 0$, and $T_3 < |T_1 + T_2|$.",
    STANDING.but(x=Uniform("0.01", 110)),
)
@on_life
def _(m: Life) -> list[Claim]:
    T1 = -m.g / m.c * m.log_inv_g * m.x * m.D("g")
    T2 = -m.a() / (m.c * m.L)
    T3 = m.s * (m.mu0 + m.delta) * m.D("s") / (m.c * m.L)
    return [*rising([0, T3, abs(T1 + T2)]), Below(T1, 0), Below(T2, 0), Equal(T1 + T2 + T3, m.D("c"))]


@check(
    "42",
    "identity",
    r"$-cL \, \partial_c \bar a_x - G x \, \partial_g \bar a_x "
    r"+ s (\mu_0 + \delta) \partial_s \bar a_x = \bar a_x$.",
    STANDING,
)
@on_life
def _(m: Life) -> Claim:
    return Equal(-m.c * m.L * m.D("c") - m.G * m.x * m.D("g") + m.s * (m.mu0 + m.delta) * m.D("s"), m.a())


@check("43", "identity", r"$\partial_\delta \bar a_x = -s \, \partial_s \bar a_x$.", STANDING)
@on_life
def _(m: Life) -> Claim:
    return Equal(-m.s * m.D("s"), annuity_derivative(m.basis, m.x, frequency=math.inf))


@check(
    "c-by-delta",
    "identity",
    r"$cL \, \partial_c \bar a_x = -(\bar a_x + (\mu_0 + \delta) \partial_\delta \bar a_x "
    r"- x \, \partial_x \bar a_x)$.",
    STANDING,
)
@on_life
def _(m: Life) -> Claim:
    return Equal(-(m.a() + (m.mu0 + m.delta) * m.D("delta") - m.x * m.D("x")), m.c * m.L * m.D("c"))


section.definition(
    "44a",
    r"The absolute variation for a step $du$ in $u = g$, $s$, "
    r"$c$ or $\delta$ is $du \, \partial_u \bar a_x$.",
    annuity_derivative,
)
section.definition(
    "44b",
    r"The relative variation is $du \, R_u(x)$, where $R_u(x) = \partial_u \bar a_x / \bar a_x$.",
    Life.R,
)


@check(
    "45",
    "identity",
    r"The four absolute variations add up to $(\frac{dg}{g} - \frac{dc}{c} x \ln\frac{1}{g}) g \, \partial_g "
    r"\bar a_x + (\frac{ds}{s} - d\delta + \frac{dc}{c} \frac{\mu_0 + \delta}{L}) s \, \partial_s \bar a_x "
    r"- \frac{dc}{c} \frac{\bar a_x}{L}$, which is the change in $\bar a_x$ to first order.",
    STANDING.but(**{step: Uniform("-0.001", "0.002") for step in ("dg", "ds", "dc", "ddelta")}),
)
@on_life
def _(m: Life, dg: mpf, ds: mpf, dc: mpf, ddelta: mpf) -> Iterator[Claim]:
    steps = {"g": dg, "s": ds, "c": dc, "delta": ddelta}
    slopes = {name: m.D(name) for name in steps}
    total = (dg / m.g - dc / m.c * m.log_inv_g * m.x) * m.g * slopes["g"] - dc / m.c * m.a() / m.L
    total += (ds / m.s - ddelta + dc / m.c * (m.mu0 + m.delta) / m.L) * m.s * slopes["s"]
    yield Equal(total, mp.fsum(step * slopes[name] for name, step in steps.items()))

    def changed(h: mpf) -> mpf:
        return m.but(**{name: getattr(m, name) + h * step for name, step in steps.items()}).a()

    yield HasOrder({h: (m.a() + h * total, changed(h)) for h in (mpf(10) ** -6, mpf(10) ** -7)}, 2)


@check(
    "s-against-interest",
    "approximation",
    r"Equal small steps in $s$ and $\delta$ move $\bar a_x$ by opposite amounts that agree to the fraction "
    r"$1 - s$; adding 0.01 to $\mu$ is adding 0.01 to $\delta$, or about $0.01$ to $i$.",
    STANDING.but(s=Uniform("0.98", "0.9999")),
)
@on_life
def _(m: Life) -> Iterator[Claim]:
    by_s, step, i = m.D("s"), mpf(1) / 100, mp.expm1(m.delta)
    yield Near(-m.D("delta"), by_s, (1 - m.s) * by_s * mpf("1.001"))
    yield Equal(m.but(s=m.s * mp.exp(-step)).integral(), m.but(delta=m.delta + step).a())
    yield Near(step, mp.expm1(m.delta + step) - i, step * (i + step))


@check(
    "variation-by-age",
    "theorem",
    r"On the table A.F. at 3%, from age 0 to 110: $\partial_s \bar a_x$ and $R_s$ fall, $R_g$ and $|R_c|$ "
    r"rise, and $\partial_g \bar a_x$ and $|\partial_c \bar a_x|$ rise to one maximum and then fall.",
    on_french_table(x=0),
)
@on_life
def _(m: Life) -> Iterator[Claim]:
    lives = [m.older(x) for x in range(0, 111, 10)]
    for name, chain in (("s", falling), ("g", rising), ("c", rising)):
        slopes = [abs(life.D(name)) for life in lives]
        yield from chain([slope / life.a() for slope, life in zip(slopes, lives, strict=True)])
        peak = 0 if name == "s" else slopes.index(max(slopes))
        yield from falling(slopes[peak:])
        yield from () if name == "s" else rising(slopes[: peak + 1])

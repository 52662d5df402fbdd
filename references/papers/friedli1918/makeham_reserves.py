"""Part II, sections 8 and 9: how the reserve moves with g, s and c."""

from collections.abc import Iterator
from fractions import Fraction

from mpmath import mp, mpf

from references.annuities import annuity
from references.domains import Domain, Rational, Uniform
from references.papers.claims import Below, Claim, Equal, Near, falling, rising
from references.papers.friedli1918.makeham_notation import (
    PART,
    STANDING,
    Life,
    on_french_table,
    on_life,
    opposite,
)
from references.papers.index import Section
from references.sensitivities import reserve_derivative

section = Section(PART, 220, "Part II, 8 and 9: reserves and Makeham's constants")
check, transcribed = section.check, section.transcribed

_CONTINUOUS_ONLY = "The transcription has no bar on V, but the argument is for the continuous reserve."
_HIGH_AGE = on_french_table(x=90, t=10)


@check(
    "46",
    "theorem",
    "For positive annuities $a$ and $b$ on two bases, $b_{x+t} / b_x > a_{x+t} / a_x$ exactly when "
    "$b_{x+t} / a_{x+t} > b_x / a_x$.",
    Domain(**{name: Rational("0.1", 30) for name in ("a", "a_later", "b", "b_later")}).where(
        lambda a, a_later, b, b_later: a * b_later != b * a_later
    ),
)
def _(a: Fraction, a_later: Fraction, b: Fraction, b_later: Fraction) -> Claim:
    return opposite(b_later / b - a_later / a, b / a - b_later / a_later)


@check("47a", "inequality", r"$R_g(x + t) > R_g(x)$.", STANDING)
@on_life
def _(m: Life, t: mpf) -> Claim:
    return Below(m.R("g"), m.older(t).R("g"))


_PART_OF_THE_WAY = STANDING.but(share=Uniform("0.001", "0.999"))


@check(
    "47b",
    "inequality",
    r"${}_t \bar V_x$ is smaller at $g_2$ than at $g$, if $g < g_2 < 1$.",
    _PART_OF_THE_WAY,
)
@on_life
def _(m: Life, t: mpf, share: mpf) -> Claim:
    return Below(m.but(g=m.g + share * (1 - m.g)).V(t), m.V(t))


@check("relative-g", "identity", r"$R_g(x) = (1 / \bar a_x - \mu_x - \delta) / G$.", STANDING)
@on_life
def _(m: Life) -> Claim:
    return Equal((1 / m.a() - m.mu - m.delta) / m.G, m.R("g"))


def _by_age(m: Life, name: str) -> mpf:
    """The derivative of R in the age."""
    return m.D("x", lambda m: m.R(name))


def _leading_term(m: Life) -> mpf:
    return (1 - (m.mu + m.delta) * m.a()) / m.a() ** 2


@check(
    "48",
    "identity",
    r"$\partial_x R_g = ((1 - (\mu_x + \delta) \bar a_x) / \bar a_x^2 - \lambda L^2) / G$.",
    STANDING,
)
@on_life
def _(m: Life) -> Claim:
    return Equal((_leading_term(m) - m.lam * m.L**2) / m.G, _by_age(m, "g"))


@check(
    "48a",
    "inequality",
    r"$0 < \partial_x R_g < (1 - (\mu_x + \delta) \bar a_x) / (G \bar a_x^2)$.",
    STANDING,
)
@on_life
def _(m: Life) -> list[Below]:
    return rising([0, _by_age(m, "g"), _leading_term(m) / m.G])


@transcribed(
    "48a",
    r"Short of old age, $\partial_x R_g$ is nearly $(1 - (\mu_x + \delta) \bar a_x) / (G \bar a_x^2)$; "
    r"here, within 50%.",
    on_french_table(x=50),
    flaw="fault",
    why="The term that is dropped as nearly 0 is about half of the other at age 50. "
    "The sign asserted is right.",
)
@on_life
def _(m: Life) -> Claim:
    true = _by_age(m, "g")
    return Near(_leading_term(m) / m.G, true, within=true / 2)


@check(
    "difference",
    "inequality",
    r"$(1 - (\mu_x + \delta) \bar a_x) / \bar a_x^2 > \lambda L^2$.",
    STANDING,
    note="The paper's evidence is one example.",
)
@on_life
def _(m: Life) -> Claim:
    return Below(m.lam * m.L**2, _leading_term(m))


@check("49", "theorem", r"$\partial_g \, {}_t \bar V_x < 0$.", STANDING, note=_CONTINUOUS_ONLY)
@on_life
def _(m: Life, t: mpf) -> Claim:
    return Below(m.D("g", lambda m: m.V(t)), 0)


@section.fails_without("49", "The same for the yearly reserve.", _HIGH_AGE)
@on_life
def _(m: Life, t: int) -> Claim:
    return Below(reserve_derivative(m.basis, m.x, t, parameter="g"), 0)


@check(
    "s-as-interest",
    "theorem",
    "Annuities and reserves depend on $s$ and $v$ only through $sv$, "
    "so raising $s$ is lowering the interest.",
    _PART_OF_THE_WAY,
)
@on_life
def _(m: Life, t: mpf, n: mpf, share: mpf) -> Iterator[Claim]:
    gain = share * m.mu0
    raised, lowered = m.but(s=m.s * mp.exp(gain)), m.but(delta=m.delta - gain)
    yield Equal(raised.integral(), lowered.a())
    yield Equal(annuity(raised.basis, m.x, n), annuity(lowered.basis, m.x, n))
    yield Equal(1 - raised.older(t).integral(n - t) / raised.integral(n), lowered.V(t, n))


@transcribed(
    "s-as-interest",
    r"The same of the insurance values at large; here of $\bar A_x$.",
    on_french_table(x=75),
    flaw="condition",
    why="It holds for annuities and reserves, to which the paper applies it, but not for premiums.",
)
@on_life
def _(m: Life) -> Claim:
    return Equal(m.but(s=1).A(), m.but(delta=m.delta - m.mu0).A())


@check(
    "51", "theorem", r"$\partial_s \, {}_t \bar V_x > 0$ and $\partial_s \, {}_t \bar V_{x:n} > 0$.", STANDING
)
@on_life
def _(m: Life, t: mpf, n: mpf) -> list[Claim]:
    return [Below(0, m.D("s", lambda m: m.V(t))), Below(0, m.D("s", lambda m: m.V(t, n)))]


@check("s-variation-falls", "inequality", r"$\partial_x R_s < 0$, so $R_s(x + t) < R_s(x)$.", STANDING)
@on_life
def _(m: Life, t: mpf) -> list[Claim]:
    return [Below(m.older(t).R("s"), m.R("s")), Below(_by_age(m, "s"), 0)]


@check(
    "c-criterion",
    "theorem",
    r"$\partial_c \, {}_t \bar V_x > 0$ exactly when $R_c(x + t) < R_c(x)$.",
    STANDING,
)
@on_life
def _(m: Life, t: mpf) -> Claim:
    return opposite(m.D("c", lambda m: m.V(t)), m.older(t).R("c") - m.R("c"))


@check("52", "identity", r"$R_c = -(G x R_g + 1 - s (\mu_0 + \delta) R_s) / (cL)$.", STANDING)
@on_life
def _(m: Life) -> Claim:
    return Equal(-(m.G * m.x * m.R("g") + 1 - m.s * (m.mu0 + m.delta) * m.R("s")) / (m.c * m.L), m.R("c"))


@check(
    "c-variation-slope",
    "identity",
    r"$\partial_x R_c = -(G (R_g + x \, \partial_x R_g) - s (\mu_0 + \delta) \partial_x R_s) / (cL)$.",
    STANDING,
)
@on_life
def _(m: Life) -> Claim:
    bracket = m.G * (m.R("g") + m.x * _by_age(m, "g")) - m.s * (m.mu0 + m.delta) * _by_age(m, "s")
    return Equal(-bracket / (m.c * m.L), _by_age(m, "c"))


@check("52a", "inequality", r"$\partial_x R_c < 0$.", STANDING)
@on_life
def _(m: Life) -> Claim:
    return Below(_by_age(m, "c"), 0)


@check("reserve-by-c", "theorem", r"$\partial_c \, {}_t \bar V_x > 0$.", STANDING, note=_CONTINUOUS_ONLY)
@on_life
def _(m: Life, t: mpf) -> Claim:
    return Below(0, m.D("c", lambda m: m.V(t)))


@section.fails_without("reserve-by-c", "The same for the yearly reserve.", _HIGH_AGE)
@on_life
def _(m: Life, t: int) -> Claim:
    return Below(0, reserve_derivative(m.basis, m.x, t, parameter="c"))


@check(
    "reserve-summary",
    "theorem",
    r"Under changes of any size, ${}_t \bar V_x$ rises with $c$, rises with $s$ and falls with $g$.",
    _PART_OF_THE_WAY,
)
@on_life
def _(m: Life, t: mpf, share: mpf) -> Iterator[Claim]:
    def towards_one(name: str) -> mpf:
        value = getattr(m, name)
        return m.but(**{name: value + share * (1 - value)}).V(t)

    yield from rising([towards_one("c"), m.V(t), towards_one("s")])
    yield from falling([m.V(t), towards_one("g")])


_ENDOWMENT = on_french_table(x=40, t=10, n=20)
_ALONG = {"g": ("0.990", "0.995", "0.999"), "c": ("1.07", "1.09", "1.11")}


def _endowment_reserves(m: Life, t: int, n: int, name: str) -> list[mpf]:
    return [m.but(**{name: value}).V(t, n) for value in _ALONG[name]]


@check(
    "endowment-open",
    "theorem",
    r"${}_t \bar V_{x:n}$ is monotone neither in $g$ nor in $c$. On the table A.F. at 3%, "
    r"with $x = 40$, $n = 20$ and $t = 10$, it falls and then rises along $g = 0.990, 0.995, 0.999$ "
    r"and along $c = 1.07, 1.09, 1.11$.",
    _ENDOWMENT,
    note="The paper leaves the question open, and expects results like those for life.",
)
@on_life
def _(m: Life, t: int, n: int) -> Iterator[Claim]:
    for name in _ALONG:
        first, middle, last = _endowment_reserves(m, t, n, name)
        yield from (Below(middle, first), Below(middle, last))

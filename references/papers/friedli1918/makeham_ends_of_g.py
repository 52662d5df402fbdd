"""Part II, section 5: the limits of the annuity for life as g tends to 0 and to 1."""

from collections.abc import Iterator

from mpmath import mp, mpf

from references.annuities import annuity
from references.basis import Basis
from references.domains import Uniform
from references.exact import exact
from references.laws.classical import ConstantForce
from references.life_sums import life_integral
from references.papers.claims import Claim, Converges, Equal, rising
from references.papers.friedli1918.makeham_notation import (
    ENDS_OF_G,
    LARGE,
    LIMITS,
    ON_G,
    PART,
    STANDING,
    Life,
    Q,
    on_life,
)
from references.papers.index import Section
from references.prym import prym_p, prym_q

section = Section(PART, 160, ON_G)
check, transcribed = section.check, section.transcribed


@check(
    "q-large",
    "identity",
    r"As $z \to \infty$, $e^z z^{-k} Q(z, k)$ tends to 0, and its product with $z - k$ to 1.",
    LIMITS,
)
def _(k: mpf) -> Iterator[Claim]:
    scaled = {z: mp.exp(z) * z**-k * Q(z, k) for z in LARGE}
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
    r"For $k < 0$, not whole, $P(z, k) \to -\infty$ "
    r"and $Q(z, k) = \Gamma(k) - P(z, k) \to \infty$ as $z \to 0$.",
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
    note="The transcription has one symbol for the annuities in advance and in arrears. "
    "The paper gives the first value.",
)
def _(x: mpf, s: mpf, delta: mpf) -> Claim:
    basis, vs = Basis(ConstantForce(s=s), delta=delta), s * mp.exp(-delta)
    return Equal([1 / (1 - vs), vs / (1 - vs)], [annuity(basis, x), annuity(basis, x, timing="arrears")])

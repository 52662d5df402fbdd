"""Part II, section 4: hypergeometric forms and differential equations."""

from collections.abc import Callable, Iterator
from itertools import accumulate
from operator import mul

from mpmath import mp, mpf

from references.domains import Domain, LogUniform, Uniform
from references.papers.claims import Below, Claim, Converges, Equal
from references.papers.friedli1918.makeham_notation import (
    LIMITS,
    OFF_POLES,
    PART,
    STANDING,
    Life,
    Q,
    Q_by_integral,
    derivatives,
    enough_terms,
    on_life,
    partial_sums,
)
from references.papers.index import Section
from references.prym import prym_p
from references.prym_expansions import prym_p_series
from references.prym_relatives import kramp
from references.quadrature import integral

section = Section(PART, 140, "Part II, 4: hypergeometric forms and differential equations")
check, transcribed = section.check, section.transcribed

_GAUSS = Domain(
    lambda ga: ga > 0 or ga % 1 != 0,
    al=Uniform("-3.5", 4),
    be=Uniform("0.2", 3),
    ga=Uniform("-2.5", 6),
    z=Uniform("-0.9", "0.9"),
)
_CONFLUENT = Domain(lambda ga: ga % 1 != 0, ga=Uniform("-3.5", "5.5"), z=LogUniform("0.01", 30))
_MIXED = _CONFLUENT.but(al=Uniform("-2.5", 4), C1=Uniform(-2, 2), C2=Uniform("0.1", 2))


def _P(z: mpf, k: mpf) -> mpf:
    """P by way of Q, so that it does not rest on the hypergeometric series that it is compared with."""
    return mp.gamma(k) - Q_by_integral(z, k)


@check(
    "17",
    "series",
    r"$\bar a_x = \frac{F - \lambda^{-k} e^\lambda \Gamma(1 + k)}{-k L}$ "
    r"with $F = \sum_{j \ge 0} \lambda^j / (1 + k)_j$, unless $k$ is a whole number.",
    STANDING.where(lambda x, g, c: float(c) ** float(x) * float(1 - g) < 30),
    note="Due to McClintock and van der Belt. The subtraction loses about lambda / 2.3 digits.",
)
@on_life
def _(m: Life) -> Claim:
    lam, k = m.lam, m.k
    sums = partial_sums(lambda j: lam**j / mp.rf(1 + k, j), enough_terms(1.5 * lam))
    rest = lam**-k * mp.exp(lam) * mp.gamma(1 + k)
    return Converges({terms: (F - rest) / (-k * m.L) for terms, F in sums.items()}, m.integral())


@check(
    "gauss-series",
    "definition",
    r"$F(\alpha, \beta; \gamma; z) = \sum_{j \ge 0} \frac{(\alpha)_j (\beta)_j}{(\gamma)_j j!} z^j$ "
    r"for $|z| < 1$.",
    _GAUSS.but(z=Uniform("-0.45", "0.45")),
)
def _(al: mpf, be: mpf, ga: mpf, z: mpf) -> Claim:
    ratios = ((al + j) * (be + j) * z / ((ga + j) * (j + 1)) for j in range(200))
    terms = list(accumulate(ratios, mul, initial=mpf(1)))
    # Euler's transformation leads mpmath to another series.
    true = (1 - z) ** (ga - al - be) * mp.hyp2f1(ga - al, ga - be, ga, z)
    return Converges(partial_sums(terms.__getitem__, 200), true)


@check(
    "lambda-below-one",
    "inequality",
    r"$\lambda < 1$ exactly when $x < -\ln(\ln(1/g)) / L$.",
    STANDING,
    note="The paper's age 71 belongs to a table whose constants it does not give.",
)
@on_life
def _(m: Life) -> Claim:
    return Below(m.lam, 1) if m.x < -mp.log(mp.log(1 / m.g)) / m.L else Below(1, m.lam)


@check(
    "euler-integral",
    "identity",
    r"$F(\alpha, \beta; \gamma; z) = \frac{\Gamma(\gamma)}{\Gamma(\beta) \Gamma(\gamma - \beta)} \int_0^1 "
    r"u^{\beta - 1} (1 - u)^{\gamma - \beta - 1} (1 - uz)^{-\alpha} du$ for $\gamma > \beta > 0$, $z < 1$.",
    _GAUSS.but(z=Uniform(-3, "0.9")).where(lambda be, ga: 10 * (ga - be) > 1),
    note="The paper admits every z, but from z = 1 on the integrand has a singularity on the path.",
)
def _(al: mpf, be: mpf, ga: mpf, z: mpf) -> Claim:
    half, rest = mpf(1) / 2, ga - be - 1
    left = integral(lambda u: (1 - u) ** rest * (1 - u * z) ** -al, 0, half, power=be - 1)
    right = integral(lambda w: (1 - w) ** (be - 1) * (1 - z + w * z) ** -al, 0, half, power=rest)
    return Equal(mp.gamma(ga) / (mp.gamma(be) * mp.gamma(ga - be)) * (left + right), mp.hyp2f1(al, be, ga, z))


def _confluent_integral(ga: mpf, z: mpf, sign: int) -> Claim:
    value = (ga - 1) * mp.exp(z) * integral(lambda w: mp.exp(sign * z * w), 0, 1, power=ga - 2)
    return Equal(value, mp.hyp1f1(1, ga, z))


@check(
    "confluent-integral",
    "identity",
    r"For $\gamma > 1$: ${}_1F_1(1; \gamma; z) = (\gamma - 1) \int_0^1 (1 - u)^{\gamma - 2} e^{uz} du "
    r"= (\gamma - 1) e^z \int_0^1 w^{\gamma - 2} e^{-wz} dw$.",
    Domain(ga=Uniform("1.1", 6, also=(2,)), z=Uniform(-10, 30)),
)
def _(ga: mpf, z: mpf) -> Claim:
    return _confluent_integral(ga, z, -1)


@transcribed(
    "confluent-integral",
    r"The same with $e^{wz}$ in the last integral.",
    flaw="slip",
    why="A minus sign is lost, and the function $P$ that results needs it.",
)
def _(ga: mpf, z: mpf) -> Claim:
    return _confluent_integral(ga, z, 1)


@check(
    "18",
    "identity",
    r"$\lim_{\alpha \to \infty} F(\alpha, 1; \gamma; z/\alpha) = \sum_{j \ge 0} z^j / (\gamma)_j "
    r"= (\gamma - 1) e^z z^{1 - \gamma} P(z, \gamma - 1)$, unless $\gamma = 1, 0, -1, \ldots$",
    _CONFLUENT,
    note="A footnote takes this condition for gamma > 1, which only the integral needs.",
)
def _(ga: mpf, z: mpf) -> Iterator[Claim]:
    closed = (ga - 1) * mp.exp(z) * z ** (1 - ga) * _P(z, ga - 1)
    yield Equal(closed, mp.fsum(z**j / mp.rf(ga, j) for j in range(enough_terms(z))))
    yield Converges({al: mp.hyp2f1(al, 1, ga, z / al) for al in (10**8, 10**16)}, closed, digits=10)


@check(
    "f-by-p",
    "identity",
    r"${}_1F_1(1; 1 + k; z) = k e^z z^{-k} P(z, k)$, unless $k = 0, -1, \ldots$; so (17) is (7).",
    OFF_POLES,
)
def _(z: mpf, k: mpf) -> Claim:
    return Equal(
        k * mp.exp(z) * z**-k * prym_p_series(z, k, enough_terms(z), series="alternating"),
        mp.hyp1f1(1, 1 + k, z),
    )


@check(
    "ode-1",
    "ode",
    r"$z (1 - z) y'' + (\gamma - (\alpha + \beta + 1) z) y' = \alpha \beta y$ "
    r"for $y = F(\alpha, \beta; \gamma; z)$, $|z| < 1$.",
    _GAUSS,
)
def _(al: mpf, be: mpf, ga: mpf, z: mpf) -> Claim:
    y, y1, y2 = derivatives(lambda u: mp.hyp2f1(al, be, ga, u), z, 2)
    return Equal(z * (1 - z) * y2 + (ga - (al + be + 1) * z) * y1, al * be * y)


section.step("theta", r"With $T = d / d(\ln z)$: $T y = z y'$ and $T^2 y = z y' + z^2 y''$.", "ode-1a")


def _by_log(f: Callable[[mpf], mpf], z: mpf) -> list[mpf]:
    """f, T f and T^2 f."""
    return derivatives(lambda w: f(mp.exp(w)), mp.log(z), 2)


@check(
    "ode-1a",
    "ode",
    r"$(1 - z) T^2 y + (\gamma - 1 - (\alpha + \beta) z) T y = \alpha \beta z y$ "
    r"for $y = F(\alpha, \beta; \gamma; z)$, $0 < z < 1$.",
    _GAUSS.but(z=Uniform("0.01", "0.9")),
)
def _(al: mpf, be: mpf, ga: mpf, z: mpf) -> Claim:
    y, Ty, TTy = _by_log(lambda u: mp.hyp2f1(al, be, ga, u), z)
    return Equal((1 - z) * TTy + (ga - 1 - (al + be) * z) * Ty, al * be * z * y)


_RESCALED = _CONFLUENT.but(al=LogUniform("0.5", 1000), z=LogUniform("0.01", 10))


@check(
    "ode-2",
    "ode",
    r"$(1 - z/\alpha) T^2 y + (\gamma - 1 - (1 + 1/\alpha) z) T y = z y$ "
    r"for $y = F(\alpha, 1; \gamma; z/\alpha)$, $0 < z < \alpha$.",
    _RESCALED.where(lambda z, al: z < al),
)
def _(al: mpf, ga: mpf, z: mpf) -> Claim:
    y, Ty, TTy = _by_log(lambda u: mp.hyp2f1(al, 1, ga, u / al), z)
    return Equal((1 - z / al) * TTy + (ga - 1 - (1 + 1 / al) * z) * Ty, z * y)


@check(
    "ode-2a",
    "series",
    r"$F(\alpha, 1; \gamma; z/\alpha) = \sum_{j \ge 0} \frac{(\alpha)_j}{\alpha^j} \frac{z^j}{(\gamma)_j}$ "
    r"for $|z| < |\alpha|$.",
    _RESCALED.where(lambda z, al: 3 * z < al),
)
def _(al: mpf, ga: mpf, z: mpf) -> Claim:
    sums = partial_sums(lambda j: mp.rf(al, j) / al**j * z**j / mp.rf(ga, j), 200)
    # Pfaff's transformation leads mpmath to another series than the one that is being checked.
    return Converges(sums, mp.hyp2f1(ga - al, 1, ga, z / (z - al)) / (1 - z / al))


def _kummer(y: Callable[[mpf], mpf], al: mpf | int, ga: mpf, z: mpf) -> Claim:
    y0, y1, y2 = derivatives(y, z, 2)
    return Equal(z * y2 + (ga - z) * y1, al * y0)


@check("ode-3", "ode", r"$z y'' + (\gamma - z) y' = y$ for $y = {}_1F_1(1; \gamma; z)$.", _CONFLUENT)
def _(ga: mpf, z: mpf) -> Claim:
    return _kummer(lambda u: mp.hyp1f1(1, ga, u), 1, ga, z)


@check(
    "ode-3a",
    "ode",
    r"$y = e^z z^{1 - \gamma} P(z, \gamma - 1)$ solves $z y'' + (\gamma - z) y' = y$.",
    _CONFLUENT,
)
def _(ga: mpf, z: mpf) -> Claim:
    return _kummer(lambda u: mp.exp(u) * u ** (1 - ga) * prym_p(u, ga - 1), 1, ga, z)


def _independent(first: Callable[[mpf], mpf], second: Callable[[mpf], mpf], z: mpf, wronskian: mpf) -> Claim:
    return Equal(first(z) * mp.diff(second, z) - second(z) * mp.diff(first, z), wronskian)


@check(
    "ode-3b",
    "ode",
    r"The general solution of $z y'' + (\gamma - z) y' = y$ is "
    r"$e^z z^{1 - \gamma} (C_1 P(z, \gamma - 1) + C_2)$: the Wronskian of its parts is $e^z z^{-\gamma}$.",
    _MIXED,
)
def _(ga: mpf, z: mpf, C1: mpf, C2: mpf) -> Iterator[Claim]:
    def plain(u: mpf) -> mpf:
        return mp.exp(u) * u ** (1 - ga)

    yield _kummer(lambda u: plain(u) * (C1 * prym_p(u, ga - 1) + C2), 1, ga, z)
    yield _independent(plain, lambda u: plain(u) * prym_p(u, ga - 1), z, mp.exp(z) * z**-ga)


@check(
    "kummer",
    "ode",
    r"Unless $\gamma$ is whole, the general solution of $z y'' + (\gamma - z) y' = \alpha y$ is $C_1 \, "
    r"{}_1F_1(\alpha; \gamma; z) + C_2 z^{1 - \gamma} \, {}_1F_1(\alpha + 1 - \gamma; 2 - \gamma; z)$.",
    _MIXED,
)
def _(al: mpf, ga: mpf, z: mpf, C1: mpf, C2: mpf) -> Iterator[Claim]:
    def first(u: mpf) -> mpf:
        return mp.hyp1f1(al, ga, u)

    def second(u: mpf) -> mpf:
        return u ** (1 - ga) * mp.hyp1f1(al + 1 - ga, 2 - ga, u)

    yield _kummer(lambda u: C1 * first(u) + C2 * second(u), al, ga, z)
    yield _independent(first, second, z, (1 - ga) * mp.exp(z) * z**-ga)


section.step(
    "product-derivatives",
    r"For $w = e^z z^{1 - \gamma}$: $w' = e^z z^{-\gamma} (1 - \gamma + z)$ "
    r"and $w'' = e^z z^{-\gamma} (1 + (1 - \gamma + z)(1 - \gamma / z))$.",
    "ode-4",
)


def _both_functions(z: mpf, k: mpf, coefficient: mpf) -> Iterator[Claim]:
    for function in (Q, prym_p) if k > 0 or not mp.isint(k) else (Q,):
        _, y1, y2 = derivatives(lambda u, f=function: f(u, k), z, 2)  # type: ignore[misc]
        yield Equal(z * y2, -coefficient * y1)


@check(
    "ode-4",
    "ode",
    r"$z y'' + (2 - \gamma + z) y' = 0$ for $y = P(z, \gamma - 1)$ and for $y = Q(z, \gamma - 1)$.",
    _CONFLUENT,
)
def _(ga: mpf, z: mpf) -> Iterator[Claim]:
    return _both_functions(z, ga - 1, 2 - ga + z)


@check("19", "ode", r"$z y'' + (z + 1 - k) y' = 0$ for $y = P(z, k)$ and for $y = Q(z, k)$.", LIMITS)
def _(z: mpf, k: mpf) -> Iterator[Claim]:
    return _both_functions(z, k, z + 1 - k)


@check(
    "kramp-by-q",
    "identity",
    r"$\int_z^\infty e^{-u^2} du = Q(z^2, 1/2) / 2$ for $z > 0$.",
    Domain(z=LogUniform("0.001", 12)),
)
def _(z: mpf) -> Claim:
    tail = integral(lambda u: mp.exp(-u * u), z, mp.inf)
    return Equal([Q(z * z, mpf(1) / 2) / 2, kramp(z)], [tail, tail])


@check("kramp-ode", "ode", r"$y'' + 2 z y' = 0$ for Kramp's function.", Domain(z=Uniform(-5, 8)))
def _(z: mpf) -> Claim:
    _, y1, y2 = derivatives(kramp, z, 2)
    return Equal(y2, -2 * z * y1)

"""Part II, section 3: series, recurrences and continued fractions for Prym's functions."""

from collections.abc import Callable, Iterator

from mpmath import mp, mpf

from references.domains import Domain, LogUniform, Uniform, Whole
from references.papers.claims import DIGITS, Claim, Converges, Equal
from references.papers.friedli1918.makeham_notation import (
    LIMITS,
    OFF_POLES,
    PART,
    STANDING,
    Life,
    Q,
    Q_by_integral,
    enough_terms,
    li,
    on_life,
)
from references.papers.index import Section
from references.prym import prym_p, prym_q
from references.prym_expansions import ContinuedFraction, Series, folded, prym_p_series, prym_q_convergent
from references.prym_relatives import kramp

section = Section(PART, 120, "Part II, 3: Prym's functions and continued fractions")
check, transcribed = section.check, section.transcribed

section.definition("kramp", r"Kramp's function is $\int_z^\infty e^{-u^2} du$.", kramp)


def _series_for_p(z: mpf, k: mpf, series: Series) -> Claim:
    count = enough_terms(z)
    sums = {terms: prym_p_series(z, k, terms, series=series) for terms in (count // 4, count // 2, count)}
    return Converges(sums, mp.gamma(k) - Q_by_integral(z, k))


@check(
    "11",
    "series",
    r"$P(z, k) = \sum_{j \ge 0} \frac{(-1)^j z^{k+j}}{j! (k + j)}$, unless $k = 0, -1, -2, \ldots$",
    OFF_POLES,
)
def _(z: mpf, k: mpf) -> Claim:
    return _series_for_p(z, k, "alternating")


@check(
    "poles",
    "theorem",
    r"At $k = -j$, $P(z, k)$ has a simple pole with the residue $(-1)^j / j!$ of $\Gamma(k)$, "
    r"so $Q = \Gamma - P$ is entire in $k$.",
    Domain(z=LogUniform("0.05", 10), j=Whole(0, 6)),
)
def _(z: mpf, j: int) -> Iterator[Claim]:
    orders = {h: h - j for h in (mpf(10) ** -10, mpf(10) ** -20)}
    residues = {h: h * prym_p(z, k) for h, k in orders.items()}
    yield Converges(residues, (-1) ** j / mp.factorial(j), digits=8)
    yield Converges(
        {h: mp.gamma(k) - prym_p(z, k) for h, k in orders.items()}, Q_by_integral(z, mpf(-j)), digits=15
    )


@check(
    "12",
    "identity",
    r"$P(z, k + 1) + e^{-z} z^k = k P(z, k)$, unless $k = 0, -1, -2, \ldots$",
    OFF_POLES,
)
def _(z: mpf, k: mpf) -> Claim:
    return Equal(prym_p(z, k + 1) + mp.exp(-z) * z**k, k * prym_p(z, k))


@check("12a", "identity", r"$Q(z, k + 1) - e^{-z} z^k = k Q(z, k)$ for every $k$.", LIMITS)
def _(z: mpf, k: mpf) -> Claim:
    power = mp.exp(-z) * z**k
    return Equal(prym_q(z, k + 1) - power, k * prym_q(z, k), scale=0 if k else power)


@check(
    "13",
    "series",
    r"Legendre's series: $P(z, k) = e^{-z} \sum_{j \ge 0} \frac{z^{k+j}}{k (k + 1) \cdots (k + j)}$, "
    r"unless $k = 0, -1, -2, \ldots$",
    OFF_POLES,
)
def _(z: mpf, k: mpf) -> Claim:
    return _series_for_p(z, k, "legendre")


@check("14", "identity", r"$\partial_z Q(z, k) = -\partial_z P(z, k)$.", OFF_POLES)
def _(z: mpf, k: mpf) -> Claim:
    return Equal(mp.diff(lambda u: Q(u, k), z), -mp.diff(lambda u: prym_p(u, k), z))


@check("15", "identity", r"$\partial_z Q(z, k) = -z^{k-1} e^{-z}$ for every $k$.", LIMITS)
def _(z: mpf, k: mpf) -> Claim:
    return Equal(-(z ** (k - 1)) * mp.exp(-z), mp.diff(lambda u: Q(u, k), z))


@check(
    "p-derivative",
    "identity",
    r"$\partial_z P(z, k) = (k - 1) P(z, k - 1) - P(z, k) = e^{-z} z^{k-1}$, unless $k = 1, 0, -1, \ldots$",
    OFF_POLES.where(lambda k: k != 1),
    note="In the transcribed derivation the first sum starts at 1; it has to start at 0.",
)
def _(z: mpf, k: mpf) -> Iterator[Claim]:
    slope = mp.diff(lambda u: prym_p(u, k), z)
    yield Equal((k - 1) * prym_p(z, k - 1) - prym_p(z, k), slope)
    yield Equal(mp.exp(-z) * z ** (k - 1), slope)


@check(
    "16",
    "identity",
    r"$\mathrm{li}(e^{-z}) = -Q(z, 0) = -\int_z^\infty e^{-u} u^{-1} du$ for $z > 0$.",
    LIMITS,
)
def _(z: mpf) -> Claim:
    tail = Q_by_integral(z, 0)
    return Equal([li(z), -prym_q(z, 0)], [-tail, -tail])


_FOR_Q = LIMITS.but(z=LogUniform("0.02", 60), k=Uniform(-6, 4, also=(0, -1)))
_FOR_ANNUITY = STANDING.where(lambda x, g, c: float(c) ** float(x) * float(1 - g) > 0.02)


def _convergents(z: mpf, value: Callable[[int], mpf], limit: mpf, steps: int = 1) -> Claim:
    """The error after n of Nielsen's terms, or `steps` times as many, falls like exp(-4 sqrt(n z))."""
    count = min(int(1200 / z) + 80, 400)
    digits = min(int(3 * mp.sqrt(count * z) / mp.log(10)), DIGITS)
    return Converges({n * steps: value(n * steps) for n in (count // 8, count // 2, count)}, limit, digits)


def _fraction_for_q(z: mpf, k: mpf, fraction: ContinuedFraction, steps: int = 1) -> Claim:
    return _convergents(z, lambda n: prym_q_convergent(z, k, n, fraction=fraction), prym_q(z, k), steps)


def _value(quotient: Callable[[int], tuple[mpf, mpf]], terms: int) -> mpf:
    top, bottom = folded(quotient, terms)
    return top / bottom


@check(
    "fraction-1",
    "continued-fraction",
    r"Legendre, for $z > 0$ and real $k$: $Q(z, k) = \frac{e^{-z} z^k}{z +} \, \frac{1 - k}{1 +} \, "
    r"\frac{1}{z +} \, \frac{2 - k}{1 +} \, \frac{2}{z +} \cdots$",
    _FOR_Q,
)
def _(z: mpf, k: mpf) -> Claim:
    return _fraction_for_q(z, k, "legendre", steps=2)


@check(
    "fraction-2",
    "continued-fraction",
    r"Legendre, for $z > 0$ and real $k$: $\frac{e^{-z} z^{k-1}}{Q(z, k)} "
    r"= 1 + \frac{(1 - k)/z}{1 +} \, \frac{1/z}{1 +} \, \frac{(2 - k)/z}{1 +} \, \frac{2/z}{1 +} \cdots$",
    _FOR_Q,
    note="The transcription cannot be read beyond the first numerator; this is the first fraction, rescaled.",
)
def _(z: mpf, k: mpf) -> Claim:
    return _fraction_for_q(z, k, "legendre-unit", steps=2)


@check(
    "fraction-3",
    "continued-fraction",
    r"Nielsen, for $z > 0$ and real $k$: $Q(z, k) = \frac{e^{-z} z^k}{z + 1 - k -} \, "
    r"\frac{1 (1 - k)}{z + 3 - k -} \, \frac{2 (2 - k)}{z + 5 - k -} \cdots$",
    _FOR_Q,
    note="Its convergents are the even ones of the first fraction.",
)
def _(z: mpf, k: mpf) -> Claim:
    return _fraction_for_q(z, k, "nielsen-even")


@check(
    "fraction-4",
    "continued-fraction",
    r"Nielsen, for $z > 0$ and real $k$: $Q(z, k) = \frac{e^{-z} z^k}{z +} \, \frac{(1 - k) z}{z + 1 -} \, "
    r"\frac{1 (2 - k)}{z + 4 - k -} \, \frac{2 (3 - k)}{z + 6 - k -} \cdots$",
    _FOR_Q,
    note="Its convergents are the odd ones of the first fraction.",
)
def _(z: mpf, k: mpf) -> Claim:
    return _fraction_for_q(z, k, "nielsen-odd")


@transcribed(
    "fraction-4",
    r"The same with the denominators $z + 2 - k$, $z + 4 - k$, $\ldots$",
    flaw="fault",
    why="All three denominators shown are too small by 2, and no other line has them right. "
    "The paper quotes this fraction and does not use it.",
)
def _(z: mpf, k: mpf) -> Claim:
    def value(terms: int) -> mpf:
        rest = _value(lambda j: (-j * (j + 1 - k), z + 2 * j - k), terms)
        return mp.exp(-z) * z**k / (z + (1 - k) * z / (z + 1 + rest))

    return _convergents(z, value, prym_q(z, k))


@check(
    "fraction-1a",
    "continued-fraction",
    r"$\bar a_x L = \frac{1}{\lambda +} \, \frac{1 - k}{1 +} \, \frac{1}{\lambda +} \, \frac{2 - k}{1 +} \, "
    r"\frac{2}{\lambda +} \cdots$",
    _FOR_ANNUITY,
)
@on_life
def _(m: Life) -> Claim:
    lam, k = m.lam, m.k

    def value(terms: int) -> mpf:
        rest = _value(lambda j: ((j + 1) // 2 - k, 1) if j % 2 else (j // 2, lam), terms)
        return 1 / (m.L * (lam + rest))

    return _convergents(lam, value, m.integral(), steps=2)


def _reciprocal(m: Life, numerator: Callable[[int], mpf]) -> Claim:
    lam = m.lam

    def value(terms: int) -> mpf:
        return lam * m.L * (1 + _value(lambda j: (numerator(j) / lam, 1), terms))

    return _convergents(lam, value, 1 / m.integral(), steps=2)


@check(
    "fraction-2a",
    "continued-fraction",
    r"$\frac{1}{\bar a_x \lambda L} = 1 + \frac{(1 - k)/\lambda}{1 +} \, \frac{1/\lambda}{1 +} \, "
    r"\frac{(2 - k)/\lambda}{1 +} \, \frac{2/\lambda}{1 +} \cdots$",
    _FOR_ANNUITY,
)
@on_life
def _(m: Life) -> Claim:
    k = m.k
    return _reciprocal(m, lambda j: (j + 1) // 2 - k if j % 2 else j // 2)


@transcribed(
    "fraction-2a",
    r"The same without the numerators $1/\lambda$, $2/\lambda$, $\ldots$",
    flaw="slip",
    why="It is taken from (II), which the scan has garbled but which still shows traces of these numerators.",
)
@on_life
def _(m: Life) -> Claim:
    k = m.k
    return _reciprocal(m, lambda j: j - k)


@check(
    "fraction-3a",
    "continued-fraction",
    r"$\bar a_x L = \frac{1}{\lambda + 1 - k -} \, \frac{1 (1 - k)}{\lambda + 3 - k -} \, "
    r"\frac{2 (2 - k)}{\lambda + 5 - k -} \cdots$",
    _FOR_ANNUITY,
    note="The paper favours it where lambda < 1. It is only twice as quick as the other two, and slow there.",
)
@on_life
def _(m: Life) -> Claim:
    lam, k = m.lam, m.k

    def value(terms: int) -> mpf:
        return 1 / (m.L * (lam + 1 - k + _value(lambda j: (-j * (j - k), lam + 2 * j + 1 - k), terms)))

    return _convergents(lam, value, m.integral())

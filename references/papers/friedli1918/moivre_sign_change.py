"""Part I, section 7: Moser's theorem, and where the reserves under two of de Moivre's laws cross."""

from collections.abc import Iterator
from fractions import Fraction

from mpmath import mpf

from references.annuities import annuity
from references.basis import Basis
from references.domains import Domain, OneOf, Rational
from references.laws.base import Law
from references.laws.classical import ConstantForce, DeMoivre
from references.laws.derived import Joint, Spliced
from references.laws.samples import FRENCH, TABLES
from references.moivre_reserves import crossing_time, moivre_envelope
from references.mortality import force_of_mortality
from references.papers.claims import Below, Claim, Equal, rising
from references.papers.friedli1918.moivre_notation import (
    EXACT,
    EXACT_INSIDE,
    PREFIX,
    REAL,
    between,
    by_areas,
    scaled,
    stationary,
)
from references.papers.index import Section
from references.precision import real

section = Section(PREFIX, 60, "I. The change of sign")

_OPEN = Rational("0.001", "0.999")
PAIRS = EXACT_INSIDE.but(n_lam2=Rational(0, 1))
OPEN_PAIRS = EXACT_INSIDE.but(n_lam=_OPEN, n_lam2=_OPEN).where(lambda n_lam, n_lam2: n_lam != n_lam2)
ORDERED = OPEN_PAIRS.but(n_lam2=Rational("0.002", "0.999")).where(lambda n_lam, n_lam2: n_lam < n_lam2)


def _difference(n: Fraction, t: Fraction, lam: Fraction, lam2: Fraction) -> Fraction:
    return by_areas(n, t, lam) - by_areas(n, t, lam2)


def _crossing(n: Fraction, lam: Fraction, lam2: Fraction) -> Fraction:
    """The third zero of the difference, from two values of what is linear once the rest is divided out."""
    a, b = (
        _difference(n, t, lam, lam2) * (1 - lam * t) * (1 - lam2 * t) / (t * (n - t))
        for t in (Fraction(-1), Fraction(-2))
    )
    return -1 + a / (b - a)


def _threshold(n: Fraction, lam: Fraction) -> Fraction:
    """The right side of (30b)."""
    return (2 - 2 * n * lam) / (n * (2 - n * lam))


def _same_sign(a: Fraction, b: Fraction) -> Claim:
    return Below(0, a * b) if a else Equal(a, b)


@section.check(
    "moser",
    "theorem",
    r"If $\mu' > \mu$ from $t_1$ to $t_2$ within the term, and $\mu' = \mu$ elsewhere, then under any law "
    r"$V - V'$ is negative up to $t_1$ and positive from $t_2$ on. So it changes sign in between.",
    Domain(
        law=OneOf(FRENCH, DeMoivre(100), TABLES["balducci"]),
        x=Rational(0, 90),
        t1=Rational("0.1", 2),
        width=Rational("0.1", 2),
        extra=Rational("0.001", "0.5"),
        i=Rational("-0.02", "0.1"),
    ),
    "The text quotes Moser without proof; the direction of the change is ours.",
)
def _moser(
    law: Law, x: Fraction, t1: Fraction, width: Fraction, extra: Fraction, i: Fraction
) -> Iterator[Claim]:
    t2, n = t1 + width, t1 + width + 1
    heavier = Spliced((law, Joint((law, ConstantForce(extra))), law), (x + t1, x + t2))

    def reserves(each: Law) -> list[mpf]:
        times = (0, t1 / 2, t1, t2, (t2 + n) / 2)
        first, *later = (annuity(Basis(each, i), x + t, n - t, frequency="inf") for t in times)
        return [1 - value / first for value in later]

    light, heavy = reserves(law), reserves(heavier)
    yield from map(Below, light[:2], heavy[:2])
    yield from map(Below, heavy[2:], light[2:])


@section.check(
    "force-order",
    "inequality",
    r"$\lambda'/(1-\lambda' t) > \lambda/(1-\lambda t)$ exactly if $\lambda' > \lambda$, "
    r"while both have survivors.",
    PAIRS.where(lambda n_lam, n_lam2: n_lam != n_lam2),
)
@scaled
def _force_order(n: Fraction, t: Fraction, lam: Fraction, lam2: Fraction) -> Claim:
    return _same_sign(lam2 / (1 - lam2 * t) - lam / (1 - lam * t), lam2 - lam)


section.fails_without(
    "force-order",
    r"The same with $\lambda' t > 1$.",
    EXACT.but(t_over_n=Rational("0.6", "0.9"), n_lam2=Rational(2, 3)),
)(_force_order)


@section.check(
    "27",
    "identity",
    r"$V - V' = \frac{n-t}{n}(G(\lambda') - G(\lambda))$ "
    r"with $G(\lambda) = \frac{1-\lambda(n+t)/2}{(1-\lambda t)(1-\lambda n/2)}$.",
    PAIRS,
)
@scaled
def _gap(n: Fraction, t: Fraction, lam: Fraction, lam2: Fraction) -> Claim:
    g, g2 = ((1 - k * (n + t) / 2) / ((1 - k * t) * (1 - k * n / 2)) for k in (lam, lam2))
    return Equal((n - t) / n * (g2 - g), _difference(n, t, lam, lam2))


def _coefficients(n: Fraction, lam: Fraction, lam2: Fraction) -> tuple[Fraction, Fraction]:
    """e2 and e1 of (27b)."""
    linear = Fraction(1, 2) - n * (lam + lam2) / 2 + n**2 * lam * lam2 / 4
    return n * lam * lam2 * (lam2 - lam) / 4, (lam2 - lam) * linear


@section.check(
    "27a",
    "identity",
    r"$V - V' = \frac{n-t}{n}\,\frac{e_2t^2 + e_1t + e_0}"
    r"{(1-\lambda' t)(1-\lambda t)(1-\lambda' n/2)(1-\lambda n/2)}$.",
    PAIRS,
)
@scaled
def _common_denominator(n: Fraction, t: Fraction, lam: Fraction, lam2: Fraction) -> Claim:
    e2, e1 = _coefficients(n, lam, lam2)
    below = (1 - lam2 * t) * (1 - lam * t) * (1 - lam2 * n / 2) * (1 - lam * n / 2)
    return Equal((n - t) / n * (e2 * t**2 + e1 * t) / below, _difference(n, t, lam, lam2))


section.definition(
    "27b",
    r"$e_2 = n\lambda\lambda'(\lambda'-\lambda)/4$, "
    r"$e_1 = (\lambda'-\lambda)(1/2 - n(\lambda+\lambda')/2 + n^2\lambda\lambda'/4)$ and $e_0 = 0$.",
    _coefficients,
)


@section.check(
    "28",
    "identity",
    r"$V = V'$ at $t = 0$, at $t = n$ and at "
    r"$t_s = \frac{2n(\lambda+\lambda') - n^2\lambda\lambda' - 2}{n\lambda\lambda'}$.",
    ORDERED,
)
@scaled
def _zeros(n: Fraction, lam: Fraction, lam2: Fraction) -> Claim:
    times = 0, n, crossing_time(lam, lam2, n)
    return Equal([by_areas(n, t, lam) for t in times], [by_areas(n, t, lam2) for t in times])


@section.transcribed(
    "28",
    r"$t_s$ without the $-2$, which later lines have.",
    flaw="slip",
    why="The section repeats the formula twice with the $-2$, and its example needs it.",
)
@scaled
def _zeros_as_transcribed(n: Fraction, lam: Fraction, lam2: Fraction) -> Claim:
    return Equal((2 * n * (lam + lam2) - n**2 * lam * lam2) / (n * lam * lam2), _crossing(n, lam, lam2))


@section.check(
    "29",
    "inequality",
    r"$\frac{1}{n\lambda} + \frac{1}{n\lambda'} - \frac{1}{n^2\lambda\lambda'} = 1 - d_1d_2 < 1$ "
    r"with $d = 1/(n\lambda) - 1$, if both lie below $1/n$; that is, $t_s < n$.",
    OPEN_PAIRS,
)
@scaled
def _before_the_end(n: Fraction, lam: Fraction, lam2: Fraction) -> list[Claim]:
    left = 1 / (n * lam) + 1 / (n * lam2) - 1 / (n**2 * lam * lam2)
    product = (1 / (n * lam) - 1) * (1 / (n * lam2) - 1)
    return [Below(left, 1), Equal(left, 1 - product), Below(_crossing(n, lam, lam2), n)]


section.fails_without(
    "29", r"The same with $\lambda' > 1/n$.", OPEN_PAIRS.but(n_lam2=Rational("1.1", "1.9"))
)(_before_the_end)


@section.check(
    "30a",
    "inequality",
    r"$t_s > 0$ exactly if $2n(\lambda+\lambda') - n^2\lambda\lambda' - 2 > 0$.",
    OPEN_PAIRS,
)
@scaled
def _after_the_start(n: Fraction, lam: Fraction, lam2: Fraction) -> Claim:
    return _same_sign(2 * n * (lam + lam2) - n**2 * lam * lam2 - 2, _crossing(n, lam, lam2))


@section.check(
    "30b",
    "inequality",
    r"$t_s > 0$ exactly if $\lambda' > b = \frac{2-2n\lambda}{n(2-n\lambda)}$, and $0 < b < 1/n$.",
    OPEN_PAIRS,
)
@scaled
def _solved(n: Fraction, lam: Fraction, lam2: Fraction) -> list[Claim]:
    b = _threshold(n, lam)
    return [_same_sign(lam2 - b, _crossing(n, lam, lam2)), *rising([0, b, 1 / n])]


@section.check(
    "sign-change-theorem",
    "theorem",
    r"For $\lambda < \lambda' < 1/n$, $V - V'$ changes sign within the term exactly if $\lambda' > b$. "
    r"It then does so once, at $t_s$, from negative to positive.",
    ORDERED,
    "The direction is ours.",
)
@scaled
def _sign_change(n: Fraction, lam: Fraction, lam2: Fraction) -> Iterator[Claim]:
    turn = crossing_time(lam, lam2, n) if lam2 > _threshold(n, lam) else Fraction(0)
    if turn:
        yield from (Below(_difference(n, t, lam, lam2), 0) for t in between(0, turn, 12)[1:-1])
    yield from (Below(0, _difference(n, t, lam, lam2)) for t in between(turn, n, 12)[1:-1])


@section.check(
    "crossing-cases",
    "theorem",
    r"$t_s$ is negative for $\lambda' < b$, 0 for $\lambda' = b$, "
    r"$n$ for $\lambda' = 1/n$ and above $n$ beyond.",
    EXACT.but(n_lam=_OPEN),
)
@scaled
def _cases(n: Fraction, lam: Fraction) -> Iterator[Claim]:
    b = _threshold(n, lam)
    yield Equal([_crossing(n, lam, b), _crossing(n, lam, 1 / n)], [0, n])
    yield Below(_crossing(n, lam, min(b, lam) * Fraction(9, 10)), 0)
    yield Below(n, _crossing(n, lam, Fraction(11, 10) / n))


@section.check(
    "reserve-band", "bound", r"Without interest $V^g(t) \le V \le t/n$, and both limits are reached.", REAL
)
@scaled
def _band(n: mpf, t: mpf, lam: mpf) -> Iterator[Claim]:
    least = moivre_envelope(t, n)
    yield from rising([least, by_areas(n, t, lam), t / n], strict=False)
    yield Equal([least, t / n], [by_areas(n, t, stationary(n, t)[0]), by_areas(n, t, 0)])


SPARE = EXACT_INSIDE.but(h=Rational(0, 200), h2=Rational(0, 200))


@section.check(
    "h-parameter",
    "definition",
    r"With $h = \omega - x - n$, $\lambda = 1/(n+h)$ and $h = (1 - n\lambda)/\lambda$.",
    SPARE,
)
def _spare_years(n: Fraction, h: Fraction) -> Claim:
    lam = force_of_mortality(Basis(DeMoivre(30 + n + h)), 30)
    return Equal([1 / (n + h), h], [lam, (1 - real(n) * lam) / lam], scale=1)


@section.check(
    "31", "identity", r"$V = 1 - \left(1 - \frac{t}{n}\right)\frac{1 - t/(n+2h)}{1 - t/(n+h)}$.", SPARE
)
@scaled
def _by_spare_years(n: Fraction, t: Fraction, h: Fraction) -> Claim:
    return Equal(1 - (1 - t / n) * (1 - t / (n + 2 * h)) / (1 - t / (n + h)), by_areas(n, t, 1 / (n + h)))


@section.check("crossing-h", "identity", r"$t_s = n - 2hh'/n$.", SPARE.where(lambda h, h2: h != h2))
def _crossing_by_spare_years(n: Fraction, h: Fraction, h2: Fraction) -> Claim:
    return Equal(n - 2 * h * h2 / n, _crossing(n, 1 / (n + h), 1 / (n + h2)))

"""Part I, section 4: the envelope of the reserve curves."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from mpmath import mp, mpf

from references.domains import Domain, Rational, Uniform
from references.moivre_reserves import moivre_envelope
from references.papers.claims import Claim, Converges, Equal, HasOrder
from references.papers.friedli1918.moivre_notation import (
    EXACT,
    INSIDE,
    PREFIX,
    REAL,
    by_areas,
    off_the_middle,
    scaled,
    stationary,
)
from references.papers.index import Section

section = Section(PREFIX, 30, "I. The envelope of the reserve curves")

PLANE = EXACT.but(t_over_n=Rational(-3, 3, also=(0, 1)), y=Rational(-3, 3, also=(0, 1)))
TERMS = Domain(n=Uniform(1, 60))


def _branches(n: mpf, t: mpf) -> list[mpf]:
    """The reserve at the two stationary values of lam."""
    return [by_areas(n, t, root) for root in stationary(n, t)]


def _coefficients(n: Any, t: Any, y: Any) -> tuple[Any, Any, Any]:
    """a, b and c of (14)."""
    return n**2 * t * (y - 1) / 2, (-n * (y - 1) * (n / 2 + t) - (n**2 - t**2) / 2) / 2, n * (y - 1) + n - t


def _envelope(n: Any, t: Any, y: Any) -> tuple[Any, Any]:
    """The two terms of (17), whose difference is E."""
    return (n * (n + 2 * t) * (y - 1) + n**2 - t**2) ** 2, 8 * n**2 * t * (y - 1) * (n * (y - 1) + n - t)


def _small() -> list[mpf]:
    return [mpf(10) ** -k for k in (8, 16, 24)]


section.definition(
    "11", r"The lower boundary curve is $V^g(t) = V(\lambda_1) = 1 - \frac{n-t}{n} f(t, n)$.", moivre_envelope
)
section.step(
    "f-unsimplified",
    r"With $S = \sqrt{2n(n-t)}$ and $B = n(n-t) + 2t^2$, $f = (n+t)^2 S/(4nt(n-t) + BS)$.",
    "f-square",
)


@section.check(
    "f-square",
    "identity",
    r"$f(t, n) = \left(\frac{n+t}{\sqrt{n(n-t)} + \sqrt{2}\,t}\right)^2$.",
    REAL.but(t_over_n=Uniform(0, "0.999")),
)
@scaled
def _factor(n: mpf, t: mpf) -> Claim:
    return Equal(
        ((n + t) / (mp.sqrt(n * (n - t)) + mp.sqrt(2) * t)) ** 2, (1 - _branches(n, t)[0]) * n / (n - t)
    )


def _explicit(n: mpf, t: mpf, sign: int) -> mpf:
    return 1 - (n - t) / n * ((n + t) / (mp.sqrt(2) * t + sign * mp.sqrt(n * (n - t)))) ** 2


@section.check(
    "12",
    "identity",
    r"$V^g = 1 - \frac{n-t}{n}\left(\frac{n+t}{\sqrt{n(n-t)} + \sqrt{2}\,t}\right)^2 "
    r"= \frac{t}{n}\,\frac{1+4r+2r^2}{(1+2r)^2}$; it is 0 at $t = 0$ and 1 at $t = n$.",
    REAL,
    "The form in r is ours.",
)
@scaled
def _boundary(n: mpf, t: mpf) -> Iterator[Claim]:
    r, least = mp.sqrt((n - t) / (2 * n)), moivre_envelope(t, n)
    yield Equal(_explicit(n, t, 1), least, scale=1)
    yield Equal(t / n * (1 + 4 * r + 2 * r**2) / (1 + 2 * r) ** 2, least)


@section.transcribed(
    "12",
    r"$V^g = 1$ at $t = 1$.",
    Domain(n=Uniform(2, 60)),
    flaw="slip",
    why="The reserve beside it has the index $n$.",
)
def _boundary_as_transcribed(n: mpf) -> Claim:
    return Equal(1, moivre_envelope(1, n))


section.step(
    "13", r"On a reserve curve $F = n(1-\lambda n/2)(1-\lambda t)(y-1) + (n-t)(1-\lambda(n+t)/2) = 0$.", "15"
)
section.definition(
    "14",
    r"$a = n^2t(y-1)/2$, $2b = -n(y-1)(n/2+t) - (n^2-t^2)/2$ and $c = n(y-1) + n - t$.",
    _coefficients,
)


@section.check(
    "15",
    "identity",
    r"$F = a\lambda^2 + 2b\lambda + c$, which is 0 at $y = V$.",
    EXACT.but(y=Rational(-3, 3)),
)
@scaled
def _quadratic(n: Fraction, t: Fraction, lam: Fraction, y: Fraction) -> Iterator[Claim]:
    a, b, c = _coefficients(n, t, y)
    cleared = n * (1 - lam * n / 2) * (1 - lam * t) * (y - 1) + (n - t) * (1 - lam * (n + t) / 2)
    yield Equal(a * lam**2 + 2 * b * lam + c, cleared)
    a, b, c = _coefficients(n, t, by_areas(n, t, lam))
    yield Equal(a * lam**2 + c, -2 * b * lam)


section.step(
    "16", r"On the envelope $\partial F/\partial\lambda = 2(a\lambda + b) = 0$, so $b^2 = ac$.", "17"
)


@section.check(
    "17",
    "identity",
    r"The envelope is $E = (n(n+2t)(y-1) + n^2 - t^2)^2 - 8n^2t(y-1)(n(y-1) + n - t) = 16(b^2 - ac) = 0$. "
    r"Both $V(\lambda_1)$ and $V(\lambda_2)$ lie on it.",
    INSIDE.but(y=Uniform(-3, 3)).where(off_the_middle),
)
@scaled
def _implicit(n: mpf, t: mpf, y: mpf) -> Iterator[Claim]:
    (square, product), (a, b, c) = _envelope(n, t, y), _coefficients(n, t, y)
    yield Equal(square - product, 16 * (b**2 - a * c))
    yield from (Equal(*_envelope(n, t, branch)) for branch in _branches(n, t))


section.step(
    "envelope-quadratic", r"$E$ is a quadratic in $y - 1$ with the discriminant $8n^3t^2(n-t)^3$.", "18"
)
section.step(
    "envelope-square",
    r"$y = 1 - \frac{n-t}{n}\left(\frac{\sqrt{2}\,t \mp \sqrt{n(n-t)}}{n-2t}\right)^2$.",
    "18",
)


@section.check(
    "18",
    "identity",
    r"The branches $V(\lambda_1)$ and $V(\lambda_2)$ are "
    r"$y = 1 - \frac{n-t}{n}\left(\frac{n+t}{\sqrt{2}\,t \pm \sqrt{n(n-t)}}\right)^2$, for negative $t$ too.",
    REAL.but(t_over_n=Uniform(-3, 1, also=(0,))).where(lambda t_over_n: t_over_n not in (-1, Fraction(1, 2))),
    "The second has a pole at t = n/2; the first is 0/0 at t = -n.",
)
@scaled
def _solved(n: mpf, t: mpf) -> Iterator[Claim]:
    explicit = [_explicit(n, t, sign) for sign in (1, -1)]
    yield Equal(explicit, _branches(n, t), scale=1)
    yield from (Equal(*_envelope(n, t, y), scale=n**4) for y in explicit)


@section.check(
    "19", "identity", r"$E = t^2(2ny-t)^2 - 2nt(2n^2y^2 + nty - 2t^2) - n^2(4t^2 - 4nty - n^2y^2)$.", PLANE
)
@scaled
def _by_degree(n: Fraction, t: Fraction, y: Fraction) -> Claim:
    square, product = _envelope(n, t, y)
    cubic, quadratic = 2 * n**2 * y**2 + n * t * y - 2 * t**2, 4 * t**2 - 4 * n * t * y - n**2 * y**2
    return Equal(t**2 * (2 * n * y - t) ** 2 - 2 * n * t * cubic - n**2 * quadratic, square - product)


@section.check(
    "envelope-tangent",
    "theorem",
    r"The origin is a node of the envelope, with the tangents $y = (-2 \pm 2\sqrt{2})\,t/n$.",
    TERMS,
)
def _node(n: mpf) -> Iterator[Claim]:
    for branch, sign in enumerate((1, -1)):
        for side in (1, -1):
            slopes = {1 / h: _branches(n, side * h * n)[branch] / (side * h * n) for h in _small()}
            yield Converges(slopes, (-2 + sign * 2 * mp.sqrt(2)) / n, digits=20)


@section.check(
    "envelope-cusp",
    "theorem",
    r"The point $(n, 1)$ is a cusp of the envelope. Its tangent $y = 2t/n - 1$ meets the axis at $t = n/2$.",
    TERMS,
)
def _cusp(n: mpf) -> Iterator[Claim]:
    near = {h: _branches(n, n - h * n) for h in _small()}
    for branch in (0, 1):
        yield Converges({1 / h: n - h * n / (1 - y[branch]) for h, y in near.items()}, n / 2, digits=10)
    # The branches part like the power 3/2 of the distance.
    yield HasOrder({mp.sqrt(h): (y[0], y[1]) for h, y in near.items()}, 3)


@section.check(
    "envelope-infinity",
    "theorem",
    r"The second branch tends to $-\infty$ on both sides of $t = n/2$, like $-n^2/(2t-n)^2$. "
    r"As $t \to -\infty$ both branches have $y/t \to 1/(2n)$.",
    TERMS,
    "The text has the curve touch the line at infinity in the direction of $t = n/2$. "
    "It meets that line twice there, in a cusp. The two rates are ours.",
)
def _at_infinity(n: mpf) -> Iterator[Claim]:
    for side in (1, -1):
        near = {1 / h: (2 * h) ** 2 * _branches(n, n / 2 + side * h * n)[1] for h in _small()}
        yield Converges(near, -1, digits=20)
    for branch in (0, 1):
        yield Converges({1 / h: -h * _branches(n, -1 / h)[branch] for h in _small()}, 1 / (2 * n), digits=10)

"""Euler's sum formula for repeated sums, and the approximations that come of cutting it short."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import factorial
from typing import Any

from mpmath import mp, mpf

from references.bernoulli import bernoulli_number
from references.domains import Domain, OneOf, Uniform, Whole
from references.euler_sums import euler_coefficient
from references.iterated import falling_derivative
from references.laws.samples import STANDARD
from references.papers.claims import Converges, HasOrder, Near
from references.papers.index import Section
from references.papers.rufener1953.bernoulli_numbers import within_circle
from references.papers.rufener1953.instances import AGELESS, GAINING, PENSIONER, Decay, Life
from references.precision import real

section = Section("rufener1953", 5, "Euler's sum formula")

SMOOTH = Domain(life=OneOf(PENSIONER, GAINING, AGELESS, Life.of(STANDARD, 0, 100)))

section.step(
    "euler-transform",
    r"$\mathfrak F (J^r - S^r) F "
    r"= (iy)^{-r} \left(1 - \left(\frac{-iy}{e^{-iy} - 1}\right)^r\right) \mathfrak F F "
    r"= (iy)^{-r} \sum_{\nu \ge 1} (-1)^{\nu+1} B^{(r)}_\nu \frac{(iy)^\nu}{\nu!}\,\mathfrak F F$.",
    "32",
    r"As transcribed, the last form lacks the factor $\mathfrak F F$.",
)


def _factor(nu: int, r: int) -> mpf:
    return real((-1) ** (nu + 1) * bernoulli_number(nu, r) / factorial(nu)) if nu else mpf(0)


def _on_exponential(r: int, k: mpf) -> Converges:
    return within_circle(lambda nu: _factor(nu, r) * k ** (nu - r), k, k**-r - (1 - mp.exp(-k)) ** -r)


@section.check(
    "32",
    "series",
    r"$J^r F - S^r F \sim \sum_{\nu \ge 1} (-1)^{\nu+1} \frac{B^{(r)}_\nu}{\nu!} D^{\nu-r} F$, "
    r"with $D^{-k} = J^k$. It converges for $F = e^{-kx}$ with $0 < k < 2\pi$, and is in general asymptotic.",
    Domain(r=Whole(1, 3), k=Uniform("1/100", 4)),
    "The paper writes an equality, but calls the series symbolic and asymptotic. "
    "Also tried on Makeham's $D_x$.",
)
def _(r: int, k: mpf) -> Iterator[Converges]:
    yield _on_exponential(r, k)
    life = PENSIONER
    powers = [life.Sbar(j) for j in range(r, 0, -1)]
    powers += [(-1) ** j * value for j, value in enumerate(mp.diffs(life.D, 0, 10))]
    terms = [_factor(nu, r) * power for nu, power in enumerate(powers)]
    yield Converges(
        {count: mp.fsum(terms[: count + r + 1]) for count in (2, 10)}, life.Sbar(r) - life.S(r), 14
    )


section.fails_without(
    "32",
    r"As a convergent series, for $F = e^{-kx}$ with $k > 2\pi$.",
    Domain(r=Whole(1, 3), k=Uniform(7, 8)),
)(_on_exponential)

# Each line gives one r-fold operator by the other. The keys are powers of D, as in `euler_coefficient`.
SUMS_BY_INTEGRALS = {
    1: {-1: "1", 0: "1/2", 1: "1/12", 3: "-1/720"},
    2: {-2: "1", -1: "1", 0: "5/12", 1: "1/12", 2: "1/240"},
    3: {-3: "1", -2: "3/2", -1: "1", 0: "3/8", 1: "19/240", 2: "1/160"},
}
INTEGRALS_BY_SUMS = {
    1: {-1: "1", 0: "-1/2", 1: "-1/12", 3: "1/720"},
    2: {-2: "1", -1: "-1", 0: "1/12", 2: "-1/240"},
    3: {-3: "1", -2: "-3/2", -1: "1/2", 1: "1/240"},
}


def _omitted(r: int, inverse: bool, last: int) -> list[int]:
    """The first two powers of D beyond `last` whose coefficients are not zero."""
    return [p for p in range(last + 1, last + 6) if euler_coefficient(r, p, inverse=inverse)][:2]


def _typeset(line: dict[int, str], symbol: Callable[[int], str]) -> str:
    text = ""
    for power, written in line.items():
        size = abs(Fraction(written))
        factor = "" if size == 1 else rf"\frac{{{size.numerator}}}{{{size.denominator}}}"
        text += f" {'-' if written.startswith('-') else '+'} {factor}{symbol(power)}"
    return text.removeprefix(" + ")


def _declare_for_operators(label: str, r: int, inverse: bool) -> None:
    line = (INTEGRALS_BY_SUMS if inverse else SUMS_BY_INTEGRALS)[r]
    sought, given = "JS" if inverse else "SJ"
    order = _omitted(r, inverse, max(line))[0]
    right = _typeset(line, lambda p: f"{given}^{-p}" if p < 0 else f"D^{p}" if p else "").replace("^1", "")
    left = f"{sought}^{r}".replace("^1", "")

    @section.check(
        label,
        "approximation",
        rf"${left} \approx {right}$, with an error of the order of $D^{order}$.",
        Domain(k=Uniform("1/2", 3), x=Uniform(-2, 5)),
        "Written as an equality. Tried on a function that is stretched more and more.",
    )
    def _(k: mpf, x: mpf) -> HasOrder:
        def pair(F: Decay) -> tuple[mpf, mpf]:
            parts = (real(c) * (F.S(-p) if inverse and p < 0 else F.J(-p))(x) for p, c in line.items())
            return mp.fsum(parts), (F.J(r) if inverse else F.S(r))(x)

        return HasOrder({h: pair(Decay.of(k * h)) for h in (mpf(1) / 1000, mpf(1) / 2000)}, order)


def _declare_for_lives(label: str, r: int, inverse: bool, per_life: bool) -> None:
    line = {p: c for p, c in (INTEGRALS_BY_SUMS if inverse else SUMS_BY_INTEGRALS)[r].items() if p <= 1}
    omitted = _omitted(r, inverse, 1)

    def symbol(power: int, bar: bool = not inverse) -> str:
        if power >= 0:
            return r"(\mu_x + \delta)" * power + ("" if per_life else " D_x")
        mark = r"\bar " if bar else ""
        return f"(I^{-power - 1} {mark}a)_x" if per_life else f"{mark}S^{-power}_x"

    @section.check(
        label,
        "approximation",
        rf"${symbol(-r, inverse)} \approx {_typeset(line, symbol)}$ for a smooth $D_x$. "
        rf"The first term left out holds its derivative of order {omitted[0]}.",
        SMOOTH,
        "Written as an equality. The error must be within 1.25 times the first two terms left out.",
    )
    def _(life: Life) -> Near:
        yearly, continuous = (life.a, life.abar) if per_life else (life.S, life.Sbar)
        sought, given = (continuous, yearly) if inverse else (yearly, continuous)
        unit: Any = 1 if per_life else life.D()
        parts = (real(c) * (given(-p - per_life) if p < 0 else life.kappa**p * unit) for p, c in line.items())
        left_out = (
            real(euler_coefficient(r, p, inverse=inverse)) * falling_derivative(life.D, 0, p) for p in omitted
        )
        within = 5 * mp.fsum(left_out, absolute=True) / 4 * unit / life.D()
        return Near(mp.fsum(parts), sought(r - per_life), within)


for _number in range(33, 39):
    for _r, _letter in enumerate("abc", 1):
        if _number < 35:
            _declare_for_operators(f"{_number}{_letter}", _r, inverse=_number == 34)
        else:
            _declare_for_lives(f"{_number}{_letter}", _r, inverse=_number in (36, 38), per_life=_number > 36)

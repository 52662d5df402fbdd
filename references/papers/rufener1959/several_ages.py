"""Section 4: several replacement ages, and Quiquet's laws.

The text lets k ages stand for m lives with no regard to their number. The factor m/k repairs that.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from mpmath import mp, mpf

from references.domains import Domain, OneOf, Rational, Uniform
from references.laws.base import Law
from references.laws.classical import Quiquet
from references.papers.claims import Below, Claim, Equal
from references.papers.index import Section
from references.papers.rufener1959.notation import (
    DELTA,
    PREFIX,
    Ages,
    Lists,
    StraightLines,
    abar,
    advancing,
    phi,
    product_integral,
    reals,
)
from references.precision import real
from references.seniority import replacement_ages

section = Section(PREFIX, 40, "Several replacement ages")

QUADRATIC = Quiquet("0.001", ["2e-5"], [1], [2])
TWO_TERMS = Quiquet("0.001", ["3e-3", "6e-4"], ["1.03", "1.06"])
ROOTS = {
    QUADRATIC: ("1", "1"),
    TWO_TERMS: ("1.03", "1.06"),
    Quiquet(0, ["2e-4"], ["1.03"], [1]): ("1.03", "1.03"),
    Quiquet(0, ["1e-4", "5e-4"], [1, "1.05"], [1, 0]): ("1", "1.05"),
}
"""Laws of order k = 2, each with the exponentials of its equation's roots."""

ANY_LAW = Domain(ages=Lists(20, 80, (2, 4, 4), (30, 70), (20, 40, 60, 80)), delta=DELTA)
QUIQUET = Domain(
    law=OneOf(*ROOTS),
    ages=Lists(30, 60, (3, 4), (30, 60), (45, 45, 45)),
    delta=DELTA,
    t=Rational(0, 50),
    x=Uniform(1, 100),
)
_MOIVRE = "Tried with k = 2 under de Moivre's law, which lacks uniform seniority."
_NO_FACTOR = r"The same without the factor $m/k$."


class _TwoAges:
    """Two ages for an even number of lives under de Moivre's law, and the terms of (24) to (26)."""

    def __init__(self, ages: Ages, delta: mpf) -> None:
        self.lives, self.share = StraightLines([110] * len(ages), delta), len(ages) // 2
        self.w = self._replacing(ages)
        self.chi = self._chi(*self.w)
        self.slopes = [mp.diff(self._chi, self.w, orders) for orders in ((1, 0), (0, 1))]
        self.phi_at_w = mp.fsum(phi(self.lives.laws[0], w, delta) for w in self.w)

    def _chi(self, first: mpf, second: mpf) -> mpf:
        return self.lives.abar([first, second] * self.share)

    def _replacing(self, ages: Sequence[Any]) -> list[mpf]:
        # A gap that grows with age gives the two ages different paces.
        gap = (max(reals(ages)) ** 2 - min(reals(ages)) ** 2) / 1000
        centre = self.lives.common_age(ages, [-gap, gap] * self.share)
        return [centre - gap, centre + gap]

    def paces(self, ages: Ages) -> list[mpf]:
        """The derivatives of the two ages as all advance."""
        return [advancing(lambda moved, j=j: self._replacing(moved)[j], ages) for j in (0, 1)]  # type: ignore[misc]


@section.check(
    "23",
    "definition",
    r"$\bar a = \chi(w_1, \dots, w_k) = \int_0^\infty\prod_j\left(\frac{f(w_j+u)}{f(w_j)}\right)^{m/k}du$ "
    r"for $k \le m$, with $w_j(z, \dots, z) = z$.",
    Domain(z=Uniform(40, 110), m=OneOf(3, 4), delta=DELTA),
    "The exponent is ours. Without it, k lives of one age would have the annuity of m.",
)
def _equal_ages(z: mpf, m: int, delta: mpf) -> Claim:
    return Equal(
        product_integral(TWO_TERMS, [z, z], Fraction(m, 2), delta), abar([TWO_TERMS], [z] * m, delta)
    )


@section.transcribed(
    "23",
    r"The same without the exponent $m/k$.",
    flaw="fault",
    why="The text allows $k < m$ and asks that equal ages be replaced by that same age. Both cannot hold.",
)
def _equal_ages_as_transcribed(z: mpf, m: int, delta: mpf) -> Claim:
    return Equal(product_integral(TWO_TERMS, [z, z], Fraction(1), delta), abar([TWO_TERMS], [z] * m, delta))


@section.check(
    "24",
    "identity",
    r"$-\frac{1}{\chi} = \sum_n\Phi(x_n) + \frac{1}{\chi}\sum_j\frac{\partial\chi}{\partial w_j}"
    r"\sum_n\frac{\partial w_j}{\partial x_n}$.",
    ANY_LAW,
    _MOIVRE,
)
def _differentiated(ages: Ages, delta: mpf) -> Claim:
    two = _TwoAges(ages, delta)
    return Equal(two.lives.total_phi(ages) + mp.fdot(two.slopes, two.paces(ages)) / two.chi, -1 / two.chi)


@section.check(
    "25",
    "identity",
    r"$-\frac{1}{\chi} = \frac{m}{k}\sum_j\Phi(w_j) "
    r"+ \frac{1}{\chi}\sum_j\frac{\partial\chi}{\partial w_j}$.",
    ANY_LAW,
    _MOIVRE + r" The text has no factor $m/k$, and is right for its own $\chi$, "
    "the annuity on $k$ lives. That form is tried too.",
)
def _thiele(ages: Ages, delta: mpf) -> Iterator[Claim]:
    for lives in (ages, ages[:2]):
        two = _TwoAges(lives, delta)
        yield Equal(two.share * two.phi_at_w + mp.fsum(two.slopes) / two.chi, -1 / two.chi)


def _boxed(ages: Ages, delta: mpf, sign: int) -> Claim:
    two = _TwoAges(ages, delta)
    right = sign * mp.fdot(two.slopes, [pace - 1 for pace in two.paces(ages)]) / two.chi
    return Equal(two.share * two.phi_at_w - two.lives.total_phi(ages), right)


section.check(
    "26",
    "identity",
    r"$\frac{m}{k}\sum_j\Phi(w_j) - \sum_n\Phi(x_n) = \frac{1}{\chi}"
    r"\sum_j\left(\sum_n\frac{\partial w_j}{\partial x_n} - 1\right)\frac{\partial\chi}{\partial w_j}$.",
    ANY_LAW,
    _MOIVRE + " As in (25), the text has no factor $m/k$.",
)(lambda ages, delta: _boxed(ages, delta, 1))
section.transcribed(
    "26",
    "The same with the opposite sign on the right, as in (7).",
    flaw="fault",
    why="(24) and (25) give the other sign. No conclusion suffers, as the side is set to 0.",
)(lambda ages, delta: _boxed(ages, delta, -1))
section.definition(
    "27",
    r"Uniform seniority for each replacement age means $\sum_n\partial w_j/\partial x_n = 1$.",
    replacement_ages,
)


@section.check(
    "28", "identity", r"Then each $w_j - x_n$ depends only on the differences of the ages.", QUIQUET
)
def _differences(law: Law, ages: Ages, t: Fraction) -> Claim:
    later = replacement_ages([law], [age + t for age in ages])
    return Equal([w - real(t) for w in later], replacement_ages([law], ages))


def _moments(law: Law, ages: Ages, delta: mpf, factor: Fraction) -> Claim:
    replaced = replacement_ages([law], ages)
    return Equal(
        [real(factor) * mp.fsum(phi(law, w, delta, q) for w in replaced) for q in range(3)],
        [mp.fsum(phi(law, x, delta, q) for x in ages) for q in range(3)],
    )


section.check(
    "29",
    "identity",
    r"Then $\frac{m}{k}\sum_j\Phi^{(q)}(w_j) = \sum_n\Phi^{(q)}(x_n)$ for $q = 0, \dots, k$.",
    QUIQUET,
)(lambda law, ages, delta: _moments(law, ages, delta, Fraction(len(ages), 2)))
section.transcribed(
    "29",
    _NO_FACTOR,
    flaw="fault",
    why="It inherits the fault of (23): at equal ages it sets $k$ equal terms against $m$.",
)(lambda law, ages, delta: _moments(law, ages, delta, Fraction(1)))


def _partials(law: Law, ages: Ages, factor: Fraction) -> Claim:
    step = Fraction(1, 2 ** (mp.prec // 2))
    with mp.extraprec(mp.prec // 2):
        below, replaced, above = (
            replacement_ages([law], [ages[0] + j * step, *ages[1:]]) for j in (-1, 0, 1)
        )
        slopes = [(b - a) / real(2 * step) for a, b in zip(below, above, strict=True)]
    left = [real(factor) * mp.fdot(slopes, [phi(law, w, 0, q) for w in replaced]) for q in (1, 2, 3)]
    return Equal(left, [phi(law, ages[0], 0, q) for q in (1, 2, 3)])


section.check(
    "30",
    "step",
    r"$\frac{m}{k}\sum_j\Phi^{(q+1)}(w_j)\frac{\partial w_j}{\partial x_n} = \Phi^{(q+1)}(x_n)$ "
    r"for $q = 0, \dots, k$.",
    QUIQUET.but(ages=Lists(30, 60, (3, 4))),
)(lambda law, ages: _partials(law, ages, Fraction(len(ages), 2)))
section.transcribed(
    "30", _NO_FACTOR, flaw="fault", why="It inherits the fault of (23), as the derivative of (29)."
)(lambda law, ages: _partials(law, ages, Fraction(1)))


def _derivatives(law: Law, ages: Ages) -> Any:
    points = [*replacement_ages([law], ages), ages[0]]
    return mp.matrix([[phi(law, point, 0, q + 1) for point in points] for q in range(3)])


@section.check(
    "31",
    "identity",
    r"The matrix with the rows $(\Phi^{(q+1)}(w_1), \dots, \Phi^{(q+1)}(w_k), \Phi^{(q+1)}(x_n))$, "
    r"$q = 0, \dots, k$, has the determinant 0: its rows are dependent.",
    QUIQUET,
)
def _determinant(law: Law, ages: Ages) -> Claim:
    (a, b, c), (d, e, f), (g, h, i) = (rows := _derivatives(law, ages)).tolist()
    return Equal(
        a * e * i + b * f * g + c * d * h,
        c * e * g + b * d * i + a * f * h,
        scale=mp.mnorm(rows) ** 3 / 10**6,
    )


@section.transcribed(
    "31",
    r"Its rows are independent: its rank is $k + 1$.",
    QUIQUET.but(law=OneOf(TWO_TERMS)),
    flaw="slip",
    why="The determinant has just been set to 0, and the conclusion needs dependent rows.",
)
def _independent(law: Law, ages: Ages) -> Claim:
    values = mp.svd_r(_derivatives(law, ages), compute_uv=False)
    return Equal(sum(value > max(values) * mp.sqrt(mp.eps) for value in values), 3)


@section.check(
    "quiquet-ode",
    "ode",
    r"So $\Phi$ obeys Quiquet's equation $\Phi^{(k+1)} + \gamma_1\Phi^{(k)} + \dots + \gamma_k\Phi' = 0$; "
    r"for $k = 1$ that is (12).",
    QUIQUET,
)
def _quiquet(law: Quiquet, x: mpf, delta: mpf) -> Claim:
    r, s = (mp.log(real(c)) for c in ROOTS[law])
    first, second, third = (phi(law, x, delta, q) for q in (1, 2, 3))
    return Equal(third + r * s * first, (r + s) * second, scale=first / 10**4)


@section.check(
    "quiquet-ages",
    "theorem",
    r"Under Quiquet's laws, ages that solve (29) give $\bar a = \chi(w_1, \dots, w_k)$. "
    r"For a quadratic force they are the mean age plus and minus the standard deviation.",
    QUIQUET.but(law=OneOf(QUADRATIC, TWO_TERMS)),
    "The text gives no ages. Real ones need not exist.",
)
def _replaced(law: Law, ages: Ages, delta: mpf) -> Iterator[Claim]:
    m, mean = len(ages), sum(ages) / len(ages)
    yield Equal(
        product_integral(law, replacement_ages([law], ages), Fraction(m, 2), delta), abar([law], ages, delta)
    )
    deviation = mp.sqrt(real(sum((age - mean) ** 2 for age in ages) / m))
    yield Equal([real(mean) - deviation, real(mean) + deviation], replacement_ages([QUADRATIC], ages))


@section.fails_without(
    "quiquet-ages",
    "Real ages exist for the terms $c^x$ and $c^{2x}$ with $c = 1.05$. The two $c^w$ are the mean of $c^x$ "
    "plus and minus its standard deviation, so the variance would have to stay below the squared mean.",
    Domain(ages=OneOf((20, 20, 80))),
)
def _existence(ages: tuple[int, ...]) -> Claim:
    powers = [Fraction("1.05") ** age for age in ages]
    mean = sum(powers) / len(powers)
    return Below(sum((power - mean) ** 2 for power in powers) / len(powers), mean**2)

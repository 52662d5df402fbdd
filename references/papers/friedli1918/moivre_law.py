"""Part I, sections 1 and 2: de Moivre's law and the reserve without interest."""

from collections.abc import Iterator
from fractions import Fraction

from mpmath import mp, mpf

from references.basis import Basis
from references.domains import Domain, OneOf, Rational, Uniform
from references.laws.base import Law
from references.laws.classical import DeMoivre
from references.laws.samples import SMOOTH_LAWS
from references.mortality import death_probability, force_of_mortality, survival
from references.papers.claims import Below, Claim, Converges, Equal, HasOrder, rising
from references.papers.friedli1918.moivre_notation import EXACT, EXACT_INSIDE, PREFIX, by_areas, scaled
from references.papers.index import Section
from references.precision import real
from references.premiums import reserve

section = Section(PREFIX, 10, "I. De Moivre's law and the reserve without interest")

LIVES = Domain(omega=Uniform(60, 130, also=(86,)), x=Uniform(0, 120), t=Uniform(0, 100)).where(
    lambda omega, x, t: x + t < omega
)


def _basis(omega: mpf | Fraction) -> Basis:
    return Basis(DeMoivre(omega))


def _relative_slope(basis: Basis, x: mpf) -> mpf:
    return -mp.diff(lambda u: survival(basis, x, u), 0, direction=1)


section.definition(
    "1", r"De Moivre's law: $l(x+t) = l(x)(1 - \lambda t)$ for $0 \le t \le 1/\lambda$.", DeMoivre
)


@section.check("2", "identity", r"$\lambda = 1/(\omega - x)$, where $l(\omega) = 0$.", LIVES)
def _parameter(omega: mpf, x: mpf, t: mpf) -> Claim:
    return Equal(1 - t / (omega - x), survival(_basis(omega), x, t))


@section.check(
    "2a",
    "identity",
    r"$\lambda = \tan\varphi / l(x)$, where $\tan\varphi = l(x)/(\omega - x)$ is the fall "
    r"of the survivors' line.",
    LIVES,
)
def _slope(omega: mpf, x: mpf) -> Iterator[Claim]:
    alive = survival(_basis(omega), 0, x)
    fall = -mp.diff(lambda age: survival(_basis(omega), 0, age), x, direction=1)
    yield Equal(alive / (omega - x), fall)
    yield Equal(fall / alive, 1 / (omega - x))


@section.check("3", "identity", r"$l(x) = l(0)(\omega - x)/\omega$. De Moivre took $\omega = 86$.", LIVES)
def _survivors(omega: mpf, x: mpf) -> Claim:
    return Equal((omega - x) / omega, survival(_basis(omega), 0, x))


section.definition("force", r"The force of mortality is $\mu(x) = -l'(x)/l(x)$.", force_of_mortality)


@section.check(
    "4", "identity", r"$\mu(x+t) = \lambda/(1 - \lambda t)$, with a pole at $t = 1/\lambda$.", LIVES
)
def _force(omega: mpf, x: mpf, t: mpf) -> Claim:
    lam = 1 / (omega - x)
    return Equal(lam / (1 - lam * t), _relative_slope(_basis(omega), x + t))


@section.check("4a", "identity", r"$\mu(x) = \lambda$.", LIVES)
def _force_at_entry(omega: mpf, x: mpf) -> Claim:
    return Equal(1 / (omega - x), _relative_slope(_basis(omega), x))


@section.check(
    "q-equals-mu",
    "identity",
    r"The chance of dying within a year equals the force: $q_x = \mu(x)$ for $x + 1 \le \omega$.",
    LIVES.where(lambda omega, x: x + 1 <= omega),
    "The text leaves the condition out.",
)
def _rate(omega: mpf, x: mpf) -> Claim:
    return Equal(death_probability(_basis(omega), x), force_of_mortality(_basis(omega), x))


section.fails_without(
    "q-equals-mu", "The same within the last year.", Domain(omega=OneOf(86), x=Uniform("85.1", "85.9"))
)(_rate)


@section.check(
    "tangent-line",
    "approximation",
    r"Under any smooth law $l(x+t) = l(x)(1 - \mu(x) t) + O(t^2)$. This tangent ends at $t = 1/\mu(x)$, "
    r"and the curve of survivors is the envelope of all of them.",
    Domain(law=OneOf(*(law for law in SMOOTH_LAWS if not law.dies_out)), x=Uniform(1, 100)),
)
def _tangent(law: Law, x: mpf) -> Iterator[Claim]:
    basis = Basis(law)
    mu = force_of_mortality(basis, x)
    yield HasOrder({t: (1 - mu * t, survival(basis, x, t)) for t in (mpf("1e-8"), mpf("1e-9"))}, 2)
    yield Equal(1 / mu, 1 / _relative_slope(basis, x))

    def height_at_x(start: mpf) -> mpf:
        return survival(basis, 0, start) * (1 - force_of_mortality(basis, start) * (x - start))

    yield Equal(mp.diff(height_at_x, x), 0, scale=mu * survival(basis, 0, x))


section.definition(
    "5",
    r"The reserve of an endowment is ${}_tV = 1 - \bar a(x+t, n-t)/\bar a(x, n)$, under any law.",
    reserve,
    "As transcribed, l(x+t) carries a stray exponent n.",
)
section.step(
    "moivre-integrals",
    r"Without interest, $V = 1 - \int_t^n (1-\lambda\tau)\,d\tau \,/\, "
    r"((1-\lambda t)\int_0^n (1-\lambda\tau)\,d\tau)$.",
    "6",
)


@section.check(
    "6",
    "identity",
    r"$V = 1 - \frac{n-t}{n}\,\frac{1-\lambda(n+t)/2}{(1-\lambda t)(1-\lambda n/2)}$, "
    r"or equally $\frac{t}{n} - V = \frac{\lambda t(n-t)(1-\lambda n)}{n(2-\lambda n)(1-\lambda t)}$.",
    EXACT.where(lambda t_over_n, n_lam: t_over_n * n_lam < 1),
)
@scaled
def _reserve(n: Fraction, t: Fraction, lam: Fraction) -> Iterator[Claim]:
    value = by_areas(n, t, lam)
    yield Equal(1 - (n - t) / n * (1 - lam * (n + t) / 2) / ((1 - lam * t) * (1 - lam * n / 2)), value)
    yield Equal(lam * t * (n - t) * (1 - lam * n) / (n * (2 - lam * n) * (1 - lam * t)), t / n - value)


@section.check(
    "hyperbola",
    "theorem",
    r"For $0 < \lambda < 1/n$ the graph of $V$ against $t$ is a hyperbola from $(0, 0)$ to $(n, 1)$, "
    r"with the asymptote $t = 1/\lambda$.",
    EXACT_INSIDE.but(n_lam=Rational("0.001", "0.999")),
    "At both ends of the range of lambda it is a straight line.",
)
@scaled
def _hyperbola(n: Fraction, t: Fraction, lam: Fraction) -> Iterator[Claim]:
    def cleared(time: Fraction) -> Fraction:
        return (1 - lam * time) * by_areas(n, time, lam)

    yield Equal([by_areas(n, 0, lam), by_areas(n, n, lam)], [0, 1])
    # A quadratic has no third difference; this one does not vanish at the pole.
    yield Equal(cleared(t) + 3 * cleared(t - 2), 3 * cleared(t - 1) + cleared(t - 3))
    near_pole = {10**k: cleared(1 / lam - Fraction(1, 10**k)) for k in (20, 40, 70)}
    yield Converges(near_pole, (1 - lam * n) ** 2 / (lam * n * (2 - lam * n)))


TERMS = Domain(n=Rational(1, 60), spare=Rational(0, 100))


@section.check("7", "inequality", r"$0 \le \lambda \le 1/n$ if the term ends by age $\omega$.", TERMS)
def _range(n: Fraction, spare: Fraction) -> list[Below]:
    return rising([0, force_of_mortality(_basis(30 + n + spare), 30), 1 / n], strict=False)


section.fails_without(
    "7", r"The same for a term that runs past $\omega$.", TERMS.but(spare=Rational("-0.9", "-0.1"))
)(_range)


@section.check("no-mortality", "identity", r"$V = t/n$ for $\lambda = 0$.", EXACT)
@scaled
def _no_mortality(n: Fraction, t: Fraction) -> Claim:
    return Equal(t / n, by_areas(n, t, 0))


MORTAL = EXACT.but(n_lam=Rational("0.001", 1)).where(lambda t_over_n, n_lam: t_over_n * n_lam < 1)


@section.check(
    "6a", "identity", r"$V = 1 - \frac{n-t}{n}\,\frac{\mu(x+n/2)\,\mu(x+t)}{\mu(x)\,\mu(x+(n+t)/2)}$.", MORTAL
)
@scaled
def _by_forces(n: Fraction, t: Fraction, lam: Fraction) -> Claim:
    def mu(time: Fraction | int) -> mpf:
        return force_of_mortality(_basis(1 / lam), time)

    value = 1 - real((n - t) / n) * mu(n / 2) * mu(t) / (mu(0) * mu((n + t) / 2))
    return Equal(value, by_areas(n, t, lam))


@section.check(
    "6b",
    "identity",
    r"$V = 1 - \frac{n-t}{n}\,\frac{k}{k-t}\,\frac{2k-n-t}{2k-n}$ with $k = \omega - x$: "
    r"a cubic curve in $x$ or $n$.",
    MORTAL,
)
@scaled
def _by_ages(n: Fraction, t: Fraction, lam: Fraction) -> Claim:
    k = 1 / lam
    return Equal(1 - (n - t) / n * k / (k - t) * (2 * k - n - t) / (2 * k - n), by_areas(n, t, lam))


@section.check(
    "asymptotes",
    "theorem",
    r"For $0 < t < n$ the graph of $V$ against $\lambda$ is a cubic with the asymptotes $\lambda = 1/t$, "
    r"$\lambda = 2/n$ and $V = 1$.",
    EXACT_INSIDE,
    "The first two merge at t = n/2.",
)
@scaled
def _asymptotes(n: Fraction, t: Fraction) -> Iterator[Claim]:
    sizes = [Fraction(10**k) for k in (20, 40, 70)]
    for side in (1, -1):
        yield Converges({size: by_areas(n, t, side * size) for size in sizes}, 1)
        for pole in (1 / t, 2 / n):
            yield Converges({size: 1 / by_areas(n, t, pole + side / size) for size in sizes}, 0, scale=1)
    a, b, c, d = ((1 - lam * t) * (2 - lam * n) * by_areas(n, t, lam) for lam in (0, -1, -2, -3))
    yield Equal(a + 3 * c, 3 * b + d)


@section.check("8", "identity", r"$V = t/n$ both at $\lambda = 0$ and at $\lambda = 1/n$.", EXACT)
@scaled
def _ends(n: Fraction, t: Fraction) -> Claim:
    return Equal([t / n, t / n], [by_areas(n, t, 0), by_areas(n, t, 1 / n)])

"""Part I, section 5: the reserve with interest, as mortality varies."""

from collections.abc import Iterator

from mpmath import mp, mpf

from references.domains import Domain, LogUniform, Uniform
from references.moivre_reserves import moivre_minimizer, moivre_pole, moivre_reserve
from references.papers.claims import Below, Claim, Converges, Equal, HasOrder, falling, rising
from references.papers.friedli1918.moivre_notation import (
    ANY_INTEREST,
    INSIDE,
    POSITIVE_INTEREST,
    PREFIX,
    between,
    by_integrals,
    closed_form,
    discounts,
    scaled,
)
from references.papers.index import Section
from references.quadrature import integral

section = Section(PREFIX, 40, "I. The reserve with interest")

NEGATIVE_INTEREST = INSIDE.but(delta=Uniform("-0.2", "-0.01"))
SERIES = INSIDE.but(i=Uniform("-0.7", "0.7", also=("0.045",))).where(lambda i: i != 0)


def small_rates() -> list[mpf]:
    """Rates at which the leading term of an error shows alone."""
    return [mpf("1e-6"), mpf("1e-7")]


def binomial_sums(first: tuple[mpf, mpf], second: tuple[mpf, mpf], i: mpf) -> dict[int, mpf]:
    """Partial sums, from k = 2 on, of a P(s, k) - b P(u, k) times (-i)^k for the pairs (a, s) and (b, u).

    P(s, k) = (s + 1) ... (s + k - 1) / k!, so that s P(s, k) is the coefficient of (-i)^k in v^s.
    """
    (a, s), (b, u) = first, second
    count = int((150 + 5 * max(s, u)) / -mp.log(abs(i))) + 8
    sums, total = {}, mpf(0)
    with mp.extradps(int(max(s, u))):
        a, b = -a * i, -b * i
        for k in range(2, count + 1):
            a, b = -a * i * (s + k - 1) / k, -b * i * (u + k - 1) / k
            total += a - b
            if k in (count // 4, count // 2, count):
                sums[k] = total
    return sums


@section.check(
    "20",
    "identity",
    r"$V = 1 - \frac{e^{\delta t}}{1-\lambda t}\,"
    r"\frac{\int_t^n e^{-\delta\tau}(1-\lambda\tau)\,d\tau}{\int_0^n e^{-\delta\tau}(1-\lambda\tau)\,d\tau}$ "
    r"with $v^\tau = e^{-\delta\tau}$, $\delta = \ln(1+i)$.",
    INSIDE.but(i=Uniform("-0.2", "0.3", also=(0,))),
)
@scaled
def _integrals(n: mpf, t: mpf, lam: mpf, i: mpf) -> list[Claim]:
    delta = mp.log1p(i)
    return [
        Equal(by_integrals(n, t, lam, delta), moivre_reserve(lam, t, n, delta=delta)),
        Equal(mp.exp(-delta * t), (1 + i) ** -t),
    ]


@section.transcribed(
    "20", r"$v^\tau = e^{\delta\tau}$.", flaw="slip", why="A minus sign is lost, which (20) itself has."
)
@scaled
def _discount_as_transcribed(n: mpf, t: mpf, i: mpf) -> Claim:
    return Equal(mp.exp(mp.log1p(i) * t), (1 + i) ** -t)


@section.check(
    "antiderivative",
    "identity",
    r"$\int e^{-\delta\tau}(1-\lambda\tau)\,d\tau "
    r"= -e^{-\delta\tau}(\delta - \lambda - \lambda\delta\tau)/\delta^2$.",
    ANY_INTEREST,
)
@scaled
def _antiderivative(n: mpf, t: mpf, lam: mpf, delta: mpf) -> Claim:
    start, end = (-mp.exp(-delta * u) * (delta - lam - lam * delta * u) / delta**2 for u in (t, n))
    return Equal(end - start, integral(lambda u: mp.exp(-delta * u) * (1 - lam * u), t, n))


@section.check(
    "21",
    "identity",
    r"With $p = v^{n-t}$ and $q = v^n$, $V = 1 - \frac{(\delta-\lambda)(p-1) - \delta\lambda(np-t)}"
    r"{(1-\lambda t)((\delta-\lambda)(q-1) - \delta\lambda nq)}$.",
    ANY_INTEREST,
)
@scaled
def _closed(n: mpf, t: mpf, lam: mpf, delta: mpf) -> Claim:
    p, q = discounts(n, t, delta)
    later = (delta - lam) * (p - 1) - delta * lam * (n * p - t)
    value = 1 - later / ((1 - lam * t) * ((delta - lam) * (q - 1) - delta * lam * n * q))
    return Equal(value, by_integrals(n, t, lam, delta))


@section.check(
    "22",
    "identity",
    r"$V = 1 - \frac{\delta\lambda(np-t) + (\delta-\lambda)(1-p)}"
    r"{(1-\lambda t)(\delta\lambda nq + (\delta-\lambda)(1-q))}$.",
    ANY_INTEREST,
    "Both brackets vanish like the square of delta, so this form loses digits at low interest.",
)
@scaled
def _closed_again(n: mpf, t: mpf, lam: mpf, delta: mpf) -> Claim:
    return Equal(closed_form(n, t, lam, delta), by_integrals(n, t, lam, delta))


@section.check(
    "poles",
    "theorem",
    r"For $\delta > 0$, (22) has poles at $\lambda = 1/t$ and $\lambda = \delta(1-q)/(1-q-\delta nq)$, "
    r"both above $1/n$, and tends to 1 as $|\lambda|$ grows.",
    POSITIVE_INTEREST,
    "The text has only a table for the second. It is 1 over the mean time of payment, so above 2/n.",
)
@scaled
def _poles(n: mpf, t: mpf, delta: mpf) -> Iterator[Claim]:
    pole, sizes = moivre_pole(n, delta=delta), [mpf(10) ** k for k in (8, 16, 24)]
    yield Equal(
        pole, integral(lambda u: mp.exp(-delta * u), 0, n) / integral(lambda u: u * mp.exp(-delta * u), 0, n)
    )
    yield from [*rising([1 / n, 2 / n, pole]), Below(1 / n, 1 / t)]
    # A residue can be as small as v^t, and then shows only as near as that to its pole.
    with mp.extraprec(int(4 * delta * n) + 64):
        q = mp.exp(-delta * n)
        for place in (1 / t, delta * (1 - q) / (1 - q - delta * n * q)):
            near = {size: 1 / closed_form(n, t, place + q / size, delta) for size in sizes}
            yield Converges(near, 0, digits=10, scale=1)
    for side in (1, -1):
        yield Converges({size: closed_form(n, t, side * size, delta) for size in sizes}, 1, digits=15)


@section.check(
    "22a", "identity", r"At $\lambda = 0$, $V = 1 - \frac{1-p}{1-q} = \frac{p-q}{1-q}$.", ANY_INTEREST
)
@scaled
def without_deaths(n: mpf, t: mpf, delta: mpf) -> Claim:
    """The reserve of a savings contract, in both its forms."""
    p, q = discounts(n, t, delta)
    return Equal([1 - (1 - p) / (1 - q), (p - q) / (1 - q)], [by_integrals(n, t, mpf(0), delta)] * 2)


@section.check(
    "22b",
    "identity",
    r"At $\lambda = 1/n$, $V = 1 - \frac{n}{n-t}\,\frac{1-p-\delta(n-t)}{1-q-\delta n}$.",
    ANY_INTEREST,
)
@scaled
def _without_survivors(n: mpf, t: mpf, delta: mpf) -> Claim:
    p, q = discounts(n, t, delta)
    value = 1 - n / (n - t) * (1 - p - delta * (n - t)) / (1 - q - delta * n)
    return Equal(value, by_integrals(n, t, 1 / n, delta))


def _numerator(n: mpf, t: mpf, delta: mpf) -> mpf:
    p, q = discounts(n, t, delta)
    return n * (n - t) * delta * (p - q) - t * (1 - q) * (1 - p)


@section.check(
    "23",
    "identity",
    r"$V(1/n) - V(0) = \frac{N}{(n-t)(1-q)(1-q-\delta n)}$ with $N = n(n-t)\delta(p-q) - t(1-q)(1-p)$.",
    ANY_INTEREST,
)
@scaled
def _gap(n: mpf, t: mpf, delta: mpf) -> Claim:
    q = mp.exp(-delta * n)
    value = _numerator(n, t, delta) / ((n - t) * (1 - q) * (1 - q - delta * n))
    return Equal(value, by_integrals(n, t, 1 / n, delta) - by_integrals(n, t, mpf(0), delta))


def _denominator(n: mpf, i: mpf) -> mpf:
    return 1 - (1 + i) ** -n - n * mp.log1p(i)


@section.check(
    "denominator-series",
    "series",
    r"$1 - q - \delta n = -n\sum_{k \ge 2} ((n+1)\cdots(n+k-1) - (k-1)!)\,(-i)^k/k!$ for $|i| < 1$.",
    SERIES,
    "The text shows two terms. The second is the smaller only if (n + 3) i < 3.",
)
def _denominator_series(n: mpf, i: mpf) -> Claim:
    return Converges(binomial_sums((-n, n), (-n, mpf(0)), i), _denominator(n, i))


@section.check(
    "denominator-approx",
    "approximation",
    r"$1 - q - \delta n = -\frac{n^2i^2}{2}\left(1 - \frac{n+3}{3}\,i\right) + O(i^4)$. "
    r"The bracket lies between 0 and 1 for $0 < i \le 0.045$, $n \le 63$.",
    Domain(n=Uniform(1, 63), i=Uniform("0.001", "0.045")),
)
def _denominator_leading(n: mpf, i: mpf) -> Iterator[Claim]:
    yield HasOrder(
        {h: (-(n**2) * h**2 / 2 * (1 - (n + 3) * h / 3), _denominator(n, h)) for h in small_rates()}, 4
    )
    yield from rising([0, 1 - (n + 3) * i / 3, 1])


@section.check(
    "denominator-sign",
    "inequality",
    r"$1 - q < \delta n$ for $\delta \ne 0$.",
    ANY_INTEREST,
    "The text argues it for customary rates and terms only.",
)
def _denominator_sign(n: mpf, delta: mpf) -> Claim:
    return Below(1 - mp.exp(-delta * n), delta * n)


@section.check("numerator-approx", "approximation", r"$N = -n^2t(n-t)^2i^4/12 + O(i^5)$.", INSIDE)
@scaled
def _numerator_leading(n: mpf, t: mpf) -> Claim:
    leading = -(n**2) * t * (n - t) ** 2 / 12
    return HasOrder({i: (leading * i**4, _numerator(n, t, mp.log1p(i))) for i in small_rates()}, 5)


@section.check(
    "23a",
    "inequality",
    r"$V(1/n) > V(0)$ for $\delta > 0$ and $0 < t < n$.",
    POSITIVE_INTEREST.but(n=Uniform(1, 100)),
    "The text argues from the leading terms alone.",
)
@scaled
def _ends(n: mpf, t: mpf, delta: mpf) -> Claim:
    return Below(closed_form(n, t, mpf(0), delta), closed_form(n, t, 1 / n, delta))


section.fails_without("23a", r"The same for $\delta < 0$.", NEGATIVE_INTEREST)(_ends)


def _slope(n: mpf, t: mpf, lam: mpf, delta: mpf) -> mpf:
    return mp.diff(lambda value: closed_form(n, t, value, delta), lam)


def _quotient(n: mpf, t: mpf, lam: mpf, delta: mpf) -> mpf:
    """(24) without its sign."""
    p, q = discounts(n, t, delta)
    a = delta * n * q - 1 + q
    c2, c1 = t * (delta * n * p - delta * t - 1 + p) * a, 2 * delta * t * (1 - p) * a
    c0 = delta**2 * (p * (n - t) - q * (n - t * p))
    return (c2 * lam**2 + c1 * lam + c0) / ((1 - lam * t) ** 2 * (lam * a + delta * (1 - q)) ** 2)


@section.check(
    "24",
    "identity",
    r"$\frac{dV}{d\lambda} = -\frac{c_2\lambda^2 + c_1\lambda + c_0}"
    r"{(1-\lambda t)^2(\lambda A + \delta(1-q))^2}$ with $A = \delta nq - 1 + q$, $c_2 "
    r"= t(\delta np - \delta t - 1 + p)A$, $c_1 = 2\delta t(1-p)A$ and $c_0 = \delta^2(p(n-t) - q(n-tp))$.",
    ANY_INTEREST,
)
@scaled
def _derivative(n: mpf, t: mpf, lam: mpf, delta: mpf) -> Claim:
    return Equal(-_quotient(n, t, lam, delta), _slope(n, t, lam, delta))


@section.transcribed(
    "24",
    "The same without the leading minus sign, which (25) has.",
    flaw="slip",
    why="(25), drawn from it, has the sign.",
)
@scaled
def _derivative_as_transcribed(n: mpf, t: mpf, lam: mpf, delta: mpf) -> Claim:
    return Equal(_quotient(n, t, lam, delta), _slope(n, t, lam, delta))


@section.check(
    "25",
    "identity",
    r"At $\lambda = 0$, $\frac{dV}{d\lambda} = -\frac{p(n-t) - q(n-tp)}{(1-q)^2}$.",
    ANY_INTEREST,
)
@scaled
def _initial_slope(n: mpf, t: mpf, delta: mpf) -> Claim:
    p, q = discounts(n, t, delta)
    return Equal(-(p * (n - t) - q * (n - t * p)) / (1 - q) ** 2, _slope(n, t, mpf(0), delta))


@section.check(
    "discount-inequality",
    "inequality",
    r"$nv^t - tv^n < n - t$ for $\delta > 0$ and $0 < t < n$; that is, $c_0 > 0$.",
    POSITIVE_INTEREST,
)
@scaled
def _discounts(n: mpf, t: mpf, delta: mpf) -> list[Claim]:
    p, q = discounts(n, t, delta)
    return [Below(n * mp.exp(-delta * t) - t * q, n - t), Below(q * (n - t * p), p * (n - t))]


section.fails_without(
    "discount-inequality", r"The same for $t > n$.", POSITIVE_INTEREST.but(t_over_n=Uniform("1.1", 2))
)(_discounts)


@section.check(
    "discount-series",
    "series",
    r"$nv^t - tv^n = (n-t)(1 - nt\,i^2e/2)$ with $e = 1 - (n+t+3)\,i/3 + \dots$, a series for $i < 1$. "
    r"For $i > 0$ both $e$ and the last bracket lie between 0 and 1.",
    INSIDE.but(i=LogUniform("1e-4", "0.7")),
)
@scaled
def _discount_series(n: mpf, t: mpf, i: mpf) -> Iterator[Claim]:
    def bracket(rate: mpf) -> mpf:
        return (n * (1 + rate) ** -t - t * (1 + rate) ** -n) / (n - t)

    def e(rate: mpf) -> mpf:
        return 2 * (1 - bracket(rate)) / (n * t * rate**2)

    sums = binomial_sums((n * t, t), (n * t, n), i)
    yield Converges({k: n - t + total for k, total in sums.items()}, (n - t) * bracket(i))
    yield HasOrder({h: (1 - (n + t + 3) * h / 3, e(h)) for h in small_rates()}, 2)
    yield from [*rising([0, e(i), 1]), *rising([0, bracket(i), 1])]


@section.check(
    "initial-slope", "inequality", r"$dV/d\lambda < 0$ at $\lambda = 0$, for $\delta > 0$.", POSITIVE_INTEREST
)
@scaled
def _falls_at_first(n: mpf, t: mpf, delta: mpf) -> Claim:
    return Below(_slope(n, t, mpf(0), delta), 0)


@section.check(
    "minimum-theorem-interest",
    "theorem",
    r"For $\delta > 0$ too, $V$ falls and then rises as $\lambda$ runs from 0 to $1/n$. "
    r"It is least at $\lambda = 2c_0/(\sqrt{c_1^2 - 4c_2c_0} - c_1)$.",
    POSITIVE_INTEREST,
    "The text shows that there is a minimum; that there is only one, and its place, are ours.",
)
@scaled
def _minimum(n: mpf, t: mpf, delta: mpf) -> Iterator[Claim]:
    least = moivre_minimizer(t, n, delta=delta)
    yield from falling([closed_form(n, t, lam, delta) for lam in between(0, least)])
    yield from rising([closed_form(n, t, lam, delta) for lam in between(least, 1 / n)])
    yield Equal(_slope(n, t, least, delta), 0, scale=_slope(n, t, mpf(0), delta))


section.fails_without(
    "minimum-theorem-interest",
    r"$V$ is rising at $\lambda = 1/n$ for $\delta < 0$ too.",
    INSIDE.but(n=Uniform(40, 60), t_over_n=Uniform("0.1", "0.5"), delta=Uniform("-0.3", "-0.2")),
)(scaled(lambda n, t, delta: Below(0, _slope(n, t, 1 / n, delta))))

"""Part II, section 5: the temporary annuity as a function of g."""

from collections.abc import Iterator

from mpmath import mp, mpf

from references.annuities import annuity, pure_endowment
from references.assurances import endowment_assurance
from references.papers.claims import Below, Claim, Converges, Equal
from references.papers.friedli1918.makeham_notation import (
    ENDS_OF_G,
    PART,
    STANDING,
    WITH_INTEREST,
    Life,
    Q,
    on_french_table,
    on_life,
)
from references.papers.index import Section

section = Section(PART, 170, "Part II, 5: the temporary annuity and g")
check, transcribed = section.check, section.transcribed


def _by_q(m: Life, n: mpf) -> mpf:
    return mp.exp(m.lam) * m.lam**-m.k * (Q(m.lam, m.k) - Q(m.lam * m.c**n, m.k)) / m.L


@check(
    "28",
    "identity",
    r"$\bar a_{x:n} = e^\lambda \lambda^{-k} (Q(\lambda, k) - Q(\lambda c^n, k)) / L$, "
    r"which tends to $\bar a_x$ as $n \to \infty$.",
    STANDING,
    note="In the transcribed derivation the integral runs from its upper limit to itself.",
)
@on_life
def _(m: Life, n: mpf) -> Iterator[Claim]:
    yield Equal(_by_q(m, n), m.integral(n))
    terms = (mp.log(1 + hazard / m.lam) / m.L for hazard in (10, 40, 160))
    yield Converges({term: _by_q(m, term) for term in terms}, m.a())


def _dormoy(m: Life, n: mpf) -> mpf:
    return (1 - m.sv**n) / (m.delta + m.mu0)


@check(
    "28a",
    "identity",
    r"$\bar a_{x:n}$ tends to 0 as $g \to 0$, and to $(1 - (sv)^n) / (\delta + \mu_0)$ as $g \to 1$.",
    ENDS_OF_G,
)
@on_life
def _(m: Life, n: mpf) -> Iterator[Claim]:
    yield m.as_g_tends_to(0, lambda m: m.a(n), 0, scale=1)
    yield m.as_g_tends_to(1, lambda m: m.a(n), _dormoy(m, n))


def _slope(m: Life, n: mpf) -> mpf:
    return m.D("g", lambda m: m.a(n))


@check(
    "28b",
    "identity",
    r"$\partial_g \bar a_{x:n} = (1 - {}_n E_x - (\mu_x + \delta) \bar a_{x:n}) / G$.",
    STANDING,
)
@on_life
def _(m: Life, n: mpf) -> Claim:
    return Equal((1 - m.E(n) - (m.mu + m.delta) * m.a(n)) / m.G, _slope(m, n))


@check(
    "28c",
    "identity",
    r"$\partial_g \bar a_{x:n} = (\bar A_{x:n} - {}_n E_x - \mu_x \bar a_{x:n}) / G$, "
    r"where $\bar A_{x:n} = 1 - \delta \bar a_{x:n}$.",
    STANDING,
)
@on_life
def _(m: Life, n: mpf) -> Iterator[Claim]:
    A = m.A(n)
    yield Equal((A - m.E(n) - m.mu * m.a(n)) / m.G, _slope(m, n))
    yield Equal(1 - m.delta * m.a(n), A)


@check("pure-endowment", "identity", r"${}_n E_x = (sv)^n e^{-\lambda (c^n - 1)}$.", STANDING)
@on_life
def _(m: Life, n: mpf) -> Claim:
    def discounted(age: mpf) -> mpf:
        return mp.exp(-m.delta * age) * m.s**age * m.g ** (m.c**age)

    return Equal(
        2 * [m.sv**n * mp.exp(-m.lam * (m.c**n - 1))],
        [discounted(m.x + n) / discounted(m.x), pure_endowment(m.basis, m.x, n)],
    )


def _comparison(m: Life, n: mpf, sign: int = -1) -> mpf:
    return (1 - mp.exp(sign * m.lam * (m.c**n - 1)) * m.sv**n) / (m.mu + m.delta)


@check(
    "temporary-comparison",
    "identity",
    r"With $f = (1 - (sv)^n e^{-\lambda (c^n - 1)}) / (\mu_x + \delta)$: "
    r"$\partial_g \bar a_{x:n} = (\mu_x + \delta)(f - \bar a_{x:n}) / G$, "
    r"and $f$ has the limits of $\bar a_{x:n}$ at $g = 0$ and $g = 1$.",
    ENDS_OF_G,
)
@on_life
def _(m: Life, n: mpf) -> Iterator[Claim]:
    yield Equal((m.mu + m.delta) * (_comparison(m, n) - m.a(n)) / m.G, _slope(m, n))
    yield m.as_g_tends_to(0, lambda m: _comparison(m, n), 0, scale=1)
    yield m.as_g_tends_to(1, lambda m: _comparison(m, n), _dormoy(m, n))


@transcribed(
    "temporary-comparison",
    r"The same with $e^{\lambda (c^n - 1)}$.",
    on_french_table(x=40, n=20),
    flaw="slip",
    why="A minus sign is lost, which (28b) has.",
)
@on_life
def _(m: Life, n: mpf) -> Claim:
    return Equal((m.mu + m.delta) * (_comparison(m, n, sign=1) - m.a(n)) / m.G, _slope(m, n))


@transcribed(
    "temporary-comparison",
    r"A footnote adds that $\partial_g f > 0$.",
    on_french_table(x=40, n=20),
    flaw="fault",
    why="It fails on the paper's own table, so the proof that it sketches fails. The result is right.",
)
@on_life
def _(m: Life, n: mpf) -> Claim:
    return Below(0, m.D("g", lambda m: _comparison(m, n)))


@check("temporary-by-g", "inequality", r"$\partial_g \bar a_{x:n} > 0$.", STANDING)
@on_life
def _(m: Life, n: mpf) -> Claim:
    return Below(0, _slope(m, n))


def _four_relations(m: Life, a: mpf, A: mpf, mu: mpf, E: mpf) -> list[tuple[mpf, mpf]]:
    """The smaller and the larger side of each."""
    delta = m.delta
    return [
        (E + mu * a, A),
        (a, (1 - E) / (mu + delta)),
        *([((mu + delta * E) / (mu + delta), A)] if delta else []),
        ((mu + delta * E) / (1 - E), A / a),
    ]


@check(
    "28d",
    "bound",
    r"With $E = {}_n E_x$: $\bar A_{x:n} > E + \mu_x \bar a_{x:n}$; "
    r"$\bar a_{x:n} < (1 - E) / (\mu_x + \delta)$; $\bar A_{x:n} > (\mu_x + \delta E) / (\mu_x + \delta)$ "
    r"if $\delta > 0$; and $\bar P_{x:n} > (\mu_x + \delta E) / (1 - E)$.",
    STANDING,
)
@on_life
def _(m: Life, n: mpf) -> list[Claim]:
    return [Below(*sides) for sides in _four_relations(m, m.a(n), m.A(n), m.mu, m.E(n))]


@check(
    "28e",
    "identity",
    r"For $g = 1$ the four relations (28d) are equalities, with $\mu_x = \mu_0$ and $E = (sv)^n$.",
    WITH_INTEREST,
)
@on_life
def _(m: Life, n: mpf) -> list[Claim]:
    basis = m.but(g=1).basis
    a, A = (value(basis, m.x, n, frequency="inf") for value in (annuity, endowment_assurance))
    return [Equal(*sides) for sides in _four_relations(m, a, A, m.mu0, m.sv**n)]

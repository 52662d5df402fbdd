"""Section 1: quasi-arithmetic means."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from mpmath import mp, mpf

from references.domains import Domain, OneOf, Uniform
from references.means import quasi_arithmetic_mean
from references.papers.claims import Below, Claim, Equal
from references.papers.index import Section
from references.papers.rufener1959.notation import (
    PREFIX,
    WEIGHTS,
    Ages,
    Lists,
    Mean,
    is_symmetric,
    keeps_a_common_value,
    lies_between,
    reals,
    rises_continuously,
)
from references.precision import real

section = Section(PREFIX, 10, "Quasi-arithmetic means")

GENERATORS: dict[str, tuple[Callable[[mpf], mpf], Callable[[mpf], mpf]]] = {
    "ln x": (mp.log, mp.exp),
    "1/x": (lambda x: 1 / x, lambda y: 1 / y),
    "x^3": (lambda x: x**3, mp.cbrt),
    "exp(x/10)": (lambda x: mp.exp(x / 10), lambda y: 10 * mp.log(y)),
}
"""Some generators, each with its inverse."""

DATA = Domain(
    generator=OneOf(*GENERATORS), values=Lists(1, 90, (2, 3, 4), (1, 90), (7, 7, 7)), weights=WEIGHTS
)


def _mean(generator: str, weights: Ages = ()) -> Mean:
    return lambda values: quasi_arithmetic_mean(GENERATORS[generator][0], values, weights[: len(values)])


section.definition(
    "1",
    r"The quasi-arithmetic mean $w$ of $a_1, \dots, a_m$ solves $\Phi(w) = \sum_n p_n\Phi(a_n)$.",
    quasi_arithmetic_mean,
)
section.definition("1-prime", r"$w = \Phi^{-1}\left(\sum_n p_n\Phi(a_n)\right)$.", quasi_arithmetic_mean)
section.definition(
    "2",
    r"Throughout, $\Phi$ is continuous and strictly monotone, and the weights $p_n$ are "
    r"positive with the sum 1.",
    quasi_arithmetic_mean,
)


@section.check("lemma", "theorem", "Equation (1) has exactly one solution, that of (1').", DATA)
def _solution(generator: str, values: Ages, weights: Ages) -> Claim:
    forward, inverse = GENERATORS[generator]
    shares = reals(weights[: len(values)])
    return Equal(
        inverse(mp.fdot(shares, map(forward, reals(values))) / mp.fsum(shares)),
        _mean(generator, weights)(values),
    )


@section.check(
    "mean-i",
    "inequality",
    r"$\min a_n \le w \le \max a_n$, strictly unless all $a_n$ are equal.",
    DATA,
    "The text gives the strict form in words, and its exception as property (II).",
)
def _between(generator: str, values: Ages, weights: Ages) -> list[Below]:
    return lies_between(_mean(generator, weights), values)


@section.check("mean-ii", "identity", r"If all $a_n = a$ then $w = a$.", DATA)
def _common_value(generator: str, values: Ages, weights: Ages) -> Iterator[Claim]:
    forward, inverse = GENERATORS[generator]
    height = mp.fsum(real(weight / sum(weights)) * forward(real(values[0])) for weight in weights)
    yield Equal(inverse(height), values[0])
    yield keeps_a_common_value(_mean(generator, weights), values)


@section.check(
    "mean-iii",
    "identity",
    r"With equal weights, $w$ does not depend on the order of the $a_n$.",
    DATA,
    "Tried with the weights $1/m$ of (2), and with the weights 1 that the text names here.",
)
def _symmetric(generator: str, values: Ages) -> list[Claim]:
    forward, inverse = GENERATORS[generator]

    def with_unit_weights(ordered: Sequence[Any]) -> mpf:
        return inverse(mp.fsum(map(forward, reals(ordered))))

    return [is_symmetric(_mean(generator), values), is_symmetric(with_unit_weights, values)]


@section.check("mean-iv", "theorem", r"$w$ is continuous and rising in each $a_n$.", DATA)
def _rising(generator: str, values: Ages, weights: Ages) -> Iterator[Claim]:
    return rises_continuously(_mean(generator, weights), values)


@section.check(
    "equivalent-means",
    "theorem",
    r"Two generators give the same mean for all data exactly if $\Phi^* = A\Phi + B$ with $A \ne 0$.",
    DATA.but(A=Uniform(-5, 5), B=Uniform(-5, 5)).where(lambda A: A != 0),
)
def _equivalent(generator: str, values: Ages, weights: Ages, A: mpf, B: mpf) -> Claim:
    forward = GENERATORS[generator][0]
    changed = quasi_arithmetic_mean(lambda x: A * forward(x) + B, values, weights[: len(values)])
    return Equal(changed, _mean(generator, weights)(values))


@section.fails_without("equivalent-means", r"The same for $\Phi^* = \Phi^3$.", DATA)
def _inequivalent(generator: str, values: Ages) -> Claim:
    forward = GENERATORS[generator][0]
    return Equal(quasi_arithmetic_mean(lambda x: forward(x) ** 3, values), _mean(generator)(values))

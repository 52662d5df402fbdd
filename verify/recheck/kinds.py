"""The kinds of claim, with their options, inputs and conditions.

This is part of the format: a kind may be added, but one that is here never changes.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

Inputs: TypeAlias = Mapping[str, Literal["optional", "required"]]

OTHER_AGES = ("second_age", "third_age", "fourth_age")
WEIGHTS = ("second_weight", "third_weight", "fourth_weight")


@dataclass(frozen=True)
class Option:
    """A choice among whole numbers and words. If the default is a list, so is every value."""

    default: int | str | list[int]
    numbers: range = range(0)
    words: tuple[str, ...] = ()

    @property
    def is_list(self) -> bool:
        return isinstance(self.default, list)

    def admits(self, value: Any) -> bool:
        if self.is_list:
            return type(value) is list and bool(value) and all(map(self._admits_one, value))
        return self._admits_one(value)

    def _admits_one(self, value: Any) -> bool:
        return value in self.numbers if type(value) is int else value in self.words

    def __str__(self) -> str:
        ends = sorted({*self.numbers[:1], *self.numbers[-1:]})
        *others, last = [" to ".join(map(str, ends))] * bool(ends) + list(self.words)
        return "a list of numbers from " * self.is_list + f"{', '.join(others)} or " * bool(others) + last


@dataclass(frozen=True)
class Kind:
    formula: str = ""
    """An inequality in words; r is its order, k its split and m its frequency."""
    options: Mapping[str, Option] = field(default_factory=dict)
    inputs: Inputs = field(default_factory=dict)
    """Those beside age, interest and the law's constants."""
    conditions: tuple[str, ...] = ()
    """Keys of `wording.CONDITIONS`. Under them an inequality is true, so it is never refuted unfairly."""
    notation: tuple[str, ...] = ("values",)
    """For an inequality, the keys of `wording.NOTATION` that explain its formula."""
    yearly: bool = False
    interest: Literal["any", "zero", "irrelevant"] = "any"


_ANY_TERM: Inputs = {"term": "optional"}
_FINITE_TERM: Inputs = {"term": "required"}
_FREQUENCY = {"frequency": Option(12, range(1, 100_001), ("inf",))}
_YEARLY_OR_NOT = {"frequency": Option(1, range(1, 2), ("inf",))}
_TERMS = {"terms": Option(3, range(1, 21))}
_EXPANSIONS = (
    "legendre",
    "nielsen-even",
    "nielsen-odd",
    "legendre-series",
    "alternating-series",
    "schloemilch-series",
)

APPROXIMATIONS = {
    "woolhouse": Kind(
        options={
            **_FREQUENCY,
            "terms": Option(3, range(2, 4)),
            "force": Option("exact", words=("exact", "estimated")),
        },
        inputs=_ANY_TERM,
        yearly=True,
    ),
    "udd": Kind(options=_FREQUENCY, inputs=_ANY_TERM, yearly=True),
    "iff": Kind(options=_YEARLY_OR_NOT, inputs=_FINITE_TERM),
    "iff-series": Kind(options=_YEARLY_OR_NOT | _TERMS, inputs={**_ANY_TERM, "new_interest": "required"}),
    "euler": Kind(options={**_YEARLY_OR_NOT, "order": Option(0, range(10)), **_TERMS}),
    "fraction": Kind(
        options={"expansion": Option("nielsen-even", words=_EXPANSIONS), "terms": Option(5, range(1, 101))}
    ),
    "between-ages": Kind(
        options={
            **_FREQUENCY,
            "approximation": Option("woolhouse", words=("woolhouse", "udd")),
            "terms": Option(2, range(2, 4)),
        },
        inputs=_ANY_TERM,
        yearly=True,
    ),
}

_FALLING, _MORTAL, _STIELTJES = ("falling",), ("mortal",), ("stieltjes",)
_ORDER = {"order": Option(1, range(1, 10))}
_SPLIT = {**_ORDER, "split": Option(1, range(1, 11))}
_MONTHLY = {"frequency": Option(12, range(1, 100_001))}

_SCHWARZ = Kind("a(r)^2 < (r+1)/r a(r+1) a(r-1)", _ORDER, _ANY_TERM)
_SCHWARZ_COVER = Kind("A(r)^2 < (r+1)/r A(r+1) A(r-1)", _ORDER, _ANY_TERM, _MORTAL)
_CHEBYSHEV = Kind("a(r) < a(k-1) a(r-k)", _SPLIT)
_COMMUTATION = Kind("D S(r+1) < S(k) S(r-k+1)", _SPLIT, notation=("values", "commutation"))
_CHAIN = Kind(
    "a(r) < a(k1-1) a(k2-1) ... a(r-k1-k2-...)",
    {"order": Option(2, range(1, 10)), "split": Option([1, 1], range(1, 10))},
)
_POWER = Kind("a(r) < a(0)^(r+1)", _ORDER)
_PRODUCT = Kind("a(r) < (a(0) ... a(r-1))^(2/r)", _ORDER)
_JENSEN = Kind("a(0)^(r+1) / (r+1)! < a(r)", _ORDER, conditions=_FALLING)
_BOTH_WAYS = replace(_JENSEN, formula=f"{_JENSEN.formula} < a(0)^(r+1)", notation=("values", "two"))
_PERPETUITY = Kind("a(0) < 1/(mu + delta)", conditions=_FALLING)
_TEMPORARY = Kind("a(0) < (1 - E)/(mu + delta)", inputs=_FINITE_TERM, conditions=_FALLING)
_DIFFERENCE = Kind("(mu + delta) a(0) + lam L^2 a(0)^2 < 1", conditions=_STIELTJES)
_BY_G = Kind("(mu + delta) a(0) < 1")
_FRIEDLI_II = "|R| < L^4 exp(lam) (1 - e/2 + e^2/7) / (30 (1 - exp(-e))"
_LIVES: Inputs = {**dict.fromkeys(OTHER_AGES, "optional"), OTHER_AGES[0]: "required"}
_MEAN_AGE = Kind("mean age < central age", inputs=_LIVES, notation=("ages",), interest="irrelevant")


def _yearly(kind: Kind) -> Kind:
    return replace(kind, yearly=True)


def _sign(sign: str, sides: Kind) -> Kind:
    """The sign of a derivative, with the equivalent inequality whose sides are compared."""
    return replace(sides, formula=f"{sides.formula}, that is, {sign}", notation=("values", "derivatives"))


def _remainder(formula: str, options: Mapping[str, Option] | None = None, *more: str) -> Kind:
    return Kind(formula, options or {}, conditions=("theta",), notation=("remainder", *more))


_BY_J = _remainder("|R| < L^4 exp(lam) J / (1 - exp(-e))", None, "J")

INEQUALITIES = {
    "friedli1918.II.26": _sign("da(0)/dg > 0", _BY_G),
    "friedli1918.II.single-premium-by-g": _sign("dA(0)/dg < 0", replace(_BY_G, conditions=("interest",))),
    "friedli1918.II.premium-by-g": _sign("d(A(0)/a(0))/dg < 0", _BY_G),
    "friedli1918.II.27a": _PERPETUITY,
    "friedli1918.II.27b": Kind("mu < A(0) / a(0)", conditions=_MORTAL),
    "friedli1918.II.yearly-premium": Kind(
        "mu < A(0) / a(0) < 1/a' - d", conditions=_FALLING + _MORTAL, notation=("values", "arrears", "two")
    ),
    "friedli1918.II.27c": Kind("mu/(mu + delta) < A(0)", conditions=("mortal", "interest")),
    "friedli1918.II.temporary-by-g": _sign("da(0)/dg > 0", _TEMPORARY),
    "friedli1918.II.28d": _TEMPORARY,
    "friedli1918.II.31": _sign("da(0)/ds > 0", Kind("0 < a(1)", inputs=_ANY_TERM)),
    "friedli1918.II.33": Kind("a(0) < 1/mu", conditions=_MORTAL, interest="zero"),
    "friedli1918.II.expectation-bounds": Kind(
        "a(0) < 1/A and a(0) < a*",
        conditions=("decay",),
        notation=("values", "gompertz", "two"),
        interest="zero",
    ),
    "friedli1918.II.s-bound": Kind("lam L a(1) < a*", conditions=_STIELTJES, notation=("values", "gompertz")),
    "friedli1918.II.40": _sign("da(0)/dc < 0", Kind("x (mu + delta) a(0) + eps a(1) < x + a(0)")),
    "friedli1918.II.three-components": _sign(
        "da(0)/dc < 0", Kind("eps a(1) < a(0) + x (1 - (mu + delta) a(0))", conditions=("decay",))
    ),
    "friedli1918.II.48a": _sign("dR_g/dx > 0", _DIFFERENCE),
    "friedli1918.II.difference": _DIFFERENCE,
    "friedli1918.II.s-variation-falls": _sign("dR_s/dx < 0", Kind("a(1) < a(0)^2")),
    "friedli1918.II.52a": _sign(
        "dR_c/dx < 0",
        Kind(
            "x (mu + delta) a(0) + (mu - A + x lam L^2) a(0)^2 + eps a(1) < x + a(0)", conditions=_STIELTJES
        ),
    ),
    "friedli1918.II.60d": Kind("1/(mu + delta + L) < a(0)", conditions=_STIELTJES),
    "friedli1918.70": _BY_J,
    "friedli1918.J-bound": Kind("J < 1/30", conditions=("decay",), notation=("J",)),
    "friedli1918.bound-I": _remainder("|R| < L^4 exp(lam) / (30 (1 - exp(-e)))"),
    "friedli1918.72": _BY_J,
    "friedli1918.bound-II": _remainder(f"{_FRIEDLI_II})"),
    "friedli1918.bound-III": _remainder("|R| < L^4 exp(lam) / (30 e)"),
    "friedli1918.bound-IIa": _remainder(f"{_FRIEDLI_II} m^5)", _MONTHLY),
    "friedli1918.bound-IIIa": _remainder("|R| < L^4 exp(lam) / (30 e m^5)", _MONTHLY),
    "rufener1953.schwarz-annuity": _SCHWARZ,
    "rufener1953.schwarz-assurance": _SCHWARZ_COVER,
    "rufener1953.55": Kind(
        "a(r)^2 < (r+2)/(r+1) a(r+1) a(r-1)", {"order": Option(1, range(10))}, _ANY_TERM, _FALLING
    ),
    "rufener1953.56a": _yearly(_SCHWARZ),
    "rufener1953.56b": _yearly(_SCHWARZ_COVER),
    "rufener1953.57-commutation": _COMMUTATION,
    "rufener1953.57": _CHEBYSHEV,
    "rufener1953.57-chain": _CHAIN,
    "rufener1953.58": _POWER,
    "rufener1953.59": _PRODUCT,
    "rufener1953.annuity-force-bound": _PERPETUITY,
    "rufener1953.60": Kind("a(r) < a(r-k) / (mu + delta)^k", _SPLIT, conditions=_FALLING),
    "rufener1953.61-commutation": _yearly(_COMMUTATION),
    "rufener1953.61": _yearly(_CHEBYSHEV),
    "rufener1953.61-chain": _yearly(_CHAIN),
    "rufener1953.62": _yearly(_POWER),
    "rufener1953.63": _yearly(_PRODUCT),
    "rufener1953.66": _JENSEN,
    "rufener1953.67": Kind(
        "a(0) ... (a(0) + r-1) / r! < a(r-1)",
        {"order": Option(2, range(2, 10))},
        conditions=_FALLING,
        yearly=True,
    ),
    "rufener1953.68": _yearly(_JENSEN),
    "rufener1953.69a": _BOTH_WAYS,
    "rufener1953.69b": _yearly(_BOTH_WAYS),
    "iff1959.deviation-sign": Kind("Iff's approximation < a(0)", inputs=_FINITE_TERM, yearly=True),
    "rufener1959.jensen": _MEAN_AGE,
    "rufener1959.jensen-weighted": replace(
        _MEAN_AGE, inputs={**_LIVES, **dict.fromkeys(WEIGHTS, "optional")}, notation=("ages", "weights")
    ),
}
KINDS = {**APPROXIMATIONS, **INEQUALITIES}


def _under(conditions: tuple[str, ...], source: str, labels: str) -> dict[str, tuple[str, ...]]:
    return {f"{source}.{label}": conditions for label in labels.split()}


# The kinds that are offered on a table or a formula, each with its keys of `wording.YEAR_BY_YEAR`. That the
# force rises goes without saying under Makeham's law, and must be checked here.
ON_ANY_MORTALITY: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("woolhouse", "udd", "iff-series", "between-ages"), ()),
    **_under((), "rufener1953", "schwarz-annuity 56a"),
    **_under(_MORTAL, "rufener1953", "schwarz-assurance 56b"),
    **_under(_FALLING, "rufener1953", "55 66 67 68"),
    **_under(("rising",), "rufener1953", "57 57-commutation 57-chain 58 59 61 61-commutation 61-chain 62 63"),
    **_under(("rising", "falling"), "rufener1953", "annuity-force-bound 60 69a 69b"),
    **_under(("rising", "falling"), "friedli1918.II", "27a 28d"),
    **_under(("rising", "mortal"), "friedli1918.II", "27b 33"),
    **_under(("rising", "mortal", "interest"), "friedli1918.II", "27c"),
}

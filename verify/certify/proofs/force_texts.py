"""Each law's force of mortality as the text of a formula, for a certificate that needs no other file."""

from fractions import Fraction
from functools import singledispatch

from references.errors import InputError
from references.laws.base import Law
from references.laws.classical import DeMoivre, Gauss, Quiquet, Weibull
from references.laws.derived import Joint, Selected, Shifted, Spliced
from references.laws.exponential import Albrecht, ExponentialPolynomial
from references.laws.exponential_sums import ExponentialSum
from references.laws.graduation import LEVEL_FROM, Graduation, Polynomial
from references.laws.logistic import Perks
from references.laws.makeham import Makeham
from references.laws.moivre_power import DeMoivrePower
from references.laws.table import LifeTable
from verify.recheck.numbers import written


def _n(value: Fraction | int) -> str:
    text = written(value)
    return f"({text})" if value < 0 or "/" in text else text


class _Text(str):
    """A formula under construction, as an `Arithmetic` for a law's constants."""

    def __neg__(self) -> "_Text":
        return _Text(f"(-{self})")

    def __mul__(self, other: object) -> "_Text":
        return _Text(f"({self}*{other})")

    def __truediv__(self, other: object) -> "_Text":
        return _Text(f"({self}/{other})")

    def __sub__(self, other: object) -> "_Text":
        return _Text(f"({self} - {other})")

    @staticmethod
    def number(value: Fraction) -> "_Text":
        return _Text(_n(value))

    @staticmethod
    def log(value: Fraction) -> "_Text":
        return _Text(f"ln({written(value)})")

    @staticmethod
    def exp(value: "_Text") -> "_Text":
        return _Text(f"exp({value})")


@singledispatch
def force_text(law: Law, age: Fraction, x: str) -> str:
    """The force from `age` to the law's next join. `x` is the text that stands for the attained age."""
    raise InputError(f"a certificate cannot hold a law of type {type(law).__name__}")


def makeham_texts(law: Makeham) -> tuple[str, str, str]:
    """A, B and ln c, from the constants as they were spelled."""
    return law.constants(_Text())


@force_text.register
def _(law: Makeham, age: Fraction, x: str) -> str:
    A, B, log_c = makeham_texts(law)
    return f"{A} + {B}*exp({log_c}*{x})" if law.growth else f"{A} + {B}"


@force_text.register
def _(law: DeMoivre, age: Fraction, x: str) -> str:
    return f"1/({_n(law.omega)} - {x})"


@force_text.register
def _(law: DeMoivrePower, age: Fraction, x: str) -> str:
    return f"{_n(law.power)}/({_n(law.omega)} - {x})"


def _polynomial(coefficients: Polynomial, x: str) -> str:
    terms = (_n(c) + f"*{x}" * (k > 0) + f"^{k}" * (k > 1) for k, c in enumerate(coefficients) if c)
    return " + ".join(terms) or "0"


@force_text.register
def _(law: Graduation, age: Fraction, x: str) -> str:
    x = x if age < LEVEL_FROM else str(LEVEL_FROM)
    terms = (f"{_n(size)}*exp({_polynomial(exponent, x)})" for size, exponent in law.terms)
    return " + ".join([_polynomial(law.polynomial, x), *terms])


@force_text.register
def _(law: Perks, age: Fraction, x: str) -> str:
    # With x in one place only, intervals show that the force rises.
    limit, power = law.B / law.D, f"exp({law.log_c(_Text())}*{x})"
    return f"{_n(limit)} - {_n(limit - law.A)}/(1 + {_n(law.D)}*{power})"


@force_text.register
def _(law: Gauss, age: Fraction, x: str) -> str:
    return f"{_n(law.A)} + {_n(law.B)}*{x}"


@force_text.register
def _(law: Weibull, age: Fraction, x: str) -> str:
    return f"{_n(law.k)}*{x}^{_n(law.n)}"


@force_text.register
def _(law: Quiquet, age: Fraction, x: str) -> str:
    terms = (_n(B) + f"*{x}^{n}" * (n > 0) + f"*{_n(c)}^{x}" * (c > 1) for B, c, n in law.terms)
    return " + ".join([_n(law.A), *terms])


def _exponential_sum(function: ExponentialSum, x: str) -> str:
    terms = (
        (f"({_n(a)}*cos({_n(wave)}*{x}) + {_n(b)}*sin({_n(wave)}*{x}))" if wave else _n(a))
        + f"*{x}^{power}" * (power > 0)
        + f"*exp({_n(root)}*{x})"
        for root, power, wave, a, b in function.terms
    )
    return " + ".join(terms) or "0"


@force_text.register
def _(law: ExponentialPolynomial, age: Fraction, x: str) -> str:
    return f"({_exponential_sum(law.deaths, x)})/({_exponential_sum(law.l, x)})"


@force_text.register
def _(law: Albrecht, age: Fraction, x: str) -> str:
    c = _n(law.c)
    inverse = f"{c}^(-{x})/{_n(law.alpha or 1)}" if law.omega is None else f"(-{c}^({_n(law.omega)} - {x}))"
    return f"-ln({_n(law.s)}) - {law.power}*ln({c})/(1 + {inverse})"


@force_text.register
def _(law: LifeTable, age: Fraction, x: str) -> str:
    year, _ = law.locate(age)
    q, start = _n(law.q[year]), law.start + year
    return {
        "udd": f"{q}/(1 - {q}*({x} - {start}))",
        "constant-force": f"-ln(1 - {q})",
        "balducci": f"{q}/(1 - {q}*({start + 1} - {x}))",
    }[law.assumption_in(year)]


@force_text.register
def _(law: Shifted, age: Fraction, x: str) -> str:
    return force_text(law.law, age + law.shift, f"({x} + {_n(law.shift)})")


@force_text.register
def _(law: Spliced, age: Fraction, x: str) -> str:
    return force_text(law.laws[law.piece_at(age)], age, x)


@force_text.register
def _(law: Joint, age: Fraction, x: str) -> str:
    return " + ".join(f"({force_text(each, age, x)})" for each in law.laws)


@force_text.register
def _(law: Selected, age: Fraction, x: str) -> str:
    ultimate = force_text(law.law, age, x)
    if age >= law.ultimate_age:
        return ultimate
    return f"{_n(law.factor)}^({_n(law.ultimate_age)} - {x})*({ultimate})"

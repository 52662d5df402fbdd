"""Heligman and Pollard's law for the yearly rates of a whole life."""

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction

from references.exact import Number, bounded, spelled, whole
from references.laws.table import Assumption, LifeTable

__all__ = ["HeligmanPollard"]

_GUARD_DIGITS = 20


class HeligmanPollard(LifeTable):
    """q(x) / p(x) = A^((x + B)^C) + D exp(-E (ln x - ln F)^2) + G H^x, at whole ages.

    The terms are childhood, the hump of accidents (0 at age 0), and old age. The law gives no force, so it is
    a life table: of these rates rounded to `decimals` places, with q = 1 at the age `end`. Source: Heligman
    and Pollard (1980), The age pattern of mortality, JIA 107, formula (1).

    >>> law = HeligmanPollard("0.0016", "0.0011", "0.11", "0.0016", "16.7", "20", "5e-5", "1.107", decimals=6)
    >>> [float(law.q[age]) for age in (0, 20, 80)]
    [0.045571, 0.002107, 0.145415]
    """

    text: str

    def __init__(
        self,
        A: Number,
        B: Number,
        C: Number,
        D: Number,
        E: Number,
        F: Number,
        G: Number,
        H: Number,
        end: Number = 150,
        decimals: Number = 40,
        assumption: Assumption = "udd",
    ) -> None:
        given = {
            "A": bounded(A, "A", at_least=0, below=1),
            "B": bounded(B, "B", at_least=0, at_most=100),
            "C": bounded(C, "C", above=0, at_most=2),
            "D": bounded(D, "D", at_least=0),
            "E": bounded(E, "E", at_least=0, at_most=10_000),
            "F": bounded(F, "F", above=0, at_most=1000),
            "G": bounded(G, "G", at_least=0),
            "H": bounded(H, "H", above=0, at_most=10),
        }
        last, places = whole(end, "end", at_most=1000), whole(decimals, "decimals", at_least=1, at_most=200)
        with localcontext(Context(places + _GUARD_DIGITS, Emin=MIN_EMIN, Emax=MAX_EMAX)):
            constants = [Decimal(value.numerator) / value.denominator for value in given.values()]
            rates = [round(_rate(age, constants), places) for age in range(last)]
        parts = [f"{name}={spelled(value)}" for name, value in given.items()]
        text = f"heligman_pollard:{','.join(parts)},end={last},decimals={places}"
        super().__init__([*map(Fraction, rates), 1], assumption=assumption, name=text)
        object.__setattr__(self, "text", f"{text},assumption={assumption}")

    @property
    def title(self) -> str:
        return self.text

    def __str__(self) -> str:
        return self.text


def _rate(age: int, constants: list[Decimal]) -> Decimal:
    A, B, C, D, E, F, G, H = constants
    childhood = A ** ((age + B) ** C) if A else A
    hump = D * (-E * (age / F).ln() ** 2).exp() if age else 0
    odds = childhood + hump + G * H**age
    return odds / (1 + odds)

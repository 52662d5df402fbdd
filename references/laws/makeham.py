"""Makeham's law in its customary spellings, and Gompertz's."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from mpmath import mp, mpf

from references.errors import InputError
from references.exact import Arithmetic, Number, bounded, one_of, spelled
from references.laws.base import Hazard, Law, Time
from references.precision import MPMATH, expm1, real

__all__ = ["Gompertz", "Makeham"]

_TEN = Fraction(10)

# One name from each group gives the law; the values are that name's bounds.
_SPELLINGS: tuple[dict[str, dict[str, int]], ...] = (
    {"A": {}, "s": {"above": 0}, "log10_s": {}},
    {
        "B": {"at_least": 0},
        "g": {"above": 0, "below": 1},
        "log10_B": {"above": -1000, "below": 1000},
        "log10_g": {"below": 0},
        "log10_h": {"above": -1000, "below": 1000},
    },
    {"c": {"above": 0}, "log10_c": {"above": -1000, "below": 1000}, "b": {"above": -1000, "below": 1000}},
)


@dataclass(frozen=True, init=False, repr=False)
class Makeham(Law):
    """mu(x) = A + B c^x, or equally l(x) = k s^x g^(c^x), with A = -ln s and B = -ln g ln c.

    Give one of `A`, `s`, `log10_s`; one of `B`, `g`, `log10_B`, `log10_g`, `log10_h`; and one of `c`,
    `log10_c`, `b`, where c^x = exp(b x). The constant h belongs to the form -log10 p(x) = -log10 s + h c^x
    of older tables.
    A may be negative, and c may be 1 or less. Source: Friedli (1918), part II, section 1.

    >>> print(Makeham(A="0.00022", B="2.7e-6", c="1.124"))
    makeham:A=0.00022,B=0.0000027,c=1.124
    """

    given: tuple[tuple[str, Fraction], ...]
    """The three constants as they were spelled, in the order A, B, c."""

    def __init__(
        self, /, A: Number | None = None, B: Number | None = None, c: Number | None = None, **other: Number
    ) -> None:
        for name in other:
            one_of(name, "a constant of Makeham's law", [key for group in _SPELLINGS for key in group])
        values = {name: v for name, v in {"A": A, "B": B, "c": c, **other}.items() if v is not None}
        given = []
        for group in _SPELLINGS:
            names = [name for name in group if name in values]
            if len(names) != 1:
                raise InputError(f"the law needs exactly one of {', '.join(group)}; {len(names)} given")
            given.append((names[0], bounded(values[names[0]], names[0], **group[names[0]])))
        object.__setattr__(self, "given", tuple(given))
        if "log10_h" in values and self.growth <= 0:
            raise InputError("c must be greater than 1 where log10_h is given")

    @property
    def growth(self) -> int:
        """The sign of ln c, or 0 if B = 0: decided exactly, whatever the spelling."""
        name, value = self.given[2]
        excess = 0 if self.given[1] == ("B", 0) else value - (name == "c")
        return (excess > 0) - (excess < 0)

    def constants(self, arithmetic: Arithmetic) -> tuple[Any, Any, Any]:
        """A, B and ln c in the arithmetic given."""
        number, log, exp = arithmetic.number, arithmetic.log, arithmetic.exp
        (a_name, a), (b_name, b), (c_name, c) = self.given
        log_c = log(c) if c_name == "c" else number(c) if c_name == "b" else number(c) * log(_TEN)
        meaning = {
            "A": lambda: number(a),
            "s": lambda: -log(a),
            "log10_s": lambda: -number(a) * log(_TEN),
            "B": lambda: number(b),
            "g": lambda: -log(b) * log_c,
            "log10_B": lambda: exp(number(b) * log(_TEN)),
            "log10_g": lambda: -number(b) * log(_TEN) * log_c,
            "log10_h": lambda: exp(number(b) * log(_TEN)) * log(_TEN) * log_c / (exp(log_c) - 1),
        }
        return meaning[a_name](), meaning[b_name](), log_c

    def force(self, age: Time) -> mpf:
        A, B, log_c = _constants(self, mp.prec)
        return A + B * mp.exp(log_c * real(age))

    def hazard_from(self, age: Fraction) -> Hazard:
        A, B, log_c = _constants(self, mp.prec)
        if self.growth == 0:
            return lambda t: (A + B) * real(t)
        lam = B * mp.exp(log_c * real(age)) / log_c

        def hazard(t: Time) -> mpf:
            time = real(t)
            return A * time + lam * expm1(log_c * time)

        return hazard

    def least_force(self, age: Fraction) -> mpf:
        return min(self.force(age), self.final_force())

    def final_force(self) -> mpf:
        A, B, _ = _constants(self, mp.prec)
        return {1: mp.inf, 0: A + B, -1: A}[self.growth]

    def __str__(self) -> str:
        return "makeham:" + ",".join(f"{name}={spelled(value)}" for name, value in self.given)

    def __repr__(self) -> str:
        return "Makeham(" + ", ".join(f"{name}={spelled(value)!r}" for name, value in self.given) + ")"


@lru_cache(maxsize=256)
def _constants(law: Makeham, precision: int) -> tuple[mpf, mpf, mpf]:
    return law.constants(MPMATH)


def is_ageless(law: Law) -> bool:
    """Whether the force is the same at every age."""
    return isinstance(law, Makeham) and law.growth == 0


class Gompertz(Makeham):
    """mu(x) = B c^x: Makeham's law with A = 0. B and c have the same spellings.

    Source: Friedli (1918), part II, where it is the case s = 1.
    """

    def __init__(self, /, B: Number | None = None, c: Number | None = None, **other: Number) -> None:
        for name in other:
            one_of(name, "a constant of Gompertz's law", [*_SPELLINGS[1], *_SPELLINGS[2]])
        super().__init__(0, B, c, **other)

    def __str__(self) -> str:
        return super().__str__().replace("makeham:A=0,", "gompertz:")

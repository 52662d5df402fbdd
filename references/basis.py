"""A valuation basis: a survival law, a rate of interest and, optionally, selection."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from references.errors import InputError
from references.exact import Arithmetic, Number, bounded, exact, spelled
from references.laws.base import Law
from references.laws.derived import Select, Selected
from references.laws.parsing import parse_law, parse_select
from references.precision import MPMATH

__all__ = ["Basis"]


@dataclass(frozen=True, init=False)
class Basis:
    """A law with the yearly `interest` i > -1 or its force `delta`; with neither, there is no interest.

    With `select`, the age passed to a function is the age at selection. The law and the selection may
    be given as text, as on the command line.

    >>> print(Basis("demoivre:omega=86", interest="5%"))
    demoivre:omega=86 at 5%
    """

    law: Law
    interest: Fraction | None
    """The rate as it was given; None if `delta` was."""
    delta: Fraction | None
    """The force as it was given; None if it follows from `interest`."""
    select: Select | None

    def __init__(
        self,
        law: Law | str,
        interest: Number | None = None,
        *,
        delta: Number | None = None,
        select: Select | str | None = None,
    ) -> None:
        if not isinstance(law, Law | str):
            raise InputError(f"law must be a survival law such as Makeham(...), not {type(law).__name__}")
        if interest is not None and delta is not None:
            raise InputError("give interest or delta, not both")
        rate = None if delta is not None else exact(0 if interest is None else interest, "interest")
        if rate is not None and rate <= -1:
            raise InputError(f"interest must be greater than -100%, not {spelled(100 * rate)}%")
        force = None if delta is None else bounded(delta, "delta", above=-1000, below=1000)
        object.__setattr__(self, "law", parse_law(law) if isinstance(law, str) else law)
        object.__setattr__(self, "interest", rate)
        object.__setattr__(self, "delta", force)
        object.__setattr__(self, "select", parse_select(select) if isinstance(select, str) else select)

    def force_of_interest(self, arithmetic: Arithmetic = MPMATH) -> Any:
        """delta = ln(1 + i) in the arithmetic given."""
        if self.interest is None:
            return arithmetic.number(exact(self.delta))
        return arithmetic.log(1 + self.interest)

    def for_life_aged(self, age: Fraction) -> "Basis":
        """The basis without `select` that a life entering at `age` follows from then on."""
        self.law.require_alive(age)
        if self.select is None:
            return self
        law = Selected(self.law, age, self.select.period, self.select.factor)
        return Basis(law, self.interest, delta=self.delta)

    def with_force_times(self, multiple: int) -> "Basis":
        """The basis at a multiple of the force of interest: 0 for expectations, 2 for second moments."""
        if self.interest is None:
            return Basis(self.law, delta=multiple * exact(self.delta), select=self.select)
        return Basis(self.law, (1 + self.interest) ** multiple - 1, select=self.select)

    def __str__(self) -> str:
        selection = f", select {self.select}," if self.select else ""
        if self.interest is None:
            return f"{self.law}{selection} at delta={spelled(exact(self.delta))}"
        return f"{self.law}{selection} at {spelled(100 * self.interest)}%"


def parse_interest(text: str, name: str = "interest") -> Fraction:
    """A rate as a person types it. A bare 5 is refused: it is far more likely 5% than 500%."""
    rate = exact(text, name)
    if abs(rate) >= 1 and not text.strip().endswith("%"):
        raise InputError(f"{name} must be a percentage or a fraction of 1, such as 5% or 0.05; not {text}")
    if rate <= -1:
        raise InputError(f"{name} must be greater than -100%, not {text}")
    return rate


def parse_range(text: str, name: str, read: Any = exact) -> tuple[Fraction, Fraction]:
    """The ends of `LOW..HIGH`, each read by `read(text, name)`; one number is both ends."""
    low, dots, high = text.partition("..")
    ends = read(low, name), read(high if dots else low, name)
    if ends[0] > ends[1]:
        raise InputError(f"{name} must run from low to high, as in 20..100; not {text}")
    return ends

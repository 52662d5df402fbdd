"""A valuation basis: a survival law, a rate of interest and, optionally, selection."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from references.errors import InputError
from references.exact import Arithmetic, Number, bounded, exact, range_meant, spelled, years
from references.laws.base import Law
from references.laws.derived import Select, Selected
from references.laws.parsing import parse_law, parse_select
from references.laws.select_table import SelectTable
from references.precision import MPMATH

__all__ = ["Basis"]


@dataclass(frozen=True, init=False)
class Basis:
    """A law with the yearly `interest` i > -1 or its force `delta`; with neither, there is no interest.

    With `select`, or on a `SelectTable`, the age passed to a function is the age at selection. With
    `selected_at` as well, it is the attained age of a life that was selected then. The law and the
    selection may be given as text, as on the command line.

    >>> print(Basis("demoivre:omega=86", interest="5%"))
    demoivre:omega=86 at 5%
    """

    law: Law
    """The ultimate mortality: of a `SelectTable`, its ultimate table."""
    interest: Fraction | None
    """The rate as it was given; None if `delta` was."""
    delta: Fraction | None
    """The force as it was given; None if it follows from `interest`."""
    select: Select | SelectTable | None

    def __init__(
        self,
        law: Law | str,
        interest: Number | None = None,
        *,
        delta: Number | None = None,
        select: Select | SelectTable | str | None = None,
        selected_at: Number | None = None,
    ) -> None:
        if not isinstance(law, Law | str):
            raise InputError(f"law must be a survival law such as Makeham(...), not {type(law).__name__}")
        if interest is not None and delta is not None:
            raise InputError("give interest or delta, not both")
        rate = None if delta is not None else exact(0 if interest is None else interest, "interest")
        if rate is not None and rate <= -1:
            raise InputError(f"interest must be greater than -100%, not {spelled(100 * rate)}%")
        force = None if delta is None else bounded(delta, "delta", above=-1000, below=1000)
        ultimate, selection = _taken_apart(law, select)
        if selected_at is not None:
            if selection is None:
                raise InputError("selected_at needs a select table, or select")
            ultimate, selection = _selected(ultimate, selection, years(selected_at, "selected_at")), None
        object.__setattr__(self, "law", ultimate)
        object.__setattr__(self, "interest", rate)
        object.__setattr__(self, "delta", force)
        object.__setattr__(self, "select", selection)

    def force_of_interest(self, arithmetic: Arithmetic = MPMATH) -> Any:
        """delta = ln(1 + i) in the arithmetic given."""
        if self.interest is None:
            return arithmetic.number(exact(self.delta))
        return arithmetic.log(1 + self.interest)

    def for_life_aged(self, age: Fraction) -> "Basis":
        """The basis without `select` that a life entering at `age` follows from then on."""
        if self.select is None:
            self.law.require_alive(age)
            return self
        return Basis(_selected(self.law, self.select, age), self.interest, delta=self.delta)

    def with_law(self, law: Law | str) -> "Basis":
        """The basis for a life of another law. `Select` applies to it too, but not a table's rates."""
        other = parse_law(law) if isinstance(law, str) else law
        is_own = isinstance(self.select, SelectTable) or isinstance(other, SelectTable)
        return Basis(other, self.interest, delta=self.delta, select=None if is_own else self.select)

    def with_force_times(self, multiple: int) -> "Basis":
        """The basis at a multiple of the force of interest: 0 for expectations, 2 for second moments."""
        if self.interest is None:
            return Basis(self.law, delta=multiple * exact(self.delta), select=self.select)
        return Basis(self.law, (1 + self.interest) ** multiple - 1, select=self.select)

    def __str__(self) -> str:
        if isinstance(self.select, SelectTable):
            mortality = self.select.title
        else:
            mortality = self.law.title + (f", select {self.select}," if self.select else "")
        if self.interest is None:
            return f"{mortality} at delta={spelled(exact(self.delta))}"
        return f"{mortality} at {spelled(100 * self.interest)}%"


def _taken_apart(
    law: Law | str, select: Select | SelectTable | str | None
) -> tuple[Law, Select | SelectTable | None]:
    """The ultimate law and the selection."""
    law = parse_law(law) if isinstance(law, str) else law
    select = parse_select(select) if isinstance(select, str) else select
    if isinstance(law, SelectTable):
        if select is not None:
            raise InputError("a select table has its own selection; leave out select")
        return law.ultimate, law
    if isinstance(select, SelectTable) and law != select.ultimate:
        raise InputError("the select rates of a table go with its own ultimate rates only")
    return law, select


def _selected(law: Law, select: Select | SelectTable, age: Fraction) -> Law:
    if isinstance(select, SelectTable):
        return select.selected_at(age)
    return Selected(law, age, select.period, select.factor)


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
    if not dots and (meant := range_meant(text)):
        raise InputError(f"{name}: write a range with two dots, as in {'..'.join(meant)}; not {text}")
    ends = read(low, name), read(high if dots else low, name)
    if ends[0] > ends[1]:
        raise InputError(f"{name} must run from low to high, as in 20..100; not {text}")
    return ends

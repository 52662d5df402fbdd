"""What every survival law offers."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from mpmath import mp, mpf

from references.errors import InputError
from references.exact import spelled

__all__ = ["Law"]

Time: TypeAlias = Fraction | mpf
Hazard: TypeAlias = Callable[[Time], mpf]


class Law(ABC):
    """A survival law: immutable, hashable, with exact constants.

    The methods work at mpmath's current precision with no guard digits and no checks; the public
    functions add both. `str(law)` is the text that `parse_law` reads back.
    """

    @property
    def title(self) -> str:
        """What a report calls the law."""
        return str(self)

    @property
    def first_age(self) -> Fraction:
        """The law says nothing about younger ages."""
        return Fraction(0)

    @property
    def last_age(self) -> Fraction | None:
        """The law says nothing about older ages; None if it never ends."""
        return None

    @property
    def dies_out(self) -> bool:
        """Whether nobody reaches `last_age`, as against a table that merely stops there."""
        return False

    @property
    def ends_steeply(self) -> bool:
        """Whether the density of death is unbounded where some life dies out."""
        return False

    def joins(self) -> tuple[Fraction, ...]:
        """The ages at which the force is not smooth, in order. There it takes its right-hand value."""
        return ()

    @abstractmethod
    def force(self, age: Time) -> mpf:
        """The force of mortality."""

    @abstractmethod
    def hazard_from(self, age: Fraction) -> Hazard:
        """The function t -> integral of the force from `age` to `age + t`, for t short of dying out."""

    def least_force(self, age: Fraction) -> mpf:
        """A lower bound of the force at all ages from `age` on. It ends sums that run for life."""
        return self.force(age)

    def final_force(self) -> mpf:
        """The limit of the force with age. A sum for life converges if this plus delta is positive."""
        return mp.inf

    def require_alive(self, age: Fraction) -> None:
        """Refuse an age at which the law has no living person."""
        first, last = self.first_age, self.last_age
        if age < first:
            raise InputError(f"age must be at least {spelled(first)} under this law, not {spelled(age)}")
        if last is not None and (age >= last if self.dies_out else age > last):
            bound = "less than" if self.dies_out else "at most"
            raise InputError(f"age must be {bound} {spelled(last)} under this law, not {spelled(age)}")

    def reach(self, age: Fraction, term: Fraction | None) -> Fraction | None:
        """The part of `term` (None: for life) in which a person aged `age` can be alive."""
        last = self.last_age
        if last is None or (term is not None and age + term <= last):
            return term
        if not self.dies_out:
            raise InputError(
                f"term must end by age {spelled(last)}, where the table stops; "
                "or close the table with q = 1, as --close-at AGE does"
            )
        return last - age

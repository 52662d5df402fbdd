"""The terms of a contract, read exactly and checked once for every arithmetic that needs them."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, TypeAlias, get_args

from references.basis import Basis
from references.errors import InputError
from references.exact import Frequency, Number, one_of, payments_a_year, spelled, term_in_years, years

Timing: TypeAlias = Literal["advance", "arrears"]


@dataclass(frozen=True)
class Contract:
    basis: Basis
    """Without `select`: selection at `age` is part of its law."""
    age: Fraction
    term: Fraction | None
    """None: for life."""
    deferral: Fraction
    per_year: int | None
    """None: continuous."""
    arrears: bool

    @classmethod
    def of(
        cls,
        basis: Basis,
        age: Number,
        term: Number | None = None,
        deferral: Number = 0,
        frequency: Frequency = 1,
        timing: Timing = "advance",
    ) -> "Contract":
        if not isinstance(basis, Basis):
            raise InputError(f"basis must be a Basis(law, interest), not {type(basis).__name__}")
        per_year, entry = payments_a_year(frequency), years(age, "age")
        return cls(
            basis.for_life_aged(entry),
            entry,
            term_in_years(term, per_year),
            years(deferral, "deferral", per_year),
            per_year,
            one_of(timing, "timing", get_args(Timing)) == "arrears",
        )

    def require_whole_periods(self, time: Fraction | None, name: str) -> None:
        """Premiums and reserves are defined on the dates of payment only."""
        if self.per_year and time is not None and (time * self.per_year).denominator != 1:
            raise InputError(f"{name} must be a whole number of payment periods, not {spelled(time)}")

    def require_premiums(self) -> None:
        """Refuse a term in which no premium falls due, or that ends between two dates of payment."""
        if self.term == 0:
            raise InputError("term must be greater than 0 for a premium or a reserve")
        self.require_whole_periods(self.term, "term")

    def elapsed(self, duration: Number) -> Fraction:
        """`duration` as a date of payment within the term."""
        self.require_premiums()
        time = years(duration, "duration", self.per_year)
        self.require_whole_periods(time, "duration")
        if self.end is not None and time > self.end:
            limit = "the deferral and the term," if self.deferral else "the term"
            raise InputError(f"duration must be at most {limit} {spelled(self.end)}, not {spelled(time)}")
        return time

    def after(self, elapsed: Fraction) -> "Contract":
        """What is left of the contract for a survivor, at a time before its end."""
        wait = max(self.deferral - elapsed, Fraction(0))
        term = None if self.end is None else self.end - elapsed - wait
        return replace(self, age=self.age + elapsed, term=term, deferral=wait)

    @property
    def end(self) -> Fraction | None:
        """The time from entry to the end of the term; None: for life."""
        return None if self.term is None else self.deferral + self.term

    @property
    def timing(self) -> Timing:
        return "arrears" if self.arrears else "advance"

    @property
    def frequency(self) -> Frequency:
        return self.per_year or "inf"

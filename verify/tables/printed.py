"""A printed number: text that stands for an interval."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from references.exact import exact


@dataclass(frozen=True, slots=True)
class Printed:
    text: str
    value: Fraction
    unit: Fraction
    """One unit of the last place; 0 for a number that claims to be exact."""

    @classmethod
    def rounded(cls, text: str) -> "Printed":
        """A plain decimal, taken to be rounded at its last digit."""
        return cls(text, exact(text), Fraction(10) ** int(Decimal(text).as_tuple().exponent))

    @classmethod
    def exactly(cls, text: str) -> "Printed":
        """An integer, a decimal or a fraction that claims to be the true value itself."""
        return cls(text, exact(text), Fraction(0))

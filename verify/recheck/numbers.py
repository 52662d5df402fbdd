"""Numbers as a certificate holds them, and the error for what cannot be read."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

MAX_NUMBER_LENGTH = 1_000


class Malformed(ValueError):
    """A claim or a certificate cannot be read. The message is one line that names the cause."""


def written(value: Fraction | int) -> str:
    """A number as a certificate holds it: a decimal where there is one, else a fraction.

    >>> written(Fraction(27, 10**7)), written(Fraction(5, 12)), written(100)
    ('2.7e-6', '5/12', '100')
    """
    places = value.denominator.bit_length()
    scaled = value * 10**places
    if scaled.denominator != 1 or not scaled:
        return str(value)
    # Decimal, for Python refuses to write a very long int.
    sign, digits, _ = Decimal(scaled.numerator).as_tuple()
    kept = "".join(map(str, digits)).rstrip("0")
    decimal = Decimal((sign, digits[: len(kept)], len(digits) - len(kept) - places))
    return format(decimal, "f" if -5 < decimal.adjusted() < 12 else "e")


_NUMBER = re.compile(r"-?[0-9]+(/0*[1-9][0-9]*|(\.[0-9]+)?([eE][-+]?0*[0-3]?[0-9]{1,2})?)")


def number(text: Any, name: str, longest: int = MAX_NUMBER_LENGTH) -> Fraction:
    """The number that `written` wrote."""
    if type(text) not in (str, int) or len(str(text)) > longest or not _NUMBER.fullmatch(str(text)):
        raise Malformed(f"{name} must be a number such as 0.05, 2.7e-6 or 5/12, not {shown(text)}")
    return Fraction(text)


def shown(value: Any) -> str:
    """Untrusted data, fit for one line of a message."""
    text = ascii(value) if isinstance(value, str | int | None) else type(value).__name__
    return text if len(text) <= 40 else text[:37] + "..."

"""The job `verify value`: one quantity, to any number of digits."""

from dataclasses import dataclass
from decimal import Decimal
from numbers import Rational
from typing import Any

from mpmath import mp

from references.exact import exact, whole
from references.laws.base import Law
from verify.certify.enclosure import DEFAULT_DIGITS, MAX_DIGITS, Enclosure
from verify.quantities.declaration import Quantity
from verify.results import Result


@dataclass(frozen=True)
class ValueResult(Result):
    quantity: str
    arguments: dict[str, str]
    digits: int
    value: str
    """Correctly rounded to `digits` if there is an enclosure; an interval where rounding is undecided."""
    enclosure: Enclosure | None
    """None if the value is mpmath's and not proved."""
    fraction: str | None = None
    """The value itself, where it is rational."""


def value_of(quantity: Quantity, arguments: dict[str, Any], digits: int = DEFAULT_DIGITS) -> ValueResult:
    """Evaluate by Arb, or else exactly, or else by mpmath with a word that nothing is proved."""
    digits = whole(digits, "digits", at_least=1, at_most=MAX_DIGITS)
    shown = {name: _shown(value) for name, value in arguments.items()}
    if quantity.no_enclosure is None:
        enclosure = quantity.enclosure(**arguments, digits=digits)
        return ValueResult(quantity.name, shown, digits, str(enclosure), enclosure)
    with mp.workdps(digits + 5):
        value = quantity.reference(**arguments)
        if not isinstance(value, Rational):
            return ValueResult(quantity.name, shown, digits, _shown(value, digits), None)
    number = exact(value)
    enclosure = Enclosure.of(number, digits)
    fraction = f"{Decimal(number.numerator)}/{Decimal(number.denominator)}".removesuffix("/1")
    return ValueResult(quantity.name, shown, digits, str(enclosure), enclosure, fraction)


def _shown(value: Any, digits: int = DEFAULT_DIGITS) -> str:
    if isinstance(value, Law):
        return value.title
    items = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(items, list | tuple):
        return "[" + ", ".join(_shown(item, digits) for item in items) + "]"
    return str(mp.nstr(value, digits) if isinstance(value, mp.mpf | mp.mpc) else value)

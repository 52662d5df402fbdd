"""Arguments as exact rationals, and the checks on them that all three arithmetics share."""

import math
import numbers
import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from difflib import get_close_matches
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

from references.errors import InputError

Number: TypeAlias = int | float | str | Decimal | Fraction
"""A string, Decimal, Fraction or int is exact. A float or an mpf stands for its binary value."""

Frequency: TypeAlias = int | float | str
"""Payments a year: a whole number, a word of `FREQUENCIES`, or infinity for continuous payment."""

MAX_EXPONENT = 10_000
MAX_LENGTH = 4_000
MAX_YEARS = 100_000
MAX_FREQUENCY = 100_000
FREQUENCIES = {
    "yearly": 1,
    "annual": 1,
    "half-yearly": 2,
    "quarterly": 4,
    "monthly": 12,
    "weekly": 52,
    "daily": 365,
    "continuous": math.inf,
}
SNAP_ULPS = 4
"""A float this many units in its last place from a date of payment means that date."""
SLACK_BY_BYTES = {4: SNAP_ULPS << (53 - 24), 2: 1 << (53 - 11 - 1)}
"""The same for float32 and float16, in units of a float64. Four units of a float16 can be months, so it
has half a unit."""


class Arithmetic(Protocol):
    """The little that is needed to say what a constant means, such as A = -ln s."""

    def number(self, value: Fraction) -> Any: ...
    def log(self, value: Fraction) -> Any: ...
    def exp(self, value: Any) -> Any: ...


def exact(value: Any, name: str = "value") -> Fraction:
    """The finite number that `value` stands for. Text may be a decimal, a fraction or a percentage.

    >>> exact("2.7e-6"), exact("5/12"), exact("5%")
    (Fraction(27, 10000000), Fraction(5, 12), Fraction(1, 20))
    """
    if isinstance(value, Fraction):
        return value
    if isinstance(value, str):
        return _from_text(value, name)
    if isinstance(value, Decimal):
        return _from_text(str(value), name)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, bits = value._mpf_
        if bits >= 0 and abs(exponent) < 100 * MAX_EXPONENT:
            return (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)
    elif isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value):
        return Fraction(float(value))
    raise InputError(f"{name} must be a finite real number, not {_shortened(_written(value))}")


def _from_text(text: str, name: str) -> Fraction:
    if len(text) > MAX_LENGTH:
        raise InputError(f"{name} has {len(text)} characters; the limit is {MAX_LENGTH}")
    body = text.strip().replace("\N{MINUS SIGN}", "-")
    scale = Fraction(1, 100) if body.endswith("%") else Fraction(1)
    top, slash, bottom = body.removesuffix("%").partition("/")
    try:
        parts = [Decimal(top), Decimal(bottom if slash else 1)]
    except InvalidOperation:
        parts = [Decimal("nan")]
    if not all(part.is_finite() for part in parts) or parts[1] == 0:
        raise InputError(f"{name} must be {_what_would_work(body)}, not {_shortened(text)!r}")
    if any(abs(part.adjusted()) > MAX_EXPONENT for part in parts):
        raise InputError(f"{name} must have an exponent within ±{MAX_EXPONENT}, not {_shortened(text)!r}")
    return scale * Fraction(parts[0]) / Fraction(parts[1])


def _what_would_work(text: str) -> str:
    if found := re.fullmatch(r"([-+]?\d{1,20}),(\d{1,20})((?:[eE][-+]?\d{1,5})? ?%?)", text):
        whole, decimals, rest = found.groups()
        grouped = f" or {whole}{decimals}{rest}" if len(decimals) == 3 and int(whole) else ""
        return f"written without a comma, as in {whole}.{decimals}{rest}{grouped}"
    if ends := range_meant(text):
        return f"one number such as {ends[0]}"
    return "a number such as 0.05, 2.7e-6 or 5/12"


def range_meant(text: str) -> tuple[str, str] | None:
    """The ends of what looks like a range in any common spelling, such as 20-100 or 1% to 5%."""
    end = r"(-?\d{1,20}(?:\.\d{1,20})?%?)"
    found = re.fullmatch(rf"{end} ?(?:[-:\u2013\u2026]|to|\.\.) ?{end}", text.strip())
    return (found[1], found[2]) if found else None


def _written(value: Any) -> str:
    """`str(value)`, which Python refuses for an integer of over 4,300 digits."""
    if type(value) in (int, Fraction):
        return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")
    return str(value)


def _shortened(text: str) -> str:
    return text if len(text) <= 40 else text[:37] + "..."


def spelled(value: Fraction) -> str:
    """Text that `exact` reads back unchanged: a decimal where there is one, else a fraction.

    >>> spelled(Fraction(27, 10**7)), spelled(Fraction(5, 12)), spelled(Fraction(20))
    ('0.0000027', '5/12', '20')
    """
    places = value.denominator.bit_length()
    scaled = value * 10**places
    if scaled.denominator != 1:
        return _written(value)
    sign, digits, _ = Decimal(scaled.numerator).as_tuple()
    text = format(Decimal((sign, digits, -places)), "f")
    return text.rstrip("0").rstrip(".")


def bounded(
    value: Any,
    name: str,
    *,
    above: int | None = None,
    at_least: int | None = None,
    below: int | None = None,
    at_most: int | None = None,
) -> Fraction:
    """`value` as an exact number, refused unless it meets the bounds given."""
    number = exact(value, name)
    rules = {
        f"greater than {above}": above is None or number > above,
        f"at least {at_least}": at_least is None or number >= at_least,
        f"less than {below}": below is None or number < below,
        f"at most {at_most}": at_most is None or number <= at_most,
    }
    if not all(rules.values()):
        allowed = " and ".join(rule for rule in rules if not rule.endswith("None"))
        raise InputError(f"{name} must be {allowed}, not {_shortened(_written(value))}")
    return number


def whole(value: Any, name: str, *, at_least: int | None = 0, at_most: int | None = None) -> int:
    """`value` as an integer within the bounds given."""
    number = bounded(value, name, at_least=at_least, at_most=at_most)
    if number.denominator != 1:
        raise InputError(f"{name} must be a whole number, not {_shortened(_written(value))}")
    return int(number)


def one_of(value: str, name: str, allowed: Iterable[str]) -> str:
    """`value`, refused with the nearest spelling unless it is among `allowed`."""
    choices = list(allowed)
    if value in choices:
        return value
    near = get_close_matches(str(value), choices, n=1)
    hint = f" (did you mean {near[0]}?)" if near else ""
    listed = ", ".join(choices[:16]) + (", ..." if len(choices) > 16 else "")
    raise InputError(f"{name} must be one of {listed}; not {_shortened(_written(value))!r}{hint}")


def is_infinite(value: Any) -> bool:
    """Whether `value` is one of the spellings of "without end": None, inf or "inf"."""
    if isinstance(value, str):
        return value.strip().lower() in ("inf", "infinity")
    return value is None or bool(value == math.inf)


def payments_a_year(frequency: Frequency) -> int | None:
    """The frequency as a whole number, or None for continuous payment.

    >>> payments_a_year("monthly"), payments_a_year(4), payments_a_year("inf")
    (12, 4, None)
    """
    if isinstance(frequency, str):
        frequency = FREQUENCIES.get(frequency.strip().lower(), frequency)
    if is_infinite(frequency):
        return None
    try:
        return whole(frequency, "frequency", at_least=1, at_most=MAX_FREQUENCY)
    except InputError:
        raise InputError(
            f"frequency must be a whole number from 1 to {MAX_FREQUENCY} or inf, or one of "
            f"{', '.join(FREQUENCIES)}; not {_shortened(str(frequency))}"
        ) from None


def years(value: Number, name: str, per_year: int | None = None) -> Fraction:
    """An age or a length of time. A float beside a whole number of periods means that number.

    >>> years(5 / 12, "term", 12)
    Fraction(5, 12)
    """
    time = bounded(value, name, at_least=0, at_most=MAX_YEARS)
    if not per_year:
        return time
    nearest = Fraction(round(time * per_year), per_year)
    return nearest if abs(nearest - time) <= _rounding_of(value) else time


def _rounding_of(value: Any) -> Fraction:
    """How far a binary float of any width may lie from the time that it was meant for. Others are exact."""
    if hasattr(value, "_mpf_"):
        _, _, exponent, bits = value._mpf_
        return SNAP_ULPS * Fraction(2) ** int(exponent + bits - max(bits, 53))
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        return Fraction(math.ulp(float(value))) * SLACK_BY_BYTES.get(getattr(value, "itemsize", 8), SNAP_ULPS)
    return Fraction(0)


def term_in_years(term: Number | None, per_year: int | None = None) -> Fraction | None:
    """A term as `years` reads it, or None for life."""
    return None if term is None or is_infinite(term) else years(term, "term", per_year)

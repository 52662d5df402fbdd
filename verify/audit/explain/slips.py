"""The slips of copying that turn one number into another."""

from fractions import Fraction

from references.exact import exact
from verify.tables.printed import Printed

_MIN_DIGITS = 3
# In a shorter number, a shift of the later digits fits too often by chance.
_MIN_DIGITS_TO_SHIFT = 4


def likely_slip(printed: Printed, true: str) -> str | None:
    """A slip that leads from the true value to the printed one, if one fits."""
    value = exact(true)
    if printed.value and abs(printed.value + value) <= Fraction(3, 2) * printed.unit:
        return "lost or added sign"
    if not printed.unit:
        return None
    shown, right = (str(abs(round(number / printed.unit))) for number in (printed.value, value))
    if len(shown) < _MIN_DIGITS or printed.value * value < 0:
        return None
    for power in (p for size in range(1, 10) for p in (size, -size)):
        if (
            abs(printed.value - value * Fraction(10) ** power)
            <= printed.unit * Fraction(10) ** max(power, 0) / 2
        ):
            return "misplaced decimal point"
    return _changed_digits(shown, right) or _changed_length(shown, right, abs(value) / printed.unit)


def _changed_digits(shown: str, right: str) -> str | None:
    width = max(len(shown), len(right))
    shown, right = shown.zfill(width), right.zfill(width)
    differing = [j for j in range(width) if shown[j] != right[j]]
    if len(differing) == 1 and differing[0] < width - 1:
        return f"one wrong digit ({shown[differing[0]]} for {right[differing[0]]})"
    if len(differing) == 2:
        pair = slice(differing[0], differing[0] + 2)
        if shown[pair] == right[pair][::-1]:
            return f"transposed digits ({shown[pair]} for {right[pair]})"
    return None


def _changed_length(shown: str, right: str, units: Fraction) -> str | None:
    """A digit left out or struck twice. The number may then have been padded or cut to its column's width."""
    if shown[:-1] == right[:-1]:
        return None
    # A doubled decimal gives the number a place more than the one it was copied from.
    shorter = str(round(units / 10)) if len(shown) == len(right) else ""
    for digits in (each for each in (right, shorter) if len(each) >= _MIN_DIGITS_TO_SHIFT):
        for j, digit in enumerate(digits[:-1]):
            dropped, doubled = digits[:j] + digits[j + 1 :], digits[:j] + digit + digits[j:]
            if shown in (dropped, dropped + "0"):
                return f"dropped digit ({digit})"
            if shown in (doubled, doubled[:-1]):
                return f"doubled digit ({digit})"
    return None

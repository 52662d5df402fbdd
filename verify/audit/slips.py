"""The slips of copying that turn one number into another."""

from fractions import Fraction

from references.exact import exact
from verify.audit.printed import Printed

_MIN_DIGITS = 3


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

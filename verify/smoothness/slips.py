"""The numbers that one slip of copying would have turned into a printed one."""

from collections.abc import Iterator
from typing import NamedTuple

# The shares of the kinds of misprint. They are round guesses: a factor of 2 moves a strength by 0.3.
_WRONG_DIGIT, _TRANSPOSED, _POINT, _DROPPED, _SIGN = 0.6, 0.15, 0.1, 0.03, 0.02
ANY_OTHER = 1 - _WRONG_DIGIT - _TRANSPOSED - _POINT - _DROPPED - _SIGN
_FURTHEST_POINT = 3


class Original(NamedTuple):
    digits: int
    """In units of the last place."""
    slip: str
    chance: float
    """That a misprint of this number gives the printed one."""


def originals(printed: int, places: int) -> Iterator[Original]:
    """`printed` is in units of the last place, and `places` counts its digits with any leading zeros.

    >>> [each.slip for each in originals(37943, 5) if each.digits in (37043, 39743)]
    ['one wrong digit', 'transposed digits']
    """
    sign, text = -1 if printed < 0 else 1, str(abs(printed)).zfill(places)
    for j, digit in enumerate(text):
        for other in "0123456789".replace(digit, ""):
            digits = int(text[:j] + other + text[j + 1 :])
            yield Original(sign * digits, "one wrong digit", _WRONG_DIGIT / (9 * len(str(digits))))
    for j in range(len(text) - 1):
        if text[j] != text[j + 1]:
            digits = int(text[:j] + text[j + 1] + text[j] + text[j + 2 :])
            yield Original(sign * digits, "transposed digits", _TRANSPOSED / len(str(digits)))
    if text.endswith("0"):
        # The number came out one place short. A digit lost at either end is a slip of another name.
        longer = {text[:j] + digit + text[j:-1] for j in range(1, len(text) - 2) for digit in "0123456789"}
        for each in sorted(longer - {text}):
            yield Original(sign * int(each), "dropped digit", _DROPPED / len(each))
    if printed:
        for shift in range(1, _FURTHEST_POINT + 1):
            for digits in (printed * 10**shift, round(printed / 10**shift)):
                yield Original(digits, "misplaced decimal point", _POINT / 2 ** (shift + 1))
        yield Original(-printed, "wrong sign", _SIGN)

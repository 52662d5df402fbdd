"""The verdict on a printed number, decided on an enclosure of the truth."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal, TypeAlias

from flint import arb, ctx

from references.exact import spelled
from verify.certify.enclosure import Enclosure, ball
from verify.tables.printed import Printed

Verdict: TypeAlias = Literal["ok", "last-digit", "explained", "wrong", "unchecked"]
Truth: TypeAlias = arb | Fraction | int

_PRECISIONS = (96, 384, 1536)
# A ball that still holds a tie when it is this narrow, in units of the last place, is that tie.
_TIE_BITS = 1000
_EXTRA_DIGITS = 3
_TOO_LONG = arb(10) ** 4000


@dataclass(frozen=True, slots=True)
class Judgement:
    verdict: Verdict
    """Never `explained`: that takes a cause, which is the caller's to find."""
    true: str | None
    """The true value, to a few more digits than were printed."""
    units_off: float | None
    """Printed minus true, in units of the last place; None for a number that claims to be exact."""


def judged(printed: Printed, truth: Callable[[], Truth]) -> Judgement:
    """Evaluate `truth` at rising precision until the verdict is certain; `unchecked` if it never is."""
    for precision in _PRECISIONS:
        with ctx.workprec(precision + 4 * len(printed.text)):
            true = truth()
            verdict = verdict_on(printed, true)
            if verdict is not None:
                off = float((ball(printed.value) - ball(true)) / ball(printed.unit)) if printed.unit else None
                return Judgement(verdict, true_text(printed, true), off)
    return Judgement("unchecked", None, None)


def verdict_on(printed: Printed, true: Truth) -> Verdict | None:
    """`ok`, `last-digit` or `wrong`; None if the ball is too wide to tell."""
    if not isinstance(true, arb):
        gap = abs(printed.value - true)
        return "ok" if 2 * gap <= printed.unit else "last-digit" if 2 * gap <= 3 * printed.unit else "wrong"
    distance = abs(ball(printed.value) - true)
    if not printed.unit:
        return "ok" if distance.is_zero() else "wrong" if distance > 0 else None
    halves = 2 * distance / ball(printed.unit)
    if not halves.rad() < 2**-16 * (1 + abs(halves).lower()):
        return None
    tie = halves.rad() < arb(2) ** -_TIE_BITS
    if halves <= 1 or (tie and halves.contains(1)):
        return "ok"
    if halves > 1 and (halves <= 3 or (tie and halves.contains(3))):
        return "last-digit"
    return "wrong" if halves > 3 else None


def true_text(printed: Printed, true: Truth) -> str:
    """The true value as text that lines up with the printed one."""
    if not printed.unit:
        return (
            str(Enclosure.of(true, 12))
            if isinstance(true, arb)
            else str(true)
            if "/" in printed.text
            else spelled(Fraction(true))
        )
    places = len(str(printed.unit.denominator)) - len(str(printed.unit.numerator)) + _EXTRA_DIGITS
    scaled = ball(true) * ball(Fraction(10) ** places)
    if not abs(scaled) < _TOO_LONG:
        return str(ball(true).str(_EXTRA_DIGITS, radius=False))
    digits = Decimal(int((scaled.mid() + 0.5).mid().floor().unique_fmpz())).as_tuple()
    value = Decimal((digits.sign, digits.digits, -places))
    return format(value, "e" if "e" in printed.text.lower() else "f")

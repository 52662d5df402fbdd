"""Short decimals that a program wrote out with the noise of binary floats, as in 99871.10000000001."""

from collections.abc import Sequence
from decimal import Context, Decimal

from verify.tables.model import Cell
from verify.tables.read.number_formats import FLOAT_DIGITS

_LONGEST_TYPED = 12
_NOISE = Decimal("5e-16")
_FLOAT = Context(prec=FLOAT_DIGITS)


def remove_noise(column: Sequence[Cell]) -> list[str]:
    """If every long number of the column is a short one but for noise, make it so, and return a note."""
    numbers = [cell for cell in column if cell.number is not None]
    shorter = {}
    noisy = []
    for cell in numbers:
        if len(cell.number or "") <= _LONGEST_TYPED:
            continue
        value = Decimal(cell.number or 0)
        short = _FLOAT.normalize(value)
        noise = _FLOAT.subtract(value, short).copy_abs()
        if len(short.as_tuple().digits) > _LONGEST_TYPED or noise > _FLOAT.multiply(_NOISE, short.copy_abs()):
            return []
        if len(value.as_tuple().digits) > FLOAT_DIGITS:
            shorter[cell] = short
            noisy += [cell] if noise else []
    # Among exact values that are padded with zeros, a stray last digit is a slip.
    if not noisy or 4 * len(noisy) < len(shorter):
        return []
    for cell, short in shorter.items():
        cell.number = format(short, "f")
    first = noisy[0]
    return [f"Noise from binary floats was removed, so that {first.text} was read as {first.number}."]

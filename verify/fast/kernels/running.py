"""Running products and sums in double-double, in place: what commutation columns are built with."""

from verify.fast.constants import Floats, Wholes
from verify.fast.kernels import pairs
from verify.fast.kernels.compiling import OUTPUT, WHOLE, WHOLES, kernel


@kernel(WHOLE, OUTPUT, OUTPUT)
def multiply_along(length: int, hi: Floats, lo: Floats) -> None:
    """Multiply each element by all before it in its row, which has the `length` given."""
    for start in range(0, hi.size, length):
        for i in range(start + 1, start + length):
            hi[i], lo[i] = pairs.multiply((hi[i], lo[i]), (hi[i - 1], lo[i - 1]))


@kernel(WHOLES, OUTPUT, OUTPUT)
def add_tails(following: Wholes, hi: Floats, lo: Floats) -> None:
    """In each row, add to element i the sum that starts at following[i] > i. All sums end with the last."""
    for i in range(following.size - 2, -1, -1):
        for start in range(0, hi.size, following.size):
            here, later = start + i, start + following[i]
            hi[here], lo[here] = pairs.add((hi[here], lo[here]), (hi[later], lo[later]))

"""How far from the truth the user lets a cell lie."""

from typing import NamedTuple, TypeVar

from references.errors import InputError
from references.exact import exact

T = TypeVar("T")


class Tolerance(NamedTuple):
    """An amount in the column's own units, or a share of the true value.

    >>> Tolerance.of("1e-6").around(200.0), Tolerance.of("0.5%").around(200.0)
    (1e-06, 1.0)
    """

    amount: float = 0
    share: float = 0

    @classmethod
    def of(cls, text: str) -> "Tolerance":
        size, is_share = exact(text, "--tolerance"), text.strip().endswith("%")
        if not 0 <= size < (1 if is_share else 10**100):
            raise InputError(
                f"--tolerance must be an amount such as 1e-6, or a share below 100% such as 0.01%; not {text}"
            )
        return cls(share=float(size)) if is_share else cls(float(size))

    def around(self, true: T) -> T:
        """For a float, an array or a ball."""
        return abs(true) * self.share + self.amount  # type: ignore[arg-type, return-value]

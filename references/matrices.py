"""Small matrices that stay exact on rationals, which mpmath's own would round."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from references.precision import real


def dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
    return sum(a * b for a, b in zip(left, right, strict=True))


class Matrix(tuple[tuple[Any, ...], ...]):
    """Rows of rationals, or of mpmath's numbers and integers. Indices start at 0.

    >>> Matrix([[1, 2], [3, 4]]).inverse() @ [1, 1]
    [Fraction(-1, 1), Fraction(1, 1)]
    """

    def __new__(cls, rows: Iterable[Iterable[Any]]) -> "Matrix":
        return super().__new__(cls, (tuple(row) for row in rows))

    @classmethod
    def of(cls, size: int, entry: Callable[[int, int], Any]) -> "Matrix":
        return cls([entry(i, h) for h in range(size)] for i in range(size))

    @classmethod
    def identity(cls, size: int) -> "Matrix":
        return cls.of(size, lambda i, h: int(i == h))

    @property
    def T(self) -> "Matrix":
        return Matrix(zip(*self, strict=True))

    def __matmul__(self, other: Sequence[Any]) -> Any:
        """The product with a matrix, or with a list as a column."""
        if isinstance(other, Matrix):
            return Matrix(other.T @ row for row in self)
        return [dot(row, other) for row in self]

    def less(self, value: Any) -> "Matrix":
        """This matrix minus `value` times the identity."""
        return Matrix.of(len(self), lambda i, h: self[i][h] - value * (i == h))

    def trace(self) -> Any:
        return sum(row[i] for i, row in enumerate(self))

    def determinant(self) -> Any:
        return _eliminated(self)[0]

    def inverse(self) -> "Matrix":
        size = len(self)
        determinant, rows = _eliminated([a + b for a, b in zip(self, Matrix.identity(size), strict=True)])
        if not determinant:
            raise ZeroDivisionError("the matrix is singular")
        return Matrix(row[size:] for row in rows)


def _eliminated(given: Sequence[Sequence[Any]]) -> tuple[Any, list[list[Any]]]:
    """The determinant of the leading square, and the rows after Gauss-Jordan elimination."""
    lift = Fraction if all(isinstance(v, int | Fraction) for row in given for v in row) else real
    rows = [[lift(v) if isinstance(v, int | Fraction) else v for v in row] for row in given]
    determinant = lift(1)
    for j in range(len(rows)):
        best = max(range(j, len(rows)), key=lambda i: abs(rows[i][j]))
        rows[j], rows[best] = rows[best], rows[j]
        pivot = rows[j][j]
        determinant *= pivot if best == j else -pivot
        if not pivot:
            break
        top = [value / pivot for value in rows[j]]
        rows = [[a - row[j] * b for a, b in zip(row, top, strict=True)] for row in rows]
        rows[j] = top
    return determinant, rows

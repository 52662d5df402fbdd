"""The matrices and coefficients that Rufener (1955) prints. All of them claim to be exact."""

import math
from fractions import Fraction
from typing import Any

from references.annuities_certain import power_to_binomial
from references.matrices import Matrix
from references.normal_form import casorati_matrix, fundamental_system, shift_matrix, wronski_matrix
from verify.papers.tables import PrintedTable, Row

PAPER = "rufener1955"

SHIFT = PrintedTable(PAPER, "shift-matrix-k4", "The matrix D and its inverse, for four terms")
DIFFERENCES = PrintedTable(PAPER, "differences-of-zero", "The differences of the powers at zero")
BINOMIALS = PrintedTable(PAPER, "power-to-binomial", "The matrix C, from powers to binomial coefficients")
POWER_SUMS = PrintedTable(PAPER, "power-sums", "Discounted sums of powers as annuities-certain")
DOUBLE = PrintedTable(PAPER, "double-root-k2", "The matrices of a double root")
TRIPLE = PrintedTable(PAPER, "triple-root-k3", "The matrices of a triple root")
MIXED = PrintedTable(PAPER, "mixed-root-k3", "The matrices of a simple and a double root")
FINAL = PrintedTable(PAPER, "final-table-k3", "The time factors for three terms")

# An entry is a coefficient times powers of the roots. At these values a wrong power would show too.
_ROOT, _OTHER_ROOT = Fraction(101, 103), Fraction(107, 109)
_CASES = {"b": (_ROOT,) * 3, "c": (_ROOT, _OTHER_ROOT, _OTHER_ROOT)}


def _theta_star(roots: tuple[Fraction, ...]) -> Matrix:
    size = len(roots)
    weights = Matrix(power_to_binomial(n) + [0] * (size - n - 1) for n in range(size))
    return casorati_matrix(roots).inverse().T @ weights


_MATRICES = {
    "P": wronski_matrix,
    "P_star": lambda roots: wronski_matrix(roots).inverse().T,
    "Sigma": casorati_matrix,
    "Sigma_star": lambda roots: casorati_matrix(roots).inverse().T,
    "theta_star": _theta_star,
}
_OF_ONE_ROOT = (*_MATRICES, "det_P", "det_Sigma")


def _entry(row: Row, roots: tuple[Fraction, ...]) -> Fraction:
    name = row.text("quantity")
    matrix = _MATRICES[name.removeprefix("det_")](roots)
    return matrix.determinant() if name.startswith("det_") else matrix[int(row["i"]) - 1][int(row["h"]) - 1]


@SHIFT.quantity("D", "D_inverse", exact=True)
def _(row: Row) -> Fraction:
    D = shift_matrix(4, _ROOT)
    matrix = D if row.text("quantity") == "D" else D.inverse()
    return matrix[int(row["i"]) - 1][int(row["h"]) - 1] / _ROOT ** int(row["delta_power"])


@DIFFERENCES.quantity("Z", exact=True)
def _(row: Row) -> int:
    order, power = int(row["m"]) - 1, int(row["n"]) - 1
    return sum((-1) ** (order - j) * math.comb(order, j) * j**power for j in range(order + 1))


@BINOMIALS.quantity("C", exact=True)
def _(row: Row) -> Any:
    m, n = int(row["m"]), int(row["n"])
    return sum(
        (-1) ** (j - n) * math.comb(j - 1, n - 1) * row.cell(DIFFERENCES, "Z", m=j, n=m)
        for j in range(n, m + 1)
    )


@POWER_SUMS.quantity("power_sum_weight", exact=True)
def _(row: Row) -> Any:
    return row.cell(BINOMIALS, "C", m=row["power"] + 1, n=row["order"] + 1)


@DOUBLE.quantity(*_OF_ONE_ROOT, exact=True)
def _(row: Row) -> Fraction:
    return _entry(row, (_ROOT,) * 2) / _ROOT ** int(row["root_power"])


@TRIPLE.quantity(*_OF_ONE_ROOT, exact=True)
def _(row: Row) -> Fraction:
    return _entry(row, _CASES["b"]) / _ROOT ** int(row["root_power"])


@MIXED.quantity("P", "Sigma", exact=True)
def _(row: Row) -> Fraction:
    powers = _ROOT ** int(row["root1_power"]) * _OTHER_ROOT ** int(row["root2_power"])
    return _entry(row, _CASES["c"]) / powers


def _power(row: Row) -> int:
    """The power of x in the solution that the row's time factor belongs to."""
    return fundamental_system(_CASES[row.text("case")])[int(row["i"]) - 1][1]


@FINAL.quantity("A_weight", exact=True)
def _(row: Row) -> int:
    return math.factorial(_power(row)) if row["order"] == _power(row) else 0


@FINAL.quantity("B_weight", exact=True)
def _(row: Row) -> Any:
    return row.cell(POWER_SUMS, "power_sum_weight", power=_power(row), order=row["order"])

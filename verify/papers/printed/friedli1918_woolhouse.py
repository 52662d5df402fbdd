"""The numbers of Friedli (1918), appendix: Woolhouse's formula and its bounds on the table A.F."""

from flint import arb

from references.basis import Basis
from references.laws.samples import FRENCH
from verify.certify.annuities import annuity
from verify.certify.enclosure import log_ball
from verify.certify.mortality import force_of_mortality
from verify.certify.woolhouse import woolhouse_bound
from verify.papers.tables import PrintedTable, Row

ANNUITIES = PrintedTable("friedli1918", "woolhouse-annuities", "Continuous annuities by Woolhouse's formula")
BOUNDS = PrintedTable("friedli1918", "woolhouse-bounds", "Three bounds on Woolhouse's remainder")
HIGH_AGES = PrintedTable("friedli1918", "woolhouse-high-ages", "Bound III at high ages")


def _basis(row: Row) -> Basis:
    return Basis(FRENCH, row["i"])


def _beside(row: Row, quantity: str) -> arb:
    return row.cell(ANNUITIES, quantity, x=row["x"])


@ANNUITIES.quantity("mu")
def _force(row: Row) -> arb:
    return force_of_mortality.ball(_basis(row), row["x"])


@ANNUITIES.quantity("mu_plus_delta")
def _total_force(row: Row) -> arb:
    return _beside(row, "mu") + log_ball(1 + row["i"])


@ANNUITIES.quantity("mu_plus_delta_over_12")
def _third_term(row: Row) -> arb:
    return _beside(row, "mu_plus_delta") / 12


@ANNUITIES.quantity("a_plus_half")
def _two_terms(row: Row) -> arb:
    return annuity.ball(_basis(row), row["x"], timing="arrears") + arb(1) / 2


@ANNUITIES.quantity("abar_woolhouse")
def _three_terms(row: Row) -> arb:
    return _beside(row, "a_plus_half") - _beside(row, "mu_plus_delta_over_12")


@BOUNDS.quantity("bound_I", "bound_II", "bound_III")
def _bound(row: Row) -> arb:
    return woolhouse_bound.ball(_basis(row), row["x"], bound=row.text("quantity").removeprefix("bound_"))


@HIGH_AGES.quantity("bound_III")
def _quoted_bound(row: Row) -> arb:
    tabled = any(cell.fields["x"] == row.text("x") for cell in BOUNDS.cells)
    return row.cell(BOUNDS, "bound_III", x=row["x"]) if tabled else _bound(row)

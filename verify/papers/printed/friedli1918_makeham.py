"""The numbers of Friedli (1918), part II: mostly one worked example, on the table A.F. at 3%."""

from fractions import Fraction

from flint import arb, ctx

from verify.certify.enclosure import ball, log_ball
from verify.certify.prym import scaled_q
from verify.certify.prym_relatives import exponential_integral, prym_s
from verify.papers.printed.friedli1918_woolhouse import ANNUITIES as BY_WOOLHOUSE
from verify.papers.tables import PrintedTable, Row

LOG_C = PrintedTable("friedli1918", "makeham-log-c", "Two tables against Makeham's rule for log c")
BLASCHKE = PrintedTable("friedli1918", "makeham-blaschke-k", "Blaschke's values of k")
S_AT_10 = PrintedTable("friedli1918", "makeham-s-at-10", "The function S at 10")
CONSTANTS = PrintedTable("friedli1918", "makeham-af-constants", "Constants of the table A.F.")
ANNUITY = PrintedTable("friedli1918", "makeham-af-annuity", "The annuity, lambda and S at four ages")
DERIVATIVES = PrintedTable("friedli1918", "makeham-af-derivatives", "Derivatives of the annuity")
VARIATIONS = PrintedTable("friedli1918", "makeham-af-variations", "Absolute and relative variations")
DIFFERENCE = PrintedTable("friedli1918", "makeham-af-difference", "The difference that decides (48a)")


@LOG_C.quantity("deviation")
def _deviation(row: Row) -> Fraction:
    return row["log10_c"] - row["reference"]


@LOG_C.quantity("deviation_percent")
def _deviation_percent(row: Row) -> Fraction:
    return 100 * _deviation(row) / row["reference"]


@BLASCHKE.quantity("k")
def _blaschke(row: Row) -> arb:
    return log_ball(row["s"] / (1 + row["i"])) / log_ball(row["c"])


@S_AT_10.quantity("S")
def _s(row: Row) -> arb:
    return prym_s.ball(row["z"], row["k"])


@S_AT_10.quantity("S_bound")
def _s_bound(row: Row) -> arb:
    return ball(row["z"]) ** ball(row["k"] - 1) * exponential_integral.ball(row["z"])


@CONSTANTS.quantity("ln_inv_g", "ln_inv_s")
def _log_of_reciprocal(row: Row) -> arb:
    return -log_ball(row[row.text("quantity").removeprefix("ln_inv_")])


@CONSTANTS.quantity("ln_c")
def _log_c(row: Row) -> arb:
    return log_ball(row["c"])


@CONSTANTS.quantity("delta")
def _delta(row: Row) -> arb:
    return log_ball(1 + row["i"])


def _constant_force(row: Row) -> arb:
    return row.cell(CONSTANTS, "delta") + row.cell(CONSTANTS, "ln_inv_s")


@CONSTANTS.quantity("k")
def _k(row: Row) -> arb:
    return -_constant_force(row) / row.cell(CONSTANTS, "ln_c")


@CONSTANTS.quantity("gamma_k")
def _gamma(row: Row) -> arb:
    return row.cell(CONSTANTS, "k").gamma()


@CONSTANTS.quantity("psi_k")
def _psi(row: Row) -> arb:
    return row.cell(CONSTANTS, "k").digamma()


def _at_age(row: Row, table: PrintedTable, quantity: str) -> arb:
    return row.cell(table, quantity, x=row["x"])


def _lam_and_k(row: Row) -> tuple[arb, arb]:
    return _at_age(row, ANNUITY, "lambda"), row.cell(CONSTANTS, "k")


@ANNUITY.quantity("lambda")
def _lambda(row: Row) -> arb:
    return row.cell(CONSTANTS, "ln_inv_g") * (row.cell(CONSTANTS, "ln_c") * ball(row["x"])).exp()


@ANNUITY.quantity("annuity")
def _annuity(row: Row) -> arb:
    return scaled_q(*_lam_and_k(row)) / row.cell(CONSTANTS, "ln_c")


@ANNUITY.method("annuity", "Woolhouse's formula")
def _annuity_by_woolhouse(row: Row) -> arb:
    return _at_age(row, BY_WOOLHOUSE, "abar_woolhouse")


@ANNUITY.quantity("S")
def _s_by_series(row: Row) -> arb:
    """Series (35), as Gamma(k) (psi(k) - ln lam) plus a part in which the gamma function cancels."""
    lam, k = _lam_and_k(row)
    total, term, harmonic = arb(0), 1 / k, 1 / k
    for j in range(1, 4 * ctx.prec):
        total += harmonic * term
        term, harmonic = term * lam / (k + j), harmonic + 1 / (k + j)
        # From here on the terms at least halve, while the harmonic sum grows by less than 1 a step.
        if k + j > 2 * lam + 1 and (tail := 2 * abs(term) * (abs(harmonic) + 1)) < arb(2) ** -ctx.prec:
            complete = row.cell(CONSTANTS, "gamma_k") * (row.cell(CONSTANTS, "psi_k") - lam.log())
            return complete + (total + arb(0, tail.upper())) * (k * lam.log() - lam).exp()
    return arb.nan()


@ANNUITY.quantity("S_bound")
def _s_bound_at_age(row: Row) -> arb:
    lam, k = _lam_and_k(row)
    return -(lam ** (k - 1)) * (-lam).ei()


def _shortfall(row: Row) -> arb:
    """1 - (mu + delta) a."""
    return 1 - _at_age(row, BY_WOOLHOUSE, "mu_plus_delta") * _at_age(row, ANNUITY, "annuity")


def _g_scale(row: Row) -> arb:
    """g ln(1/g) ln c."""
    return -ball(row["g"]) * log_ball(row["g"]) * log_ball(row["c"])


@DERIVATIVES.quantity("d_annuity_d_g")
def _by_g(row: Row) -> arb:
    return _shortfall(row) / _g_scale(row)


@DERIVATIVES.quantity("d_annuity_d_s")
def _by_s(row: Row) -> arb:
    lam, k = _lam_and_k(row)
    scaled = (lam - k * lam.log()).exp() * _at_age(row, ANNUITY, "S")
    return scaled / (ball(row["s"]) * row.cell(CONSTANTS, "ln_c") ** 2)


@DERIVATIVES.quantity("d_annuity_d_c")
def _by_c(row: Row) -> arb:
    through_g = _g_scale(row) * ball(row["x"]) * _at_age(row, DERIVATIVES, "d_annuity_d_g")
    through_s = ball(row["s"]) * _constant_force(row) * _at_age(row, DERIVATIVES, "d_annuity_d_s")
    total = through_s - through_g - _at_age(row, ANNUITY, "annuity")
    return total / (ball(row["c"]) * row.cell(CONSTANTS, "ln_c"))


@DERIVATIVES.quantity("slope_minutes")
def _slope_minutes(row: Row) -> arb:
    return 60 * (_at_age(row, DERIVATIVES, "d_annuity_d_g").atan() * 180 / arb.pi() - 89)


@VARIATIONS.quantity("abs_variation_g", "abs_variation_s", "abs_variation_c")
def _absolute(row: Row) -> arb:
    constant = row.text("quantity").removeprefix("abs_variation_")
    return ball(row["step"]) * _at_age(row, DERIVATIVES, f"d_annuity_d_{constant}")


@VARIATIONS.quantity("abs_variation_total")
def _total(row: Row) -> arb:
    return sum((_at_age(row, VARIATIONS, f"abs_variation_{constant}") for constant in "gsc"), arb(0))


@VARIATIONS.quantity("rel_variation_g", "rel_variation_s", "rel_variation_c", "rel_variation_total")
def _relative(row: Row) -> arb:
    absolute = _at_age(row, VARIATIONS, row.text("quantity").replace("rel_", "abs_"))
    return absolute / _at_age(row, ANNUITY, "annuity")


@DIFFERENCE.quantity("difference")
def _difference(row: Row) -> arb:
    first = _shortfall(row) / _at_age(row, ANNUITY, "annuity") ** 2
    return first - _at_age(row, ANNUITY, "lambda") * row.cell(CONSTANTS, "ln_c") ** 2

"""The numbers of Friedli (1918), part I: the endowment reserve under de Moivre's law."""

from fractions import Fraction

from flint import arb

from verify.certify.enclosure import ball, log_ball
from verify.certify.moivre_reserves import moivre_crossing, moivre_envelope, moivre_reserve
from verify.papers.tables import PrintedTable, Row

MINIMUM = PrintedTable("friedli1918", "moivre-minimum", "The least and the greatest reserve without interest")
POLE = PrintedTable("friedli1918", "moivre-pole", "The second pole of the reserve with interest")
INTEREST = PrintedTable("friedli1918", "moivre-interest", "The reserve against the rate of interest")
SIGN_CHANGE = PrintedTable("friedli1918", "moivre-sign-change", "Two reserve curves that cross")


@MINIMUM.quantity("n_lambda1")
def _minimizer(row: Row) -> arb:
    """(10a), which at the ends of the term gives the limit."""
    share = row["t_over_n"]
    return (2 - ball(2 * (1 - share)).sqrt()) / ball(1 + share)


@MINIMUM.quantity("reserve_min")
def _least(row: Row) -> arb:
    return moivre_envelope.ball(row["t_over_n"], 1)


@MINIMUM.quantity("reserve_max")
def _greatest(row: Row) -> arb:
    return moivre_reserve.ball(0, row["t_over_n"], 1)


@MINIMUM.quantity("spread")
def _spread(row: Row) -> arb:
    greatest, least = (
        row.cell(MINIMUM, f"reserve_{end}", t_over_n=row["t_over_n"]) for end in ("max", "min")
    )
    return greatest - least


@POLE.quantity("one_over_n")
def _largest_lambda(row: Row) -> Fraction:
    return 1 / row["n"]


@POLE.quantity("lambda_pole")
def _pole(row: Row) -> arb:
    delta, q = log_ball(1 + row["i"]), ball(1 + row["i"]) ** ball(-row["n"])
    return delta * (1 - q) / (1 - q - delta * ball(row["n"]) * q)


@INTEREST.quantity("delta")
def _force_of_interest(row: Row) -> arb:
    return log_ball(1 + row["i"])


@INTEREST.quantity("reserve")
def _reserve_with_interest(row: Row) -> arb:
    """(22), from the printed force of interest."""
    if not row["i"]:
        return moivre_reserve.ball(row["lambda"], row["t"], row["n"])
    delta, lam, t, n = row.cell(INTEREST, "delta", i=row["i"]), *(ball(row[k]) for k in ("lambda", "t", "n"))
    p, q = (delta * (t - n)).exp(), (-delta * n).exp()
    later = delta * lam * (n * p - t) + (delta - lam) * (1 - p)
    return 1 - later / ((1 - lam * t) * (delta * lam * n * q + (delta - lam) * (1 - q)))


@INTEREST.quantity("decrease")
def _decrease(row: Row) -> arb:
    now, following = (
        row.cell(INTEREST, "reserve", i=row[rate], **{"lambda": row["lambda"]}) for rate in ("i", "i_next")
    )
    return now - following


@SIGN_CHANGE.quantity("t_s")
def _crossing(row: Row) -> Fraction:
    return moivre_crossing.ball(row["lambda"], row["lambda_prime"], row["n"])


@SIGN_CHANGE.quantity("reserve", "reserve_prime")
def _reserve(row: Row) -> arb:
    return moivre_reserve.ball(row[row.text("quantity").replace("reserve", "lambda")], row["t"], row["n"])


@SIGN_CHANGE.quantity("difference")
def _difference(row: Row) -> arb:
    return row.cell(SIGN_CHANGE, "reserve", t=row["t"]) - row.cell(SIGN_CHANGE, "reserve_prime", t=row["t"])

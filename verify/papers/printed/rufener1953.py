"""The numbers that Rufener (1953) prints. All are exact."""

from fractions import Fraction
from math import factorial

from references.bernoulli import bernoulli_number, polynomial_in_order
from references.euler_sums import euler_coefficient
from verify.papers.tables import PrintedTable, Row

NUMBERS = PrintedTable("rufener1953", "tabelle2", "Bernoulli numbers of higher order")
POLYNOMIALS = PrintedTable("rufener1953", "bernoulli_in_n", "Bernoulli numbers as polynomials in their order")
SUMS = PrintedTable("rufener1953", "sums_by_integrals", "Repeated sums by integrals")
INTEGRALS = PrintedTable("rufener1953", "integrals_by_sums", "Repeated integrals by sums")
DIVISORS = PrintedTable("rufener1953", "lower_bound_divisors", "Divisors in the lower bounds")


@NUMBERS.quantity("bernoulli_number", exact=True)
def _(row: Row) -> Fraction:
    return bernoulli_number(int(row["nu"]), row["n"])


@POLYNOMIALS.quantity("coefficient", exact=True)
def _(row: Row) -> Fraction:
    return polynomial_in_order(int(row["nu"]))[int(row["power"])]


@SUMS.quantity("coefficient", exact=True)
@INTEGRALS.quantity("coefficient", exact=True)
def _(row: Row) -> Fraction:
    power = row["power"] if row.text("operator") == "Dop" else -row["power"]
    return euler_coefficient(int(row["r"]), int(power), inverse=row.own.table is INTEGRALS)


@DIVISORS.quantity("divisor", exact=True)
def _(row: Row) -> int:
    return factorial(int(row["r"]) + 1)

"""Enclosures of annuities-certain of any order."""

import math
from fractions import Fraction

from flint import arb, arb_mat

from references.annuities_certain import MAX_ORDER, Schedule
from references.exact import Frequency, Number, whole
from verify.certify.enclosure import ball, enclosed

__all__ = ["annuity_certain"]


def accumulated(system: arb_mat, schedule: Schedule) -> arb_mat:
    """The column Y at the end of the term, if Y starts at 0 and Y' = system Y + e1.

    For payments in advance, each of them turns Y into system Y + e1.
    """
    size, stepped = system.nrows(), schedule.per_year is not None
    if schedule.term is None:
        rest = arb_mat([[stepped * (i == h) - system[i, h] for h in range(size)] for i in range(size)])
        return rest.solve(arb_mat([[int(i == 0)] for i in range(size)]), nonstop=True)
    rows = [[*row, int(i == 0)] for i, row in enumerate(system.tolist())]
    bordered = arb_mat([*rows, [0] * size + [int(stepped)]])
    flow = bordered**schedule.count if stepped else (bordered * ball(schedule.term)).exp()
    return arb_mat([[flow[i, size]] for i in range(size)])


@enclosed
def annuity_certain(
    delta: Number, term: Number | None = math.inf, *, order: int = 0, frequency: Frequency = 1
) -> arb:
    """Encloses `references.annuity_certain`.

    >>> print(annuity_certain("1e-6", 10, order=2, frequency=math.inf, digits=12))
    166.665416672
    """
    schedule, n = Schedule.of(delta, term, frequency, Fraction(0)), whole(order, "order", at_most=MAX_ORDER)
    m, force = schedule.per_year, ball(schedule.delta)
    if schedule.term == 0:
        return arb(0)
    if schedule.term is None:
        return (-m * (-force / m).expm1() if m else force) ** -(n + 1)
    if m is None:
        time = ball(schedule.term)
        return time ** (n + 1) / math.factorial(n + 1) * (-force * time).hypgeom_1f1(n + 1, n + 2)
    # The payments of each order are the running sums of those of the order below.
    factor = (-force / m).exp()
    values = accumulated(arb_mat([[factor * (h <= i) for h in range(n + 1)] for i in range(n + 1)]), schedule)
    return sum((values[i, 0] for i in range(n + 1)), arb(0)) / m ** (n + 1)

"""Enclosures of annuities-certain of any order."""

import math
from fractions import Fraction

from flint import arb, arb_mat

from references.annuities_certain import MAX_ORDER, Schedule, certain_payments
from references.contracts import Timing
from references.exact import Frequency, Number, whole
from references.life_sums import payment_count
from verify.certify.enclosure import ARB, ball, enclosed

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
    delta: Number | None = None,
    term: Number | None = math.inf,
    *,
    interest: Number | None = None,
    order: int = 0,
    frequency: Frequency = 1,
    timing: Timing = "advance",
) -> arb:
    """Encloses `references.annuity_certain`.

    >>> print(annuity_certain("1e-6", 10, order=2, frequency=math.inf, digits=12))
    166.665416672
    """
    payments = certain_payments(delta, interest, term, frequency, timing)
    n, m = whole(order, "order", at_most=MAX_ORDER), payments.per_year
    force = payments.basis.force_of_interest(ARB)
    wait = (-force / m).exp() if m and payments.arrears else arb(1)
    if payments.term is None:
        return wait * (-m * (-force / m).expm1() if m else force) ** -(n + 1)
    if m is None:
        time = ball(payments.term)
        return time ** (n + 1) / math.factorial(n + 1) * (-force * time).hypgeom_1f1(n + 1, n + 2)
    paid_time = Fraction(payment_count(payments.term, m, arrears=payments.arrears) or 0, m)
    schedule = Schedule(Fraction(0), paid_time, m)  # its dates only: the discount is in the system
    # The payments of each order are the running sums of those of the order below.
    factor = (-force / m).exp()
    values = accumulated(arb_mat([[factor * (h <= i) for h in range(n + 1)] for i in range(n + 1)]), schedule)
    return wait * sum((values[i, 0] for i in range(n + 1)), arb(0)) / m ** (n + 1)

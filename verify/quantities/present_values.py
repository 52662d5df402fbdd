"""The value of listed amounts, and the variance of a present value."""

import math

from references.domains import OneOf, Point, Uniform, Whole
from verify.quantities.declaration import Quantity
from verify.quantities.regions import AT_RANDOM, CLAIMS, STANDARD_EXAMPLE, of_contract, on_usual_bases


def _listed(point: Point) -> Point:
    """Amounts that rise from `first` on survival, and fall on death."""
    arguments = dict(point)
    years, first = range(arguments.pop("years")), arguments.pop("first")
    return {**arguments, "on_survival": [first + k / 8 for k in years], "on_death": [100 - k for k in years]}


QUANTITIES = (
    Quantity(
        "present_value",
        "present_values",
        2,
        (
            on_usual_bases(
                "lists",
                _listed,
                years=Whole(1, 12),
                first=Uniform(-3, 3, also=(0,)),
                deferral=Uniform(0, 20),
                frequency=OneOf(1, 1, 4, math.inf),
                timing=OneOf("advance", "arrears"),
                claims=CLAIMS,
            ),
        ),
        example={**STANDARD_EXAMPLE, "on-death": "3000,2000,1000", "on-survival": "0,0,0,500"},
    ),
    Quantity(
        "variance",
        "present_values",
        4,
        (on_usual_bases("any contract", of_contract, **AT_RANDOM),),
        example={**STANDARD_EXAMPLE, "contract": "annuity"},
    ),
)

"""Values of higher order, with their approximations and bounds, and the operators behind them."""

import math
from typing import Any

from references.domains import OneOf, Point, Uniform, Whole
from verify.quantities.declaration import Quantity, Region, with_basis
from verify.quantities.regions import (
    ANY_LAW,
    FOR_LIFE,
    LEVEL_OR_FALLING,
    MAKEHAM,
    STANDARD_EXAMPLE,
    TERM,
    on_bases,
)

TAKES_FUNCTION = "it takes an arbitrary function"
EXACT = "its value is an exact rational"

ORDER = Uniform(-1, 6, also=("-0.999999", "-0.5", 0, 1, 2))
FREQUENCY = OneOf(1, 4, math.inf)


def _for_term_and_life(**axes: Any) -> tuple[Region, ...]:
    """Every kind of basis with a term, and without one where the tail is quickest and slowest."""
    return (
        *on_bases(term=TERM, **axes),
        Region("Makeham, for life", MAKEHAM.but(term=FOR_LIFE, **axes)),
        Region("c <= 1, for life", LEVEL_OR_FALLING.but(term=FOR_LIFE, **axes)),
    )


def for_few_bases(**axes: Any) -> tuple[Region, ...]:
    """For values that are built from the others, and dear in mpmath."""
    return (
        Region("Makeham, for life", MAKEHAM.but(term=FOR_LIFE, **axes)),
        Region("any law", ANY_LAW.but(term=TERM, **axes)),
    )


def _whole_periods(point: Point) -> dict[str, Any]:
    per_year = point["frequency"]
    term = point["term"] if per_year == math.inf else round(point["term"] * per_year) / per_year
    return with_basis({**point, "term": term})


_ENDOWMENT = MAKEHAM.but(
    term=TERM, order=Uniform(0, 6, also=(1,)), frequency=FREQUENCY, endowment=OneOf(True)
)
_HIGH = MAKEHAM.but(order=Uniform(6, 50), term=TERM, frequency=OneOf(1, 12, math.inf))
_EULER = {"order": Whole(0, 2), "continuous": OneOf(False, True)}
_RADIX: dict[str, Any] = {"radix": Uniform(1, 10**7), "radix_age": Uniform(0, 60, also=(20,))}

QUANTITIES = (
    Quantity(
        "increasing_annuity",
        "higher_orders",
        4,
        (
            *_for_term_and_life(order=ORDER, frequency=FREQUENCY, timing=OneOf("advance", "arrears")),
            Region("high orders", _HIGH),
        ),
        example={**STANDARD_EXAMPLE, "order": "3/2"},
    ),
    Quantity(
        "increasing_assurance",
        "higher_orders",
        4,
        (
            *_for_term_and_life(order=ORDER, frequency=FREQUENCY),
            Region("endowment", _ENDOWMENT, _whole_periods),
            Region("high orders", _HIGH),
        ),
        conditioned_on=("A",),
        example={**STANDARD_EXAMPLE, "term": "20", "order": "2"},
    ),
    Quantity(
        "commutation_number",
        "higher_orders",
        4,
        (
            *on_bases(column=OneOf(*"DNSCMR"), frequency=OneOf(1, math.inf), **_RADIX),
            Region(
                "any order", MAKEHAM.but(column=OneOf("S", "R"), term=TERM, order=ORDER, frequency=FREQUENCY)
            ),
        ),
        conditioned_on=("A",),
        example={**STANDARD_EXAMPLE, "column": "N", "radix-age": "20"},
    ),
    Quantity(
        "increasing_annuity_bound",
        "inequalities",
        8,
        for_few_bases(
            order=Uniform(1, 6, also=(2,)),
            frequency=FREQUENCY,
            inequality=OneOf("cauchy-schwarz", "chebyshev", "jensen"),
        ),
        example={**STANDARD_EXAMPLE, "order": "2", "inequality": "jensen"},
    ),
    Quantity(
        "euler_annuity",
        "euler_sums",
        4,
        (Region("Makeham", MAKEHAM.but(**_EULER)), Region("any law", ANY_LAW.but(**_EULER))),
        conditioned_on=("age",),
        example={**STANDARD_EXAMPLE, "order": "2"},
    ),
    Quantity(
        "euler_coefficient",
        "euler_sums",
        no_twin=EXACT,
        no_enclosure=EXACT,
        example={"times": "3", "power": "1"},
    ),
    Quantity(
        "bernoulli_number",
        "bernoulli",
        no_twin=EXACT,
        no_enclosure=EXACT,
        example={"degree": "5", "order": "5"},
    ),
    Quantity(
        "bernoulli_polynomial",
        "bernoulli",
        no_twin=EXACT,
        no_enclosure=EXACT,
        example={"degree": "4", "x": "1/3", "order": "2"},
    ),
    Quantity(
        "stirling_second_kind", "stirling", no_twin=EXACT, no_enclosure=EXACT, example={"n": "10", "k": "4"}
    ),
    Quantity("euler_sum", "euler_sums", no_twin=TAKES_FUNCTION, no_enclosure=TAKES_FUNCTION),
    Quantity("weyl_integral", "iterated", no_twin=TAKES_FUNCTION, no_enclosure=TAKES_FUNCTION),
    Quantity("iterated_sum", "iterated", no_twin=TAKES_FUNCTION, no_enclosure=TAKES_FUNCTION),
)

"""Derivatives of annuities and reserves."""

import math
from typing import Any, get_args

from references.domains import Axis, OneOf, Point, Uniform, Whole
from references.sensitivities import Parameter
from verify.quantities.declaration import Quantity, Region
from verify.quantities.regions import (
    ANY_LAW,
    FOR_LIFE,
    LEVEL_OR_FALLING,
    MAKEHAM,
    SELECT,
    STANDARD_EXAMPLE,
    TERM,
    at_payment_date,
    with_select,
)

_FREQUENCY = OneOf(1, 12, math.inf)


def _arguments(point: Point) -> dict[str, Any]:
    return with_select(at_payment_date(point) if "share" in point else point)


# The references integrate twice or more, so short terms stand for the laws that are dear to integrate.
_SHORT = Whole(1, 4)
_BY_CONSTANTS = MAKEHAM.but(parameter=OneOf(*get_args(Parameter)))
_BY_ANY_LAW = ANY_LAW.but(parameter=OneOf("delta", "age"))
_FALLING = LEVEL_OR_FALLING.but(parameter=OneOf("delta", "age"))


def _regions(term: Axis, **axes: Axis) -> tuple[Region, ...]:
    domains = {
        "Makeham": _BY_CONSTANTS.but(term=term, frequency=_FREQUENCY),
        "Makeham, for life": _BY_CONSTANTS.but(term=FOR_LIFE, frequency=OneOf(1, math.inf)),
        "any law": _BY_ANY_LAW.but(term=_SHORT, frequency=_FREQUENCY),
        "select": SELECT.but(term=_SHORT, frequency=_FREQUENCY),
        "any law, for life": _BY_ANY_LAW.but(term=FOR_LIFE, frequency=OneOf(1, math.inf)),
        "c <= 1": _FALLING.but(term=term, frequency=_FREQUENCY),
        "c <= 1, for life": _FALLING.but(term=FOR_LIFE, frequency=OneOf(1, math.inf)),
    }
    return tuple(Region(name, domain.but(**axes), _arguments) for name, domain in domains.items())


QUANTITIES = (
    Quantity(
        "annuity_derivative",
        "sensitivities",
        4,
        _regions(TERM, timing=OneOf("advance", "arrears")),
        example={**STANDARD_EXAMPLE, "parameter": "c"},
    ),
    Quantity(
        "reserve_derivative",
        "sensitivities",
        16,
        _regions(Whole(1, 40), share=Uniform(0, 1, also=("1e-9",))),
        example={**STANDARD_EXAMPLE, "duration": "5", "term": "10", "parameter": "g"},
    ),
)

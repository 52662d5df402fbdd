"""Derivatives of annuities and reserves."""

import math
from dataclasses import replace
from typing import Any

from references.domains import Axis, OneOf, Point, Uniform, Whole
from references.exact import Frequency, Number
from references.laws.base import Law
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

_FREQUENCY = OneOf(1, 12, math.inf)
_FREQUENCY_FOR_LIFE = OneOf(1, math.inf)
_TIMING = OneOf("advance", "arrears")


def _dated(point: Point) -> Point:
    """A `share` of the term, or of 40 years, becomes the duration: the last date of payment by then."""
    arguments = dict(point)
    if "share" in arguments:
        duration, per_year = arguments.pop("share") * min(point["term"], 40), point["frequency"]
        arguments["duration"] = (
            duration if per_year == math.inf else math.floor(duration * per_year) / per_year
        )
    return arguments


def _arguments(point: Point) -> dict[str, Any]:
    return with_basis(_dated(point))


def _is_quick(law: Law, age: Number, term: Number, frequency: Frequency) -> bool:
    """The reference takes seconds to go through a whole life table in less than yearly steps."""
    return frequency == 1 or len(law.joins()) < 10 or min(float(term), 105 - float(age)) <= 12


def _regions(suffix: str = "", *, falling: bool, **axes: Axis) -> tuple[Region, ...]:
    """Delta on every kind of basis, and the other parameters where they have a meaning."""
    others = {
        "Makeham, by constants": MAKEHAM.but(parameter=OneOf("age", "s", "g", "c")),
        "any law, by age": ANY_LAW.but(parameter=OneOf("age")),
    }
    if falling:
        others["c <= 1, by age"] = LEVEL_OR_FALLING.but(parameter=OneOf("age"))
    regions = (
        *on_bases(falling=falling, adjust=_dated, suffix=suffix, **axes),
        *(Region(name + suffix, domain.but(**axes), _arguments) for name, domain in others.items()),
    )
    return tuple(
        replace(r, domain=r.domain.where(_is_quick)) if "law" in r.domain.axes else r for r in regions
    )


_SHARE = Uniform(0, 1, also=("1e-9",))

QUANTITIES = (
    Quantity(
        "annuity_derivative",
        "sensitivities",
        4,
        (
            *_regions(falling=True, term=TERM, frequency=_FREQUENCY, timing=_TIMING),
            *_regions(", for life", falling=True, term=FOR_LIFE, frequency=_FREQUENCY_FOR_LIFE),
        ),
        conditioned_on=("age",),
        example={**STANDARD_EXAMPLE, "parameter": "c"},
    ),
    Quantity(
        "reserve_derivative",
        "sensitivities",
        8,
        (
            *_regions(falling=False, term=Whole(1, 40), share=_SHARE, frequency=_FREQUENCY),
            *_regions(
                ", for life", falling=False, term=FOR_LIFE, share=_SHARE, frequency=_FREQUENCY_FOR_LIFE
            ),
        ),
        conditioned_on=("age",),
        example={**STANDARD_EXAMPLE, "duration": "5", "term": "10", "parameter": "g"},
    ),
)

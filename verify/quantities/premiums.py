"""Net premiums and reserves."""

import math

from references.domains import OneOf, Point, Uniform, Whole
from verify.quantities.declaration import Quantity
from verify.quantities.regions import (
    CLAIMS,
    FOR_LIFE,
    STANDARD_EXAMPLE,
    at_payment_date,
    on_bases,
    on_published_forms,
    on_usual_bases,
)

_FREQUENCY = OneOf(1, 4, 12, math.inf)
_FREQUENCY_FOR_LIFE = OneOf(1, 2, math.inf)
_EXAMPLE = {**STANDARD_EXAMPLE, "term": "10"}
_SHARE = Uniform(0, 1)
_POLICIES = {
    "contract": OneOf("endowment", "term", "whole-life", "pure-endowment", "annuity"),
    "term": Whole(1, 30),
    "deferral": OneOf(0, 0, 1, 15),
    "paying": OneOf(None, 0.0, 0.5, 1.0),
    "frequency": OneOf(1, 1, 4, math.inf),
    "claims": CLAIMS,
}


def _policy(point: Point) -> Point:
    """`paying` is the share of the contract's years in which premiums are paid."""
    arguments = dict(point)
    share, years = arguments.pop("paying"), point["term"] + point["deferral"]
    if point["contract"] == "whole-life":
        arguments["term"] = math.inf
    return arguments if share is None else {**arguments, "premium_term": max(math.floor(share * years), 1)}


def _policy_in_force(point: Point) -> Point:
    dated = at_payment_date({**point, "term": point["term"] + point["deferral"]})
    return _policy({**dated, "term": point["term"]})


QUANTITIES = (
    Quantity(
        "premium",
        "premiums",
        2,
        (
            *on_bases(term=Whole(1, 60), frequency=_FREQUENCY),
            *on_bases(suffix=", for life", term=FOR_LIFE, frequency=_FREQUENCY_FOR_LIFE),
            on_usual_bases("any contract", _policy, **_POLICIES),
        ),
        example=_EXAMPLE,
    ),
    Quantity(
        "reserve",
        "premiums",
        4,
        (
            *on_bases(adjust=at_payment_date, term=Whole(1, 40), share=_SHARE, frequency=_FREQUENCY),
            *on_bases(
                adjust=at_payment_date,
                suffix=", for life",
                term=FOR_LIFE,
                share=_SHARE,
                frequency=_FREQUENCY_FOR_LIFE,
            ),
            *on_published_forms(
                adjust=at_payment_date, term=Whole(1, 40), share=_SHARE, frequency=OneOf(1, 2)
            ),
            on_usual_bases("any contract", _policy_in_force, share=_SHARE, **_POLICIES),
        ),
        example={**_EXAMPLE, "duration": "5"},
    ),
)

"""Assurances, net premiums and reserves."""

import math

from references.domains import OneOf, Uniform, Whole
from verify.quantities.declaration import Quantity
from verify.quantities.regions import (
    FOR_LIFE,
    STANDARD_EXAMPLE,
    TERM,
    at_payment_date,
    on_bases,
    on_published_forms,
)

_FREQUENCY = OneOf(1, 4, 12, math.inf)
_FREQUENCY_FOR_LIFE = OneOf(1, 2, math.inf)
_EXAMPLE = {**STANDARD_EXAMPLE, "term": "10"}
_FOR_LIFE = on_bases(suffix=", for life", term=FOR_LIFE, frequency=_FREQUENCY_FOR_LIFE)


_SHARE = Uniform(0, 1)

QUANTITIES = (
    Quantity(
        "assurance",
        "assurances",
        2,
        (
            *on_bases(
                term=TERM, deferral=Uniform(0, 30, also=(1,)), frequency=_FREQUENCY, moment=Whole(1, 2)
            ),
            *_FOR_LIFE,
            *on_published_forms(term=OneOf(5.5, 30, math.inf), frequency=_FREQUENCY_FOR_LIFE),
        ),
        example=STANDARD_EXAMPLE,
    ),
    Quantity(
        "endowment_assurance",
        "assurances",
        2,
        on_bases(term=TERM, frequency=_FREQUENCY, moment=Whole(1, 2)),
        example=_EXAMPLE,
    ),
    Quantity(
        "premium",
        "assurances",
        2,
        (*on_bases(term=Whole(1, 60), frequency=_FREQUENCY), *_FOR_LIFE),
        example=_EXAMPLE,
    ),
    Quantity(
        "reserve",
        "assurances",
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
        ),
        example={**_EXAMPLE, "duration": "5"},
    ),
)

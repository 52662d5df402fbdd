"""Assurances."""

import math

from references.domains import OneOf, Uniform, Whole
from verify.quantities.declaration import Quantity
from verify.quantities.regions import (
    CHANGES,
    CLAIMS,
    FOR_LIFE,
    STANDARD_EXAMPLE,
    TERM,
    on_bases,
    on_published_forms,
    on_usual_bases,
)

_FREQUENCY = OneOf(1, 4, 12, math.inf)
_FREQUENCY_FOR_LIFE = OneOf(1, 2, math.inf)
_EXAMPLE = {**STANDARD_EXAMPLE, "term": "10"}
_FOR_LIFE = on_bases(suffix=", for life", term=FOR_LIFE, frequency=_FREQUENCY_FOR_LIFE)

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
            on_usual_bases(
                "claims at mid-year", term=TERM, deferral=Whole(0, 20), frequency=_FREQUENCY, claims=CLAIMS
            ),
            on_usual_bases(
                "changing",
                term=OneOf(2.5, 20, math.inf),
                deferral=Uniform(0, 20),
                frequency=OneOf(1, 1, 4, math.inf),
                moment=Whole(1, 2),
                claims=CLAIMS,
                **CHANGES,
            ),
        ),
        example=STANDARD_EXAMPLE,
    ),
    Quantity(
        "endowment_assurance",
        "assurances",
        2,
        (
            *on_bases(term=TERM, frequency=_FREQUENCY, moment=Whole(1, 2)),
            on_usual_bases(
                "claims at mid-year", term=TERM, frequency=OneOf(1, 12), moment=Whole(1, 2), claims=CLAIMS
            ),
        ),
        example=_EXAMPLE,
    ),
)

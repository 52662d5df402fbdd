"""Iff's series: moments, a change of interest, and the approximations under Makeham's law."""

import math
from typing import Any

from references.domains import Domain, LogUniform, OneOf, Point, Uniform, Whole
from verify.quantities.declaration import Quantity, Region, with_basis
from verify.quantities.higher_orders import FREQUENCY, TAKES_FUNCTION, for_few_bases
from verify.quantities.regions import MAKEHAM, STANDARD_EXAMPLE, TERM

_EXAMPLE = {"law": "makeham:s=0.99881,g=0.999896,c=1.116283", "interest": "2.5%", "age": "30", "term": "30"}
_TERMS = MAKEHAM.but(term=TERM, frequency=OneOf(1, 12, math.inf))
_LINEARISED = {
    "Makeham": _TERMS,
    "g near 1": _TERMS.but(B=LogUniform("1e-30", "1e-7")),
    "c near 1": _TERMS.but(c=Uniform("1.000000001", "1.001")),
    "c < 1": _TERMS.but(c=Uniform("0.5", "0.999"), B=LogUniform("1e-4", "0.5")),
    "short terms": _TERMS.but(term=LogUniform("1e-9", 1), frequency=OneOf(365, math.inf)),
    "s c v near 1": _TERMS.but(
        A=OneOf(0.0), c=Uniform("1.0999", "1.1001", also=("1.1",)), interest=OneOf(0.1)
    ),
}


def _at_share(point: Point) -> dict[str, Any]:
    """A term of whole periods, and the date of payment that lies `share` of the way through it."""
    arguments = with_basis(point)
    share, term, per_year = arguments.pop("share"), point["term"], point["frequency"]
    if per_year == math.inf:
        return {**arguments, "term": term or 1.0, "duration": share * term}
    count = max(round(term * per_year), 1)
    return {**arguments, "term": count / per_year, "duration": round(share * count) / per_year}


QUANTITIES = (
    Quantity(
        "age_moment",
        "product_series",
        4,
        for_few_bases(power=Whole(0, 5, also=(20,)), frequency=FREQUENCY),
        example={**STANDARD_EXAMPLE, "power": "3"},
    ),
    Quantity(
        "meikle_annuity",
        "product_series",
        8,
        for_few_bases(new_interest=Uniform(0, "0.1"), terms=Whole(1, 8), frequency=FREQUENCY),
        conditioned_on=("new_interest",),
        example={**STANDARD_EXAMPLE, "new-interest": "4%", "terms": "4"},
    ),
    Quantity(
        "linearised_annuity",
        "linearised",
        4,
        tuple(Region(name, domain) for name, domain in _LINEARISED.items()),
        conditioned_on=("B",),
        example=_EXAMPLE,
    ),
    Quantity(
        "linearised_annuity_error",
        "linearised",
        4,
        tuple(Region(name, domain.but(relative=OneOf(False, True))) for name, domain in _LINEARISED.items()),
        example=_EXAMPLE,
    ),
    Quantity(
        "linearised_reserve",
        "linearised",
        4,
        tuple(
            Region(name, domain.but(share=Uniform(0, 1, also=("1e-15",))), _at_share)
            for name, domain in _LINEARISED.items()
        ),
        conditioned_on=("B",),
        example={**_EXAMPLE, "duration": "10"},
    ),
    Quantity(
        "conversion_factor",
        "linearised",
        2,
        (
            Region("any force", Domain(force=Uniform(-50, 50, also=(0,)), frequency=OneOf(1, 12, math.inf))),
            Region("small forces", Domain(force=LogUniform("1e-20", 1), frequency=OneOf(1, 12))),
        ),
        example={"force": "0.03"},
    ),
    Quantity(
        "product_integral_series", "product_series", no_twin=TAKES_FUNCTION, no_enclosure=TAKES_FUNCTION
    ),
    Quantity("product_sum_series", "product_series", no_twin=TAKES_FUNCTION, no_enclosure=TAKES_FUNCTION),
)

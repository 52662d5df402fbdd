"""Woolhouse's formula, its remainder and bounds, and its rival, the assumption of uniform deaths."""

import math
from typing import Any

from references.domains import Domain, LogUniform, OneOf, Uniform, Whole
from references.laws.samples import SMOOTH_LAWS
from verify.quantities.declaration import Quantity, Region
from verify.quantities.regions import ANY_LAW, MAKEHAM, STANDARD_EXAMPLE, on_bases

_FREQUENCY = OneOf(1, 2, 12, math.inf)
_CONTINUOUS = OneOf(math.inf)
_TIMING = OneOf("advance", "arrears")
_TERM = OneOf(0, 1, 2, 10, 25, 60, math.inf)
_FORM: dict[str, Any] = {"terms": Whole(2, 3), "force": OneOf("exact", "estimated")}
_RATES = tuple(
    Region(name, Domain(interest=rate, frequency=OneOf(1, 2, 4, 12, 365, math.inf)), dict)
    for name, rate in {
        "all rates": Uniform("-0.9", 3, also=(0,)),
        "next to no interest": LogUniform("1e-20", "1e-3", also=("1e-8",)),
    }.items()
)
_REMAINDER = {"term": _TERM, "frequency": OneOf(2, 12, math.inf), **_FORM}
_ANALYTIC = ANY_LAW.but(law=OneOf(*(law for law in SMOOTH_LAWS if not law.dies_out)))

QUANTITIES = (
    Quantity(
        "woolhouse_annuity",
        "woolhouse",
        4,
        on_bases(
            term=_TERM, frequency=_FREQUENCY, timing=_TIMING, from_frequency=OneOf(1, 4, math.inf), **_FORM
        ),
        conditioned_on=("age",),
        example={**STANDARD_EXAMPLE, "frequency": "12"},
    ),
    Quantity(
        "woolhouse_remainder",
        "woolhouse",
        16,
        (
            Region("Makeham", MAKEHAM.but(**_REMAINDER)),
            # Without interest the formula is exact on a straight line, and no relative error is small.
            Region("any law", ANY_LAW.but(interest=Uniform("0.01", "0.2"), **_REMAINDER)),
            Region(
                "from monthly",
                _ANALYTIC.but(
                    term=OneOf(1, 5, 10, math.inf), frequency=_CONTINUOUS, from_frequency=OneOf(12)
                ),
            ),
            Region(
                "from daily", MAKEHAM.but(term=OneOf(1), frequency=_CONTINUOUS, from_frequency=OneOf(365))
            ),
        ),
        conditioned_on=("age", "interest"),
        example={**STANDARD_EXAMPLE, "frequency": "inf"},
    ),
    Quantity(
        "woolhouse_j",
        "woolhouse",
        4,
        (
            Region("the period's decay", Domain(eps=LogUniform("1e-12", 1, also=("1/16", "0.00288")))),
            Region("either sign", Domain(eps=Uniform(-750, 750, also=(0, "-1/16", -720)))),
            Region("beside the switch", Domain(eps=Uniform("-0.2", "0.2", also=("-1/16", 0, "1/16")))),
        ),
        example={"eps": "0.00288"},
    ),
    Quantity(
        "woolhouse_bound",
        "woolhouse",
        4,
        (
            Region(
                "Makeham",
                MAKEHAM.but(
                    interest=Uniform(0, "0.06"),
                    bound=OneOf("I", "II", "III"),
                    from_frequency=OneOf(1, 12, 365),
                ),
            ),
        ),
        example={**STANDARD_EXAMPLE, "bound": "III"},
    ),
    Quantity("udd_alpha", "uniform_deaths", 4, _RATES, example={"interest": "5%"}),
    Quantity("udd_beta", "uniform_deaths", 4, _RATES, example={"interest": "5%"}),
    Quantity(
        "udd_annuity",
        "uniform_deaths",
        4,
        on_bases(term=_TERM, frequency=_FREQUENCY, timing=_TIMING),
        example=STANDARD_EXAMPLE,
    ),
)

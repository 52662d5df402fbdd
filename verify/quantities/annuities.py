"""Life annuities, pure endowments and the expectation of life."""

import math
from typing import Any

from references.domains import Domain, LogUniform, OneOf, Point, Uniform, Whole
from verify.quantities.declaration import Quantity, Region
from verify.quantities.regions import (
    CHANGES,
    FOR_LIFE,
    MAKEHAM,
    STANDARD_EXAMPLE,
    TERM,
    on_bases,
    on_published_forms,
    on_usual_bases,
)

_TIMING = OneOf("advance", "arrears")
_CURTATE = OneOf(False, True)
_CONSTANTS = Domain(
    A=Uniform(0, "0.006"),
    B=LogUniform("1e-6", "3.17e-4"),
    c=Uniform("1.07", "1.13"),
    delta=Uniform("-0.05", "0.12", also=(0,)),
    x=Uniform(0, 130),
)
_BY_PRYM = Domain(
    lam=LogUniform("1e-8", "1e6", also=("0.25", "0.5", 1, 2, 4, 8, 16, 64)),
    k=Uniform(-8, 2, also=(-6, -4, -3, "-2.5", -2, "-1.5", -1, "-0.5", 0, "0.5", 1)),
    c=Uniform("1.02", "1.4"),
    x=Uniform(0, 130),
)


def _from_prym(point: Point) -> dict[str, Any]:
    """Constants that give the limit and the order at this point, up to rounding."""
    c, x = point["c"], point["x"]
    log_c = math.log(c)
    return {"A": 0.0, "B": point["lam"] * log_c / c**x, "c": c, "delta": -point["k"] * log_c, "x": x}


_MAKEHAM_REGIONS = (
    Region("life tables", _CONSTANTS),
    Region("poles and switch points", _BY_PRYM, _from_prym),
    Region("beside the switch", _BY_PRYM.but(lam=LogUniform("0.1", 2, also=("0.25", "0.5"))), _from_prym),
    Region(
        "far constants",
        _CONSTANTS.but(
            A=Uniform("-0.05", "0.5", also=(0,)),
            B=LogUniform("1e-30", 1),
            c=LogUniform("1.001", 3),
            delta=Uniform("-0.1", 1, also=(0,)),
        ),
    ),
    Region(
        "beyond age 130",
        _CONSTANTS.but(B=LogUniform("1e-16", "1e-6"), c=Uniform("1.05", "1.25"), x=Uniform(130, 200)),
    ),
    Region("c <= 1", _CONSTANTS.but(B=Uniform(0, "0.5"), c=Uniform("0.5", 1), delta=Uniform("0.001", "0.2"))),
)

QUANTITIES = (
    Quantity(
        "pure_endowment",
        "annuities",
        2,
        (*on_bases(term=TERM), on_usual_bases("moments", term=TERM, moment=OneOf(2, 3))),
        example={**STANDARD_EXAMPLE, "term": "10"},
    ),
    Quantity(
        "annuity",
        "annuities",
        4,
        (
            Region("portfolio", MAKEHAM.but(term=TERM, frequency=OneOf(1, 2, 4, 12), timing=_TIMING)),
            *on_bases(
                term=TERM,
                deferral=Uniform(0, 30, also=(1,)),
                frequency=OneOf(1, 4, 12, math.inf),
                timing=_TIMING,
            ),
            *on_bases(suffix=", for life", term=FOR_LIFE, frequency=OneOf(1, 3, math.inf), timing=_TIMING),
            *on_published_forms(term=OneOf(5.5, 30, math.inf), frequency=OneOf(1, 4, math.inf)),
            on_usual_bases(
                "pensions",
                term=TERM,
                deferral=Whole(0, 20),
                frequency=OneOf(1, 12, math.inf),
                timing=_TIMING,
                guaranteed=OneOf(0, 0, 5, 10),
            ),
            on_usual_bases(
                "guaranteed and changing",
                term=OneOf(2.5, 20, math.inf),
                deferral=Uniform(0, 20),
                frequency=OneOf(1, 1, 4, math.inf),
                timing=_TIMING,
                guaranteed=Uniform(0, 15, also=(5, 10)),
                **CHANGES,
            ),
        ),
        example={**STANDARD_EXAMPLE, "term": "10", "frequency": "12"},
    ),
    Quantity(
        "makeham_annuity",
        "annuities",
        8,
        _MAKEHAM_REGIONS,
        example={"A": "0.00022", "B": "2.7e-6", "c": "1.124", "delta": "0.05", "x": "65"},
    ),
    Quantity(
        "life_expectancy",
        "annuities",
        4,
        (
            *on_bases(interest=OneOf(0), term=TERM, curtate=_CURTATE),
            *on_bases(suffix=", for life", interest=OneOf(0), term=FOR_LIFE, curtate=_CURTATE),
        ),
        example={"law": STANDARD_EXAMPLE["law"], "age": "65"},
    ),
)

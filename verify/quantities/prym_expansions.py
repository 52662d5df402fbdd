"""Partial sums and convergents for Prym's functions."""

from typing import get_args

from references.domains import Domain, LogUniform, OneOf, Uniform, Whole
from references.prym_expansions import MAX_SCHLOEMILCH_TERMS, ContinuedFraction
from verify.quantities.declaration import Quantity, Region

_SERIES = Domain(
    lambda k: k > 0 or k % 1 != 0,
    lam=LogUniform("1e-6", 300),
    k=Uniform("-5.5", 6, also=("-1.000000001", "1e-12")),
    terms=Whole(1, 400),
    series=OneOf("legendre"),
)
_FRACTIONS = Domain(
    lam=LogUniform("1e-6", 700),
    k=Uniform(-30, 1, also=(-1, 0)),
    terms=Whole(1, 100, also=(2, 3)),
    fraction=OneOf(*get_args(ContinuedFraction)),
)
_EXAMPLE = {"lam": "1.12372", "k": "-0.3941925", "terms": "10"}

QUANTITIES = (
    Quantity(
        "prym_p_series",
        "prym_expansions",
        2,
        (
            Region("Legendre's", _SERIES),
            Region("alternating", _SERIES.but(lam=LogUniform("1e-6", 15), series=OneOf("alternating"))),
        ),
        example=_EXAMPLE,
    ),
    Quantity(
        "prym_q_convergent",
        "prym_expansions",
        2,
        (
            Region("k <= 1", _FRACTIONS),
            Region("k > 1", _FRACTIONS.but(lam=LogUniform("0.1", 700), k=Uniform(1, 6, also=(2, 3)))),
        ),
        example=_EXAMPLE,
    ),
    Quantity(
        "schloemilch_series",
        "prym_expansions",
        2,
        (
            Region(
                "any limit",
                Domain(lam=LogUniform("1e-30", 700), terms=Whole(1, MAX_SCHLOEMILCH_TERMS, also=(2, 3))),
            ),
        ),
        example={"lam": "10", "terms": "5"},
    ),
    Quantity(
        "schloemilch_coefficient",
        "prym_expansions",
        no_twin="it is an exact integer",
        no_enclosure="it is an exact integer",
        example={"order": "12"},
    ),
)

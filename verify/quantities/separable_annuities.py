"""Annuities-certain, the normal form, and the life annuities that are made of them."""

import math
from typing import Any

from references.domains import Domain, LogUniform, OneOf, Point, Uniform, Whole
from references.laws.classical import ConstantForce, DeMoivre
from references.laws.exponential import Albrecht, ExponentialPolynomial
from references.laws.samples import ALBRECHT, EXPONENTIAL
from verify.quantities.declaration import Quantity, Region
from verify.quantities.regions import FOR_LIFE, INTEREST, MAKEHAM, STANDARD_EXAMPLE, TERM

_FREQUENCY = OneOf(1, 4, 12, 365, math.inf)
_DELTA = Uniform("-0.1", "0.3", also=(0,))
_ROOT = Uniform("-0.5", "0.05", also=(0,))

_CERTAIN = Domain(delta=_DELTA, term=TERM, order=Whole(0, 6, also=(2,)), frequency=_FREQUENCY)
_CERTAIN_REGIONS = (
    Region("usual rates", _CERTAIN),
    Region("small forces", _CERTAIN.but(delta=LogUniform("1e-18", "0.01", also=("1e-6",)))),
    Region("small negative forces", _CERTAIN.but(delta=LogUniform("-0.01", "-1e-18"))),
    Region(
        "high orders", _CERTAIN.but(delta=Uniform(-2, 5), term=LogUniform("1e-3", 200), order=Whole(0, 20))
    ),
    Region("perpetuities", _CERTAIN.but(delta=LogUniform("1e-12", 5), term=FOR_LIFE)),
    Region(
        "by rate",
        Domain(
            interest=_DELTA,
            term=TERM,
            order=Whole(0, 2),
            frequency=_FREQUENCY,
            timing=OneOf("advance", "arrears"),
        ),
        dict,
    ),
)

_FACTORS = Domain(
    first=_ROOT,
    second=_ROOT,
    third=_ROOT,
    size=Whole(1, 6),
    order=Whole(0, 5),
    delta=_DELTA,
    term=TERM,
    frequency=_FREQUENCY,
).where(lambda order, size: order < size)


def _with_roots(point: Point) -> dict[str, Any]:
    """Three roots in turn, so that more than three repeat; or roots a `gap` apart; with a `wave`, a pair."""
    arguments = dict(point)
    drawn, size = [arguments.pop(name) for name in ("first", "second", "third")], arguments.pop("size")
    gap, wave = arguments.pop("gap", None), arguments.pop("wave", None)
    roots = [drawn[j % 3] if gap is None else drawn[0] - j * gap for j in range(size)]
    return {**arguments, "roots": roots, "imaginary": [] if wave is None else [wave]}


_FACTOR_REGIONS = tuple(
    Region(name, domain, _with_roots)
    for name, domain in {
        "distinct and repeated roots": _FACTORS,
        "nearly equal roots": _FACTORS.but(gap=LogUniform("1e-16", "1e-2", also=("1e-8",))),
        "complex roots": _FACTORS.but(wave=Uniform(0, 1)),
        "nearly real roots": _FACTORS.but(wave=LogUniform("1e-12", "1e-2")),
        "for life": _FACTORS.but(delta=Uniform("0.06", "0.3"), term=FOR_LIFE, wave=Uniform(0, 1)),
    }.items()
)

_LAWS = OneOf(
    EXPONENTIAL,
    ALBRECHT,
    DeMoivre(110),
    ConstantForce("0.12"),
    ExponentialPolynomial([3, -1], ["-0.15", "-0.4"]),
    ExponentialPolynomial([1, "0.2", "0.02"], ["-0.2"] * 3, [0, 1, 2]),
    ExponentialPolynomial(["2e14", 1 - 4 * 10**14, "2e14"], ["-0.3", "-0.30000001", "-0.30000002"]),
    ExponentialPolynomial([1, "0.1"], ["-0.3", "-0.35"], imaginary=[0, "0.5"], sine_weights=[0, "-0.05"]),
    Albrecht("0.8", "0.9", 2, alpha="0.5"),
    Albrecht("0.7", "1.05", 3, alpha="0.01"),
)
_SEPARABLE = Domain(
    law=_LAWS, interest=INTEREST, age=Uniform(0, 110), term=TERM, frequency=OneOf(1, 4, 12, math.inf)
)
_SERIES = MAKEHAM.but(age=Uniform(0, 100), term=Uniform(0, 80)).where(
    lambda B, c, age, term: float(B) * float(c) ** float(age + term) < 200 * math.log(c)
)

_MATRIX = "it is a matrix"
_LIST = "it is a list of weights, forces and orders"
_ROOTS_EXAMPLE = {"roots": "-0.02,-0.05,-0.05", "delta": "0.04", "frequency": "inf"}
_LAW_EXAMPLE = {"law": "albrecht:s=0.999,c=1.07,power=2,omega=105", "interest": "5%", "age": "65"}

QUANTITIES = (
    Quantity(
        "annuity_certain",
        "annuities_certain",
        2,
        _CERTAIN_REGIONS,
        example={"delta": "0.04", "term": "10", "order": "2", "frequency": "inf"},
    ),
    Quantity(
        "normal_form_factor",
        "normal_form",
        4,
        _FACTOR_REGIONS,
        # A factor can pass through zero.
        conditioned_on=("term", "delta", "first", "wave"),
        example={**_ROOTS_EXAMPLE, "term": "20", "order": "1"},
    ),
    Quantity(
        "fundamental_matrix", "normal_form", no_twin=_MATRIX, no_enclosure=_MATRIX, example=_ROOTS_EXAMPLE
    ),
    Quantity("system_matrix", "normal_form", no_twin=_MATRIX, no_enclosure=_MATRIX, example=_ROOTS_EXAMPLE),
    Quantity(
        "annuity_decomposition",
        "separable_annuities",
        no_twin=_LIST,
        no_enclosure=_LIST,
        example=_LAW_EXAMPLE,
    ),
    Quantity(
        "separable_annuity",
        "separable_annuities",
        4,
        (Region("temporary", _SEPARABLE), Region("for life", _SEPARABLE.but(term=FOR_LIFE))),
        example={**_LAW_EXAMPLE, "term": "20"},
    ),
    Quantity(
        "makeham_limit_annuity",
        "separable_annuities",
        4,
        (Region("Makeham", _SERIES),),
        example={**STANDARD_EXAMPLE, "term": "80"},
    ),
)

"""Values on several lives, means, and the ages that replace several."""

import math
from typing import Any

from references.basis import Basis
from references.domains import Axis, Domain, LogUniform, OneOf, Point, Uniform, Whole
from references.laws.classical import DeMoivre, Gauss
from references.laws.makeham import Makeham
from references.laws.samples import ALL_LAWS, FRENCH, STANDARD, TABLES
from verify.quantities.declaration import Quantity, Region
from verify.quantities.regions import AT_RANDOM, CLAIMS, INTEREST, STANDARD_EXAMPLE, TERM, of_contract

_AGE = Uniform(0, 104, also=(30, 100))
_LIVES = Domain(lives=Whole(1, 3, also=(2,)), x1=_AGE, x2=_AGE, x3=_AGE)
_WEIGHTS = {f"w{j}": LogUniform("1e-9", "1e3") for j in (1, 2, 3)}
_GROUPS = _LIVES.but(interest=INTEREST, status=OneOf("joint-life", "last-survivor"))
_LATE = Uniform(80, 104)
_BASES = {
    "Makeham": _GROUPS.but(
        law=OneOf(STANDARD, FRENCH), other=OneOf(STANDARD, FRENCH), select=OneOf(None, "period=2,factor=0.9")
    ),
    # mpmath takes a table year by year, so these lives are old.
    "any laws": _GROUPS.but(
        law=OneOf(*ALL_LAWS), other=OneOf(STANDARD, DeMoivre(105)), x1=_LATE, x2=_LATE, x3=_LATE
    ),
}
_GROWTH = {
    "c": Uniform("0.5", "1.5", also=(1,)),
    "c beside 1": Uniform(1, "1.000000001", also=("1.000000000001",)),
}
_COUPLE = {"law": STANDARD_EXAMPLE["law"], "ages": "65,62"}


def _listed(point: Point, letter: str) -> list[float]:
    return [point[f"{letter}{j}"] for j in range(1, point["lives"] + 1)]


def _group(point: Point) -> dict[str, Any]:
    ages = _listed(point, "x")
    return {
        "basis": Basis(point["law"], point["interest"], select=point.get("select")),
        "ages": ages,
        "other_laws": [point["other"], point["law"]][: len(ages) - 1],
        **{
            name: point[name]
            for name in ("status", "term", "deferral", "frequency", "timing", "moment", "claims", "contract")
            if name in point
        },
    }


def _regions(for_life: bool, **axes: Axis) -> tuple[Region, ...]:
    terms = {"": TERM, ", for life": OneOf(math.inf)} if for_life else {"": TERM}
    return tuple(
        Region(name + suffix, domain.but(term=term, **axes), _group)
        for name, domain in _BASES.items()
        for suffix, term in terms.items()
    )


def _data(point: Point) -> dict[str, Any]:
    return {"values": _listed(point, "x"), "c": point["c"], "weights": _listed(point, "w")}


def _family(point: Point) -> dict[str, Any]:
    laws = [Makeham(0, B, point["c"]) if "c" in point else Gauss(0, B) for B in _listed(point, "w")]
    return {"laws": laws, "ages": _listed(point, "x")}


_TIMING = OneOf("advance", "arrears")
_CONTRACT = {"deferral": Uniform(0, 20), "frequency": OneOf(1, 1, 4, math.inf)}
_ON_TABLES = _GROUPS.but(
    lives=Whole(2, 2),
    law=OneOf(TABLES["udd"]),
    other=OneOf(TABLES["udd"]),
    x1=Uniform(60, 104),
    term=TERM,
    **_CONTRACT,
)

QUANTITIES = (
    Quantity("joint_survival", "joint_lives", 2, _regions(False), example={**_COUPLE, "term": "10"}),
    Quantity(
        "joint_annuity",
        "joint_lives",
        4,
        (
            *_regions(True, timing=_TIMING, **_CONTRACT),
            Region("two tables", _ON_TABLES.but(timing=_TIMING), _group),
        ),
        example={**_COUPLE, "interest": "5%", "status": "last-survivor"},
    ),
    Quantity(
        "joint_assurance",
        "joint_lives",
        4,
        (
            *_regions(True, **_CONTRACT),
            Region("two tables", _ON_TABLES, _group),
            Region(
                "second moments",
                _BASES["Makeham"].but(term=TERM, moment=OneOf(2), claims=CLAIMS, **_CONTRACT),
                _group,
            ),
        ),
        example={**_COUPLE, "interest": "5%"},
    ),
    Quantity(
        "joint_variance",
        "joint_lives",
        4,
        tuple(
            Region(name, domain.but(**AT_RANDOM), lambda point: _group(of_contract(point)))
            for name, domain in _BASES.items()
        ),
        example={**_COUPLE, "interest": "5%", "status": "last-survivor"},
    ),
    Quantity(
        "exponential_mean",
        "means",
        4,
        tuple(Region(name, _LIVES.but(c=c, **_WEIGHTS), _data) for name, c in _GROWTH.items()),
        example={"values": "60,70", "c": "1.124"},
    ),
    Quantity(
        "quasi_arithmetic_mean",
        "means",
        no_twin="it takes any function as its generator; exponential_mean is the case with a twin",
        no_enclosure="it takes any function as its generator",
    ),
    Quantity(
        "central_age",
        "seniority",
        4,
        (
            *(
                Region(f"Makeham, {name}", _LIVES.but(c=c, **_WEIGHTS), _family)
                for name, c in _GROWTH.items()
            ),
            Region("Gauss", _LIVES.but(**_WEIGHTS), _family),
        ),
        example={"laws": STANDARD_EXAMPLE["law"], "ages": "60,70"},
    ),
    Quantity(
        "replacement_ages",
        "seniority",
        no_twin="it gives a list of ages, by a search that need not find any; central_age is the case of one",
        no_enclosure="it gives a list of ages, by a search that need not find any",
        example={"laws": "quiquet:A=0,B=3e-3;6e-4,c=1.03;1.06", "ages": "30,40,60"},
    ),
)

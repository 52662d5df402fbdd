"""The bases on which the twins of the basic present values are tried."""

import math
from collections.abc import Callable
from typing import Any

from references.basis import Basis
from references.domains import Axis, Domain, LogUniform, OneOf, Point, Uniform
from references.laws.classical import ConstantForce
from references.laws.samples import (
    ALL_LAWS,
    FRENCH,
    GRADUATED_LAWS,
    SELECT_TABLES,
    SMOOTH_LAWS,
    STANDARD,
    TABLES,
)
from verify.quantities.declaration import Region, with_basis

STANDARD_EXAMPLE = {"law": "makeham:A=0.00022,B=2.7e-6,c=1.124", "interest": "5%", "age": "65"}

INTEREST = Uniform("-0.05", "0.2", also=(0,))
TERM = Uniform(0, 60, also=("1/12", "5/12", 1, 10))
FOR_LIFE = OneOf(math.inf)
CLAIMS = OneOf("end", "mid-compound", "mid-simple")
CHANGES: dict[str, Axis] = {
    "growth": Uniform("-0.1", "0.06", also=(0, "0.02")),
    "increase": Uniform("-0.3", 2, also=(0, "-0.1", 1)),
}
AT_RANDOM: dict[str, Axis] = {
    "contract": OneOf("endowment", "term", "whole-life", "pure-endowment", "annuity", "annuity in arrears"),
    "term": Uniform(0, 40, also=(1, 10)),
    "deferral": Uniform(0, 20),
    "frequency": OneOf(1, 1, 2, math.inf),
}

MAKEHAM = Domain(
    A=Uniform("-0.001", "0.01", also=(0,)),
    B=LogUniform("1e-7", "1e-3"),
    c=Uniform("1.05", "1.15"),
    interest=INTEREST,
    age=Uniform(0, 130),
)
ANY_LAW = Domain(law=OneOf(*ALL_LAWS), interest=INTEREST, age=Uniform(0, 104, also=(1, 25, 30, 100)))
LEVEL_OR_FALLING = Domain(
    A=Uniform("0.05", "0.5"),
    B=Uniform(0, "0.5"),
    c=Uniform("0.5", 1),
    interest=Uniform(0, "0.2"),
    age=Uniform(0, 100),
)
SELECT = Domain(
    law=OneOf(STANDARD, FRENCH),
    select=OneOf("period=2,factor=0.9", "period=10.5,factor=0.97", "period=1,factor=1.124"),
    interest=INTEREST,
    age=Uniform(0, 100),
)
SELECT_ANY_LAW = SELECT.but(law=OneOf(*SMOOTH_LAWS[3:], *TABLES.values()), age=Uniform(0, 90))
_USUAL_BASES = {
    "Makeham": (STANDARD, None),
    "select": (FRENCH, "period=2,factor=0.9"),
    "select table": (SELECT_TABLES["udd"], None),
    "constant force": (ConstantForce("0.25"), None),
    **{f"table, {name}": (table, None) for name, table in TABLES.items()},
}


def with_select(point: Point) -> dict[str, Any]:
    arguments = with_basis(point)
    basis, select = arguments["basis"], arguments.pop("select", None)
    return {**arguments, "basis": Basis(basis.law, basis.interest, select=select)}


def at_payment_date(point: Point) -> Point:
    """The duration is a `share` of the term, or of 40 years, taken back to a date of payment."""
    arguments = dict(point)
    duration, per_year = arguments.pop("share") * min(point["term"], 40), point["frequency"]
    if per_year != math.inf:
        duration = math.floor(duration * per_year) / per_year
    return {**arguments, "duration": duration}


def on_bases(
    *, adjust: Callable[[Point], Point] = dict, suffix: str = "", **axes: Axis
) -> tuple[Region, ...]:
    """A region for each kind of basis, with the further axes given. `adjust` turns them into arguments."""
    domains = {"Makeham": MAKEHAM, "any law": ANY_LAW, "select": SELECT, "c <= 1": LEVEL_OR_FALLING}
    return tuple(
        Region(name + suffix, domain.but(**axes), lambda point: with_select(adjust(point)))
        for name, domain in domains.items()
    )


def on_published_forms(*, adjust: Callable[[Point], Point] = dict, **axes: Axis) -> tuple[Region, ...]:
    """Select tables, and the laws by which tables are graduated."""
    kinds = {"select table": tuple(SELECT_TABLES.values()), "graduated": GRADUATED_LAWS}
    return tuple(
        Region(name, ANY_LAW.but(law=OneOf(*laws), **axes), lambda point: with_basis(adjust(point)))
        for name, laws in kinds.items()
    )


def on_usual_bases(name: str, adjust: Callable[[Point], Point] = dict, /, **axes: Axis) -> Region:
    """One region over a law, a select basis and the tables, for what does not depend on the kind of law."""

    def arguments(point: Point) -> dict[str, Any]:
        found = adjust(point)
        law, select = _USUAL_BASES[found.pop("mortality")]
        return {"basis": Basis(law, found.pop("interest"), select=select), **found}

    ages = Uniform(0, 104, also=(30, 65, 100))
    return Region(
        name, Domain(mortality=OneOf(*_USUAL_BASES), interest=INTEREST, age=ages, **axes), arguments
    )


def of_contract(point: Point) -> Point:
    """The arguments for the axes `AT_RANDOM`."""
    if point["contract"] == "annuity in arrears":
        return {**point, "contract": "annuity", "timing": "arrears"}
    return {**point, "term": math.inf} if point["contract"] == "whole-life" else dict(point)


def select_on_any_law(**axes: Axis) -> Region:
    """Selection on laws under which its hazard is an integral. Too slow in mpmath for more than one value."""
    return Region("select, any law", SELECT_ANY_LAW.but(**axes), with_select)

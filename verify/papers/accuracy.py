"""The papers' own claims of accuracy, proved or refuted over their whole ranges."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

from references.laws.samples import FRENCH
from verify.certify.proofs import Proof, prove
from verify.certify.proofs.result import text_of
from verify.papers.tables import printed_tables
from verify.recheck.claims import Status
from verify.results import Result

__all__ = ["AccuracyResult", "check_accuracy"]

# The four ages of his table, and one at which the bounds have lost all use.
FRIEDLI_AGES = (25, 50, 75, 95, 110)
_FRIEDLI_BOUNDS = ("I", "II", "III", "IIa", "IIIa")
# Each limit with the last age for which the appendix's text or its table of bound III gives it.
_FRIEDLI_LIMITS = (("0.00018", 75), ("0.001", 85))
_UP, _DOWN = Context(3, ROUND_CEILING), Context(3, ROUND_FLOOR)

# Every search here ends by itself. No clock may stop one, or the report would depend on the machine.
_prove = partial(prove, budget=10**6)


@dataclass(frozen=True)
class Finding:
    paper: str
    claim: str
    status: Status
    evidence: str


@dataclass(frozen=True)
class Overshoot:
    """How many times a bound of Friedli's exceeds the size of the true remainder, rounded down."""

    name: str
    least: Decimal | None
    """Over all real ages from 0 to 100."""
    by_age: dict[int, Decimal | None]


@dataclass(frozen=True)
class AccuracyResult(Result):
    findings: tuple[Finding, ...]
    overshoots: tuple[Overshoot, ...]

    @property
    def passed(self) -> bool:
        """Whether every claim is decided. A refuted claim is a finding about a paper, not a failure."""
        return all(finding.status != "undecided" for finding in self.findings)


def check_accuracy() -> AccuracyResult:
    """Friedli's bounds of Woolhouse's remainder on his own basis, and Iff's three ranges of deviation."""
    bounds = [_friedli_bound(name) for name in _FRIEDLI_BOUNDS]
    findings = [*(finding for finding, _ in bounds), *_friedli_conclusions(), *_iff_ranges()]
    return AccuracyResult(tuple(findings), tuple(overshoot for _, overshoot in bounds))


def _friedli_bound(name: str) -> tuple[Finding, Overshoot]:
    def over(age: Any) -> Proof:
        return _prove(f"friedli1918.bound-{name}", FRENCH, interest="3%", age=age)

    def factor(proof: Proof) -> Decimal | None:
        return _DOWN.divide(1, proof.bound) if proof.bound else None

    proof = over("0..100")
    payment = " for monthly payment" * name.endswith("a")
    claim = f"Bound {name} of Woolhouse's remainder{payment} holds on table A.F. at 3%, at ages 0 to 100"
    evidence = f"the bound is at least {text_of(factor(proof))} times the size of the remainder"
    by_age = {age: factor(over(age)) for age in FRIEDLI_AGES}
    return Finding("friedli1918", claim, proof.status, evidence), Overshoot(name, factor(proof), by_age)


def _friedli_conclusions() -> Iterator[Finding]:
    remainder = partial(_prove, "woolhouse", FRENCH, frequency="inf", interest="3%")
    for limit, age in _FRIEDLI_LIMITS:
        sharp = remainder(age=(0, age))
        yield Finding(
            "friedli1918",
            f"On that basis the remainder is below {limit} up to age {age}",
            remainder(age=(0, age), tolerance=limit).status,
            f"its size is at most {_rounded(_UP, sharp.bound)}",
        )
    yield _rising(
        "The younger the age, the smaller the remainder",
        [(f"age {age}", remainder(age=age)) for age in range(25, 100, 5)],
    )
    yield _rising(
        "The higher the interest, the smaller the remainder",
        [(f"age 25 and {rate}%", remainder(age=25, interest=f"{rate}%")) for rate in (5, 4, 3)],
    )


def _rising(claim: str, errors: Sequence[tuple[str, Proof]]) -> Finding:
    """A claim that the errors rise in this order. Single points can refute it, but never prove it."""
    for (here, first), (there, second) in pairwise(errors):
        if first.attained and second.bound and first.attained > second.bound:
            larger, smaller = _rounded(_DOWN, first.attained), _rounded(_UP, second.bound)
            evidence = f"its size is at least {larger} at {here}, and at most {smaller} at {there}"
            return Finding("friedli1918", claim, "refuted", evidence)
    return Finding("friedli1918", claim, "undecided", "no counter-example among the points tried")


def _iff_ranges() -> Iterator[Finding]:
    table = next(table for table in printed_tables("iff1959") if table.name == "deviation_ranges")
    for cell in table.cells:
        row = cell.fields
        law, rates = f"makeham:s={row['s']},g={row['g']},c={row['c']}", row["rates"].split(";")
        ages, end = range(int(row["x_min"]), int(row["x_max"]) + 1), int(row["end_age_max"])
        limit = Fraction(row["printed"]) / 1000
        upper = cell.quantity.startswith("max")
        status, evidence = (_iff_upper if upper else _iff_lower)(law, rates, ages, end, limit)
        claim = (
            f"On {row['life_table']} the deviation is at {'most' if upper else 'least'} {row['printed']} "
            f"per mille, at whole ages {ages[0]} to {ages[-1]} with terms ending by {end}"
        )
        yield Finding("iff1959", claim, status, evidence)


def _iff_upper(law: str, rates: list[str], ages: range, end: int, limit: Fraction) -> tuple[Status, str]:
    proofs = [
        _prove("iff", law, interest=rate, age=age, term=(1, end - age), relative=True, tolerance=limit)
        for rate in rates
        for age in ages
    ]
    worst = max(proofs, key=lambda proof: proof.attained or 0)
    point = worst.witness or {}
    where = f"age {point['age']}, term {point['term']} and {text_of(100 * point['interest'])}%"
    return _jointly(proofs), f"it reaches {_rounded(_DOWN, worst.attained, 3)} per mille at {where}"


def _iff_lower(law: str, rates: list[str], ages: range, end: int, limit: Fraction) -> tuple[Status, str]:
    """On a box around the paper's cases. A claim of more than 0 fails at one year, where nothing is lost."""
    box = partial(_prove, basis=law, age=(ages[0], ages[-1]), interest=(rates[0], rates[-1]))
    one_year = box("iff", term=1, tolerance=0)
    longer = box("iff1959.deviation-sign", term=(2, end - ages[0]), tolerance=1)
    status = "refuted" if limit > 0 and one_year.status == "proved" else _jointly([one_year, longer])
    return (
        status,
        "it is exactly 0 for a term of one year and never negative"
        if status == "proved"
        else longer.statement,
    )


def _jointly(proofs: Sequence[Proof]) -> Status:
    statuses = {proof.status for proof in proofs}
    return "refuted" if "refuted" in statuses else "undecided" if "undecided" in statuses else "proved"


def _rounded(way: Context, value: Decimal | None, scale: int = 0) -> str | None:
    return None if value is None else text_of(way.scaleb(value, scale))

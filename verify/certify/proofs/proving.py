"""The job: a claim in, a proof out."""

import time
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Literal

from flint import ctx

from references.basis import Basis
from references.exact import Frequency, Number, bounded
from references.laws.base import Law
from verify.certify.proofs import cohorts
from verify.certify.proofs.arguments import Range, claim_of, other_lives, tolerance_of
from verify.certify.proofs.lives import PRECISION
from verify.certify.proofs.measures import (
    FRIEDLI_BOUNDS,
    friedli_measures,
    has_friedli_bounds,
    measures,
    require_conditions,
)
from verify.certify.proofs.result import Box, FriedliBound, Proof, decimal_of
from verify.certify.proofs.search import Reading, Search
from verify.recheck.claims import MAX_BOXES, Claim, status_of

DEFAULT_BUDGET = 120
_FRIEDLI_STEPS = 500


def prove(
    claim: str,
    basis: Basis | Law | str,
    *,
    age: Range,
    interest: Range | None = None,
    term: Range | None = None,
    new_interest: Range | None = None,
    other_ages: Sequence[Range] | Number | None = None,
    weights: Sequence[Range] | Number | None = None,
    frequency: Frequency | None = None,
    terms: int | None = None,
    force: Literal["exact", "estimated"] | None = None,
    order: int | None = None,
    split: int | Sequence[int] | None = None,
    expansion: str | None = None,
    approximation: Literal["woolhouse", "udd"] | None = None,
    relative: bool = False,
    tolerance: Number | None = None,
    budget: Number = DEFAULT_BUDGET,
    progress: Callable[[int, int], None] | None = None,
) -> Proof:
    """Bound the error of an approximation, or the ratio of an inequality's sides, over whole ranges.

    `claim` is woolhouse, udd, between-ages, iff, iff-series, euler, fraction or the id of an inequality;
    docs/certify.md lists the options of each. Under Makeham's or Gompertz's law ages are real, and as text
    its constants may be ranges. On a life table or under any other law, ages and terms are whole.
    A range is one number, a pair of ends or text such as "20..100"; `other_ages` and `weights` hold one
    for each life after the first. `interest` replaces that of a `Basis`; a bare law has none. Without a
    `tolerance`, `bound` and `attained` come within 1% of each other. After `budget` seconds the status is
    `undecided`. `progress` is told how many boxes are settled, and of how many.

    >>> law = "makeham:A=0.00022,B=2.7e-6,c=1.124"
    >>> prove("woolhouse", law, age="20..100", interest="0%..8%", tolerance="1e-4").status
    'proved'
    """
    inputs = {"age": age, "term": term, "interest": interest, "new_interest": new_interest}
    options = {
        "frequency": frequency,
        "terms": terms,
        "force": force,
        "order": order,
        "split": split,
        "expansion": expansion,
        "approximation": approximation,
    }
    stated = claim_of(claim, basis, inputs | other_lives(other_ages, weights), options, relative)
    limit = tolerance_of(stated, tolerance)
    deadline = time.monotonic() + float(bounded(budget, "budget", at_least=0, at_most=10**7))
    with ctx.workprec(PRECISION):
        require_conditions(stated)
        search = Search(stated, partial(measures, stated), limit)
        search.run(deadline, progress)
        witness = _on_some_curve(stated, limit, deadline) if stated.kind == "between-ages" else search.witness
        return _concluded(search, witness)


def _on_some_curve(claim: Claim, tolerance: Fraction | None, deadline: float) -> Reading | None:
    """No one curve follows the upper bound of survival in every year, so a witness needs its own search."""
    search = Search(claim, partial(cohorts.measures, claim, witness=True), tolerance)
    search.run(deadline)
    return search.witness


def _concluded(search: Search, witness: Reading | None) -> Proof:
    claim = search.claim
    readings = sorted(search.boxes, key=lambda box: list(box.ranges.values()))
    worst = max(readings, key=lambda box: box.high)
    attained = witness.low if witness else None
    status = status_of(claim, worst.high if worst.is_finite else None, attained, search.tolerance)
    left, reason = [], None
    if status == "undecided":
        left = sorted((box for box in readings if box.high > search.target), key=lambda box: -box.high)
        reason = "the budget of time ran out"
        if search.is_finished:
            crowded = len(readings) >= MAX_BOXES
            reason = (
                f"{MAX_BOXES} boxes are the limit" if crowded else "the method cannot resolve what is left"
            )
        if search.witness and search.witness.low > search.target:
            reason = "the tolerance lies between what a curve attains and what the bounds of survival allow"
    return Proof(
        claim,
        status,
        _box(worst).bound,
        None if attained is None else decimal_of(attained),
        {name: low for name, (low, _) in witness.ranges.items()} if witness else None,
        search.tolerance,
        tuple(map(_box, readings)),
        search.degree,
        tuple(map(_box, left)),
        reason,
        tuple(_friedli_bounds(claim)),
    )


def _box(reading: Reading) -> Box:
    return Box(reading.ranges, decimal_of(reading.high) if reading.is_finite else None, reading.level)


def _friedli_bounds(claim: Claim) -> Iterator[FriedliBound]:
    for name in FRIEDLI_BOUNDS if has_friedli_bounds(claim) else ():
        search = Search(claim, partial(friedli_measures, claim, name), None)
        for _ in range(_FRIEDLI_STEPS):
            if search.is_finished:
                break
            search.step()
        if search.witness and max(box.high for box in search.boxes) <= search.target:
            yield FriedliBound(name, decimal_of(search.witness.high))

"""A proof as curves for a plot. These are floats for the eye, and no part of the proof."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from flint import ctx

from references.exact import one_of, whole
from verify.certify.proofs.forms import Unbounded
from verify.certify.proofs.lives import PRECISION
from verify.certify.proofs.measures import Measures, friedli_measures, measures
from verify.certify.proofs.result import Proof
from verify.recheck.claims import MAX_LEVEL
from verify.recheck.wording import at


@dataclass(frozen=True)
class Curves:
    """A cut through the range along one input, with the others held at the witness."""

    axis: str
    held: dict[str, Fraction]
    points: list[float]
    values: list[float]
    """The size of the true error, or the ratio of an inequality's sides; NaN where it is out of reach."""
    steps: list[tuple[float, float, float]]
    """The start, the end and the proved bound (perhaps infinite) of each box on the cut, in order."""
    friedli: dict[str, list[float]]
    """Friedli's bounds at `points`, by name, where they apply."""


def proof_curves(proof: Proof, axis: str | None = None, points: int = 81) -> Curves:
    """The curves along `axis`, by default the first input that has a range.

    >>> from verify.certify import prove
    >>> proof = prove("woolhouse", "makeham:A=0.00022,B=2.7e-6,c=1.124", age="60..70", interest="5%")
    >>> curves = proof_curves(proof, points=3)
    >>> curves.axis, max(curves.values) <= proof.bound
    ('age', True)
    """
    claim = proof.claim
    varying = [name for name, (low, high) in claim.ranges.items() if low < high]
    axis = one_of(axis or [*varying, "age"][0], "axis", claim.ranges)
    through = proof.witness or {name: low for name, (low, _) in claim.ranges.items()}
    held = {name: value for name, value in through.items() if name != axis}
    (low, high), last = claim.ranges[axis], whole(points, "points", at_least=2, at_most=10_000) - 1
    places = sorted({through[axis], *(low + (high - low) * Fraction(j, last) for j in range(last + 1))})
    if claim.is_whole(axis):
        places = sorted({Fraction(round(place)) for place in places})

    def curve(function: Measures) -> list[float]:
        return [_value(function, held | {axis: place}) for place in places]

    def is_cut(name: str, start: Fraction, end: Fraction) -> bool:
        # A cut along a face between two boxes belongs to the upper one.
        closed = claim.is_whole(name) or end == claim.ranges[name][1]
        return start <= held[name] < end or (closed and held[name] == end)

    steps = sorted(
        (
            float(box.ranges[axis][0]),
            float(box.ranges[axis][1]),
            math.inf if box.bound is None else float(box.bound),
        )
        for box in proof.boxes
        if all(is_cut(name, *box.ranges[name]) for name in held)
    )
    with ctx.workprec(PRECISION):
        friedli = {bound.name: curve(partial(friedli_measures, claim, bound.name)) for bound in proof.friedli}
        return Curves(axis, held, [float(p) for p in places], curve(partial(measures, claim)), steps, friedli)


def _value(function: Measures, point: dict[str, Fraction]) -> float:
    for level in range(MAX_LEVEL + 1):
        try:
            value = max((form.range for _, form in function(at(point), level, 1)), key=lambda v: v.mid())
        except Unbounded:
            break
        if value.rel_accuracy_bits() >= 10:
            return float(value)
    return math.nan

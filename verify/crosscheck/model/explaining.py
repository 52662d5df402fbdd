"""The convention, if any, by which a model's wrong values are right."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from verify.crosscheck.model.conventions import Convention
from verify.crosscheck.model.domain import StatedDomain, Values
from verify.crosscheck.model.places import in_words
from verify.crosscheck.model.truth import Tolerance, Trial, Truth

Evaluate: TypeAlias = Callable[[Convention, Sequence[Values]], Iterable[Trial]]

# Under a loose tolerance anything near will fit, so a convention must also come this many times nearer.
_NEARER = 10
_PROBES_AN_AXIS = 8
_FINALISTS = 3
_FEWEST_IN_A_PART = 3


class Explained(NamedTuple):
    convention: Convention
    points: set[Values]
    """Those among the broken points that it accounts for."""
    where: str | None
    """Where those lie, in words; None if it gives every number of the model."""


def explained(
    domain: StatedDomain,
    trials: Sequence[Trial],
    tolerance: Tolerance,
    conventions: Sequence[Convention],
    evaluate: Evaluate,
) -> Explained | None:
    """A convention must give the model's value everywhere, at most broken points, or in a whole part."""
    numbers = {t.point: t.got for t in trials if isinstance(t.got, float) and math.isfinite(t.got)}
    excess = {
        t.point: tolerance.excess(numbers[t.point], t.true)
        for t in trials
        if t.point in numbers and isinstance(t.true, Truth)
    }
    broken = {point: size for point, size in excess.items() if size > 1}

    def residuals(convention: Convention, points: Sequence[Values]) -> dict[Values, float]:
        return {
            point: tolerance.excess(numbers[point], true) if isinstance(true, Truth) else math.inf
            for point, true, _ in evaluate(convention, points)
        }

    def rank(convention: Convention) -> tuple[int, float]:
        fitting = [left for left in residuals(convention, probes).values() if left <= 1]
        # Residuals far within the tolerance are rounding, and leave the simplest convention first.
        return -len(fitting), max([1 / _NEARER**2, *fitting])

    probes = _probes(domain, broken)
    ranks = {convention: rank(convention) for convention in conventions} if probes else {}
    found: list[Explained] = []
    for convention in sorted((c for c in ranks if ranks[c][0]), key=ranks.__getitem__)[:_FINALISTS]:
        left = residuals(convention, list(excess))
        fitting = {point for point in broken if left[point] <= 1}
        if not fitting or max(map(broken.__getitem__, fitting)) <= _NEARER * max(
            map(left.__getitem__, fitting)
        ):
            continue
        if max(left.values()) <= 1:
            return Explained(convention, fitting, None)
        if len(fitting) >= _FEWEST_IN_A_PART and (
            2 * len(fitting) > len(broken) or _fills_a_part(domain, left, fitting)
        ):
            found.append(Explained(convention, fitting, in_words(domain, fitting, left)))
    return max(found, key=lambda each: len(each.points), default=None)


def _probes(domain: StatedDomain, broken: Mapping[Values, float]) -> list[Values]:
    """A few broken points, spread along each axis and with its ends."""
    ranked, probes = sorted(broken, key=broken.__getitem__), []
    for j, axis in enumerate(domain.axes):
        worst_at = {point[j]: point for point in ranked}
        values = sorted(worst_at) if axis.varies else list(worst_at)
        probes += [worst_at[value] for value in values[:: len(values) // _PROBES_AN_AXIS + 1] + values[-1:]]
    return list(dict.fromkeys(probes))


def _fills_a_part(domain: StatedDomain, left: Mapping[Values, float], fitting: set[Values]) -> bool:
    """Whether a convention holds wherever one argument has a certain value, as for a deferral of 0."""
    for j, axis in enumerate(domain.axes):
        # In a hunt most values of a real axis are met once, which shows nothing. Its ends are met often.
        clean = set(axis.values) - {point[j] for point, size in left.items() if size > 1}
        if sum(point[j] in clean for point in fitting) >= _FEWEST_IN_A_PART:
            return True
    return False

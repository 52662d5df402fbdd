"""Branch and bound. Choices here only steer the search; every number that leaves it is proved."""

import heapq
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count

from flint import arb

from verify.certify.proofs.forms import Unbounded, fraction_of
from verify.certify.proofs.measures import Measures, corners, degree_for
from verify.recheck.claims import AGES, MAX_BOXES, MAX_LEVEL, Claim, Point, Ranges, closeness, halves
from verify.recheck.kinds import WEIGHTS
from verify.recheck.wording import at

_LARGEST = 10**300
_RESOLUTION = Fraction(1, 10**9)
# At whole ages a bound can be exact. Five digits of it read better, and leave Coq room for its floats.
_SHORT = Fraction(1, 10**4)
_FINEST = Fraction(1, 2**60)
# A little under the 1% that is promised, so that the promise holds however a reader takes the ratio.
_GOAL = Fraction(9, 1000)
_SCALES: dict[str, Fraction | int] = {
    **dict.fromkeys((*AGES, "term"), Fraction(1, 10)),
    "log10_B": 2,
    "log10_h": 2,
    "c": 80,
    "log10_c": 200,
}


@dataclass(frozen=True)
class Reading:
    """On a box, `low` <= the measure <= `high`. Both are short decimals with some room for the checker."""

    ranges: Ranges
    level: int
    low: Fraction = Fraction(-_LARGEST)
    high: Fraction = Fraction(_LARGEST)
    uphill: tuple[bool, ...] = ()
    """For each real range that is not a point, whether the measure rises with it."""
    worst: Point = field(default_factory=dict)
    """The whole age and term that give `high`, if those are tried one by one."""

    @property
    def is_finite(self) -> bool:
        return self.high < _LARGEST


def resolution(claim: Claim, tolerance: Fraction | None) -> Fraction:
    """A stated number keeps at least this share of its `closeness` away from the true one."""
    return _SHORT if claim.mortality and tolerance is None else _RESOLUTION


def _clamped(end: arb, upward: bool) -> Fraction:
    if not abs(end) < _LARGEST:
        raise Unbounded
    if not end.is_zero() and abs(end) * _LARGEST < 1:
        return Fraction((end > 0) if upward else -(end < 0), _LARGEST)
    return fraction_of(end)


class Search:
    """Refines the box with the highest bound, step by step, until that bound is low enough."""

    def __init__(self, claim: Claim, measures: Measures, tolerance: Fraction | None) -> None:
        self.claim, self._measures, self.tolerance = claim, measures, tolerance
        self._resolution = resolution(claim, tolerance)
        self.degree = degree_for(claim)
        self.witness: Reading | None = None
        self._open: list[tuple[Fraction, int, Reading]] = []
        self._stuck: list[Reading] = []
        self._serial = count()
        self._points: dict[tuple[tuple[Fraction, ...], int], Reading] = {}
        whole = self.read(claim.ranges, 0)
        self._keep(whole)
        for corner in corners(claim.ranges):
            self._at(corner, 0)

    @property
    def boxes(self) -> list[Reading]:
        return [box for _, _, box in self._open] + self._stuck

    @property
    def target(self) -> Fraction:
        """The bound below which a box needs no more work."""
        if self.tolerance is not None:
            return self.tolerance
        attained = Fraction(0) if self.witness is None else self.witness.low
        return attained + _GOAL * closeness(self.claim, attained)

    @property
    def is_finished(self) -> bool:
        if self.witness and self.witness.low > self.target:
            return True
        if self.witness and self.claim.is_inequality and self.witness.low >= 1:
            return True
        crowded = len(self._open) + len(self._stuck) >= MAX_BOXES
        return crowded or not self._open or self._open[0][2].high <= self.target

    def read(self, ranges: Ranges, level: int) -> Reading:
        try:
            forms = self._measures(ranges, level, self.degree)
            worst, top = max(forms, key=lambda pair: pair[1].range.upper())
            high = _clamped(top.range.upper(), True)
            low = _clamped(max(form.range.lower() for _, form in forms), False)
        except Unbounded:
            return Reading(ranges, level)
        floor = -_LARGEST if self.claim.is_inequality else 0
        low = max(low, Fraction(floor))
        room = max((high - low) / 32, self._resolution * closeness(self.claim, high))
        if room:
            unit = Fraction(10) ** (
                (room.numerator.bit_length() - room.denominator.bit_length() - 1) * 3 // 10 - 1
            )
            unit = max(unit, Fraction(1, _LARGEST))
            low = max((low - room) // unit * unit, Fraction(floor))
            high = min(math.ceil((high + room) / unit) * unit, Fraction(_LARGEST))
        return Reading(ranges, level, low, high, tuple(slope.mid() > 0 for slope in top.slopes), worst)

    def run(self, deadline: float, progress: Callable[[int, int], None] | None = None) -> None:
        while not self.is_finished and time.monotonic() < deadline:
            self.step()
            if progress:
                boxes, target = self.boxes, self.target
                progress(sum(box.high <= target for box in boxes), len(boxes))

    def step(self) -> None:
        """Halve the worst box, or compute it more accurately if its size is not what spoils its bound."""
        _, _, box = heapq.heappop(self._open)
        point = self._probe(box)
        blur = point.high - point.low
        blurred = not point.is_finite or 4 * blur > box.high - point.low
        # A point that hides even its first digit will hold the search up however small the box gets.
        unreadable = point.high > self.target and 2 * blur > abs(point.high) and 10**6 * blur > box.high
        names = [name for name in box.ranges if self._can_halve(box.ranges, name)]
        if (blurred or unreadable) and box.level < MAX_LEVEL:
            finer = self.read(box.ranges, box.level + 1)
            self._keep(finer)
            self._probe(finer)
        elif blurred or not names:
            self._stuck.append(box)
        else:
            for half in self._halved(box, names):
                self._keep(half)

    def _keep(self, box: Reading) -> None:
        heapq.heappush(self._open, (-box.high, next(self._serial), box))

    def _can_halve(self, ranges: Ranges, name: str) -> bool:
        (low, high), (least, most) = ranges[name], self.claim.ranges[name]
        return high - low > (most - least) * _FINEST

    def _probe(self, box: Reading) -> Reading:
        """Try the centre and the most promising corner as witnesses. Returns the higher of the two."""
        varying = [name for name, (low, high) in box.ranges.items() if low < high and name not in box.worst]
        centre = {name: halves(self.claim, box.ranges, name)[0][name][1] for name in box.ranges}
        centre |= box.worst
        corner = centre | {name: box.ranges[name][up] for name, up in zip(varying, box.uphill, strict=False)}
        return max((self._at(point, box.level) for point in (corner, centre)), key=lambda point: point.low)

    def _at(self, point: Point, level: int) -> Reading:
        key = (tuple(point.values()), level)
        if key not in self._points:
            found = self._points[key] = self.read(at(point), level)
            if found.is_finite and (self.witness is None or found.low > self.witness.low):
                self.witness = found
        return self._points[key]

    def _halved(self, box: Reading, names: list[str]) -> list[Reading]:
        """The cut that leaves least to do. Trying each costs time here, but spares the checker boxes."""

        def cut(name: str) -> list[Reading]:
            return [self.read(half, box.level) for half in halves(self.claim, box.ranges, name)]

        def left(parts: list[Reading]) -> Fraction:
            return sum((max(part.high - self.target, Fraction(0)) for part in parts), Fraction(0))

        widest = max(names, key=lambda name: self._extent(box.ranges, name))
        if not box.is_finite:
            return cut(widest)
        cuts = {name: cut(name) for name in names}
        best = min(cuts.values(), key=left)
        return best if 10 * left(best) < 9 * left([box, box]) else cuts[widest]

    def _extent(self, ranges: Ranges, name: str) -> Fraction:
        """Roughly by how much a range moves the logarithm of a typical value."""
        low, high = ranges[name]
        if low == high:
            return Fraction(0)
        if name in ("B", "g", "log10_g", *WEIGHTS):
            return (high - low) / max(abs(end - (name == "g")) for end in (low, high)) * 2
        return (high - low) * _SCALES.get(name, 30)

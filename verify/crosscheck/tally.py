"""A summary of errors whose size is fixed, and which comes out the same in whatever order it is merged."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

from mpmath import mp

from references.domains import Domain, LogUniform, Uniform
from verify.crosscheck.measure import Reading
from verify.crosscheck.points import Stored, stored

BINS = 32
KEPT = 3


@dataclass(frozen=True)
class Hard:
    """One of the worst points."""

    error: float
    point: Stored
    got: str
    true: str


@dataclass
class Tally:
    points: int = 0
    refused: int = 0
    """Points outside the function's domain, where NaN is the right answer."""
    undecided: int = 0
    skipped: int = 0
    broken: int = 0
    not_finite: int = 0
    raw_peak: float = 0.0
    sampled: int = 0
    squares: Fraction = Fraction(0)
    """Over the `sampled` points with a finite error; edges and climbs would bias the mean."""
    worst: list[Hard] = field(default_factory=list)
    profiles: dict[str, list[float]] = field(default_factory=dict)
    """For each real axis, the peak error in each of `BINS` equal parts; -1 where there was no point."""

    @classmethod
    def of(cls, readings: list[Reading], domain: Domain, promise: float, *, random: bool) -> "Tally":
        finite = (
            [r.error for r in readings if math.isfinite(r.error) and r.true is not None] if random else []
        )
        hardest = sorted(readings, key=lambda reading: -reading.error)[:KEPT]
        return cls(
            points=len(readings),
            refused=sum(reading.true is None for reading in readings),
            broken=sum(not reading.error <= promise for reading in readings),
            not_finite=sum(math.isinf(reading.error) for reading in readings),
            raw_peak=max((reading.raw for reading in readings), default=0.0),
            sampled=len(finite),
            squares=sum((Fraction(error) ** 2 for error in finite), Fraction(0)),
            worst=_hardest(
                Hard(
                    r.error,
                    stored(domain, r.point),
                    str(r.got),
                    "nan" if r.true is None else mp.nstr(r.true, 20),
                )
                for r in hardest
            ),
            profiles={
                name: _profile(name, axis, readings)
                for name, axis in domain.axes.items()
                if isinstance(axis, Uniform) and axis.low < axis.high
            },
        )

    def add(self, other: "Tally") -> None:
        counts = ("points", "refused", "undecided", "skipped", "broken", "not_finite", "sampled", "squares")
        for count in counts:
            setattr(self, count, getattr(self, count) + getattr(other, count))
        self.raw_peak = max(self.raw_peak, other.raw_peak)
        self.worst = _hardest([*self.worst, *other.worst])
        for name, peaks in other.profiles.items():
            self.profiles[name] = list(map(max, peaks, self.profiles.get(name, peaks)))

    @property
    def rms(self) -> float | None:
        if not self.sampled:
            return None
        mean = self.squares / self.sampled
        return float(mp.sqrt(mp.mpf(mean.numerator) / mean.denominator))


def _hardest(found: Iterable[Hard]) -> list[Hard]:
    distinct = {(-hard.error, tuple(hard.point.items())): hard for hard in found}
    return [distinct[key] for key in sorted(distinct)[:KEPT]]


def _profile(name: str, axis: Uniform, readings: list[Reading]) -> list[float]:
    scale = (lambda x: math.log(abs(x))) if isinstance(axis, LogUniform) else float
    low, high = scale(float(axis.low)), scale(float(axis.high))
    peaks = [-1.0] * BINS
    for reading in readings:
        share = (scale(reading.point[name]) - low) / (high - low) if high != low else 0
        part = min(max(int(BINS * share), 0), BINS - 1)
        peaks[part] = max(peaks[part], reading.error)
    return peaks

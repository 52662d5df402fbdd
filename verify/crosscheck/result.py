"""What a cross-check found."""

from dataclasses import dataclass
from typing import Any

from references.domains import LogUniform, Uniform
from verify.crosscheck.points import Stored, readable
from verify.crosscheck.tally import Tally
from verify.quantities.declaration import Region
from verify.results import Result


@dataclass(frozen=True)
class Profile:
    """The peak error along one axis, in equal parts from `low` to `high`; None where no point fell."""

    axis: str
    low: float
    high: float
    logarithmic: bool
    marks: list[float]
    """Poles and switch points."""
    peaks: list[float | None]


@dataclass(frozen=True)
class RegionResult:
    name: str
    points: int
    """Those at which the true value is known; the others are `refused` or `undecided`."""
    refused: int
    undecided: int
    broken: int
    not_finite: int
    max_ulp: float
    max_raw_ulp: float
    """Before any scaling by the condition number."""
    rms_ulp: float | None
    worst_input: dict[str, Any]
    worst_input_hex: Stored
    got: str | None
    true: str | None
    profiles: list[Profile]
    skipped: int = 0
    """Further points, which a user's function declined."""

    @property
    def status(self) -> str:
        """`kept`, `broken`, or `unchecked` if there was no point to judge by."""
        return "broken" if self.broken else "kept" if self.points else "unchecked"

    @classmethod
    def of(cls, region: Region, tally: Tally) -> "RegionResult":
        worst = tally.worst[0] if tally.worst else None
        profiles = [
            Profile(
                name,
                float(axis.low),
                float(axis.high),
                isinstance(axis, LogUniform),
                [float(mark) for mark in axis.edges[2:]],
                [None if peak < 0 else peak for peak in tally.profiles[name]],
            )
            for name, axis in region.domain.axes.items()
            if isinstance(axis, Uniform) and name in tally.profiles
        ]
        return cls(
            region.name,
            tally.points - tally.refused,
            tally.refused,
            tally.undecided,
            tally.broken,
            tally.not_finite,
            worst.error if worst else 0.0,
            tally.raw_peak,
            tally.rms,
            readable(region.domain, worst.point) if worst else {},
            worst.point if worst else {},
            worst.got if worst else None,
            worst.true if worst else None,
            profiles,
            tally.skipped,
        )


@dataclass(frozen=True)
class FunctionResult:
    name: str
    promised_ulp: float
    conditioned_on: tuple[str, ...]
    regions: list[RegionResult]

    @property
    def points(self) -> int:
        return sum(region.points for region in self.regions)

    @property
    def worst(self) -> RegionResult:
        """The region that holds the worst point."""
        return max(self.regions, key=lambda region: region.max_ulp)

    @property
    def max_ulp(self) -> float:
        return self.worst.max_ulp

    @property
    def status(self) -> str:
        """The worst status among the regions."""
        return min((region.status for region in self.regions), key=("broken", "unchecked", "kept").index)


@dataclass(frozen=True)
class CrosscheckResult(Result):
    """Errors are those of the points tried: a sampled maximum is not a proved bound."""

    functions: list[FunctionResult]
    seed: int
    against: str | None
    screened: bool
    """Whether Arb stood in for mpmath, which then confirmed the worst point of each chunk."""
    partial: bool
    """Whether the hunt was interrupted."""

    @property
    def passed(self) -> bool:
        return not self.partial and all(function.status == "kept" for function in self.functions)

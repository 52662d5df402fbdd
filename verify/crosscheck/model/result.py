"""What the check of a model found."""

from dataclasses import dataclass
from typing import Any

from verify.crosscheck.model.places import ErrorMap
from verify.crosscheck.model.truth import Tolerance
from verify.results import Result


@dataclass(frozen=True)
class Comparison:
    """The model against the truth at one point."""

    input: dict[str, Any]
    """Each argument that was stated or that the model names, as the model gets it."""
    place: str
    """The arguments that vary, in words."""
    got: float | str
    """The number, or the exception that was raised."""
    true: float
    error: float | None
    """Got minus true; None if the model gave no finite number."""
    explained: bool


@dataclass(frozen=True)
class Explanation:
    """A convention by which broken points are right."""

    title: str
    method: str | None
    """The name that `assumption` takes, if the convention is just that."""
    points: int
    where: str | None
    """Where those points lie, in words; None if it gives every number that the model returned."""


@dataclass(frozen=True)
class ModelResult(Result):
    """The outcome of `verify.crosscheck.check_model`."""

    function: str
    against: str | None
    basis: str | None
    ranges: tuple[str, ...]
    tolerance: Tolerance
    assumption: str | None
    """The convention that the model was held to, in words."""
    seed: int | None
    """None for a grid, of which every point was tried."""
    points: int
    """Those that were judged. The `skipped`, `refused` and `undecided` ones are not among them."""
    broken: int
    not_finite: int
    """The broken points at which the model gave an exception, a NaN or an infinity."""
    skipped: int
    refused: int
    """Points at which the quantity is not defined, such as ages past the end of the table."""
    undecided: int
    max_error: float
    max_ulp: float
    worst: tuple[Comparison, ...]
    """Finite numbers, the worst first. Those that no convention explains come before those that one does."""
    failures: tuple[Comparison, ...]
    """The first few of the `not_finite` points."""
    where: str | None
    """Where the broken points lie that no convention explains, in words."""
    explanation: Explanation | None
    map: ErrorMap | None
    notes: tuple[str, ...]
    partial: bool

    @property
    def status(self) -> str:
        """`kept`, `broken`, or `unchecked` if no point was judged or a true value was out of reach."""
        return "broken" if self.broken else "kept" if self.points and not self.undecided else "unchecked"

    @property
    def passed(self) -> bool:
        return self.status == "kept" and not self.partial

    @property
    def unexplained(self) -> int:
        """The finite numbers beyond the tolerance that no convention accounts for."""
        return self.broken - self.not_finite - (self.explanation.points if self.explanation else 0)

    @property
    def first(self) -> Comparison | None:
        """The point to look at first. A wrong number does more harm than an exception, which is noticed."""
        return next(iter(self.worst if self.unexplained else self.failures or self.worst), None)

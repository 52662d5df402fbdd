"""How a paper declares its formulas, and how they are found."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any, Literal, TypeAlias

from references.domains import Domain
from references.exact import one_of
from references.papers.claims import Claim

Kind: TypeAlias = Literal[
    "identity",
    "inequality",
    "bound",
    "theorem",
    "series",
    "continued-fraction",
    "approximation",
    "ode",
    "definition",
    "step",
]
Sides: TypeAlias = Callable[..., Claim | Iterable[Claim]]
"""Takes the coordinates of a point that it names; gives one claim or several, all of which must hold."""


@dataclass(frozen=True)
class Paper:
    id: str
    author: str
    year: int
    title: str
    source: str
    doi: str | None


@dataclass(frozen=True)
class Trial:
    """A statement with the code that tries it. Statements are prose with TeX between dollar signs."""

    statement: str
    sides: Sides
    domain: Domain


@dataclass
class Formula:
    id: str
    kind: Kind
    section: str
    statement: str
    note: str = ""
    trial: Trial | None = None
    transcribed: list[Trial] = field(default_factory=list)
    """Forms in our transcription that differ; each must fail somewhere."""
    unconditional: list[Trial] = field(default_factory=list)
    """The statement with a condition dropped; each must fail somewhere."""
    implemented_by: str | None = None
    leads_to: str | None = None


class Section:
    """The formulas of one module of a paper, which names it `section`. `position` orders the sections."""

    def __init__(self, prefix: str, position: int, title: str) -> None:
        self.prefix, self.position, self.title = prefix, position, title
        self.formulas: dict[str, Formula] = {}

    def _added(self, label: str, kind: Kind, statement: str, note: str, **more: Any) -> None:
        if label in self.formulas:
            raise ValueError(f"{self.prefix}.{label} is declared twice")
        self.formulas[label] = Formula(f"{self.prefix}.{label}", kind, self.title, statement, note, **more)

    def check(
        self, label: str, kind: Kind, statement: str, over: Domain, note: str = ""
    ) -> Callable[[Sides], Sides]:
        """Declare a formula by its sides, which must hold at every point tried in the domain."""

        def declare(sides: Sides) -> Sides:
            self._added(label, kind, statement, note, trial=Trial(statement, sides, over))
            return sides

        return declare

    def definition(self, label: str, statement: str, by: Callable[..., Any], note: str = "") -> None:
        """Declare a definition, with the function or class that implements it."""
        self._added(label, "definition", statement, note, implemented_by=f"{by.__module__}.{by.__qualname__}")

    def step(self, label: str, statement: str, leads_to: str, note: str = "") -> None:
        """Declare a line of a derivation, with the label of the checked formula that it leads to."""
        self._added(label, "step", statement, note, leads_to=f"{self.prefix}.{leads_to}")

    def transcribed(self, label: str, statement: str, over: Domain | None = None) -> Callable[[Sides], Sides]:
        """Add to a checked formula the differing form of the transcription, which must be refuted."""
        return self._counter(self.formulas[label].transcribed, label, statement, over)

    def fails_without(self, label: str, statement: str, over: Domain) -> Callable[[Sides], Sides]:
        """Add to a checked formula a domain outside its conditions, in which it must fail somewhere."""
        return self._counter(self.formulas[label].unconditional, label, statement, over)

    def _counter(
        self, trials: list[Trial], label: str, statement: str, over: Domain | None
    ) -> Callable[[Sides], Sides]:
        checked = self.formulas[label].trial
        if checked is None:
            raise ValueError(f"{self.prefix}.{label} needs a check of the form that holds")

        def declare(sides: Sides) -> Sides:
            trials.append(Trial(statement, sides, over or checked.domain))
            return sides

        return declare


@cache
def papers() -> dict[str, Paper]:
    """Every paper by its id, oldest first. A paper is a package here with a `PAPER`."""
    package = import_module("references.papers")
    found = [
        import_module(f"{package.__name__}.{module.name}").PAPER
        for module in iter_modules(package.__path__)
        if module.ispkg
    ]
    return {paper.id: paper for paper in sorted(found, key=lambda paper: (paper.year, paper.id))}


@cache
def formulas(paper: str) -> dict[str, Formula]:
    """A paper's formulas by id, in the order of its text."""
    package = import_module(f"references.papers.{one_of(paper, 'paper', papers())}")
    modules = [import_module(f"{package.__name__}.{m.name}") for m in iter_modules(package.__path__)]
    sections = sorted((m.section for m in modules if hasattr(m, "section")), key=lambda s: s.position)
    listed = [formula for section in sections for formula in section.formulas.values()]
    by_id = {formula.id: formula for formula in listed}
    if len(by_id) != len(listed):
        raise ValueError(f"{paper} declares an id twice")
    return by_id

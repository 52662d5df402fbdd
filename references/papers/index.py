"""How a paper declares its formulas, and how they are found."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any, Literal, TypeAlias, get_args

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
Flaw: TypeAlias = Literal["fault", "slip", "condition"]
"""What is wrong with a form as transcribed, in the reading most favourable to the author.

A `slip` is a lost or misread symbol or word, where the paper's other lines show what was meant. A form that
lacks a `condition` is true once one is added, or a borderline case is excepted. The rest are real `fault`s.
The classes are model-labelled: computation shows only that the form fails.
"""
_GRAVEST_FIRST: tuple[Flaw, ...] = ("fault", "condition", "slip")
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


@dataclass(frozen=True)
class Transcribed(Trial):
    """A form that our text has and that fails. `why` gives the evidence in the paper for its class."""

    flaw: Flaw
    why: str


@dataclass
class Formula:
    id: str
    kind: Kind
    section: str
    statement: str
    note: str = ""
    trial: Trial | None = None
    transcribed: list[Transcribed] = field(default_factory=list)
    """Forms in our transcription that differ; each must fail somewhere."""
    unconditional: list[Trial] = field(default_factory=list)
    """The statement with a condition dropped; each must fail somewhere."""
    implemented_by: str | None = None
    leads_to: str | None = None

    @property
    def flaw(self) -> Flaw | None:
        """The gravest flaw of the transcribed forms. A missing condition outweighs a slip."""
        found = {form.flaw for form in self.transcribed}
        return next((flaw for flaw in _GRAVEST_FIRST if flaw in found), None)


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

    def transcribed(
        self, label: str, statement: str, over: Domain | None = None, *, flaw: Flaw = "slip", why: str = ""
    ) -> Callable[[Sides], Sides]:
        """Add to a checked formula the differing form of the transcription, which must be refuted."""
        one_of(flaw, "flaw", get_args(Flaw))
        checked = self._checked(label)

        def declare(sides: Sides) -> Sides:
            form = Transcribed(statement, sides, over or checked.domain, flaw, why)
            self.formulas[label].transcribed.append(form)
            return sides

        return declare

    def fails_without(self, label: str, statement: str, over: Domain) -> Callable[[Sides], Sides]:
        """Add to a checked formula a domain outside its conditions, in which it must fail somewhere."""
        self._checked(label)

        def declare(sides: Sides) -> Sides:
            self.formulas[label].unconditional.append(Trial(statement, sides, over))
            return sides

        return declare

    def _checked(self, label: str) -> Trial:
        checked = self.formulas[label].trial
        if checked is None:
            raise ValueError(f"{self.prefix}.{label} needs a check of the form that holds")
        return checked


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

"""The job `verify papers`: every formula tried, every printed number judged."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from references.exact import one_of, whole
from references.papers.index import Flaw, Paper, formulas, papers
from verify.papers.cells import PrintedCell, audited
from verify.papers.formulas import DEFAULT_POINTS, FormulaResult, tried
from verify.papers.tables import printed_tables
from verify.results import Result
from verify.workers import Progress, workers

# Neighbours share cached values, so they go to one worker together.
_BATCH = 6


@dataclass(frozen=True)
class PapersResult(Result):
    papers: list[Paper]
    formulas: list[FormulaResult]
    cells: list[PrintedCell]
    seed: int

    @property
    def passed(self) -> bool:
        """Whether every formula that should hold does. Faults in the printed text are findings."""
        return not any(formula.failed for formula in self.formulas)

    def of(self, paper: Paper) -> "PapersResult":
        """The part that concerns one paper."""
        own = [formula for formula in self.formulas if formula.paper == paper.id]
        return PapersResult([paper], own, [cell for cell in self.cells if cell.paper == paper.id], self.seed)

    def flawed(self) -> dict[Flaw, list[FormulaResult]]:
        """The `corrected` formulas by class: real faults, slips, and those that only lack a condition."""
        return {flaw: [each for each in self.formulas if each.flaw == flaw] for flaw in get_args(Flaw)}

    def faults(self) -> list[tuple[PrintedCell, list[PrintedCell]]]:
        """Each wrong number that follows from no other, with all that follow from it."""
        by_label = {(cell.paper, cell.label): cell for cell in self.cells}

        def root(cell: PrintedCell) -> PrintedCell:
            return cell if cell.follows_from is None else root(by_label[cell.paper, cell.follows_from])

        wrong = [cell for cell in self.cells if cell.verdict == "wrong"]
        roots = [cell for cell in wrong if cell.follows_from is None]
        traced = [(r, [cell for cell in wrong if cell is not r and root(cell) is r]) for r in roots]
        return sorted(traced, key=lambda fault: -len(fault[1]))


def check_papers(
    names: Sequence[str] = (),
    *,
    points: int = DEFAULT_POINTS,
    seed: int = 0,
    jobs: int = 1,
    progress: Progress | None = None,
) -> PapersResult:
    """Check the papers named, or all: each formula at `points` random points and its domain's edges."""
    points = whole(points, "points", at_least=1)
    chosen = [papers()[one_of(name, "paper", papers())] for name in dict.fromkeys(names or papers())]
    listed = {paper.id: list(formulas(paper.id)) for paper in chosen}
    tasks = [
        (paper, ids[start : start + _BATCH], points, seed)
        for paper, ids in listed.items()
        for start in range(0, len(ids), _BATCH)
    ]
    order = [name for ids in listed.values() for name in ids]
    results: dict[str, FormulaResult] = {}
    with workers(jobs) as pool:
        for batch in pool.map(_tried_together, tasks):
            results.update((result.id, result) for result in batch)
            if progress:
                progress(len(results), len(order))
    cells = [audited(cell) for paper in chosen for table in printed_tables(paper.id) for cell in table.cells]
    return PapersResult(chosen, [results[name] for name in order], cells, seed)


def _tried_together(task: tuple[str, list[str], int, int]) -> list[FormulaResult]:
    paper, ids, points, seed = task
    return [tried(formulas(paper)[name], points, seed) for name in ids]

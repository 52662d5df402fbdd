"""The discrepancy report on the papers."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from itertools import zip_longest
from typing import NamedTuple, get_args

from references.papers.claims import DIGITS
from references.papers.index import Flaw, Paper
from verify.audit.judge import Verdict
from verify.papers.cells import PrintedCell
from verify.papers.checking import PapersResult
from verify.papers.formulas import CounterExample, FormulaResult, Status
from verify.report.document import JSON, Block, Bullets, Case, Heading, Paragraph, Table, Typeset
from verify.report.view import View
from verify.report.wording import counted

FORMAT_VERSION = 1
CAVEAT = (
    "Numbers and formulas are as transcribed from scans, so a fault may be the scanner's and not the "
    f"author's. Verdicts on numbers are proved by enclosures. Formulas are tested at {DIGITS} digits on "
    "seeded points, which is evidence and not proof. The class of a corrected formula (fault, slip or "
    "condition) is model-labelled, from a reading of the text in the author's favour."
)


class FlawWords(NamedTuple):
    noun: str
    heading: str
    of_one: str
    of_several: str


FLAWS: dict[Flaw, FlawWords] = {
    "fault": FlawWords("real fault", "Formulas with a real fault", "has a real fault", "have a real fault"),
    "slip": FlawWords(
        "slip",
        "Formulas with a slip of notation or of the scan",
        "has a slip of notation or of the scan",
        "have a slip of notation or of the scan",
    ),
    "condition": FlawWords(
        "missing condition",
        "Formulas that only lack a condition",
        "only lacks a condition",
        "only lack a condition",
    ),
}


def name_of(paper: Paper) -> str:
    return f"{paper.author.split()[-1]} {paper.year}"


def citation(paper: Paper) -> str:
    return f"{paper.author} ({paper.year}). {paper.title}. {paper.source}."


def point_of(example: CounterExample) -> str:
    return ", ".join(f"{name} = {value}" for name, value in example.point.items())


def refutation(example: CounterExample) -> str:
    place = f"at {point_of(example)} " if example.point else ""
    return f"{place}the sides are {example.left} and {example.right}"


def classed(example: CounterExample) -> str:
    """The class of a transcribed form, with the evidence for it."""
    return f"Classed as a {FLAWS[example.flaw].noun}. {example.why}".strip() if example.flaw else ""


class PapersView(View[PapersResult]):
    def title(self) -> str:
        papers = self.result.papers
        return f"Discrepancy report: {name_of(papers[0]) if len(papers) == 1 else 'the papers'}"

    def seed(self) -> int:
        return self.result.seed

    def headline(self) -> str:
        result = self.result
        failed = sum(formula.failed for formula in result.formulas)
        wrong = sum(cell.verdict == "wrong" for cell in result.cells)
        numbers = f"{wrong} of {counted(len(result.cells), 'printed number')} wrong"
        numbers += f", from {counted(len(result.faults()), 'root fault')}. " if wrong else ". "
        return (
            (f"{counted(failed, 'formula')} that should hold FAILED. " if failed else "")
            + (numbers if result.cells else "")
            + self._flaws_counted()
        )

    def _flaws_counted(self) -> str:
        counts = [
            f"{len(found) or 'none'} {FLAWS[flaw].of_several if len(found) > 1 else FLAWS[flaw].of_one}"
            for flaw, found in self.result.flawed().items()
            if found or flaw == "fault"
        ]
        listed = " and ".join(counts) if len(counts) < 3 else "{}, {}, and {}".format(*counts)
        total = counted(len(self.result.formulas), "formula")
        return f"Of {total} as transcribed, {listed}."

    def blocks(self) -> list[Block]:
        blocks: list[Block] = [Paragraph(self.headline()), *self.failures(), *self.wrong_numbers()]
        for flaw, found in self.result.flawed().items():
            blocks += [Heading(FLAWS[flaw].heading), Bullets([*map(_correction, found)])] if found else []
        sources = [citation(p) + (f" doi:{p.doi}" if p.doi else "") for p in self.result.papers]
        return [*blocks, *self.counts(), Paragraph(CAVEAT), Bullets(sources)]

    def failures(self) -> list[Block]:
        failed = [f"{f.id}: {f.status}; {_failure(f)}" for f in self.result.formulas if f.failed]
        return [Heading("Formulas that should hold and do not"), Bullets(failed)] if failed else []

    def where(self, cell: PrintedCell) -> str:
        """The cell's quantity, and those inputs that tell it from the others of its kind."""
        alike = [
            other
            for other in self.result.cells
            if (other.table, other.quantity) == (cell.table, cell.quantity)
        ]
        telling = []
        for name, value in cell.inputs.items():
            same = [other for other in alike if other.inputs.get(name) == value]
            if len(same) < len(alike):
                telling.append(f"{name}={value}")
            alike = same
        return cell.quantity + (f" ({', '.join(telling)})" if telling else "")

    def cause(self, cell: PrintedCell) -> str:
        return cell.cause or ("no simple slip fits" if cell.verdict == "wrong" else "")

    def _numbers(self, cells: Sequence[PrintedCell], spread: Sequence[int] = ()) -> Table:
        rows = [
            [
                cell.label,
                self.where(cell),
                cell.printed,
                cell.true or "",
                "" if cell.units_off is None else f"{cell.units_off:+.1f}",
                self.cause(cell) + (f"; carried into {count} more" if count else ""),
            ]
            for cell, count in zip_longest(cells, spread)
        ]
        headers = ["where", "quantity", "printed", "true", "units off", "likely cause"]
        return Table(headers, rows, numeric=headers[2:5])

    def wrong_numbers(self) -> list[Block]:
        blocks: list[Block] = []
        for paper in self.result.papers:
            part, name = self.result.of(paper), name_of(paper)
            if faults := part.faults():
                roots = self._numbers([root for root, _ in faults], [len(later) for _, later in faults])
                blocks += [Heading(f"Wrong numbers in {name}"), roots]
            for root, later in (fault for fault in faults if fault[1]):
                blocks += [Heading(f"What follows from {self.where(root)}", 3), self._numbers(later)]
            for verdict, title in (("unchecked", "Unchecked"), ("explained", "Off for a known reason")):
                cells = [cell for cell in part.cells if cell.verdict == verdict]
                blocks += [Heading(f"{title} in {name}"), self._numbers(cells)] if cells else []
        return blocks

    def counts(self) -> list[Block]:
        parts = {name_of(paper): self.result.of(paper) for paper in self.result.papers}
        statuses = {name: [formula.status for formula in part.formulas] for name, part in parts.items()}
        verdicts = {name: [cell.verdict for cell in part.cells] for name, part in parts.items() if part.cells}
        flaws = {name: [f.flaw for f in part.formulas if f.flaw] for name, part in parts.items()}
        tables = [
            _tally("formulas", get_args(Status), statuses),
            _tally("corrected", get_args(Flaw), flaws),
            _tally("numbers", get_args(Verdict), verdicts),
        ]
        return [Heading("Counts"), *(table for table in tables if table.rows)]

    def data(self) -> JSON:
        result = self.result
        return {
            "format_version": FORMAT_VERSION,
            "passed": result.passed,
            "seed": result.seed,
            "papers": [asdict(paper) for paper in result.papers],
            "summary": {
                "formulas": {s: sum(f.status == s for f in result.formulas) for s in get_args(Status)},
                "flaws": {flaw: len(found) for flaw, found in result.flawed().items()},
                "cells": {v: sum(cell.verdict == v for cell in result.cells) for v in get_args(Verdict)},
            },
            "formulas": [asdict(formula) for formula in result.formulas],
            "cells": [asdict(cell) for cell in result.cells],
        }

    def records(self) -> Table:
        rows = [
            [f.paper, f.id, f.kind, "", "", "", f.status, f.note, "", f.flaw or ""]
            for f in self.result.formulas
        ]
        for c in self.result.cells:
            off = "" if c.units_off is None else str(c.units_off)
            outcome = [c.verdict, c.cause or "", c.follows_from or ""]
            rows.append([c.paper, c.label, c.quantity, c.printed, c.true or "", off, *outcome, ""])
        headers = [
            "paper",
            "where",
            "what",
            "printed",
            "true",
            "units_off",
            "verdict",
            "cause",
            "follows_from",
            "flaw",
        ]
        return Table(headers, rows)

    def cases(self) -> list[Case]:
        return [
            Case(f.paper, f.id, _failure(f) if f.failed else None, None if f.points else f.status)
            for f in self.result.formulas
        ]


def _failure(formula: FormulaResult) -> str:
    return formula.reason or refutation(formula.counter_examples[0])


def _correction(formula: FormulaResult) -> Typeset:
    forms = [
        f"{example.statement.rstrip('.')}. Counter-example: {refutation(example)}. {classed(example)}"
        for example in formula.counter_examples
        if example.flaw
    ]
    return Typeset(f"{formula.id}. As transcribed: {' '.join(forms)} What holds: {formula.statement}")


def _tally(what: str, kinds: tuple[str, ...], outcomes: Mapping[str, Sequence[str]]) -> Table:
    if len(outcomes) > 1:
        outcomes = {**outcomes, "all": [each for found in outcomes.values() for each in found]}
    rows = [
        [name, str(len(found)), *(str(found.count(kind)) for kind in kinds)]
        for name, found in outcomes.items()
    ]
    return Table(["paper", what, *kinds], rows, numeric=[what, *kinds])

"""The job `verify report`: every report, and a front page that sums them up.

Each part can be built alone, so that make can run them side by side. It leaves its lines for the front
page in `.state/`, and writes its HTML page last, since that is the file which make looks at.
"""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path

from references.errors import InputError
from references.exact import one_of
from references.laws.samples import STANDARD
from references.papers.index import papers
from verify.certify.proofs import prove
from verify.crosscheck.hunt import crosscheck
from verify.files import write_whole
from verify.papers.accuracy import check_accuracy
from verify.papers.checking import check_papers
from verify.papers.formulas import DEFAULT_POINTS
from verify.report.document import Provenance
from verify.report.html.pages import filled, standalone
from verify.report.rendering import render, view_of
from verify.report.views.accuracy import AccuracyView
from verify.report.views.crosscheck import CrosscheckView, promise, size
from verify.report.views.papers import CAVEAT, PapersView, name_of
from verify.report.wording import counted
from verify.workers import Progress

INDEX = "index"
CHECKED, WRONG, PROVED, FAST = QUESTIONS = (
    "What was checked",
    "What is wrong",
    "What is proved",
    "How accurate the fast path is",
)
_CROSSCHECK_POINTS = 20
_FEATURED = ("makeham_annuity", "annuity", "prym_q")


@dataclass(frozen=True)
class Line:
    """One answer on the front page."""

    question: str
    address: str
    subject: str
    text: str
    passed: bool = True


@dataclass(frozen=True)
class Site:
    folder: Path
    effort: int = 1
    """Multiplies the number of random points."""
    jobs: int = 1
    progress: Progress | None = None

    def parts(self) -> dict[str, Callable[[], list[Line]]]:
        by_paper = {name: partial(self._paper, name) for name in papers()}
        return {**by_paper, "proofs": self._proofs, "crosscheck": self._crosscheck, INDEX: self._front_page}

    def build(self, part: str) -> bool:
        """Write one part, and tell whether all holds in it. The front page speaks for all parts."""
        return all(line.passed for line in self.parts()[one_of(part, "--only", self.parts())]())

    def _menu(self) -> list[tuple[str, str]]:
        named = {INDEX: "Overview", **{name: name_of(paper) for name, paper in papers().items()}}
        named |= {"proofs": "Claims of accuracy", "certificate": "A certificate", "crosscheck": "Fast path"}
        return [(f"{name}.html", title) for name, title in named.items()]

    def _state(self, part: str) -> Path:
        return self.folder / ".state" / f"{part}.json"

    def _page(self, name: str, result: object, command: list[str]) -> None:
        view = view_of(result)
        provenance = Provenance(["verify", *command], view.seed())
        write_whole(self.folder / f"{name}.html", standalone(view, provenance, self._menu()))

    def _written(self, part: str, result: object, command: list[str], lines: list[Line]) -> list[Line]:
        provenance = Provenance(["verify", *command])
        markdown = render(result, "markdown", replace(provenance, with_versions=False))
        write_whole(self.folder / f"{part}.md", markdown)
        write_whole(self.folder / f"{part}.json", render(result, "json", provenance))
        write_whole(self._state(part), json.dumps([asdict(line) for line in lines]))
        self._page(part, result, command)
        return lines

    def _paper(self, name: str) -> list[Line]:
        points = DEFAULT_POINTS * self.effort
        result = check_papers([name], points=points, jobs=self.jobs, progress=self.progress)
        page, subject = f"{name}.html", name_of(papers()[name])
        tried = counted(sum(formula.points for formula in result.formulas), "point")
        checked = f"{counted(len(result.formulas), 'formula')}, tested at {tried}"
        checked += f"; {counted(len(result.cells), 'printed number')}." if result.cells else "."
        lines = [
            Line(CHECKED, f"{page}#formulas", subject, checked),
            Line(WRONG, page, subject, PapersView(result).headline(), result.passed),
        ]
        return self._written(name, result, ["papers", name, "--points", str(points)], lines)

    def _crosscheck(self) -> list[Line]:
        points = _CROSSCHECK_POINTS * self.effort
        result = crosscheck(points=points, jobs=self.jobs, progress=self.progress)
        if result.partial:
            raise KeyboardInterrupt
        lines = [Line(FAST, "crosscheck.html", "All twins", CrosscheckView(result).headline(), result.passed)]
        worst = max(result.functions, key=lambda function: function.max_ulp)
        for function in result.functions:
            if function.name in _FEATURED or function is worst:
                text = f"at most {size(function.max_ulp)} ulp seen, {promise(function)} promised"
                text += "; the largest error of all." if function is worst else "."
                lines.append(Line(FAST, f"crosscheck.html#{function.name}", function.name, text))
        return self._written("crosscheck", result, ["crosscheck", "--points", str(points)], lines)

    def _proofs(self) -> list[Line]:
        choices = {"interest": "5%", "age": "20..100", "frequency": 12, "terms": 3}
        proof = prove("woolhouse", STANDARD, **choices)  # type: ignore[arg-type]
        options = [word for name, value in choices.items() for word in (f"--{name}", str(value))]
        proof.save(self.folder / "certificate.json")
        self._page("certificate", proof, ["certify", "woolhouse", "--law", str(STANDARD), *options])
        claims = check_accuracy()
        lines = [
            Line(PROVED, "proofs.html", "The papers' claims", AccuracyView(claims).headline(), claims.passed),
            Line(PROVED, "certificate.html", "A sharp bound", proof.statement, proof.status == "proved"),
        ]
        return self._written("proofs", claims, ["report", "--only", "proofs"], lines)

    def _front_page(self) -> list[Line]:
        lines = [line for part in self.parts() if part != INDEX for line in self._stored(part)]
        failed = [line.subject for line in lines if not line.passed]
        headline = (
            f"FAILED: {', '.join(failed)}."
            if failed
            else "At the points tested, every formula holds, some once corrected, and every fast function "
            "keeps its promise. The faults found lie in the papers' texts as transcribed."
        )
        cards = [{"question": q, "lines": [line for line in lines if line.question == q]} for q in QUESTIONS]
        provenance = Provenance(["verify", "report", "--effort", str(self.effort)], seed=0)
        content = {"headline": headline, "passed": not failed, "cards": cards, "caveat": CAVEAT}
        page = filled("front", "Five papers on life annuities, verified", provenance, self._menu(), **content)
        write_whole(self.folder / f"{INDEX}.html", page)
        return lines

    def _stored(self, part: str) -> list[Line]:
        try:
            return [Line(**line) for line in json.loads(self._state(part).read_bytes())]
        except (OSError, ValueError, TypeError):
            raise InputError(f"the front page needs the part {part}; build it with --only {part}") from None

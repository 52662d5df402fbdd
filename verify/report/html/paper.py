"""The page of a paper."""

from collections import Counter
from typing import Any

from verify.report.views.papers import CAVEAT, FLAWS, PapersView, citation, classed, refutation


def context(view: PapersView) -> dict[str, Any]:
    return {
        "caveat": CAVEAT,
        "citation": citation,
        "classed": classed,
        "flaws": FLAWS,
        "refutation": refutation,
        "statuses": Counter(formula.status for formula in view.result.formulas),
        "verdicts": Counter(cell.verdict for cell in view.result.cells),
    }

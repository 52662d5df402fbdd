"""The papers' claims of accuracy."""

from collections import Counter
from dataclasses import asdict, astuple
from decimal import Decimal

from verify.certify.proofs.result import text_of
from verify.papers.accuracy import FRIEDLI_AGES, AccuracyResult
from verify.report.document import JSON, Block, Case, Heading, Paragraph, Table
from verify.report.view import View
from verify.report.wording import counted

FORMAT_VERSION = 1


def _factor(value: Decimal | None) -> str:
    return "" if value is None else f"{value:,f}"


class AccuracyView(View[AccuracyResult]):
    def title(self) -> str:
        return "The papers' claims of accuracy"

    def headline(self) -> str:
        counts = Counter(finding.status for finding in self.result.findings)
        parts = ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))
        return f"{counted(counts.total(), 'claim')} of accuracy, as transcribed: {parts}."

    def blocks(self) -> list[Block]:
        headers = ["bound", "least, ages 0 to 100", *(f"age {age}" for age in FRIEDLI_AGES)]
        rows = [[o.name, *map(_factor, (o.least, *o.by_age.values()))] for o in self.result.overshoots]
        return [
            Paragraph(self.headline()),
            self.records(),
            Paragraph(
                "The constants are taken as exact. Iff's deviation is measured against Makeham's law itself; "
                "he compared with published commutation numbers, which the paper does not give."
            ),
            Heading("By how much Friedli's bounds overshoot"),
            Paragraph("Each bound over the size of the true remainder, on table A.F. at 3%, rounded down."),
            Table(headers, rows, headers[1:]),
        ]

    def data(self) -> JSON:
        overshoots = [
            {
                "name": o.name,
                "least": text_of(o.least),
                "by_age": {str(x): text_of(f) for x, f in o.by_age.items()},
            }
            for o in self.result.overshoots
        ]
        findings = [asdict(finding) for finding in self.result.findings]
        return {"format_version": FORMAT_VERSION, "findings": findings, "overshoots": overshoots}

    def records(self) -> Table:
        findings = sorted(self.result.findings, key=lambda finding: finding.status == "proved")
        return Table(["paper", "claim", "status", "evidence"], [astuple(finding) for finding in findings])

    def cases(self) -> list[Case]:
        return [
            Case(
                finding.paper,
                finding.claim,
                failure=finding.evidence if finding.status == "undecided" else None,
            )
            for finding in self.result.findings
        ]

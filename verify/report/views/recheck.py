"""What the checker made of a certificate."""

from verify.recheck import Recheck
from verify.recheck.numbers import written
from verify.report.document import JSON, Block, Bullets, Case, Heading, Paragraph, Table
from verify.report.view import View


class RecheckView(View[Recheck]):
    def title(self) -> str:
        result = self.result
        status = f": its status is {result.status}" if result.verdict == "confirmed" else ""
        return f"Certificate {result.verdict}{status}"

    def blocks(self) -> list[Block]:
        result = self.result
        if result.problem:
            finding, heading = f"Do not rely on it: {result.problem}.", "The claim that was not confirmed"
        else:
            finding = f"The boxes ({result.boxes:,}) cover the range, and each bound was recomputed."
            heading = "The claim that was checked"
        return [
            Paragraph(finding),
            Heading(heading),
            Paragraph(result.statement),
            Bullets(result.assumptions),
        ]

    def data(self) -> JSON:
        result = self.result
        # What the file says of itself is set apart, so that a script cannot take a forged status for ours.
        claimed = {
            "statement": result.statement,
            "assumptions": list(result.assumptions),
            "status": result.status,
            "bound": None if result.bound is None else written(result.bound),
        }
        return {
            "format_version": 1,
            "verdict": result.verdict,
            "problem": result.problem,
            "claimed": claimed,
            "boxes": result.boxes,
        }

    def records(self) -> Table:
        result = self.result
        return Table(
            ["verdict", "problem", "statement"], [[result.verdict, result.problem or "", result.statement]]
        )

    def cases(self) -> list[Case]:
        return [Case("recheck", self.result.statement, failure=self.result.problem)]

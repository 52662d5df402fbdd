"""The audits of several files, with one summary."""

from dataclasses import replace

from verify.audit.result import AuditResult, AuditsResult
from verify.report.document import JSON, Block, Bullets, Case, Heading, Paragraph, Table
from verify.report.view import View
from verify.report.views.audit.faults import fault_blocks
from verify.report.views.audit.headline import SOUND, headline, headline_of_many, outcome, share_checked
from verify.report.views.audit.one_file import CELL_KEYS, FORMAT_VERSION, AuditView
from verify.report.views.audit.remarks import listed
from verify.report.views.audit.working import basis_blocks, unchecked_blocks
from verify.report.wording import counted


class AuditsView(View[AuditsResult]):
    def title(self) -> str:
        return f"Audit of {counted(len(self.result.audits) + len(self.result.refused), 'file')}"

    def blocks(self) -> list[Block]:
        blocks = [Paragraph(headline_of_many(self.result)), *self.overview()]
        for each in self.result.audits:
            is_sound = outcome(each) == SOUND
            if not is_sound or any(table.hints for table in each.tables):
                blocks += [Heading(each.source), Paragraph(headline(each)), *basis_blocks(each.tables)]
                blocks += fault_blocks(each.tables, 3)
                blocks += [] if is_sound else unchecked_blocks(each.tables, 3)
        return [*blocks, Paragraph("The audit of one file alone shows its columns and what was assumed.")]

    def overview(self) -> list[Block]:
        """A line for each file."""
        result, figures = self.result, ["tables", "cells", "checked", "wrong", "findings"]
        rows = [_row(each) for each in result.audits]
        blocks: list[Block] = [Table(["file", *figures, "outcome"], rows, figures)] if rows else []
        if result.passed_over:
            blocks.append(Paragraph(f"Not taken for tables: {listed(result.passed_over, 'file')}."))
        if result.refused:
            blocks += [Heading("Not audited"), Bullets(list(result.refused.values()))]
        return blocks

    def data(self) -> JSON:
        result = self.result
        files = (AuditView(each).data() for each in result.audits)
        return {
            "format_version": FORMAT_VERSION,
            "passed": result.passed,
            "summary": result.summary,
            "refused": [{"source": path, "message": why} for path, why in result.refused.items()],
            "passed_over": result.passed_over,
            "files": [{**data, "cells": list(data["cells"])} for data in files],
        }

    def records(self) -> Table:
        audits = self.result.audits
        rows = [[*row, each.source] for each in audits for row in AuditView(each).records().rows]
        return Table([*CELL_KEYS, "source"], rows)

    def cases(self) -> list[Case]:
        cases = [Case(path, "audit", failure=why) for path, why in self.result.refused.items()]
        for each in self.result.audits:
            cases += [
                case if case.group == each.source else replace(case, group=f"{each.source}: {case.group}")
                for case in AuditView(each).cases()
            ]
        return cases


def _row(result: AuditResult) -> list[str]:
    counts = result.summary
    sizes = f"{len(result.tables):,}", f"{sum(counts.values()):,}", share_checked(counts)
    faults = (f"{count:,}" if count else "" for count in (counts["wrong"], len(result.findings)))
    return [result.source, *sizes, *faults, outcome(result)]

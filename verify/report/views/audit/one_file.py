"""The audit of one file."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from functools import cache
from itertools import islice
from operator import attrgetter

from verify.audit.result import AuditedCell, AuditedTable, AuditResult
from verify.report.document import JSON, Block, Case, Paragraph, Table
from verify.report.view import View
from verify.report.views.audit.faults import MOST_LISTED, fault_blocks
from verify.report.views.audit.headline import headline
from verify.report.views.audit.remarks import said
from verify.report.views.audit.working import basis_blocks, working_blocks

FORMAT_VERSION = 1
CELL_KEYS = (
    *("table", "age", "duration", "column", "quantity", "printed", "true", "units_off", "verdict"),
    *("cause", "follows_from", "could_hide", "place", "coordinates", "contradicted_by"),
)
_values = attrgetter(*CELL_KEYS)


class AuditView(View[AuditResult]):
    def title(self) -> str:
        return f"Audit of {self.result.source}"

    def blocks(self) -> list[Block]:
        tables = self.result.tables
        lead = Paragraph(headline(self.result))
        return [lead, *basis_blocks(tables), *fault_blocks(tables), *working_blocks(tables)]

    def data(self) -> JSON:
        result = self.result
        return {
            "format_version": FORMAT_VERSION,
            "source": result.source,
            "sha256": result.sha256,
            "passed": result.passed,
            "summary": result.summary,
            "findings": [asdict(each) for each in result.findings],
            "assumptions": [asdict(each) for table in result.tables for each in table.assumptions],
            "hints": [asdict(each) for table in result.tables for each in table.hints],
            "tables": [_table_data(table) for table in result.tables],
            "cells": (dict(zip(CELL_KEYS, _values(cell), strict=True)) for cell in self._cells()),
        }

    def records(self) -> Table:
        as_object = cache(lambda pairs: json.dumps(dict(pairs), ensure_ascii=False))
        rows = []
        for cell in self._cells():
            *plain, coordinates, contradicted_by = _values(cell)
            row = ["" if value is None else str(value) for value in plain]
            rows.append([*row, as_object(tuple(coordinates.items())), "; ".join(contradicted_by)])
        return Table(CELL_KEYS, rows)

    def _cells(self) -> Iterator[AuditedCell]:
        return (cell for table in self.result.tables for cell in table.cells)

    def cases(self) -> list[Case]:
        result = self.result
        is_enough = result.checked and result.share_checked >= result.spec.least_checked
        cases = [] if is_enough else [Case(result.source, "audit", failure=headline(result))]
        for table in result.tables:
            group = table.name or result.source
            for number, finding in enumerate(table.findings, 1):
                cases.append(Case(group, f"finding {number}", failure=said([finding], [table])[0]))
            for column in (each for each in table.columns if each.cells):
                wrong = column.having("wrong")
                lines = [_in_a_line(cell) for cell in islice(wrong, MOST_LISTED)]
                if len(wrong) > len(lines):
                    lines.append(f"and {len(wrong) - len(lines):,} more, which --format csv lists")
                skipped = column.cells[0].cause if column.is_unchecked else None
                cases.append(Case(group, column.header, "; ".join(lines) or None, skipped))
        return cases


def _in_a_line(cell: AuditedCell) -> str:
    cause = f" ({cell.cause})" if cell.cause else ""
    others = f", contradicted by {' and '.join(cell.contradicted_by)}" if cell.contradicted_by else ""
    return f"{cell.where}: printed {cell.printed}, true {cell.true}{cause}{others}"


def _table_data(table: AuditedTable) -> JSON:
    columns = [
        {
            "column": column.header,
            "quantity": column.quantity,
            "precision": column.precision,
            "could_hide": max((cell.could_hide for cell in column.cells if cell.could_hide), default=None),
            "largest_difference": column.largest_difference,
            "total_difference": column.total_difference,
        }
        for column in table.columns
    ]
    return {
        "table": table.name,
        "basis": table.basis,
        "fit": table.fit and asdict(table.fit),
        "columns": columns,
    }

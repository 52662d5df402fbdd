"""A correctly rounded table."""

from dataclasses import asdict

from verify.audit.tabulation import TableResult
from verify.quantities.columns.methods import METHODS
from verify.report.document import JSON, Block, Bullets, Case, Paragraph, Table
from verify.report.view import View

FORMAT_VERSION = 1


class TableView(View[TableResult]):
    def title(self) -> str:
        return f"Table of {self.result.basis}"

    def blocks(self) -> list[Block]:
        result = self.result
        facts = ["Every digit is correctly rounded."]
        if result.radix:
            facts.append(f"The radix is {result.radix[0]} at age {result.radix[1]}.")
        if result.assumption:
            facts.append(f"Between whole ages: {METHODS[result.assumption].title}.")
        legend = [f"{column.header}: {column.title}" for column in result.columns]
        return [self.records(), Bullets(legend), Paragraph(" ".join(facts))]

    def data(self) -> JSON:
        result = self.result
        return {
            "format_version": FORMAT_VERSION,
            "basis": result.basis,
            "radix": result.radix and {"living": result.radix[0], "age": result.radix[1]},
            "assumption": result.assumption,
            "columns": [
                {key: value for key, value in asdict(column).items() if key != "values"}
                for column in result.columns
            ],
            "rows": [dict(zip(self._headers(), row, strict=True)) for row in self.records().rows],
        }

    def records(self) -> Table:
        rows = list(zip(self.result.ages, *(column.values for column in self.result.columns), strict=True))
        return Table(self._headers(), rows, numeric=self._headers())

    def cases(self) -> list[Case]:
        return [Case("table", column.header) for column in self.result.columns]

    def _headers(self) -> list[str]:
        return ["x", *(column.header for column in self.result.columns)]

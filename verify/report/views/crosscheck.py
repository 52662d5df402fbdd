"""The discrepancy report on the float functions."""

import math
import sys
from dataclasses import asdict
from typing import Any

from verify.crosscheck.result import CrosscheckResult, FunctionResult, RegionResult
from verify.report.document import JSON, Block, Bullets, Case, Heading, Paragraph, Table
from verify.report.view import View
from verify.report.wording import counted

FORMAT_VERSION = 1
_MANY = 6


def size(ulps: float | None) -> str:
    return "" if ulps is None else f"{ulps:.2f}" if ulps < 1000 else f"{ulps:.2g}"


def worst_case(region: RegionResult) -> str:
    place = ", ".join(f"{name}={value}" for name, value in region.worst_input.items())
    return f"{size(region.max_ulp)} ulp at {place}: got {region.got}, true {region.true}"


def promise(function: FunctionResult) -> str:
    return f"{function.promised_ulp:g}" + ("κ" if function.conditioned_on else "")


def _finite(value: Any) -> Any:
    """JSON has no infinity; the largest float keeps a reader's comparison with the promise right."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return sys.float_info.max if value == math.inf else value


class CrosscheckView(View[CrosscheckResult]):
    def title(self) -> str:
        title = f"Cross-check of {self.result.against or 'the fast functions'} against mpmath"
        return title + (" (partial)" if self.result.partial else "")

    def seed(self) -> int:
        return self.result.seed

    def headline(self) -> str:
        functions = self.result.functions
        statuses = [function.status for function in functions]
        words = ["PARTIAL: the hunt was interrupted."] * self.result.partial
        words += [
            f"{counted(statuses.count(s), 'promise')} {s.upper()}."
            for s in ("broken", "unchecked")
            if s in statuses
        ]
        points = counted(sum(function.points for function in functions), "point")
        kept = f"{statuses.count('kept')} of {counted(len(functions), 'promise')} kept, tested at {points}."
        skipped = sum(region.skipped for function in functions for region in function.regions)
        declined = [f"The function skipped {counted(skipped, 'more point')}."] if skipped else []
        return " ".join([*words, kept, *declined])

    def breaches(self) -> list[Block]:
        lines = [
            f"{function.name}, {region.name}: {region.broken} of {region.points + region.refused} points are "
            f"beyond {promise(function)} ulp ({region.not_finite} by a NaN, an infinity or an exception). "
            f"Worst: {worst_case(region)}"
            for function in self.result.functions
            for region in function.regions
            if region.broken
        ]
        return [Heading("Broken promises"), Bullets(lines)] if lines else []

    def notes(self) -> list[str]:
        functions = self.result.functions
        notes = [
            "Errors are in units of the last place (ulp). A peak is the worst found, not a proved bound."
        ]
        if any(function.conditioned_on for function in functions):
            notes.append(
                "κ marks a promise that is scaled by the condition number, where that exceeds 1: "
                "the error shown is divided by it."
            )
        if self.result.screened:
            notes.append("Arb screened the points, and mpmath confirmed the worst of each chunk.")
        undecided = sum(region.undecided for function in functions for region in function.regions)
        if undecided:
            notes.append(
                f"At {counted(undecided, 'further point')} the reference could not reach its precision."
            )
        return notes

    def blocks(self) -> list[Block]:
        functions = self.result.functions
        blocks: list[Block] = [Paragraph(self.headline()), *self.breaches(), Heading("Errors by region")]
        headers = ["function", "region", "points", "peak", "rms", "promised", "status"]
        rows = [
            [f.name, r.name, str(r.points), size(r.max_ulp), size(r.rms_ulp), promise(f), r.status]
            for f in functions
            for r in f.regions
        ]
        blocks.append(Table(headers, rows, numeric=headers[2:6]))
        kept = [f"{f.name}: {worst_case(f.worst)}" for f in functions if f.status == "kept"]
        if kept and len(functions) < _MANY:
            blocks += [Heading("Worst inputs"), Bullets(kept)]
        return [*blocks, Paragraph(" ".join(self.notes()))]

    def data(self) -> JSON:
        result = self.result
        functions = [
            {
                "name": function.name,
                "status": function.status,
                "points": function.points,
                "max_ulp": function.max_ulp,
                "promised_ulp": function.promised_ulp,
                "conditioned_on": list(function.conditioned_on),
                "worst_input": function.worst.worst_input,
                "regions": [asdict(region) for region in function.regions],
            }
            for function in result.functions
        ]
        run = {key: getattr(result, key) for key in ("passed", "partial", "seed", "against", "screened")}
        return {"format_version": FORMAT_VERSION, **run, "functions": _finite(functions)}

    def records(self) -> Table:
        rows = [
            [
                f.name,
                r.name,
                *map(str, (r.points, r.max_ulp, r.rms_ulp or 0, f.promised_ulp)),
                r.status,
                worst_case(r),
            ]
            for f in self.result.functions
            for r in f.regions
        ]
        return Table(
            ["function", "region", "points", "max_ulp", "rms_ulp", "promised_ulp", "status", "worst"], rows
        )

    def cases(self) -> list[Case]:
        cases = [
            Case(f.name, r.name, {"broken": worst_case(r), "unchecked": "no point was judged"}.get(r.status))
            for f in self.result.functions
            for r in f.regions
        ]
        return cases + [Case("crosscheck", "complete", "the hunt was interrupted")] * self.result.partial

"""The report on a user's model: the worst fault first, then what explains it, then where it lies."""

import math
import sys
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from verify.crosscheck.model.places import Bands, ErrorMap, Patch
from verify.crosscheck.model.result import Comparison, ModelResult
from verify.report.document import JSON, Block, Bullets, Case, Heading, Paragraph, Table
from verify.report.view import View
from verify.report.views.crosscheck import FORMAT_VERSION
from verify.report.wording import counted

SIGNS = {"kept": ".", "explained": "c", "no number": "!", "skipped": "s"}
_MEANINGS = {
    "kept": "within the tolerance",
    "explained": "explained by the convention",
    "no number": "an exception, a NaN or an infinity",
    "skipped": "skipped",
}
_MOST_ROWS, _MOST_COLUMNS, _MOST_LISTED = 15, 10, 5


def compared(point: Comparison) -> str:
    """With enough digits to show the difference."""
    if point.error is None:
        return f"{point.place}: {point.got}, where the true value is {point.true:.8g}"
    got, true = _told_apart(point)
    return f"{point.place}: got {got}, true {true}, off by {point.error:.2g}"


def _told_apart(point: Comparison) -> tuple[str, str]:
    lost = math.log10(abs(point.true)) - math.log10(abs(point.error)) if point.true and point.error else 0
    digits = min(17, max(5, 3 + math.ceil(lost)))
    return f"{point.got:.{digits}g}", f"{point.true:.{digits}g}"


def band(first: str, last: str) -> str:
    return first if first == last else f"{first}..{last}"


class ModelView(View[ModelResult]):
    def title(self) -> str:
        result = self.result
        title = f"Cross-check of {result.against or 'the fast function'} as {result.function}"
        return title + (" (partial)" if result.partial else "")

    def seed(self) -> int | None:
        return self.result.seed

    def headline(self) -> str:
        result = self.result
        points = counted(result.points, "point")
        words = ["PARTIAL: the check was interrupted."] if result.partial else []
        if result.broken:
            words.append(f"BROKEN at {result.broken:,} of {points}, with a tolerance of {result.tolerance}.")
        elif result.status == "kept":
            words.append(f"Kept: within {result.tolerance} at {'all ' if result.points > 1 else ''}{points}.")
        elif result.points:
            words.append(
                f"NOT CHECKED in full: within {result.tolerance} at {points}, but others are undecided."
            )
        else:
            words.append("NOT CHECKED: no point was judged.")
        if result.skipped:
            words.append(
                f"The function skipped {counted(result.skipped, 'point')}, of which nothing is known."
            )
        return " ".join(words)

    def findings(self) -> list[str]:
        result, found = self.result, self.result.explanation
        lines = []
        if result.unexplained:
            lines.append(f"The worst is at {compared(result.worst[0])}.")
        if result.not_finite:
            failing = counted(result.not_finite, "point")
            lines.append(f"At {failing} it gives no finite number, first at {compared(result.failures[0])}.")
        if found and found.where is None:
            lines.append(f"This is {found.title}: that gives every number that the function returned.")
        elif found:
            lines.append(
                f"It is {found.title} {found.where}, which explains {counted(found.points, 'error')}."
            )
        if found and found.method:
            lines[-1] += f" If that is meant, hold the function to it with --assumption {found.method}."
        if result.where:
            lines.append(f"The {'other ' if found else ''}faults lie {result.where}.")
        if result.unexplained and not found and not result.partial:
            lines.append("No known convention explains them.")
        if result.worst and not result.unexplained and (found or not result.broken):
            lines.append(f"The largest error is at {compared(result.worst[0])}.")
        return lines

    def working(self) -> list[Block]:
        result = self.result
        blocks: list[Block] = []
        if result.unexplained > 1:
            rows = [[c.place, *_told_apart(c), f"{c.error:.2g}"] for c in result.worst[:_MOST_LISTED]]
            blocks += [
                Heading("Worst points"),
                Table(["at", "got", "true", "off"], rows, ["got", "true", "off"]),
            ]
        how = (
            "Every point of the grid was tried."
            if result.seed is None
            else (
                "The corners, a sample and the neighbours of the worst were tried; a fault may lie between."
            )
        )
        stated = [
            *([f"Basis: {result.basis}"] if result.basis else []),
            *([f"Held to {result.assumption}"] if result.assumption else []),
            f"Arguments: {'; '.join(result.ranges)}",
        ]
        return [*blocks, Heading("What was tried"), Bullets([*stated, how, *result.notes])]

    def legend(self) -> str:
        assert self.result.map is not None
        seen = {patch.outcome for row in self.result.map.patches for patch in row if patch}
        meanings = [f"{SIGNS[outcome]} is {words}" for outcome, words in _MEANINGS.items() if outcome in seen]
        numbers = ["a number is the largest error, got minus true"] if "wrong" in seen else []
        return f"Each square shows its worst point: {'; '.join([*numbers, *meanings])}."

    def blocks(self) -> list[Block]:
        result = self.result
        blocks: list[Block] = [Paragraph(self.headline())]
        if findings := self.findings():
            blocks.append(Bullets(findings))
        everywhere = result.broken == result.points
        if result.map and (result.where or result.skipped or (result.broken and not everywhere)):
            blocks += [Heading("Where the errors lie"), _coarse(result.map), Paragraph(self.legend())]
        return [*blocks, *self.working()]

    def data(self) -> JSON:
        result, first = self.result, self.result.first
        counts = ("status", "points", "broken", "not_finite", "skipped", "refused", "undecided", "max_error")
        function = {
            "name": result.function,
            **{key: getattr(result, key) for key in counts},
            "max_ulp": min(result.max_ulp, sys.float_info.max),
            "promised_ulp": result.tolerance.ulp or None,
            "conditioned_on": [],
            "worst_input": first.input if first else {},
            "got": first and first.got,
            "true": first and first.true,
            "regions": [],
            "where": result.where,
            "convention": result.explanation and asdict(result.explanation),
            "worst": [asdict(each) for each in result.worst],
            "failures": [asdict(each) for each in result.failures],
            "map": result.map and asdict(result.map),
        }
        stated = ("passed", "partial", "seed", "against", "basis", "ranges", "assumption", "notes")
        return {
            "format_version": FORMAT_VERSION,
            **{key: getattr(result, key) for key in stated},
            "screened": True,
            "tolerance": asdict(result.tolerance),
            "functions": [_finite(function)],
        }

    def records(self) -> Table:
        points = [*self.result.worst, *self.result.failures]
        names = list(points[0].input) if points else []
        rows = [
            [*(c.input[n] for n in names), c.got, c.true, "" if c.error is None else c.error] for c in points
        ]
        return Table([*names, "got", "true", "error"], [[str(value) for value in row] for row in rows])

    def cases(self) -> list[Case]:
        result = self.result
        failure = None if result.passed else " ".join([self.headline(), *self.findings()])
        cases = [Case(result.function, "; ".join(result.ranges), failure)]
        if result.skipped:
            cases.append(Case(result.function, "not implemented", skipped=counted(result.skipped, "point")))
        return cases


def _finite(value: Any) -> Any:
    """JSON has no infinity and no NaN, so they stand as text."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _coarse(errors: ErrorMap) -> Table:
    """The map with so few squares that it fits a terminal."""
    rows = _joined(errors.rows, _MOST_ROWS)
    columns = _joined(errors.columns, _MOST_COLUMNS) if errors.columns else [("error", slice(1))]
    corner = errors.rows.argument + (f" by {errors.columns.argument}" if errors.columns else "")
    lines = [
        [label, *(_sign([p for row in errors.patches[down] for p in row[across]]) for _, across in columns)]
        for label, down in rows
    ]
    labels = [label for label, _ in columns]
    return Table([corner, *labels], lines, labels)


def _joined(axis: Bands, most: int) -> list[tuple[str, slice]]:
    size = math.ceil(len(axis.bands) / most)
    parts = [slice(j, j + size) for j in range(0, len(axis.bands), size)]
    return [(band(axis.bands[part][0][0], axis.bands[part][-1][1]), part) for part in parts]


def _sign(patches: Sequence[Patch | None]) -> str:
    worst = max(filter(None, patches), key=lambda patch: patch.severity, default=None)
    if worst is None:
        return ""
    return SIGNS.get(worst.outcome) or f"{worst.error:.{2 if 0.01 <= abs(worst.error) < 100 else 1}g}"

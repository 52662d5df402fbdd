"""The page of an audit: the table in its own layout, with its verdicts."""

import math
from typing import Any

from verify.audit.result import AuditedCell, AuditedColumn, AuditedTable
from verify.report.html.figures import GREEN, data_url, figure, scatter
from verify.report.html.rates import rates_plot
from verify.report.plain import visible
from verify.report.views.audit import AuditView, fault_blocks, headline, working_blocks

SIGNS = {"ok": "", "last-digit": "±", "explained": "≈", "wrong": "✗", "unchecked": "?"}
_MAX_PLOTS = 24
_LINEAR_UNITS = 1.5


def context(view: AuditView) -> dict[str, Any]:
    plotted = [c for table in view.result.tables for c in table.columns if _residuals(c)]
    faulty_first = sorted(plotted, key=lambda column: all(cell.verdict != "wrong" for cell in column.cells))
    chosen = {id(column) for column in faulty_first[:_MAX_PLOTS]}
    return {
        "headline": headline(view.result),
        "fault_blocks": fault_blocks,
        "working_blocks": working_blocks,
        "signs": SIGNS,
        "grid": _grid,
        "described": _described,
        "plots": lambda table: [(c.header, _plot(c)) for c in table.columns if id(c) in chosen],
        "rates_plots": _rates_plots,
        "left_out": len(plotted) - len(chosen),
    }


def _rates_plots(table: AuditedTable) -> list[str]:
    suspect = sorted(
        (each for each in table.screened if each.suspects), key=lambda e: -e.suspects[0].strength
    )
    return [rates_plot(each) for each in suspect[:_MAX_PLOTS] or table.screened[:1]]


def _grid(table: AuditedTable) -> list[tuple[str, list[AuditedCell | None]]]:
    by_row = [{cell.row: cell for cell in column.cells} for column in table.columns]
    return [(age, [cells.get(row) for cells in by_row]) for row, age in enumerate(table.ages)]


def _described(cell: AuditedCell) -> str:
    parts = [cell.verdict, cell.true and f"true {cell.true}"]
    if cell.verdict != "ok" and cell.units_off is not None:
        parts.append(f"{cell.units_off:+,.1f} units of the last place")
    parts += [cell.cause, cell.follows_from and f"follows from {cell.follows_from}"]
    return "; ".join(filter(None, parts))


def _residuals(column: AuditedColumn) -> list[tuple[float, float, bool]]:
    return [
        (cell.age, cell.units_off, cell.verdict == "wrong")
        for cell in column.cells
        if cell.age is not None and cell.units_off is not None and abs(cell.units_off) < 1e100
    ]


def _plot(column: AuditedColumn) -> str:
    residuals = _residuals(column)
    decades = math.ceil(math.log10(max(10, *(abs(off) for _, off, _ in residuals))))
    with figure(3.3, 2.1) as drawn:
        axes = drawn.add_axes((0.25, 0.21, 0.71, 0.66), xlabel="age", ylabel="units off")
        axes.set_title(visible(column.header)[:40], loc="left", fontsize=10)
        axes.set_yscale("symlog", linthresh=_LINEAR_UNITS, linscale=decades / 2)
        ticks = [-(10.0**decades), -_LINEAR_UNITS, 0, _LINEAR_UNITS, 10.0**decades]
        axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
        axes.set_yticks([], minor=True)
        axes.set_ylim(2 * ticks[0], 2 * ticks[-1])
        axes.axhspan(-0.5, 0.5, color=GREEN, alpha=0.12, linewidth=0)
        scatter(axes, residuals)
        return data_url(drawn)

"""The page of an audit: what is wrong, then each table in its own layout, with its verdicts."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from verify.audit.cells.model import spaced
from verify.audit.result import AuditedColumn, AuditedTable, AuditsResult
from verify.report.html.figures import GREEN, data_url, figure, scatter
from verify.report.html.grid import SIGNS, Grid
from verify.report.html.rates import rates_plot
from verify.report.plain import visible
from verify.report.views.audit import AuditsView, AuditView
from verify.report.views.audit.faults import MOST_LISTED, fault_blocks
from verify.report.views.audit.headings import short_headings
from verify.report.views.audit.headline import faults, headline, headline_of_many, tally, tone
from verify.report.views.audit.working import basis_blocks, sample, working_blocks

_MAX_PLOTS = 24
_MOST_POINTS = 600
"""Of a plot, besides the wrong cells. More would only cover each other."""
_MOST_CELLS = 300_000
"""Of a page, which is then some 15 MB. Further tables show their first rows and those with a wrong cell."""
_LINEAR_UNITS = 1.5


def context(view: AuditView | AuditsView) -> dict[str, Any]:
    result = view.result
    audits = result.audits if isinstance(result, AuditsResult) else (result,)
    tables = [table for each in audits for table in each.tables]
    chosen = _plotted(tables)
    return {
        "audits": audits,
        "overview": view.overview() if isinstance(view, AuditsView) else None,
        "lead": headline_of_many(result) if isinstance(result, AuditsResult) else headline(result),
        "headline": headline,
        "tone": tone,
        "basis_blocks": basis_blocks,
        "fault_blocks": fault_blocks,
        "working_blocks": working_blocks,
        "in_a_line": _in_a_line,
        "signs": SIGNS,
        "grid": _grids(tables),
        "plots": lambda table: _plots(table, chosen),
        "rates_plots": _rates_plots,
    }


def _grids(tables: Sequence[AuditedTable]) -> Callable[[AuditedTable], Grid]:
    """The faulty tables have the first claim on the room."""
    grids, room = {}, _MOST_CELLS
    for number, table in sorted(enumerate(tables), key=lambda each: not each[1].wrong):
        size = len(table.ages) * (len(table.raw.headers) if table.raw else len(table.columns))
        grids[id(table)] = Grid(table, f"table{number + 1}", is_whole=size <= room)
        room -= size if size <= room else 0
    return lambda table: grids[id(table)]


def _in_a_line(table: AuditedTable) -> str:
    found = faults(table.summary["wrong"], len(table.findings))
    return f"{found}. {tally(table.summary)}" if found else tally(table.summary)


def _rates_plots(table: AuditedTable) -> list[str]:
    suspect = sorted(
        (each for each in table.screened if each.suspects), key=lambda e: -e.suspects[0].strength
    )
    return [rates_plot(each) for each in suspect[:_MAX_PLOTS] or table.screened[:1]]


def _plotted(tables: Sequence[AuditedTable]) -> set[int]:
    """The `id` of the columns that get a plot: the faulty ones, and those of a lone table."""
    columns = [column for table in tables for column in table.columns]
    faulty = [column for column in columns if column.summary["wrong"]]
    sound = [column for column in columns if not column.summary["wrong"] and not column.is_unchecked]
    return {id(column) for column in (faulty + (sound if len(tables) == 1 else []))[:_MAX_PLOTS]}


def _plots(table: AuditedTable, chosen: set[int]) -> list[tuple[str, str]]:
    short = short_headings([table])
    points = ((column.header, _residuals(column)) for column in table.columns if id(column) in chosen)
    return [(header, _plot(short[header], residuals)) for header, residuals in points if residuals]


def _residuals(column: AuditedColumn) -> list[tuple[float, float, bool]]:
    others = [cell for cell in spaced(sample(column), _MOST_POINTS) if cell.verdict != "wrong"]
    return [
        (cell.age, cell.units_off, cell.verdict == "wrong")
        for cell in (*others, *spaced(column.having("wrong"), MOST_LISTED))
        if cell.age is not None and cell.units_off is not None and abs(cell.units_off) < 1e100
    ]


def _plot(header: str, residuals: list[tuple[float, float, bool]]) -> str:
    decades = math.ceil(math.log10(max(10, *(abs(off) for _, off, _ in residuals))))
    with figure(3.3, 2.1) as drawn:
        axes = drawn.add_axes((0.25, 0.21, 0.71, 0.66), xlabel="age", ylabel="units off")
        axes.set_title(visible(header)[:40], loc="left", fontsize=10)
        axes.set_yscale("symlog", linthresh=_LINEAR_UNITS, linscale=decades / 2)
        ticks = [-(10.0**decades), -_LINEAR_UNITS, 0, _LINEAR_UNITS, 10.0**decades]
        axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
        axes.set_yticks([], minor=True)
        axes.set_ylim(2 * ticks[0], 2 * ticks[-1])
        axes.axhspan(-0.5, 0.5, color=GREEN, alpha=0.12, linewidth=0)
        scatter(axes, residuals)
        return data_url(drawn)

"""Sharing tables out among processes.

A typical table of a file sets the precedent for its others, so the result does not depend on who judges what.
"""

import gc
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import fields, replace
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from references.errors import InputError
from verify.audit.judging import Judged, Precedent, judged_table
from verify.audit.policies.roles import roles_in
from verify.audit.result import AuditedCell
from verify.audit.spec import Spec
from verify.tables.model import Cell, LazyRows, RawTable

if TYPE_CHECKING:
    from verify.workers import Progress, Workers

_WORTH_WORKERS = 30_000
"""Cells. With fewer, starting the processes takes about as long as the audit."""
_OBJECTS_BETWEEN_COLLECTIONS = 100_000

# Cells cross between processes as plain tuples, which pickle several times as fast as dataclasses do.
_Tuples: TypeAlias = list[tuple[Any, ...]]
_of_printed = attrgetter(*(each.name for each in fields(Cell)))
_FIELDS = [each.name for each in fields(AuditedCell)]
_SOURCE, _POSITION, _ROW = map(_FIELDS.index, ("source", "_position", "row"))
_of_audited = attrgetter(*_FIELDS)


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """An audit keeps nearly all that it makes, so the usual frequent search for cycles is mostly in vain."""
    usual = gc.get_threshold()
    gc.set_threshold(usual[0] and max(usual[0], _OBJECTS_BETWEEN_COLLECTIONS), *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)


class File(NamedTuple):
    tables: Sequence[RawTable]
    spec: Spec


class _Task(NamedTuple):
    key: tuple[int, int]
    """The number of the file, and of the table in it."""
    raw: RawTable
    spec: Spec
    precedent: Precedent


@_collecting_seldom()
def judged_files(
    files: Sequence[File], jobs: int, scheduler: str | None, progress: "Progress | None"
) -> list[list[Judged] | InputError]:
    """For each file its tables in order, or why it was refused."""
    cells = sum(_size(raw) for file in files for raw in file.tables)
    done: dict[tuple[int, int], Judged | InputError] = {}
    cells_done = 0

    def keep(task: _Task, outcome: Judged | InputError) -> None:
        nonlocal cells_done
        done[task.key] = outcome
        cells_done += _size(task.raw)
        if progress:
            progress(cells_done, cells)

    with ExitStack() as stack:
        pool = None
        for stage in (_first_tables, _other_tables):
            tasks = stage(files, done)
            # A table whose cells are made on demand would lose that in the crossing.
            free = [t for t in tasks if not (isinstance(t.raw.rows, LazyRows) or roles_in(t.raw, t.spec))]
            is_worth = jobs > 1 and len(free) > 1 and sum(_size(task.raw) for task in free) >= _WORTH_WORKERS
            if pool is None and (scheduler is not None or is_worth):
                from verify.workers import processes, workers

                pool = stack.enter_context(workers(1, scheduler) if scheduler else processes(jobs - 1))
            # This process is one of the `jobs`, which spares a start and a share of the crossings.
            away = {task.key for j, task in enumerate(free) if pool and (scheduler or (j + 1) % jobs)}
            _judge(tasks, away, pool, keep)
    return [_of_file([done.get((j, k)) for k in range(len(file.tables))]) for j, file in enumerate(files)]


def _size(raw: RawTable) -> int:
    return len(raw.rows) * len(raw.headers)


def _first_tables(files: Sequence[File], _: object) -> list[_Task]:
    return [
        _Task((j, k), file.tables[k], file.spec, Precedent())
        for j, file in enumerate(files)
        for k in [_typical(file)]
    ]


def _typical(file: File) -> int:
    """The first table with the commonest headings. A list of contents would be no precedent."""
    shapes = [raw.headers for raw in file.tables]
    return shapes.index(Counter(shapes).most_common(1)[0][0])


def _other_tables(files: Sequence[File], done: dict[tuple[int, int], Judged | InputError]) -> list[_Task]:
    return [
        _Task((j, k), raw, file.spec, first.precedent)
        for j, file in enumerate(files)
        if isinstance(first := done[j, _typical(file)], Judged)
        for k, raw in enumerate(file.tables)
        if (j, k) not in done
    ]


def _of_file(outcomes: list[Judged | InputError | None]) -> list[Judged] | InputError:
    refusals = [each for each in outcomes if isinstance(each, InputError)]
    return refusals[0] if refusals else [each for each in outcomes if isinstance(each, Judged)]


def _judge(
    tasks: list[_Task],
    away: set[tuple[int, int]],
    pool: "Workers | None",
    keep: Callable[[_Task, Judged | InputError], None],
) -> None:
    """Send off the tasks that are `away`, and judge the others here in between."""

    def sending() -> Iterator[tuple[_Task, list[_Tuples]]]:
        for task in tasks:
            if task.key in away:
                yield _packed(task)
            else:
                keep(task, _judged(task))

    by_key = {task.key: task for task in tasks}
    for key, outcome, columns in (pool.map if pool else map)(_judged_elsewhere, sending()):
        keep(by_key[key], _unpacked(outcome, columns, by_key[key].raw))


def _judged(task: _Task) -> Judged | InputError:
    try:
        return judged_table(task.raw, task.spec, task.precedent)
    except InputError as error:
        return error


def _packed(task: _Task) -> tuple[_Task, list[_Tuples]]:
    if task.spec.law is not None:
        # The spec keeps the law once it is read, so a worker needs no access to its file.
        _ = task.spec.law_choices.chosen
    rows = [list(map(_of_printed, row)) for row in task.raw.rows]
    return task._replace(raw=replace(task.raw, rows=())), rows


@_collecting_seldom()
def _judged_elsewhere(
    packed: tuple[_Task, list[_Tuples]],
) -> tuple[tuple[int, int], Judged | InputError, list[_Tuples]]:
    """The outcome without the printed cells, which the sender has, and with its own cells set apart."""
    task, rows = packed
    raw = replace(task.raw, rows=tuple(tuple(Cell(*cell) for cell in row) for row in rows))
    outcome = _judged(task._replace(raw=raw))
    if isinstance(outcome, InputError):
        return task.key, outcome, []
    table = outcome.table
    cells = [list(map(_detached, column.cells)) for column in table.columns]
    bare = replace(table, raw=None, columns=tuple(replace(column, cells=()) for column in table.columns))
    return task.key, outcome._replace(table=bare), cells


def _detached(cell: AuditedCell) -> tuple[Any, ...]:
    values = list(_of_audited(cell))
    values[_SOURCE], values[_POSITION] = None, values[_POSITION] and values[_POSITION][1:]
    return tuple(values)


def _unpacked(outcome: Judged | InputError, cells: list[_Tuples], raw: RawTable) -> Judged | InputError:
    if isinstance(outcome, InputError):
        return outcome

    def attached(detached: tuple[Any, ...], index: int) -> AuditedCell:
        values = list(detached)
        values[_SOURCE] = raw.rows[values[_ROW]][index]
        values[_POSITION] = values[_POSITION] and (raw, *values[_POSITION])
        return AuditedCell(*values)

    columns = tuple(
        replace(column, cells=tuple(attached(cell, column.index) for cell in own))
        for column, own in zip(outcome.table.columns, cells, strict=True)
    )
    return outcome._replace(table=replace(outcome.table, raw=raw, columns=columns))

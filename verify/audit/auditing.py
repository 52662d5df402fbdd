"""The audit of a file: its choices, its tables, and the processes that share them out."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from references.errors import InputError
from references.exact import Number, one_of, whole
from references.laws.base import Law
from references.laws.derived import Select
from verify.audit.cells.layout import names_of
from verify.audit.judging import Judged, Precedent, judged_table
from verify.audit.result import AuditResult
from verify.audit.spec import Spec, read_spec
from verify.tables.basis.choices import LawChoices, as_text
from verify.tables.read import RawTable, Source, read_tables

if TYPE_CHECKING:
    from verify.workers import Progress

_WORTH_WORKERS = 30_000
"""Cells. With fewer, starting the processes takes about as long as the audit."""


def audit(
    source: "Source | None" = None,
    *,
    law: Law | str | os.PathLike[str] | None = None,
    interest: Number | None = None,
    select: Select | str | None = None,
    fit: str | None = None,
    rounded: str | Sequence[str] | None = None,
    age: str | tuple[Number, Number] | None = None,
    radix: Number | None = None,
    assumption: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    law_sheet: str | int | None = None,
    law_column: str | None = None,
    between: str | None = None,
    close_at: Number | None = None,
    age_rating: Number | None = None,
    mortality: Number | None = None,
    improvement: str | os.PathLike[str] | None = None,
    improvement_sheet: str | int | None = None,
    improvement_column: str | None = None,
    base_year: Number | None = None,
    born: Number | None = None,
    year: Number | None = None,
    selected_at: Number | None = None,
    min_checked: Number | None = None,
    tolerance: Number | None = None,
    spec: Spec | str | os.PathLike[str] | None = None,
    jobs: int = 1,
    progress: "Progress | None" = None,
) -> AuditResult:
    """Judge every cell of the tables in `source`: a path, an open file, bytes or a pandas DataFrame.

    The truth is `law`, or the law that `fit` recovers, or with neither the table's own l or q. The keywords
    are the options of `verify audit`, and override those of `spec`. A float among them means its shortest
    decimal, so that 0.05 is 5%. A file of many tables is shared out among `jobs` processes.

    >>> table = b"x,qx\\n64,0.005288\\n65,0.005951\\n66,0.006619\\n"
    >>> result = audit(table, law="makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> [(cell.label, cell.corrected, cell.cause) for cell in result.wrong]
    [('qx at age 65', '0.005915', 'transposed digits (51 for 15)')]
    """
    adjustments = {
        "law_sheet": law_sheet,
        "law_column": law_column,
        "between": between,
        "close_at": close_at,
        "age_rating": age_rating,
        "mortality": mortality,
        "improvement": improvement,
        "improvement_sheet": improvement_sheet,
        "improvement_column": improvement_column,
        "base_year": base_year,
        "born": born,
        "year": year,
        "selected_at": selected_at,
    }
    given: dict[str, Any] = {
        **{name: as_text(value, name) for name, value in adjustments.items()},
        "law": os.fspath(law) if isinstance(law, os.PathLike) else law and str(law),
        "interest": as_text(interest, "interest"),
        "select": select and str(select),
        "fit": fit,
        "rounded": rounded if rounded is None or isinstance(rounded, str) else ",".join(rounded),
        "age": "..".join(as_text(end, "age") or "" for end in age)
        if isinstance(age, tuple | list)
        else as_text(age, "age"),
        "radix": as_text(radix, "radix"),
        "min_checked": as_text(min_checked, "min_checked"),
        "tolerance": as_text(tolerance, "tolerance"),
        "assumption": assumption,
        "encoding": encoding,
        "separator": separator,
        "decimal": decimal,
        "sheet": None if sheet is None else str(sheet),
    }
    stored = spec if isinstance(spec, Spec) else Spec() if spec is None else read_spec(spec)
    if law or fit:
        stored = replace(stored, **asdict(LawChoices()), fit=None, rounded=stored.rounded if law else None)
    chosen = replace(stored, **{key: value for key, value in given.items() if value is not None})
    chosen = replace(chosen, columns={**stored.columns, **(columns or {})})
    if source is None and chosen.file is None:
        raise InputError("name a table to audit, or a spec that names one")
    if source is not None:
        is_path = isinstance(source, str | os.PathLike) and source != "-"
        chosen = replace(chosen, file=os.fspath(source) if is_path else None)  # type: ignore[arg-type]
    chosen.validate()
    tables = read_tables(chosen.file if source is None else source, chosen.reading)
    return _audited(tables, chosen, whole(jobs, "jobs", at_least=1), progress)


def _audited(tables: list[RawTable], spec: Spec, jobs: int, progress: "Progress | None") -> AuditResult:
    names = [name for raw in tables for name in names_of(raw)]
    numbers = {f"#{index + 1}" for raw in tables for index in range(len(raw.headers))}
    for header in spec.columns.keys() - numbers:
        one_of(header, "the header in --column", dict.fromkeys(names))
    done = []
    for judged in _judged_in_turn(tables, spec, jobs):
        done.append(judged)
        if progress:
            progress(len(done), len(tables))
    done.sort(key=lambda each: each[0])
    # One spec serves all tables of a file, so it keeps only what they have in common.
    first, *others = (judged.inferred for _, judged in done)
    columns = {k: v for k, v in first.columns.items() if all(each.columns.get(k) == v for each in others)}
    interest = first.interest if all(each.interest == first.interest for each in others) else spec.interest
    filled = replace(spec, interest=interest, columns={**columns, **spec.columns})
    return AuditResult(tables[0].source, tables[0].sha256, tuple(judged.table for _, judged in done), filled)


def _judged_in_turn(tables: list[RawTable], spec: Spec, jobs: int) -> Iterator[tuple[int, Judged]]:
    """Each table with its number. The first sets the precedent, so the result does not depend on `jobs`."""
    first = judged_table(tables[0], spec, Precedent())
    yield 0, first
    task, rest = partial(_numbered, spec, first.precedent), list(enumerate(tables))[1:]
    if (
        jobs == 1
        or len(rest) < 2
        or sum(len(raw.rows) * len(raw.headers) for _, raw in rest) < _WORTH_WORKERS
    ):
        yield from map(task, rest)
        return
    from verify.workers import workers

    with workers(min(jobs, len(rest))) as pool:
        yield from pool.map(task, rest)


def _numbered(spec: Spec, precedent: Precedent, task: tuple[int, RawTable]) -> tuple[int, Judged]:
    return task[0], judged_table(task[1], spec, precedent)

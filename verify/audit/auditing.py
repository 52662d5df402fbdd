"""The audit of a file: from its choices to its result."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, fields, replace
from typing import TYPE_CHECKING, Any

from references.errors import InputError
from references.exact import Number, one_of, whole
from references.laws.base import Law
from references.laws.derived import Select
from verify.audit.cells.layout import names_of
from verify.audit.judging import Judged
from verify.audit.result import AuditResult
from verify.audit.sharing import File, judged_files
from verify.audit.spec import Spec, read_spec
from verify.tables.basis.choices import LawChoices, as_text
from verify.tables.read import RawTable, Source, read_tables

if TYPE_CHECKING:
    from verify.workers import Progress

_CHOICES = [each.name for each in fields(Spec) if each.name != "file"]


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
    scheduler: str | None = None,
    progress: "Progress | None" = None,
) -> AuditResult:
    """Judge every cell of the tables in `source`: a path, an open file, bytes or a pandas DataFrame.

    The truth is `law`, or the law that `fit` recovers, or with neither the table's own consistency. The
    keywords are the options of `verify audit`, and override those of `spec`. A float among them means its
    shortest decimal, so that 0.05 is 5%. A file of many tables is shared out among `jobs` processes, or
    the workers of the Dask `scheduler` at that address.

    >>> table = b"x,qx\\n64,0.005288\\n65,0.005951\\n66,0.006619\\n"
    >>> result = audit(table, law="makeham:A=0.00022,B=2.7e-6,c=1.124")
    >>> [(cell.label, cell.corrected, cell.cause) for cell in result.wrong]
    [('qx at age 65', '0.005915', 'transposed digits (51 for 15)')]
    """
    choices = {name: value for name, value in locals().items() if name in _CHOICES}
    chosen = overridden(spec, choices)
    if source is None and chosen.file is None:
        raise InputError("name a table to audit, or a spec that names one")
    if source is not None:
        is_path = isinstance(source, str | os.PathLike) and source != "-"
        chosen = replace(chosen, file=os.fspath(source) if is_path else None)  # type: ignore[arg-type]
    chosen.validate()
    file = File(read_tables(chosen.file if source is None else source, chosen.reading), chosen)
    require_headers(chosen.columns, file.tables)
    (judged,) = judged_files([file], whole(jobs, "jobs", at_least=1), scheduler, progress)
    if isinstance(judged, InputError):
        raise judged
    return result_of(file, judged)


def overridden(spec: Spec | str | os.PathLike[str] | None, choices: Mapping[str, Any]) -> Spec:
    """The spec, with those of `audit`'s keywords that are not None in place of its own."""
    given: dict[str, Any] = {
        one_of(name, "a choice of an audit", _CHOICES): _as_typed(name, value)
        for name, value in choices.items()
        if value is not None and name != "columns"
    }
    stored = spec if isinstance(spec, Spec) else Spec() if spec is None else read_spec(spec)
    if given.get("law") or given.get("fit"):
        rounded = stored.rounded if given.get("law") else None
        stored = replace(stored, **asdict(LawChoices()), fit=None, rounded=rounded)
    return replace(stored, **given, columns={**stored.columns, **(choices.get("columns") or {})})


def _as_typed(name: str, value: Any) -> str | None:
    if name == "age" and isinstance(value, tuple | list):
        return "..".join(as_text(end, name) or "" for end in value)
    if name == "rounded" and not isinstance(value, str):
        return ",".join(value)
    if name in ("law", "select", "sheet") and not isinstance(value, os.PathLike):
        return str(value)
    return as_text(value, name)


def require_headers(headers: Iterable[str], tables: Sequence[RawTable]) -> None:
    """Refuse a `--column` that names no column of these tables."""
    names = dict.fromkeys(name for raw in tables for name in names_of(raw))
    numbers = {f"#{index + 1}" for raw in tables for index in range(len(raw.headers))}
    for header in headers:
        if header not in numbers:
            one_of(header, "the header in --column", names)


def result_of(file: File, judged: Sequence[Judged]) -> AuditResult:
    # One spec serves all tables of a file, so it keeps only what they have in common.
    spec, (first, *others) = file.spec, (each.inferred for each in judged)
    columns = {k: v for k, v in first.columns.items() if all(each.columns.get(k) == v for each in others)}
    interest = first.interest if all(each.interest == first.interest for each in others) else spec.interest
    filled = replace(spec, interest=interest, columns={**columns, **spec.columns})
    raw = file.tables[0]
    return AuditResult(raw.source, raw.sha256, tuple(each.table for each in judged), filled)

"""The errata of a database of tables: one page and one CSV."""

from verify.errata.survey import Errata, Erratum, Impossible
from verify.report.document import Provenance, Table
from verify.report.html.pages import filled
from verify.report.html.rates import rates_plot
from verify.report.machine import as_csv
from verify.report.wording import counted

_NEIGHBOURS = 3
_MOST_LISTED = 4
_HEADERS = ("kind", "file", "title", "table", "column", "age", "printed", "likely", "strength", "remark")


def headline(errata: Errata) -> str:
    return (
        f"{counted(len(errata.suspects), 'suspect')} and "
        f"{counted(sum(len(each.numbers) for each in errata.impossible), 'impossible value')} among "
        f"{counted(errata.numbers, 'number')} in {counted(errata.tables, 'table')} by age. Of "
        f"{counted(errata.files, 'file')}, {sum(len(each) - 1 for each in errata.repeats):,} repeat another."
    )


def errata_page(errata: Errata, provenance: Provenance) -> str:
    impossible = [[str(e.source), e.source.title, e.column, e.reason, _listed(e)] for e in errata.impossible]
    return filled(
        "errata",
        "Errata",
        provenance,
        [("#suspects", "Suspects"), ("#impossible", "Impossible values"), ("#repeats", "Repeated tables")],
        errata=errata,
        headline=headline(errata),
        plot=rates_plot,
        neighbours=_neighbours,
        copies=_copies,
        impossible=Table(["table", "title", "column", "why", "where"], impossible),
    )


def errata_csv(errata: Errata) -> str:
    rows = []
    for erratum in errata.suspects:
        rows.append(_record("suspect", erratum, erratum.suspect.slip or ""))
        rows += [_record("copy", each, f"as in {erratum.source}") for each in erratum.copies]
    for found in errata.impossible:
        place = ["impossible", found.source.file, found.source.title, found.source.part, found.column]
        rows += [[*place, f"{age:g}", number, "", "", found.reason] for age, number in found.numbers]
    for first, *rest in errata.repeats:
        rows += [["repeat", s.file, s.title, *[""] * 6, f"repeats {first.file}: {first.title}"] for s in rest]
    rows += [["unread", file, *[""] * 7, problem] for file, problem in errata.unread]
    return as_csv(Table(_HEADERS, rows))


def _record(kind: str, erratum: Erratum, remark: str) -> list[str]:
    source, suspect = erratum.source, erratum.suspect
    numbers = [f"{suspect.age:g}", suspect.printed, suspect.likely, f"{suspect.strength:.1f}"]
    return [kind, source.file, source.title, source.part, suspect.column, *numbers, remark]


def _copies(erratum: Erratum) -> str:
    files = list(dict.fromkeys(each.source.file for each in erratum.copies))
    return f"Found {counted(len(erratum.copies), 'more time')}, in {_some(files)}."


def _neighbours(erratum: Erratum) -> list[tuple[float, str]]:
    column = erratum.screened.column
    row = list(column.ages).index(erratum.suspect.age)
    return list(zip(column.ages, column.numbers, strict=True))[
        max(row - _NEIGHBOURS, 0) : row + _NEIGHBOURS + 1
    ]


def _listed(impossible: Impossible) -> str:
    return _some([f"{number} at {age:g}" for age, number in impossible.numbers])


def _some(items: list[str]) -> str:
    more = len(items) - _MOST_LISTED
    return ", ".join(items[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")

"""Reading every file of a folder, and gathering what looks wrong in them."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

from references.errors import InputError
from verify.errata.columns import declared_columns
from verify.smoothness.model import Column, Screened, Suspect
from verify.smoothness.screening import screen
from verify.tables.model import RawTable
from verify.tables.read import read_tables
from verify.workers import Progress, workers

# Fewer different numbers than this, as in a flat rate of lapse, can be the same by chance.
_ENOUGH_TO_REPEAT = 10


@dataclass(frozen=True)
class Source:
    """A file, or one of the tables in it."""

    file: str
    title: str
    part: str = ""

    def __str__(self) -> str:
        return f"{self.file}, {self.part}" if self.part else self.file


@dataclass(frozen=True)
class Erratum:
    source: Source
    suspect: Suspect
    screened: Screened
    copies: tuple["Erratum", ...] = ()
    """The same number between the same neighbours, in other columns or tables."""


@dataclass(frozen=True)
class Impossible:
    """The numbers of one column that are impossible for one reason."""

    source: Source
    column: str
    reason: str
    numbers: tuple[tuple[float, str], ...]
    """Each after its age."""


@dataclass(frozen=True)
class Errata:
    files: int
    tables: int
    """The tables by age, which are those that were screened."""
    numbers: int
    suspects: tuple[Erratum, ...]
    """The strongest first."""
    impossible: tuple[Impossible, ...]
    repeats: tuple[tuple[Source, ...], ...]
    """Sets of files that hold the same numbers under more than one name."""
    unread: tuple[tuple[str, str], ...]
    """Each file that could not be read, and why."""


@dataclass(frozen=True)
class _File:
    source: Source
    sizes: tuple[int, ...] = ()
    suspects: tuple[Erratum, ...] = ()
    impossible: tuple[Impossible, ...] = ()
    digest: str | None = None
    problem: str | None = None


def survey(folder: Path, jobs: int = 1, progress: Progress | None = None) -> Errata:
    """Screen all XTbML files (*.xml) of a folder."""
    paths = sorted(folder.glob("*.xml"))
    if not paths:
        raise InputError(f"{folder} holds no XTbML files (*.xml)")
    files = []
    with workers(min(jobs, len(paths))) as pool:
        for file in pool.map(_surveyed, paths):
            files.append(file)
            if progress:
                progress(len(files), len(paths))
    files.sort(key=lambda file: [part.zfill(20) for part in re.split(r"(\d+)", file.source.file)])
    sizes = [size for file in files for size in file.sizes]
    return Errata(
        len(files),
        len(sizes),
        sum(sizes),
        _merged([erratum for file in files for erratum in file.suspects]),
        tuple(each for file in files for each in file.impossible),
        _repeats(files),
        tuple((file.source.file, file.problem) for file in files if file.problem),
    )


def _surveyed(path: Path) -> _File:
    try:
        tables = read_tables(path)
    except InputError as error:
        return _File(Source(path.name, ""), problem=str(error))
    whole = Source(path.name, tables[0].title.partition("\n")[0])
    if tables[0].declared is None:
        return _File(whole, problem="it is no XTbML file")
    sizes: list[int] = []
    suspects: list[Erratum] = []
    impossible: list[Impossible] = []
    for raw in tables:
        if columns := declared_columns(raw):
            source = replace(whole, part=raw.name)
            sizes.append(sum(len(column.numbers) for column in columns))
            suspects += [Erratum(source, one, each) for each in screen(columns) for one in each.suspects]
            impossible += [each for column in columns for each in _impossible(source, column)]
    return _File(whole, tuple(sizes), tuple(suspects), tuple(impossible), _digest(tables))


def _impossible(source: Source, column: Column) -> Iterator[Impossible]:
    if column.kind == "value":
        return
    cells = sorted(zip(column.ages, column.numbers, strict=True))
    found = {"below 0": [cell for cell in cells if float(cell[1]) < 0]}
    if column.kind == "q":
        found["a rate above 1"] = [cell for cell in cells if float(cell[1]) > 10.0**column.scale]
    else:
        found["the number living rises"] = [b for a, b in pairwise(cells) if float(b[1]) > float(a[1])]
    yield from (Impossible(source, column.name, why, tuple(each)) for why, each in found.items() if each)


def _digest(tables: Sequence[RawTable]) -> str | None:
    """Of the labels of the rows and the values, however many zeros they are written with."""
    rows = [
        [str(Decimal(cell.number).normalize()) if cell.number else cell.text for cell in row]
        for raw in tables
        for row in raw.rows
    ]
    if len({value for row in rows for value in row[1:]}) < _ENOUGH_TO_REPEAT:
        return None
    return hashlib.sha256(repr(rows).encode()).hexdigest()


def _repeats(files: Sequence[_File]) -> tuple[tuple[Source, ...], ...]:
    alike: dict[str, list[Source]] = {}
    for file in files:
        if file.digest:
            alike.setdefault(file.digest, []).append(file.source)
    return tuple(tuple(each) for each in alike.values() if len({source.title for source in each}) > 1)


def _merged(errata: Sequence[Erratum]) -> tuple[Erratum, ...]:
    """One entry for a suspect that was copied from table to table."""
    alike: dict[object, list[Erratum]] = {}
    for erratum in sorted(errata, key=lambda each: -each.suspect.strength):
        column, age = erratum.screened.column, erratum.suspect.age
        row = list(column.ages).index(age)
        alike.setdefault(tuple(map(float, column.numbers[max(row - 1, 0) : row + 2])), []).append(erratum)
    return tuple(replace(first, copies=tuple(rest)) for first, *rest in alike.values())

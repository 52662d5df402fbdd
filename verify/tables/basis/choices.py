"""The choices that make a law, as the command line, `read_law` and an audit's spec share them."""

import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from references.errors import InputError
from references.exact import Number, bounded, exact, one_of, spelled, whole
from references.laws.base import Law
from references.laws.derived import Shifted
from references.laws.improvement import ImprovementScale, calendar_year
from references.laws.parsing import LAWS, parse_law
from references.laws.select_table import SelectTable
from references.laws.table import Assumption
from references.laws.tabulated import Tabulated

if TYPE_CHECKING:
    from verify.tables.read import RawTable, ReadOptions, Source

__all__ = ["ChosenLaw", "LawChoices", "read_law", "read_scale"]

BETWEEN = get_args(Assumption)

_NEEDS = {
    "improvement": "base_year",
    **dict.fromkeys(("improvement_sheet", "improvement_column", "base_year", "born", "year"), "improvement"),
}


@dataclass(frozen=True)
class ChosenLaw:
    law: Law
    checksums: Mapping[str, str] = field(default_factory=dict)
    """The SHA-256 of each file that was read, by its name."""
    notes: tuple[str, ...] = ()
    """What was assumed in reading them."""


@dataclass(frozen=True)
class LawChoices:
    """Each choice as text, spelled as on the command line; None where it is not made.

    A table is closed, rated, improved and scaled, in that order.

    >>> print(LawChoices("table:q=0.5;0.75,start=99", close_at="101", mortality="80%").chosen.law)
    table:q=0.4;0.6;1,start=99,assumption=udd
    """

    law: str | None = None
    """The text of a law, or the path of a file."""
    law_sheet: str | None = None
    law_column: str | None = None
    between: str | None = None
    close_at: str | None = None
    age_rating: str | None = None
    mortality: str | None = None
    improvement: str | None = None
    improvement_sheet: str | None = None
    improvement_column: str | None = None
    base_year: str | None = None
    born: str | None = None
    year: str | None = None
    selected_at: str | None = None

    @classmethod
    def names(cls) -> list[str]:
        return [each.name for each in fields(cls)]

    @property
    def files(self) -> dict[str, str]:
        """The paths among the choices, by the name of the choice."""
        paths = {"law": self.law if self.law and is_path(self.law) else None, "improvement": self.improvement}
        return {name: path for name, path in paths.items() if path is not None}

    def validate(self) -> None:
        """Refuse choices that are malformed or contradict each other. No file is read."""
        self._validate(is_file="law" in self.files)

    def _validate(self, is_file: bool) -> None:
        given = [name for name in self.names() if getattr(self, name) is not None]
        for name in given:
            for needed in ("law", _NEEDS.get(name, "law")):
                if needed not in given:
                    raise InputError(f"{_option(name)} needs {_option(needed)}")
        if self.improvement is not None and (self.born is None) == (self.year is None):
            raise InputError(
                "--improvement needs either --born, for a generation, or --year, for a period table"
            )
        if self.between is not None:
            one_of(self.between, "--between", BETWEEN)
        for name in {"base_year", "born", "year"}.intersection(given):
            calendar_year(getattr(self, name), _option(name))
        _ = self._closing_age, self._share
        if self.law is None or is_file:
            return
        if unfit := [name for name in given if name.startswith("law_")]:
            raise InputError(f"{_option(unfit[0])} needs a file as --law")
        unfit = [name for name in given if name in ("between", "close_at", "mortality", "improvement")]
        if not isinstance(parse_law(self.law), Tabulated) and unfit:
            raise InputError(
                f"{_option(unfit[0])} needs a life table as --law, not a formula; verify table writes one"
            )

    @property
    def _closing_age(self) -> int | None:
        return None if self.close_at is None else whole(self.close_at, "--close-at")

    @property
    def _share(self) -> Number | None:
        if self.mortality is None:
            return None
        share = bounded(self.mortality, "--mortality", above=0)
        if share > 10 and not self.mortality.strip().endswith("%"):
            raise InputError(f"--mortality must be a share such as 80% or 0.8; not {self.mortality}")
        return share

    @cached_property
    def chosen(self) -> ChosenLaw:
        """The law, for which each file is read once."""
        if self.law is None:
            raise InputError(
                "--law is needed: a life table's file, or a law such as makeham:A=0.00022,B=2.7e-6,c=1.124"
            )
        self.validate()
        return self._adjusted(self._read(self.law) if "law" in self.files else ChosenLaw(parse_law(self.law)))

    def _read(self, source: "Source", reading: "ReadOptions | None" = None) -> ChosenLaw:
        # The readers load only for a file.
        from verify.tables.basis.laws import life_table

        tables = _tables(source, self.law_sheet, "--law-sheet", reading)
        with _naming(tables[0], "a law"):
            found = life_table(tables, self.law_column, self._closing_age, self.law_sheet is not None)
        return ChosenLaw(found.law, {tables[0].source: tables[0].sha256}, tuple(found.notes))

    def _adjusted(self, read: ChosenLaw) -> ChosenLaw:
        law, checksums, notes = read.law, dict(read.checksums), read.notes
        if not isinstance(law, Tabulated):
            law = law if self.age_rating is None else Shifted(law, self.age_rating)
        else:
            law = law if self.between is None else law.assuming(self.between)
            law = law if self.close_at is None else law.closed_at(self.close_at)
            law = law if self.age_rating is None else law.rated(self.age_rating)
            if self.improvement is not None and self.base_year is not None:
                scale, digest = _scale(self.improvement, self.improvement_sheet, self.improvement_column)
                checksums[scale.name or ""] = digest
                notes += _doubts_of(scale)
                law = law.improved(scale, self.base_year, born=self.born, year=self.year)
            law = law if self._share is None else law.scaled(self._share)
        if self.selected_at is not None:
            if not isinstance(law, SelectTable):
                raise InputError("--selected-at needs a select table as --law")
            law = law.selected_at(self.selected_at)
        return ChosenLaw(law, checksums, notes)


def read_law(
    source: "Source",
    *,
    sheet: str | int | None = None,
    column: str | None = None,
    between: str = "udd",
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
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
) -> Law:
    """The `LifeTable` or `SelectTable` in a path, an open file, bytes or a DataFrame, with its digits exact.

    It reads what `verify audit` reads, and takes the column of q, or else of p or l. The keywords are the
    options `--law-sheet`, `--law-column` and so on; a float among them means its shortest decimal. What
    the command line adds as a note is a warning here.

    >>> table = read_law(b"age,lx\\n98,1000\\n99,900\\n100,450\\n", close_at=100, mortality="80%")
    >>> print(table)
    table:q=0.08;0.4;1,start=98,assumption=udd
    """
    from verify.tables.model import ReadOptions

    given = {
        "law_sheet": sheet,
        "law_column": column,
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
    choices = LawChoices("", **{name: as_text(value, name) for name, value in given.items()})
    choices._validate(is_file=True)
    chosen = choices._adjusted(choices._read(source, ReadOptions(encoding, separator, decimal)))
    _warned(chosen.notes)
    return chosen.law


def read_scale(
    source: "Source", *, sheet: str | int | None = None, column: str | None = None
) -> ImprovementScale:
    """The improvement scale in a file: one column of rates by age, or a column for each calendar year.

    >>> scale = read_scale(b"age,2021,2022\\n65,2%,1%\\n66,2%,1%\\n")
    >>> scale.first_year, scale.factor(65, 2020, 2022)
    (2021, Fraction(4851, 5000))
    """
    scale, _ = _scale(source, as_text(sheet, "sheet"), column)
    _warned(_doubts_of(scale))
    return scale


def as_text(value: "Number | os.PathLike[str] | None", name: str) -> str | None:
    """A choice from Python as it would be typed. A float means its shortest decimal."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return spelled(exact(repr(float(value)) if isinstance(value, float) else value, name))


def _doubts_of(scale: ImprovementScale) -> tuple[str, ...]:
    rates = [rate for row in scale.rates for rate in row]
    if max(rates) <= 0 > min(rates):
        return (
            f"no rate of {scale.name} is positive, so mortality rises; if a negative rate means a fall, "
            "give --improvement-column change",
        )
    return ()


def _warned(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=3)


def _scale(source: "Source", sheet: str | None, column: str | None) -> tuple[ImprovementScale, str]:
    from verify.tables.basis.scales import improvement_scale

    tables = _tables(source, sheet, "--improvement-sheet")
    with _naming(tables[0], "an improvement scale"):
        return improvement_scale(tables, column), tables[0].sha256


def _tables(
    source: "Source", sheet: str | None, option: str, reading: "ReadOptions | None" = None
) -> "list[RawTable]":
    from verify.tables.read import ReadOptions, read_tables

    try:
        return read_tables(source, replace(reading or ReadOptions(), sheet=sheet))
    except InputError as error:
        raise InputError(str(error).replace("--sheet", option)) from None


@contextmanager
def _naming(raw: "RawTable", role: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"cannot take {raw.source} as {role}: {error}") from None


def is_path(law: str, folder: Path = Path()) -> bool:
    """Whether `law` names a file, seen from `folder`. Text that begins with the name of a law never does."""
    name, colon, _ = law.strip().lstrip("(").partition(":")
    if colon and name.strip().lower().replace("-", "_") in LAWS:
        return False
    looks_like_one = "=" not in law and re.search(r"[/\\]|\.[A-Za-z]\w*$|^-$", law) is not None
    return looks_like_one or os.path.isfile(folder / law)


def _option(name: str) -> str:
    return "--" + name.replace("_", "-")

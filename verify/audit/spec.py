"""The choices of an audit, and the TOML file that keeps them."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

from references.basis import parse_interest, parse_range
from references.errors import InputError
from references.exact import bounded, exact, one_of, years
from references.laws.parsing import parse_select
from verify.audit.cells.tolerance import Tolerance
from verify.audit.relations.formula import Formula, relation_in
from verify.quantities.columns.methods import METHODS
from verify.tables.basis.choices import LawChoices, is_path
from verify.tables.model import ReadOptions

__all__ = ["Spec", "read_spec", "spec_text", "table_of_spec"]

FORMAT_VERSION = 1
FITS = ("makeham", "gompertz")
AGE, SKIP = "age", "skip"
AXES = ("second_age", "term", "duration", "interest", "year")
ROLES = ("policy", "sex", "sum_assured", "product")
"""With `AXES`, what a column may be declared as, besides a quantity or a formula."""

_MAX_BYTES = 1 << 20


@dataclass(frozen=True)
class Spec:
    """All choices as text, spelled as on the command line. Whatever is None is inferred or not used."""

    file: str | None = None
    law: str | None = None
    interest: str | None = None
    select: str | None = None
    fit: str | None = None
    rounded: str | None = None
    age: str | None = None
    radix: str | None = None
    assumption: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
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
    min_checked: str | None = None
    tolerance: str | None = None

    def validate(self) -> None:
        """Refuse choices that are malformed or contradict each other."""
        self.law_choices.validate()
        if self.select is not None:
            parse_select(self.select)
        if self.fit is not None:
            one_of(self.fit, "--fit", FITS)
        if self.assumption is not None:
            one_of(self.assumption, "--assumption", METHODS)
        if self.law and self.fit:
            raise InputError("give --law or --fit, not both")
        if self.select and not (self.law or self.fit):
            raise InputError("--select needs --law or --fit")
        if self.rounded and not self.law:
            raise InputError("--rounded needs --law, whose constants it names")
        if self.rounded and (self.law_choices.files or self.law_choices != LawChoices(self.law)):
            raise InputError("--rounded needs a law by its constants, with no option that adjusts it")
        if not (self.relations or self.law or self.fit) and self.tolerance is not None:
            raise InputError("--tolerance needs --law, --fit, or a formula in --column")
        _ = self.rate, self.ages, self.survivors, self.rounded_constants, self.least_checked, self.allowance

    @cached_property
    def relations(self) -> dict[str, Formula]:
        """The formulas among `columns`, by their text."""
        texts = (text for text in self.columns.values() if text not in (AGE, SKIP, *AXES, *ROLES))
        return {text: formula for text in texts if (formula := relation_in(text))}

    @cached_property
    def allowance(self) -> Tolerance | None:
        return None if self.tolerance is None else Tolerance.of(self.tolerance)

    @cached_property
    def law_choices(self) -> LawChoices:
        """Its `chosen` holds the stated law, with the checksums of the files behind it."""
        return LawChoices(**{name: getattr(self, name) for name in LawChoices.names()})

    @property
    def files(self) -> dict[str, str]:
        """The paths among the choices, by the name of the choice."""
        return ({} if self.file is None else {"file": self.file}) | self.law_choices.files

    @property
    def reading(self) -> ReadOptions:
        return ReadOptions(self.encoding, self.separator, self.decimal, self.sheet)

    @property
    def rate(self) -> Fraction | None:
        return None if self.interest is None else parse_interest(self.interest, "--interest")

    @property
    def least_checked(self) -> Fraction:
        share = exact(self.min_checked or 0, "--min-checked")
        if not 0 <= share <= 1:
            raise InputError(f"--min-checked must be a share such as 90% or 0.9; not {self.min_checked}")
        return share

    @property
    def ages(self) -> tuple[Fraction, Fraction | None]:
        """The ends of the range. Either may be left out, as in `13..`."""
        text = (self.age or "..").strip()
        text = "0" + text if text.startswith("..") else text
        if text.endswith(".."):
            return years(text[:-2], "--age"), None
        return parse_range(text, "--age", years)

    @property
    def survivors(self) -> tuple[Fraction, Fraction | None] | None:
        """The radix and its age; None for the age means the first."""
        if self.radix is None:
            return None
        number, at, age = self.radix.partition("@")
        return bounded(number, "--radix", above=0), years(age, "the age of --radix") if at else None

    @property
    def rounded_constants(self) -> list[re.Match[str]]:
        """Where the constants that `rounded` names stand in `law`."""
        if self.rounded is None:
            return []
        found = list(
            re.finditer(r"(\w+)\s*=\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)(?=\s*(?:[,)]|$))", self.law or "")
        )
        allowed = ["all", *dict.fromkeys(match[1] for match in found)]
        names = {one_of(name.strip(), "--rounded", allowed) for name in self.rounded.split(",")}
        every = "all" in names
        return [m for m in found if m[1] in names or (every and m[1] not in ("shift", "ages", "start", "n"))]


def read_spec(path: str | os.PathLike[str]) -> Spec:
    """The spec in a TOML file. Its paths come back as paths from the working folder."""
    try:
        with Path(path).open("rb") as source:
            data = source.read(_MAX_BYTES + 1)
        if len(data) > _MAX_BYTES:
            raise InputError("a spec is at most 1 MiB")
        # Floats are kept as text, so that 0.05 stays exact.
        given = _choices(
            tomllib.loads(data.decode("utf-8-sig"), parse_float=lambda text: text.replace("_", ""))
        )
        for key in ("file", "law", "improvement"):
            if key in given and (key != "law" or is_path(given[key], Path(path).parent)):
                given[key] = os.path.normpath(Path(path).parent / given[key])
        spec = Spec(**given)
        spec.validate()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None
    return spec


def _choices(data: dict[str, Any]) -> dict[str, Any]:
    version = data.pop("format_version", None)
    if type(version) is not int or version < 1:
        raise InputError(f"a spec must say format_version = {FORMAT_VERSION}")
    if version > FORMAT_VERSION:
        raise InputError(f"format_version {version} is newer than {FORMAT_VERSION}; upgrade actuarial-verify")
    for key in data:
        one_of(key, "a key of a spec", [each.name for each in fields(Spec)])
    columns = data.pop("columns", {})
    if not isinstance(columns, dict):
        raise InputError('columns must be a table of HEADER = "QUANTITY"')
    for key, value in (*data.items(), *columns.items()):
        if type(value) not in (str, int):
            raise InputError(f"{key} must be text in quotes, as on the command line")
    return {key: str(value) for key, value in data.items()} | {
        "columns": {k: str(v) for k, v in columns.items()}
    }


def table_of_spec(path: str | os.PathLike[str]) -> Path | None:
    """The table file that a spec names, if it names one."""
    file = read_spec(path).file
    return None if file is None else Path(file)


def spec_text(spec: Spec, path: str | os.PathLike[str]) -> str:
    """`spec` as TOML, to be stored at `path`."""
    import tomli_w

    data = {each.name: getattr(spec, each.name) for each in fields(Spec)} | {"columns": dict(spec.columns)}
    for key, file in spec.files.items():
        data[key] = Path(os.path.relpath(file, Path(path).parent)).as_posix()
    return tomli_w.dumps(
        {"format_version": FORMAT_VERSION} | {key: value for key, value in data.items() if value}
    )

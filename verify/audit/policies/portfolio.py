"""The policies of a file, as arrays. A row's own objects are made only when they are asked for."""

import math
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from verify.audit.cells.coordinates import coordinate, in_labels
from verify.audit.cells.layout import names_of
from verify.audit.cells.model import Coordinates, Row, Table
from verify.audit.policies.roles import Roles
from verify.audit.spec import Spec
from verify.quantities.columns.headings import MAX_TERM
from verify.tables.model import RawTable
from verify.tables.words import names_sex, plain

T = TypeVar("T")
Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]

_FOR_LIFE = re.compile(
    r"|n a|inf|wl|(?:whole |for )?life|lebenslang|vie entiere|viagere?|vitalici[ao]|vida \w+|vita intera"
)


class OnDemand(Sequence[T]):
    """What `make` gives for each of `keys`."""

    def __init__(self, keys: "Indices | range", make: Callable[[int], T]) -> None:
        self._keys, self._make = keys, make

    def __len__(self) -> int:
        return len(self._keys)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[T]: ...
    def __getitem__(self, index: int | slice) -> T | Sequence[T]:
        if isinstance(index, slice):
            return [self._make(int(key)) for key in self._keys[index]]
        return self._make(int(self._keys[index]))


def coded(texts: Sequence[str]) -> tuple[list[str], Indices]:
    """The different texts, and which of them each one is."""
    codes: dict[str, int] = {}
    found = np.fromiter((codes.setdefault(text, len(codes)) for text in texts), np.intp, len(texts))
    return list(codes), found


def as_written(number: float) -> int | Fraction:
    """A coordinate or a sum assured is exact: it is the shortest decimal of its float."""
    return int(number) if number.is_integer() else Fraction(repr(float(number)))


class Portfolio:
    def __init__(self, raw: RawTable, roles: Roles, spec: Spec) -> None:
        self.raw, self.roles, self.spec, self.size = raw, roles, spec, len(raw.rows)
        self.names, shared = names_of(raw), in_labels(raw.labels)
        self.age, self.second_age = self._floats("age", math.nan), self._floats("second_age", math.nan)
        self.amount = self._floats("sum_assured", 1)
        self.term = self._floats("term", math.inf if shared.term is None else shared.term)
        self.duration = self._floats("duration", shared.duration or 0)
        if self.has("term") and np.isnan(self.term).any():
            texts, codes = self.codes("term")
            self.term[np.array([bool(_FOR_LIFE.fullmatch(plain(text))) for text in texts])[codes]] = math.inf
        if self.has("attained") and not self.has("duration") and roles.is_attained is False:
            self.duration = np.round(self._floats("attained", 0) - self.age, 9)
        self.sexes, self.sex = self.codes("sex", next((v for h, v in raw.labels if names_sex(h)), ""))
        texts, self.rate = self.codes("interest")
        self.rates = [coordinate("interest", text) if text else shared.interest for text in texts]
        self.table = Table(raw, tuple(roles.indices), OnDemand(range(self.size), self._row), ())

    def has(self, role: str) -> bool:
        return role in self.roles.columns

    def codes(self, role: str, otherwise: str = "") -> tuple[list[str], Indices]:
        if not self.has(role):
            return [otherwise], np.zeros(self.size, np.intp)
        return coded(self.raw.texts(self.roles.columns[role]))

    @cached_property
    def faults(self) -> dict[str, NDArray[np.bool_]]:
        """Why rows cannot be valued, with those rows."""
        age, term, duration, (youngest, oldest) = self.age, self.term, self.duration, self.spec.ages
        unread = np.array([rate is None for rate in self.rates])[self.rate]
        is_whole = (np.floor(term) == term) & (term >= 1) & ((term <= MAX_TERM) | np.isinf(term))
        return {
            "the row has no age; name its column with --column HEADER=age": ~((age >= 0) & (age <= MAX_TERM)),
            f"outside the ages {self.spec.age}": (age < float(youngest))
            | (age > (math.inf if oldest is None else float(oldest))),
            "its term is no whole number of years": ~is_whole,
            "its duration is no whole number of years": (np.floor(duration) != duration) | (duration < 0),
            "its duration is past its term": duration > np.minimum(term, MAX_TERM),
            "its two ages are no whole years apart": (np.round(self.second_age - age, 9) % 1 != 0)
            & self.has("second_age"),
            "its rate of interest is unreadable": unread & self.has("interest"),
            "its sum assured is unreadable": ~np.isfinite(self.amount),
        }

    @cached_property
    def products(self) -> list[tuple[str, Indices]]:
        """The rows of each product, with its name."""
        columns = [self.raw.texts(index) for index in self.roles.products]
        if not columns:
            return [("", np.arange(self.size))]
        names, codes = coded(list(map(", ".join, zip(*columns, strict=True))))
        parts = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
        return list(zip(names, parts, strict=True))

    def label(self, row: int) -> str:
        """Its identifier, or else its line."""
        cells = self.raw.rows[row]
        return (cells[self.roles.columns["policy"]].text if self.has("policy") else "") or str(cells[0].row)

    def _floats(self, role: str, otherwise: float) -> Floats:
        if self.has(role):
            return self.raw.floats(self.roles.columns[role])
        return np.broadcast_to(float(otherwise), self.size)

    def _row(self, row: int) -> Row:
        def known(numbers: Floats) -> int | None:
            return int(numbers[row]) if numbers[row].is_integer() else None

        label = self.label(row)
        is_named = self.has("policy") and self.raw.rows[row][self.roles.columns["policy"]].text
        line = "line" if self.raw.format == "text" else "row"
        record: list[tuple[str, float | str]] = [("policy", label) if is_named else (line, int(label))]
        if self.has("sex"):
            record.append(("population", self.sexes[self.sex[row]]))
        if self.has("sum_assured") and math.isfinite(self.amount[row]):
            record.append(("sum_assured", float(self.amount[row])))
        duration = known(self.duration) if self.has("duration") or self.duration[row] else None
        rate = self.rates[self.rate[row]]
        at = Coordinates(known(self.second_age), known(self.term), duration, rate, None, tuple(record))
        return Row(as_written(self.age[row]) if math.isfinite(self.age[row]) else None, at)

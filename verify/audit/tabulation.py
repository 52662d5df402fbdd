"""Writing a table in which every digit is correctly rounded."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

from flint import arb, ctx

from references.basis import Basis
from references.errors import InputError, PrecisionError
from references.exact import Number, bounded, one_of, spelled, whole, years
from verify.certify.enclosure import Enclosure
from verify.quantities.columns import Column, column_named, on_basis
from verify.quantities.columns.methods import EXACT, METHODS
from verify.results import Result
from verify.tables.ages import MAX_AGE
from verify.tables.read.limits import MAX_CELLS, MAX_EXPONENT

__all__ = ["TableColumn", "TableResult", "table"]

DEFAULT_RADIX = 100_000
MAX_PLACES = 500
_COUNT_DECIMALS, _OTHER_DECIMALS = 2, 6
_SPARE_BITS = 96
_EXTRA_BITS = (0, 256, 1280, 4096)
# A ball that still holds a tie when it is this narrow, in units of the last place, is that tie.
_TIE_BITS = 1000
_EXACT = Context(prec=MAX_PREC, rounding=ROUND_HALF_UP, Emin=MIN_EMIN, Emax=MAX_EMAX)


@dataclass(frozen=True)
class TableColumn:
    header: str
    quantity: str
    """In the form that `verify audit --column` takes."""
    title: str
    decimals: int | None
    digits: int | None
    """Significant digits; a column has either these or `decimals`."""
    values: tuple[str, ...]


@dataclass(frozen=True)
class TableResult(Result):
    """`result["qx"]` is a column's values by age, as text."""

    basis: str
    radix: tuple[str, str] | None
    """The number living, and at which age; None if no column depends on it."""
    assumption: str | None
    ages: tuple[str, ...]
    columns: tuple[TableColumn, ...]

    def __getitem__(self, header: str) -> dict[str, str]:
        values = {column.header: column.values for column in self.columns}
        return dict(zip(self.ages, values[header], strict=True))


@dataclass(frozen=True)
class _Rounding:
    count: int
    significant: bool

    def text(self, value: arb) -> str | None:
        """The value correctly rounded, a tie away from zero; None if the ball is too wide to tell."""
        if not value.is_finite():
            return None
        if abs(value) < arb(10) ** -(MAX_EXPONENT if self.significant else self.count + 1):
            if self.significant and not value.contains(0):
                raise InputError(f"it is below 1e-{MAX_EXPONENT}; ask for decimals, not digits")
            return "0" if self.significant else self._written(self._rounded(Decimal(0)))
        if value.contains(0):
            return None
        if not abs(value) < arb(10) ** MAX_PLACES:
            raise InputError(f"it is above 1e{MAX_PLACES}")
        ends = Enclosure.of(value, ctx.prec // 3)
        nearer, farther = sorted((self._rounded(ends.lower), self._rounded(ends.upper)), key=Decimal.copy_abs)
        unit = arb(10) ** int(nearer.as_tuple().exponent)
        return self._written(farther) if nearer == farther or value.rad() < unit / 2**_TIE_BITS else None

    def _rounded(self, value: Decimal) -> Decimal:
        place = -self.count
        if self.significant:
            value = Context(self.count, ROUND_HALF_UP, MIN_EMIN, MAX_EMAX).plus(value)
            place += value.adjusted() + 1
        return value.quantize(Decimal((0, (1,), place)), context=_EXACT)

    def _written(self, value: Decimal) -> str:
        is_plain = not self.significant or -7 < value.adjusted() < self.count
        return format(value or value.copy_abs(), "f" if is_plain else "e")


def table(
    basis: Basis,
    ages: Sequence[Number],
    columns: str | Sequence[str],
    *,
    radix: Number = DEFAULT_RADIX,
    radix_age: Number | None = None,
    decimals: int | Mapping[str, int] | None = None,
    digits: int | Mapping[str, int] | None = None,
    assumption: str | None = None,
) -> TableResult:
    """The `columns` at the `ages`, each value decided on an enclosure and rounded to the nearest.

    A column is a heading such as `lx` or `äx:10`, or a name such as `assurance(term=10,scale=1000)`.
    `radix` live at `radix_age`, by default the first age. `decimals` and significant `digits` are each one
    number, or numbers by column with `*` for the rest. `assumption` puts one of the audit's approximations
    in place of the law between whole ages.

    >>> basis = Basis("makeham:A=0.00022,B=2.7e-6,c=1.124", interest="5%")
    >>> result = table(basis, range(20, 101), "lx,äx", decimals={"lx": 1, "*": 4})
    >>> result["lx"]["65"], result["äx"]["65"]
    ('94579.7', '13.5498')
    """
    if not isinstance(basis, Basis):
        raise InputError(f"basis must be a Basis, not {type(basis).__name__}")
    headers = listed(columns) if isinstance(columns, str) else list(columns)
    if isinstance(ages, str) or not len(ages) or not headers:
        raise InputError("a table needs a sequence of ages, such as range(20, 101), and at least one column")
    if len(ages) * (len(headers) + 1) > MAX_CELLS:
        raise InputError(f"a table has at most {MAX_CELLS:,} cells")
    if len(set(headers)) < len(headers):
        raise InputError(f"the column {max(headers, key=headers.count)} is named twice")
    rows = [_age(age, "age") for age in ages]
    named = [column_named(header) for header in headers]
    roundings = _roundings(headers, named, decimals, digits)
    anchor = None
    if any(column.kind.counts_lives for column in named):
        anchor = (
            min(rows) if radix_age is None else _age(radix_age, "radix age"),
            bounded(radix, "radix", above=0),
        )
    method = EXACT if assumption is None else METHODS[one_of(assumption, "assumption", METHODS)]

    texts: dict[tuple[int, int], str] = {}
    pending = [(index, row) for index in range(len(headers)) for row in range(len(rows))]
    bits = _SPARE_BITS + 4 * max(rounding.count for rounding in roundings)
    for extra in _EXTRA_BITS:
        with ctx.workprec(bits + extra):
            valuation = on_basis(basis, max(rows), anchor, method)
            for index, row in pending:
                try:
                    if not named[index].kind.counts_lives:
                        # A rate or a value per life means nothing at an age that nobody reaches.
                        basis.law.require_alive(Fraction(rows[row] + named[index].offset))
                    if (text := roundings[index].text(valuation.value(named[index], rows[row]))) is not None:
                        texts[index, row] = text
                except InputError as error:
                    raise InputError(
                        f"{headers[index]} at age {spelled(Fraction(rows[row]))}: {error}"
                    ) from None
        if not (pending := [place for place in pending if place not in texts]):
            break
    else:
        index, row = pending[0]
        raise PrecisionError(f"{headers[index]} at age {rows[row]} is infinite, undefined or not certain")

    written = (
        TableColumn(
            header,
            str(column),
            column.title,
            None if rounding.significant else rounding.count,
            rounding.count if rounding.significant else None,
            tuple(texts[index, row] for row in range(len(rows))),
        )
        for index, (header, column, rounding) in enumerate(zip(headers, named, roundings, strict=True))
    )
    is_discounted = any(column.kind.discounted for column in named)
    return TableResult(
        str(basis) if is_discounted else str(basis).rpartition(" at ")[0].rstrip(","),
        anchor and (spelled(anchor[1]), spelled(Fraction(anchor[0]))),
        assumption,
        tuple(spelled(Fraction(age)) for age in rows),
        tuple(written),
    )


def listed(text: str) -> list[str]:
    """The items of a list whose commas within brackets part nothing.

    >>> listed("lx, assurance(term=10,scale=1000),qx")
    ['lx', 'assurance(term=10,scale=1000)', 'qx']
    """
    return [item.strip() for item in re.split(r",(?![^(]*\))", text) if item.strip()]


def _age(value: Number, name: str) -> int | Fraction:
    age = years(value, name)
    if age > MAX_AGE:
        raise InputError(f"{name} must be at most {MAX_AGE}, not {value}")
    return int(age) if age.denominator == 1 else age


def _roundings(
    headers: Sequence[str],
    columns: Sequence[Column],
    decimals: int | Mapping[str, int] | None,
    digits: int | Mapping[str, int] | None,
) -> list[_Rounding]:
    asked: dict[str, _Rounding] = {}
    for name, given, significant in (("decimals", decimals, False), ("digits", digits, True)):
        counts = given if isinstance(given, Mapping) else {} if given is None else {"*": given}
        for header, count in counts.items():
            if one_of(header, f"a column in {name}", [*headers, "*"]) in asked:
                raise InputError(
                    f"give decimals or digits for {'all columns' if header == '*' else header}, not both"
                )
            asked[header] = _Rounding(
                whole(count, name, at_least=int(significant), at_most=MAX_PLACES), significant
            )
    usual = (max((_COUNT_DECIMALS if c.kind.counts_lives else _OTHER_DECIMALS) - c.scale, 0) for c in columns)
    return [
        asked.get(header) or asked.get("*") or _Rounding(count, significant=False)
        for header, count in zip(headers, usual, strict=True)
    ]

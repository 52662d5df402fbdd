"""Small tables, computed in floats from the textbook's sums and with none of the product's code."""

import csv
import io
import math
import random
from decimal import Decimal

from verify.audit import audit

LAW = "makeham:A=0.001,B=4e-5,c=1.1"
OLDEST = 125


def makeham(age):
    return 1 - math.exp(-0.001 - 4e-5 * 1.1**age * 0.1 / math.log(1.1))


class Cohort:
    """Makeham's rates, each moved by up to a tenth unless `seed` is None, so that they follow no law."""

    def __init__(self, seed=1, first=60, last=OLDEST, times=1, radix=100_000):
        chance = random.Random(seed)
        moved = [1 if seed is None else chance.uniform(0.9, 1.1) for _ in range(last)]
        rates = [
            min(round(times * by * makeham(x), 14 if seed is None else 6), 0.95) for x, by in enumerate(moved)
        ]
        self._rates, self._living = [*rates, 1], [1.0]
        for rate in self._rates:
            self._living.append(self._living[-1] * (1 - rate))
        self._radix, self.last = radix / self._living[first], last

    def q(self, x):
        return self._rates[min(x, self.last)]

    def l(self, x):  # noqa: E743
        return self._radix * self._living[min(x, self.last + 1)]

    def d(self, x):
        return self.l(x) - self.l(x + 1)

    def L(self, x):
        return self.l(x) - self.d(x) / 2

    def T(self, x):
        return sum(self.L(y) for y in range(x, OLDEST + 1))

    def e(self, x):
        return self.T(x) / self.l(x)

    def p(self, x, years=1):
        return self.l(x + years) / self.l(x)

    def D(self, x, i):
        return self.l(x) / (1 + i) ** x

    def N(self, x, i):
        return sum(self.D(y, i) for y in range(x, OLDEST + 1))

    def annuity(self, x, i, term=OLDEST, deferral=0):
        return sum(self.p(x, t) / (1 + i) ** t for t in range(deferral, deferral + term))

    def assurance(self, x, i, term=OLDEST):
        return sum(self.d(x + t) / (1 + i) ** (t + 1) for t in range(term)) / self.l(x)

    def endowment(self, x, i, term):
        return self.assurance(x, i, term) + self.p(x, term) / (1 + i) ** term

    def joint(self, x, y, i):
        return sum(self.p(x, t) * self.p(y, t) / (1 + i) ** t for t in range(OLDEST))

    def last_survivor(self, x, y, i):
        return sum((1 - (1 - self.p(x, t)) * (1 - self.p(y, t))) / (1 + i) ** t for t in range(OLDEST))

    def saved(self, folder):
        """The path of a file of its q."""
        path = folder / "mortality.csv"
        path.write_text("x,qx\n" + "".join(f"{x},{q:.6f}\n" for x, q in enumerate(self._rates)))
        return path


class Printed:
    """`columns` gives (decimals, function) by heading. A row is an age, or a tuple under `axes`."""

    def __init__(self, rows, columns, axes=("x",), title=None, labels=None):
        self.rows, self.axes, self.title, self.labels = list(rows), axes, title, labels or {}
        self.decimals = {heading: decimals for heading, (decimals, _) in columns.items()}
        self.cells = {
            (heading, row): round(Decimal(value(*_as_tuple(row))), decimals)
            for heading, (decimals, value) in columns.items()
            for row in self.rows
        }

    def plant(self, heading, row, units):
        self.cells[heading, row] += Decimal(units).scaleb(-self.decimals[heading])
        return self

    def text(self):
        sink = io.StringIO()
        writer = csv.writer(sink, lineterminator="\n")
        writer.writerows([[self.title], []] if self.title else [])
        writer.writerow([*self.axes, *self.decimals])
        for row in self.rows:
            cells = (f"{self.cells[heading, row]:f}" for heading in self.decimals)
            writer.writerow([*_as_tuple(self.labels.get(row, row)), *cells])
        return sink.getvalue().encode()

    def audit(self, **choices):
        return audit(self.text(), **choices)


def _as_tuple(row):
    return row if isinstance(row, tuple) else (row,)


def wrong(result):
    return {(cell.column, cell.age) for cell in result.wrong}


def quantities(result):
    return {column.header: column.quantity for table in result.tables for column in table.columns}


def assumed(result):
    return "\n".join(each.message for table in result.tables for each in table.assumptions)


def findings(result):
    return [each.message for each in result.findings]


def cell_at(result, heading, age):
    (cell,) = (cell for cell in result.cells if (cell.column, cell.age) == (heading, age))
    return cell


def assert_only(result, *slips, checked=0.9):
    """These cells are wrong, nothing else is at fault, and most of the table was looked at."""
    assert (wrong(result), findings(result)) == (set(slips), [])
    assert len(result.wrong) == len(slips)
    assert result.summary["unchecked"] <= (1 - checked) * len(result.cells), quantities(result)

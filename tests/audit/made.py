"""Tables written on a known basis, with slips planted in them."""

import csv
import io
import random
from dataclasses import dataclass, field
from decimal import Decimal

from flint import ctx

from references.basis import Basis
from verify.audit import audit
from verify.quantities.columns import column_named, on_basis
from verify.quantities.columns.methods import EXACT, METHODS

STANDARD = "makeham:A=0.00022,B=2.7e-6,c=1.124"
USUAL_DECIMALS = {"lx": 1, "qx": 6, "ax": 4, "Ax": 5}


@dataclass
class Made:
    """`true` and `cells` are by (header, age)."""

    headers: list
    ages: list
    decimals: dict
    true: dict
    cells: dict
    slips: dict = field(default_factory=dict)

    def plant(self, header, age, units):
        self.cells[header, age] += Decimal(units).scaleb(-self.decimals[header])
        self.slips[header, age] = abs(self.cells[header, age] - self.true[header, age]).scaleb(
            self.decimals[header]
        )
        return self

    def put(self, header, values):
        """Replace cells of a column, or add one, rounding `values` (by age) to its decimals."""
        for age, value in values.items():
            self.cells[header, age] = round(Decimal(value), self.decimals[header])
        return self

    def column(self, header):
        return {age: self.cells[header, age] for age in self.ages}

    def text(self, headers=None, spell="{:f}".format):
        sink = io.StringIO()
        rows = [[age, *(spell(self.cells[header, age]) for header in self.headers)] for age in self.ages]
        top = [] if headers == [] else [["x", *(headers or self.headers)]]
        csv.writer(sink, lineterminator="\n").writerows(top + rows)
        return sink.getvalue().encode()

    def audit(self, **choices):
        return audit(self.text(), **choices)


def made(
    decimals=None, law=STANDARD, interest="5%", ages=range(20, 101), radix=100_000, method=None, select=None
):
    decimals, ages = dict(decimals or USUAL_DECIMALS), list(ages)
    with ctx.workprec(192):
        basis = Basis(law, interest, select=select)
        valuation = on_basis(basis, ages[-1] + 3, (ages[0], radix), METHODS.get(method, EXACT))
        true = {
            (header, age): Decimal(valuation.value(column, age).mid().str(40, radius=False))
            for header in decimals
            for column in [column_named(header)]
            for age in ages
        }
    cells = {place: round(value, decimals[place[0]]) for place, value in true.items()}
    return Made(list(decimals), ages, decimals, true, cells)


def wrong(result):
    return {(cell.column, cell.age) for cell in result.wrong}


_DECIMALS = {
    "px": (5, 7),
    "dx": (0, 2),
    "ex": (2, 4),
    "ax": (3, 6),
    "annuity_immediate": (3, 5),
    "Ax": (4, 7),
    "2Ax": (5, 6),
    "äx:10": (3, 5),
    "Ax:20": (5, 6),
    "A1x:15": (5, 6),
    "10Ex": (5, 6),
    "Dx": (1, 3),
    "Nx": (0, 2),
    "Cx": (2, 4),
    "Mx": (1, 3),
    "Sx": (0, 1),
    "Rx": (1, 2),
    "(IA)x": (3, 5),
    "äxx": (3, 5),
    "äx:x+10": (3, 4),
}


def at_random(seed, extra=()):
    """A table on a random Makeham basis with l, q or both and a few more columns; and that basis."""
    chance = random.Random(seed)
    c = chance.randint(1075, 1130) / 1000
    law = f"makeham:A={chance.randint(0, 3000)}e-6,B={chance.uniform(0.008, 0.04) / c**70:.3e},c={c}"
    interest = f"{chance.randint(2, 32) / 4}%"
    decimals = chance.choice([{"lx": 0}, {"qx": 0}, {"lx": 0, "qx": 0}])
    ranges = {"lx": (0, 3), "qx": (5, 8)} | _DECIMALS | dict.fromkeys(extra, (3, 5))
    headers = [*decimals, *chance.sample([*_DECIMALS, *extra], chance.randint(1, 4))]
    first = chance.choice([0, 10, 20, 30, 45])
    ages = range(first, chance.choice([80, 95, 100, 110]) + 1)
    radix = chance.choice([100_000, 1_000_000, "97812.3456"])
    table = made({h: chance.randint(*ranges[h]) for h in headers}, law, interest, ages, radix)
    return table, law, interest, chance


def plant_at_random(table, chance, count):
    """Slips of 2 units up to a tenth of the number, in rows well apart."""
    for age in chance.sample(table.ages[chance.randrange(6) :: 6], count):
        header = chance.choice(table.headers)
        size = float(table.true[header, age].scaleb(table.decimals[header]))
        units = round(2 * max(size / 20, 1) ** chance.random() ** 2)
        is_chance = header in ("px", "qx")
        table.plant(
            header,
            age,
            -units
            if is_chance and table.true[header, age] > 0.5
            else units * chance.choice([1, 1, -1][: 2 + (size > 3 * units)]),
        )
    return table

"""Life tables as publishers make them, in decimal arithmetic and with none of the product's formulas."""

import random
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from itertools import accumulate

from verify.audit import audit

CONVENTIONS = (
    "exact",
    "whole l",
    "chained",
    "deaths down",
    "deaths up",
    "truncated",
    "closed",
    "cut short",
    "fillers",
    "by hand",
)
_DEATHS = {
    "chained": ROUND_HALF_UP,
    "deaths down": ROUND_FLOOR,
    "deaths up": ROUND_CEILING,
    "by hand": ROUND_HALF_UP,
}
_DECIMALS = {
    "lx": (0, 2), "qx": (5, 7), "px": (5, 7), "dx": (0, 2), "mx": (5, 6), "Lx": (0, 1),
    "Tx": (0, 0), "ex": (2, 3), "Dx": (1, 3), "Nx": (1, 2), "Cx": (2, 3), "Mx": (1, 3),
    "Sx": (0, 1), "Rx": (1, 2), "äx": (3, 5), "Ax": (4, 6), "Px": (5, 6),
    "äx:10": (3, 5), "10Ex": (5, 6),
}  # fmt: skip
_DEMOGRAPHIC = ("qx", "px", "dx", "mx", "Lx", "Tx", "ex")
_ACTUARIAL = ("qx", "dx", "ex", "Dx", "Nx", "Cx", "Mx", "Sx", "Rx", "äx", "Ax", "Px", "äx:10", "10Ex")
_OLDEST = 140


@dataclass
class Published:
    """`true` and `cells` are by (header, age); `slips` gives the size of each in units of the last place."""

    convention: str
    law: str
    interest: str
    decimals: dict
    ages: range
    true: dict
    cells: dict
    slips: dict = field(default_factory=dict)

    def text(self):
        rows = (
            [str(age), *(f"{self.cells[header, age]:f}" for header in self.decimals)] for age in self.ages
        )
        return "\n".join(",".join(row) for row in [["x", *self.decimals], *rows]).encode()

    def plant(self, header, age, units):
        self.cells[header, age] += Decimal(units).scaleb(-self.decimals[header])
        self.slips[header, age] = abs(self.cells[header, age] - self.true[header, age]).scaleb(
            self.decimals[header]
        )
        return self


def _to(number, decimals, rounding=ROUND_HALF_UP):
    return number.quantize(Decimal(1).scaleb(-decimals), rounding)


def _summed(terms):
    ages = sorted(terms, reverse=True)
    return dict(zip(ages, accumulate(terms[x] for x in ages), strict=True))


def published(convention, constants, interest, first, last, decimals, radix=100_000, noise=None):
    """`noise` gives a factor for the hazard at each age, so that the table follows no law."""
    A, B, c = map(Decimal, constants)
    years, v = range(first, _OLDEST), 1 / (1 + Decimal(interest) / 100)
    q = {x: 1 - (-(A + B * c**x * (c - 1) / c.ln()) * (noise(x) if noise else 1)).exp() for x in years}
    if convention in ("closed", "fillers"):
        q |= dict.fromkeys(range(last - 2 * (convention == "fillers"), _OLDEST), Decimal(1))
    if convention == "deaths down":
        # Else the last few would never die.
        q |= dict.fromkeys(range(last, _OLDEST), Decimal(1))
    if convention == "by hand":
        q = {x: _to(q[x], decimals.get("qx", 5)) for x in years}
    l = {first: Decimal(radix)}
    for x in years:
        l[x + 1] = l[x] - (_to(l[x] * q[x], 0, _DEATHS[convention]) if convention in _DEATHS else l[x] * q[x])
    if convention == "whole l":
        l = {x: _to(l[x], 0) for x in l}
        q = {x: 1 - l[x + 1] / l[x] if l[x] else Decimal(1) for x in years}
    if convention != "fillers":
        last = min(last, max(x for x in years if l[x] >= 1))

    def kept(header, values):
        """By hand, each column is worked from the printed ones."""
        is_rounded = convention == "by hand" and header in decimals
        return {x: _to(value, decimals[header]) for x, value in values.items()} if is_rounded else values

    d = {x: l[x] - l[x + 1] for x in years}
    D, C = kept("Dx", {x: l[x] * v**x for x in years}), kept("Cx", {x: d[x] * v ** (x + 1) for x in years})
    L = kept("Lx", {x: l[x] - d[x] / 2 for x in years})
    N, M, T = _summed(D), _summed(C), _summed(L)
    counts = {
        "lx": l,
        "dx": d,
        "Lx": L,
        "Tx": T,
        "Dx": D,
        "Nx": N,
        "Cx": C,
        "Mx": M,
        "Sx": _summed(N),
        "Rx": _summed(M),
    }
    ratios = {
        "qx": lambda x: q[x],
        "px": lambda x: 1 - q[x],
        "mx": lambda x: d[x] / L[x],
        "ex": lambda x: T[x] / l[x] - (0 if "Tx" in decimals or "Lx" in decimals else Decimal("0.5")),
        "äx": lambda x: N[x] / D[x],
        "Ax": lambda x: M[x] / D[x],
        "Px": lambda x: M[x] / N[x],
        "äx:10": lambda x: (N[x] - N[x + 10]) / D[x],
        "10Ex": lambda x: D[x + 10] / D[x],
    }
    if convention == "by hand":
        last = min(last, max(x for x in years if D[x] > 0))

    def value(header, x):
        if header in counts:
            return counts[header][x]
        return ratios[header](x) if l[x] or header in ("qx", "px") else Decimal(0)

    ages = range(first, last + 1)
    true = {(header, x): value(header, x) for header in decimals for x in ages}
    rounding = ROUND_DOWN if convention == "truncated" else ROUND_HALF_UP
    cells = {place: _to(number, decimals[place[0]], rounding) for place, number in true.items()}
    return Published(convention, f"makeham:A={A},B={B},c={c}", f"{interest}%", decimals, ages, true, cells)


def at_random(seed, lawless=False):
    """A table under one of the conventions, with l or q and some more columns; and its source of chance."""
    chance = random.Random(seed)
    convention = CONVENTIONS[seed % len(CONVENTIONS)]
    c = chance.randint(1085, 1125) / 1000
    constants = f"{chance.randint(20, 250)}e-5", f"{chance.uniform(0.012, 0.04) / c**70:.1e}", str(c)
    is_whole = convention in _DEATHS or convention == "whole l"
    bases = ["lx"] if is_whole else chance.choice([["lx"], ["lx"], ["qx"]])
    others = chance.sample(chance.choice([_DEMOGRAPHIC, _ACTUARIAL]), chance.randint(2, 6))
    decimals = {
        header: chance.randint(*_DECIMALS[header]) for header in _DECIMALS if header in (*bases, *others)
    }
    decimals |= {header: 0 for header in ("lx", "dx") if is_whole and header in decimals}
    last = chance.choice([65, 80, 90]) if convention == "cut short" else chance.choice([100, 105, 110])
    noise = (lambda age: Decimal(random.Random(seed + age).randint(900, 1100)) / 1000) if lawless else None
    interest, first = str(chance.randint(4, 28) / 4), chance.choice([0, 10, 20, 40])
    radix = chance.choice([100_000, 1_000_000])
    return published(convention, constants, interest, first, last, decimals, radix, noise), chance


def with_slips(table, chance, count):
    """Slips from 2 units up to a tenth of the number. Half of the later ones stand next to the one before."""
    headers, header, age = list(table.decimals), None, None
    for _ in range(count):
        if header and chance.random() < 0.5:
            header = chance.choice([header, chance.choice(headers)])
            age = min(max(age + chance.choice([-1, 0, 1]), table.ages[0]), table.ages[-1])
        else:
            header, age = chance.choice(headers), chance.choice(table.ages)
        size = float(table.true[header, age].scaleb(table.decimals[header]))
        if (header, age) not in table.slips and size >= 20:
            table.plant(header, age, round(2 * (size / 20) ** chance.random()) * chance.choice([1, -1]))
    return table


def audited(table, truth):
    """Against its `own` consistency, its stated `law`, or a `fit`."""
    options = {"own": {}, "law": {"law": table.law, "interest": table.interest}, "fit": {"fit": "makeham"}}
    return audit(table.text(), **options[truth])


def faults_of(table, result):
    """Where the audit has failed: (what, the cell or the finding)."""
    faults = [
        ("a sound cell is wrong", c.label) for c in result.wrong if (c.column, c.age) not in table.slips
    ]
    if not table.slips:
        faults += [("a sound table has a finding", each.message) for each in result.findings]
    for cell in result.cells:
        if cell.verdict not in ("wrong", "unchecked") and (cell.column, cell.age) in table.slips:
            # The audit's unit ignores zeros in which a whole column ends. `true` has three digits more.
            filler = table.decimals[cell.column] - (len(cell.true.partition(".")[2]) - 3)
            if table.slips[cell.column, cell.age] > cell.could_hide * 10 ** max(filler, 0):
                faults.append(("a slip past could_hide passed", cell.label))
    return faults

"""Write national_table.csv: the life table of an invented country, with two slips of the pen.

It is made as a statistics office would make it: from a year's deaths, which scatter, and with no law.
"""

import csv
import math
import random
from itertools import accumulate, pairwise
from pathlib import Path

LAST_AGE, RADIX, BIRTHS = 100, 100_000, 400_000
# Deaths for each 1,000 alive at some ages, between which the rate runs geometrically.
KNOTS = (0, 1, 9, 15, 21, 30, 45, 60, 75, 90, LAST_AGE)
RATES = {
    "Men": dict(zip(KNOTS, (4.1, 0.31, 0.08, 0.22, 0.74, 0.83, 2.3, 9.6, 35, 182, 440), strict=True)),
    "Women": dict(zip(KNOTS, (3.4, 0.26, 0.07, 0.14, 0.27, 0.39, 1.4, 5.3, 21, 143, 400), strict=True)),
}
HEADINGS = [
    "Death rate m(x)",
    "Probability of dying q(x)",
    "Survivors l(x)",
    "Deaths d(x)",
    "Years lived L(x)",
    "Years to live T(x)",
    "Life expectancy e(x)",
]
LIVED_BY_INFANTS = 0.1
"""The share of its first year that a child lives who dies in it."""


def observed_rates(usual: dict[int, float], chance: random.Random) -> list[float]:
    rates = [
        usual[low] * (usual[high] / usual[low]) ** ((age - low) / (high - low)) / 1000
        for low, high in pairwise(usual)
        for age in range(low, high)
    ]
    observed, alive = [], float(BIRTHS)
    for rate in [*rates, usual[LAST_AGE] / 1000]:
        observed.append(rate * (1 + (chance.random() - 0.5) * math.sqrt(12 / (alive * rate))))
        alive *= math.exp(-rate)
    return observed


def life_table(m: list[float]) -> list[list[str]]:
    lived = [LIVED_BY_INFANTS, *[0.5] * (LAST_AGE - 1), 1 / m[-1]]
    q = [rate / (1 + (1 - share) * rate) for rate, share in zip(m, lived, strict=True)]
    alive = list(accumulate(q[:-1], lambda left, dying: left * (1 - dying), initial=float(RADIX)))
    deaths = [left * dying for left, dying in zip(alive, q, strict=True)]
    years = [dead / rate for dead, rate in zip(deaths, m, strict=True)]
    to_come = list(accumulate(reversed(years)))[::-1]
    return [
        [
            *(f"{column[age]:.5f}" for column in (m, q)),
            *(f"{column[age]:.0f}" for column in (alive, deaths, years, to_come)),
            f"{to_come[age] / alive[age]:.2f}",
        ]
        for age in range(LAST_AGE + 1)
    ]


def rows() -> list[list[str]]:
    chance = random.Random(2024)
    men, women = (life_table(observed_rates(usual, chance)) for usual in RATES.values())
    survivors, expectancy = men[58][2], women[71][6]
    men[58][2] = survivors[:2] + survivors[3] + survivors[2] + survivors[4:]
    women[71][6] = expectancy[0] + str((int(expectancy[1]) + 2) % 10) + expectancy[2:]
    ages = [*map(str, range(LAST_AGE)), f"{LAST_AGE}+"]
    return [
        ["Complete life table of Examplia, 2024"],
        ["", *(sex if j == 0 else "" for sex in RATES for j in range(len(HEADINGS)))],
        ["Age", *HEADINGS, *HEADINGS],
        *([age, *his, *hers] for age, his, hers in zip(ages, men, women, strict=True)),
    ]


if __name__ == "__main__":
    with Path(__file__).with_name("national_table.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows())

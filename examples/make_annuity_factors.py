"""Write annuity_factors.csv, by age and rate, and factors_mortality.csv, the life table behind it.

Its invented publisher pays claims at the middle of the year of death, by a factor of 1 + i/2, and takes the
annuity as (1 - A)/i. One factor has a slip.
"""

import csv
import random
from itertools import pairwise
from pathlib import Path

from make_national_table import RATES, life_table, observed_rates

AGES, PERCENTS = range(50, 91), range(2, 8)


def survivors() -> list[int]:
    """Women of an earlier census, of whom none reaches 101."""
    return [*(int(row[2]) for row in life_table(observed_rates(RATES["Women"], random.Random(2010)))), 0]


def annuity(alive: list[int], age: int, interest: float) -> float:
    deaths = (now - later for now, later in pairwise(alive[age:]))
    at_year_end = sum(dead / (1 + interest) ** year for year, dead in enumerate(deaths, 1)) / alive[age]
    return (1 - (1 + interest / 2) * at_year_end) / interest


def files() -> dict[str, list[list[str]]]:
    alive = survivors()
    factors = {age: [f"{annuity(alive, age, percent / 100):.4f}" for percent in PERCENTS] for age in AGES}
    whole, _, decimals = factors[67][2].partition(".")
    factors[67][2] = f"{whole}.{decimals[0]}{decimals[2]}{decimals[1]}{decimals[3]}"
    return {
        "factors_mortality.csv": [["Age", "lx"], *([str(age), str(left)] for age, left in enumerate(alive))],
        "annuity_factors.csv": [
            ["Present value of a life annuity of 1 a year"],
            ["Age", *(f"{percent}%" for percent in PERCENTS)],
            *([str(age), *row] for age, row in factors.items()),
        ],
    }


if __name__ == "__main__":
    for name, rows in files().items():
        with Path(__file__).with_name(name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)

"""A select table over arrays: the table of each age at selection, side by side."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from references.laws.select_table import SelectTable
from verify.fast.constants import Flags, Floats, Wholes
from verify.fast.table import Years


@dataclass(frozen=True)
class SelectLives:
    years: Years
    dies_out: Flags
    merging_ages: Floats
    """NaN for lives that never join the ultimate table."""

    def row(self, entry: Floats) -> Wholes:
        """Where the table of each whole age at selection stands; anywhere if there is none."""
        return np.minimum(np.searchsorted(self.years.starts, entry), len(self.dies_out) - 1)

    def last_age(self, row: Wholes) -> Floats:
        return (self.years.starts + self.years.lengths).astype(float)[row]


@lru_cache(maxsize=16)
def select_lives(table: SelectTable) -> SelectLives:
    lives = list(table.lives.values())
    merging_ages = np.array([table.merging_ages.get(life.start, np.nan) for life in lives], dtype=float)
    return SelectLives(Years.of(lives), np.array([life.dies_out for life in lives]), merging_ages)

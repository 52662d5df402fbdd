"""Many policies on one Makeham basis, at a few nanoseconds each; see `kernels.age_tables`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from references.basis import Basis
from references.laws.makeham import Makeham
from verify.fast.constants import Floats, Pair, Wholes, delta_pair
from verify.fast.double import Double
from verify.fast.laws import makeham_constants

_MAX_ROWS = 1 << 19  # of 128 bytes
_BAND_GROWTH = 0.15  # ln c times the width of a band, at most
_MOST_FIRST_HAZARD = 4.0  # over one period; beyond it the series is slow, and the plain sum short
_LAST_HAZARD = 64.0  # after which no payment counts
_MOST_ORDER = 2.0  # k; a higher one moves the weight to late payments, where the series is slow


@dataclass(frozen=True)
class Bands:
    """How a basis's ages are divided up. It depends on no policy, so no policy's value depends on another."""

    rate: Pair
    """A + delta."""
    log_c: Pair
    per_year: int
    width: float
    lam: Double
    """In the middle of each band, from age 0 on."""
    payments: Wholes
    """For each band, how many payments count in an annuity for life."""

    def looker(self, age: Floats, term: Floats, *, arrears: bool) -> Callable[..., None]:
        """A loop over (age, age_lo, term, out), with as much of the table as these ages and terms need."""
        from verify.fast.kernels import age_tables

        ends = [
            extreme.reduce(age, None, float, initial=math.nan) / self.width for extreme in (np.fmin, np.fmax)
        ]
        first, last = np.clip(np.nan_to_num(ends), 0, len(self.payments) - 1).astype(int)
        most = np.fmax.reduce(term, None, float, initial=0.0) * self.per_year + 1
        starts = np.cumsum(np.append(0, np.fmin(self.payments[first : last + 1], most).astype(np.int64) + 1))
        table, lam = _aligned(starts[-1] * age_tables.TERMS), self.lam[first : last + 1]
        age_tables.tabulate(lam.hi, lam.lo, self.rate, self.log_c, self.per_year, arrears, starts, table)
        return partial(
            age_tables.look_up,
            first * self.width,
            self.width,
            self.log_c[0],
            self.per_year,
            arrears,
            starts,
            table,
        )


@lru_cache(maxsize=32)
def bands_of(basis: Basis, per_year: int | None) -> Bands | None:
    """None where the table does not serve: for other laws, selection, or too many payments."""
    law = basis.law
    if not (isinstance(law, Makeham) and law.growth > 0 and per_year and basis.select is None):
        return None
    A, B, log_c = makeham_constants(law)
    rate = A + Double(*delta_pair(basis))
    if not (0.01 < log_c.hi < 1 and -_MOST_ORDER * log_c.hi <= rate.hi < 10 and B.hi > 1e-30):
        return None
    width = 2.0 ** math.floor(math.log2(_BAND_GROWTH / log_c.hi))
    oldest = math.log(_MOST_FIRST_HAZARD * log_c.hi / B.hi / math.expm1(log_c.hi / per_year)) / log_c.hi
    lam = B / log_c * (log_c * (width * (np.arange(math.floor(oldest / width)) + 0.5))).exp()
    payments = np.ceil(np.log1p(_LAST_HAZARD / lam.hi) / log_c.hi * per_year).astype(np.int64) + 1
    if not 0 < payments.sum() <= _MAX_ROWS:
        return None
    return Bands(_pair(rate), _pair(log_c), per_year, width, lam, payments)


def _aligned(size: int) -> Floats:
    """An empty array that starts on a line of the cache, so that a row of the table spans two, not three."""
    room = np.empty(size + 8)
    return room[-room.ctypes.data % 64 // 8 :][:size]


def _pair(value: Double) -> Pair:
    return value.hi.item(), value.lo.item()

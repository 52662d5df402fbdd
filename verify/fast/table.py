"""A life table as a survival law over arrays."""

from functools import lru_cache
from itertools import accumulate

import numpy as np

from references.laws.table import LifeTable
from verify.fast.constants import Wholes
from verify.fast.double import Double, stack, where
from verify.fast.laws import INSTANT, force, hazard


@lru_cache(maxsize=64)
def _columns(law: LifeTable) -> tuple[Double, Double, Double]:
    """For each year: q, the hazard within it (0 for q = 1), and the hazard before it."""
    q = Double.of(law.q)
    within = where(q == 1, 0.0, (q / (1 - q)).log1p())
    return q, within, stack(accumulate((within[j] for j in range(len(law.q))), initial=Double(0.0)))


def _located(law: LifeTable, age: Double) -> tuple[Wholes, Double]:
    year = np.clip(np.nan_to_num((age + INSTANT).floor()) - law.start, 0, len(law.q) - 1)
    return year.astype(np.int64), age - (year + law.start)


def _table_force(law: LifeTable, year: Wholes, passed: Double) -> Double:
    rates, within, _ = _columns(law)
    q = rates[year]
    uniform = q / (1 - passed * q)
    if law.assumption == "udd":
        return uniform
    return where(
        q == 1, uniform, q / (1 - (1 - passed) * q) if law.assumption == "balducci" else within[year]
    )


def _table_hazard(law: LifeTable, year: Wholes, passed: Double, t: Double) -> Double:
    """The hazard over a time that stays within one year of age."""
    rates, within, _ = _columns(law)
    if law.assumption == "constant-force":
        result, last = t * within[year], rates[year] == 1
        return where(last, (t / (1 - passed - t)).log1p(), result) if last.any() else result
    # Under both the others it is ln(1 + t mu), with the larger of the forces at the two ends.
    at_end = (rates[year] == 1) | (law.assumption == "udd")
    return (t * _table_force(law, year, where(at_end, passed + t, passed))).log1p()


@force.register
def _(law: LifeTable, age: Double) -> Double:
    return _table_force(law, *_located(law, age))


@hazard.register
def _(law: LifeTable, age: Double, t: Double) -> Double:
    (first, passed), (last, until) = _located(law, age), _located(law, age + t)
    same, before = first == last, _columns(law)[2]
    earlier = _table_hazard(law, first, passed, 1 - passed) + (before[last] - before[first + 1])
    return where(same, 0.0, earlier) + _table_hazard(
        law, last, where(same, passed, 0.0), where(same, t, until)
    )

"""A first guess at the number living, which no slip puts far off. The solver works from it."""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from verify.audit.recognise.bases import base_of
from verify.audit.recognise.populations import Population
from verify.audit.recognise.ranking import Placement
from verify.audit.truth.consistency.numbers import Floats, Lives, Numbers

_YEARS_PAST_THE_END = 60
_GROSS = 0.2
"""A hazard this far from the median of five, and three times off, is taken for a slip."""


def first_guess(population: Population, numbers: Mapping[Placement, Numbers]) -> Lives:
    """Each year's hazard is from the column that gives it most precisely."""
    base = population.base
    first = base.lives.first
    last = max(int(own.ages[-1]) for own in numbers.values())
    size = max(last + _YEARS_PAST_THE_END - first, base.lives.living.shape[1])
    hazards, errors = np.full(size, np.nan), np.full(size, np.inf)
    sources = [base] + [
        found
        for placed in population.placements[1:]
        if placed.column.kind.name in ("death_probability", "survival", "central_rate")
        and placed.column.gap == base.placed.column.gap
        and not placed.column.select
        and (found := base_of(base.table, placed, numbers[placed]))
    ]
    for source in sources:
        end = int(np.flatnonzero(source.known)[-1])
        every = np.log(source.lives.living[:, :end] / source.lives.living[:, 1 : end + 1])
        at, error = source.lives.first - first + np.arange(end), np.abs(every - every[0]).max(axis=0)
        error *= 1 if source is base else 1e3 if source.placed.column.kind.name == "central_rate" else 10
        better = (at >= 0) & (at < size) & (error < errors[np.clip(at, 0, size - 1)])
        hazards[at[better]], errors[at[better]] = every[0, better], error[better]
    known = np.flatnonzero(np.isfinite(hazards))
    hazards[known] = _without_slips(hazards[known])
    hazards = np.interp(np.arange(size), known, hazards[known])
    hazards[known[-1] + 1 :] = min(max(hazards[known[-1]], 0.05), 2)
    living = np.exp(-np.cumsum(np.insert(np.clip(hazards, 1e-7, 12), 0, 0)))
    some = np.flatnonzero(base.known)[:40]
    return Lives(
        first, (living * (base.radix or 1) * np.median(base.lives.living[0, some] / living[some]))[None]
    )


def _without_slips(hazards: Floats) -> Floats:
    if len(hazards) < 5:
        return hazards
    usual = np.median(sliding_window_view(np.pad(hazards, 2, "reflect"), 5), axis=1)
    is_gross = (np.abs(hazards - usual) > np.maximum(_GROSS, 2 * usual)) | (hazards < 0)
    # A slip in l makes one hazard negative, and its neighbour too great by as much.
    for index in np.flatnonzero(hazards < 0):
        beside = [j for j in (index - 1, index + 1) if 0 <= j < len(hazards)]
        is_gross[max(beside, key=lambda j: hazards[j] - usual[j])] = True
    is_gross[-1] &= hazards[-1] < 0
    return np.where(is_gross, usual, hazards)

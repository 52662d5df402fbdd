"""The error of a float function at given points, in units of the last place of the true value."""

import inspect
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from flint import arb, ctx
from mpmath import mp, mpf

from references.domains import Point
from references.errors import InputError, PrecisionError
from references.precision import real
from verify.quantities.declaration import Quantity, Region
from verify.quantities.signatures import arguments_of

ORACLE_BITS = 80
_SCREEN_BITS = 128
_NUDGE = 2.0**-30
_SKIPPED = "skipped"


@dataclass(frozen=True)
class Reading:
    """One comparison. An error is infinite where one side is NaN or overflows and the other does not."""

    point: Point
    got: float | str
    """The float, or the exception that was raised."""
    true: mpf | None
    """None where the reference refuses the arguments, so that the answer must be NaN."""
    raw: float
    error: float
    """`raw`, over the condition number if the quantity declares that it can be ill-conditioned."""


def ulps(got: float | str, true: mpf | None) -> float:
    """|got - true| in units of the last place of `true`. Below 2^-1022 the unit is 2^-1074.

    >>> ulps(1 + 2**-51, mpf(1)), ulps(math.nan, mpf(1)), ulps(math.inf, mpf("1e400"))
    (2.0, inf, 0.0)
    """
    if isinstance(got, str):
        return math.inf
    if true is None or math.isnan(got):
        return 0.0 if true is None and math.isnan(got) else math.inf
    nearest = float(true)
    if math.isinf(nearest) or math.isinf(got):
        return 0.0 if got == nearest else math.inf
    return float(abs(got - true) / math.ulp(nearest))


def true_value(quantity: Quantity, arguments: dict[str, Any], screened: bool) -> mpf:
    """By mpmath, at its working precision. If `screened`, Arb stands in wherever its ball is tight."""
    if screened and not quantity.no_enclosure:
        with ctx.workprec(_SCREEN_BITS), suppress(PrecisionError):
            value = quantity.enclosure.ball(**arguments)
            if isinstance(value, arb) and value.is_finite() and value.rel_accuracy_bits() >= 70:
                return mpf(tuple(map(int, value.mid().man_exp())))
    return real(quantity.reference(**arguments))


class Gauge:
    """Measures one implementation of a quantity in one region."""

    def __init__(self, quantity: Quantity, region: Region, foreign: Callable[..., Any] | None = None) -> None:
        self.quantity, self.region, self.foreign = quantity, region, foreign
        self._reference, self._twin = quantity.reference, foreign or quantity.twin
        declared = arguments_of(self._reference)
        self.arrays = {name for name, a in declared.items() if a.kind == "number" and not a.many}
        self.undecided = 0
        """Points that were passed over because the reference could not reach its precision."""
        self.skipped = 0
        """Points at which a user's function raised `NotImplementedError`."""

    def readings(self, points: Sequence[Point], *, screened: bool = False) -> list[Reading]:
        """Compare with mpmath. If `screened`, Arb stands in wherever its ball is tight."""
        calls = [self.region.arguments(point) for point in points]
        found = []
        with mp.workprec(ORACLE_BITS):
            for point, got in zip(points, self._results(calls), strict=True):
                if got is _SKIPPED:
                    self.skipped += 1
                    continue
                try:
                    found.append(self._reading(point, got, screened))
                except PrecisionError:
                    self.undecided += 1
        return found

    def confirm_worst(self, screened: list[Reading]) -> None:
        """Judge the worst of these readings by mpmath too, and let the harsher judgement stand."""
        worst = max(screened, key=lambda reading: reading.error)
        with mp.workprec(ORACLE_BITS), suppress(PrecisionError):
            confirmed = self._reading(worst.point, worst.got, screened=False)
            screened[screened.index(worst)] = max(confirmed, worst, key=lambda r: round(r.error, 3))

    def _reading(self, point: Point, got: float | str, screened: bool) -> Reading:
        true = self._true(point, screened)
        error = raw = ulps(got, true)
        if self.quantity.conditioned_on and true is not None and isinstance(got, float) and raw > 1:
            with suppress(PrecisionError):
                unit = math.ulp(float(true))
                # At an exact zero there is no last place, only the sensitivity itself.
                scale = self._sensitivity(point, true, screened) * (unit / abs(true) if true else 2.0**-52)
                error = float(abs(got - true) / max(unit, scale)) if math.isfinite(got + unit) else raw
        return Reading(point, got, true, raw, error)

    def _sensitivity(self, point: Point, true: mpf, screened: bool) -> mpf:
        """The sum of |x df/dx| over the axes named. The calmer side counts, so a jump excuses nothing."""
        total = mpf(0)
        for name in self.quantity.conditioned_on:
            x = point.get(name)
            if isinstance(x, float) and x and math.isfinite(x) and x * (1 + _NUDGE) != x:
                values = [self._true({**point, name: x * (1 + way * _NUDGE)}, screened) for way in (-1, 1)]
                total += min((abs(v - true) for v in values if v is not None), default=0) / _NUDGE
        return total

    def _true(self, point: Point, screened: bool) -> mpf | None:
        try:
            return true_value(self.quantity, self.region.arguments(point), screened)
        except InputError:
            return None

    def _results(self, calls: list[dict[str, Any]]) -> Iterator[float | str]:
        """Neighbouring calls that differ only in their array arguments are made as one."""

        def fixed(call: dict[str, Any]) -> dict[str, Any]:
            return {k: ... if k in self.arrays and isinstance(v, float | int) else v for k, v in call.items()}

        for shared, group in groupby(calls, fixed):
            batch = list(group)
            if len(batch) > 1 and any(value is ... for value in shared.values()):
                joined = {
                    k: np.array([c[k] for c in batch], float) if v is ... else v for k, v in shared.items()
                }
                together = self._call(joined, len(batch))
                # A user's function may take scalars only; ours must take arrays.
                if not (self.foreign and isinstance(together[0], str)):
                    yield from together
                    continue
            yield from (self._call(call, 1)[0] for call in batch)

    def _call(self, arguments: dict[str, Any], count: int) -> list[float | str]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                if self.foreign:
                    # By position where possible, as a user's names for the arguments may differ.
                    bound = inspect.signature(self._reference).bind(**arguments)
                    value = self.foreign(*bound.args, **bound.kwargs)
                else:
                    value = self._twin(**arguments)
            return np.asarray(value, dtype=float).reshape(count).tolist()
        except InputError:
            return [math.nan] * count
        except Exception as error:  # whatever the function under test raises is a finding about it
            if self.foreign and isinstance(error, NotImplementedError):
                return [_SKIPPED] * count
            return [f"{type(error).__name__}: {error}"] * count

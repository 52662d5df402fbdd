"""Many policies on one basis: by a look-up in its commutation columns, and the rest by the general sums."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from references.basis import Basis
from references.benefits import MAX_GUARANTEE
from references.exact import SNAP_ULPS
from references.policies import Cover
from verify.fast.arrays import Numbers, blocks, blockwise, common_shape, parts
from verify.fast.commutation import UNUSED, Columns, columns_of
from verify.fast.constants import Floats
from verify.fast.double import Double
from verify.fast.threads import mapped
from verify.fast.whole_numbers import has_nan, remembering

VALUE, PREMIUM, RESERVE, PLAIN_RESERVE = 0.0, 1.0, 2.0, 3.0
"""The results. The last is the reserve of an endowment with premiums throughout."""

_GRAIN = 1 << 14
_SCAN = 1 << 20


@dataclass(frozen=True)
class Request:
    """What is wanted of each policy."""

    basis: Basis
    per_year: int | None
    cover: Cover
    result: float = VALUE
    arrears: bool = False
    claim: Double | float = 1.0
    """The factor for claims that are paid before the end of their period."""
    terms: tuple[float, float] = (0.0, math.inf)
    """The least and the most that the term may be."""
    snapped: bool = True
    """Whether a float beside a date of payment means that date."""


class Plan(NamedTuple):
    """A request as the kernel takes it: all floats, with flags as 0 or 1 and pairs in two fields."""

    result: float
    per_year: float
    slack: float
    least_term: float
    most_term: float
    most_guarantee: float
    yearly: float
    on_death: float
    at_maturity: float
    arrears: float
    guaranteed: float
    limited: float
    claim: float
    claim_lo: float
    discount: float
    discount_lo: float
    """The discount over one period."""
    force: float
    force_lo: float
    """The force of interest over one cell."""
    perpetuity: float
    perpetuity_lo: float
    """Its value; without interest, that of the payments in one cell."""


def _plan(request: Request, columns: Columns, guaranteed: bool, limited: bool) -> Plan:
    grid, cover, per_year = columns.grid, request.cover, request.per_year or 0
    force = columns.delta / grid.per_year
    discount = (force * -grid.per_period).exp()
    perpetuity = 1 / (columns.rate_of_discount if force.hi else Double(grid.per_year))
    pairs = Double.of(request.claim), discount, force, perpetuity * (discount if request.arrears else 1.0)
    slack = SNAP_ULPS * 2.0**-52 * per_year * request.snapped
    flags = cover.yearly, cover.on_death, cover.at_maturity, request.arrears, guaranteed, limited
    numbers = request.result, per_year, slack, *request.terms, MAX_GUARANTEE, *flags
    return Plan(*map(float, numbers), *(float(part) for pair in pairs for part in (pair.hi, pair.lo)))


def looked_up(request: Request, general: Callable[..., Double], **arguments: Numbers) -> Floats:
    """`blockwise(general, **arguments)`, by way of the columns wherever they can vouch for the result.

    The arguments are `age` and `term`, and any of `deferral`, `guaranteed`, `premium_term` and `duration`.
    """
    columns = columns_of(request.basis, request.per_year)
    if columns is None:
        return blockwise(general, **arguments)
    values = {name: parts(value, name) for name, value in arguments.items()}
    shape = common_shape(**{name: hi for name, (hi, _) in values.items()})
    # A time with more digits than a float is no case for the kernel.
    given = {name: np.where(lo == 0, hi, math.nan) if lo.any() else hi for name, (hi, lo) in values.items()}
    given["age"], given["age_lo"] = values["age"]
    found, incomplete = _by_kernel(request, columns, given)
    result = found.reshape(-1)
    for part in blocks(result.size if incomplete else 0, _SCAN):
        rest = part.start + np.flatnonzero(np.isnan(result[part]))
        for some in blocks(rest.size):
            left = {
                name: Double(*(np.broadcast_to(half, shape).flat[rest[some]] for half in halves))
                for name, halves in values.items()
            }
            result[rest[some]] = blockwise(general, **left)
    return result.reshape(shape)


def _by_kernel(request: Request, columns: Columns, given: dict[str, np.ndarray]) -> tuple[Floats, bool]:
    """The values, and whether any is NaN."""
    from verify.fast.kernels.lanes import WIDTH
    from verify.fast.kernels.policy_values import evaluate

    plan, cover = _plan(request, columns, "guaranteed" in given, "premium_term" in given), request.cover
    on_death = cover.on_death and request.result != PLAIN_RESERVE
    paid = columns.N if cover.yearly else columns.M if on_death else UNUSED
    used = columns.D, UNUSED if request.result == VALUE else columns.N, paid
    names = (
        "age",
        "age_lo",
        "term",
        "deferral",
        "guaranteed" if plan.guaranteed else "premium_term",
        "duration",
    )
    varying = {name: array for name, array in given.items() if array.size != 1}
    shared = {
        name: np.full(WIDTH, given[name].item() if name in given else 0, float)
        for name in names
        if name not in varying
    }

    def fill(*arrays: Floats) -> bool:
        flat = {**shared, **dict(zip(varying, arrays, strict=False))}
        evaluate(columns.grid, plan, *used, *(flat[name] for name in names), arrays[-1])
        return has_nan(arrays[-1])

    loop, gaps = remembering(fill, list(varying.values())), set()
    return mapped(lambda *arrays: gaps.add(loop(*arrays)), _GRAIN, **varying), True in gaps

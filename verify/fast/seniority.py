"""The central age over arrays."""

from collections.abc import Sequence
from decimal import localcontext

from references.basis import Basis
from references.laws.base import Law
from references.seniority import Family, one_law_each
from verify.fast.arrays import Numbers, blockwise, twin
from verify.fast.constants import DECIMALS, DIGITS, Floats
from verify.fast.double import Double
from verify.fast.joint_lives import entering
from verify.fast.means import log_mean_exp, numbered

__all__ = ["central_age"]


@twin
def central_age(laws: Sequence[Law], ages: Sequence[Numbers]) -> Floats:
    """The common age at which the lives have the same joint-life values as at their own ages.

    `laws` holds one law for all lives, or one for each. Each life's age may be an array.

    >>> from references.laws.samples import STANDARD
    >>> central_age([STANDARD], [60, [60, 70, -1]]).round(4).tolist()
    [60.0, 66.3849, nan]
    """
    each = one_law_each(laws, ages)
    with localcontext(DIGITS):
        sizes, log_c = Family.of(each).weights(DECIMALS)
        weights, rate = [Double.of(size / max(sizes)) for size in sizes], Double.of(log_c or 0.0)

    def value(*x: Double) -> Double:
        return log_mean_exp(
            rate, [entering(Basis(law), age).age for law, age in zip(each, x, strict=True)], weights
        )

    return blockwise(value, **numbered("ages", ages))

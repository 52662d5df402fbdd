"""A large portfolio at whole ages and terms holds few different policies, so each is valued only once."""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from verify.fast.constants import Floats

Fill: TypeAlias = Callable[..., bool]
"""(*flat arguments, out) -> whether any value in `out` is NaN."""

_LEAST_POLICIES = 1 << 15
_SAMPLE = 2_000
_LEAST_REPEATS = 4
_MOST_VALUES = 1 << 18
_AXES = 3


def has_nan(values: Floats) -> bool:
    return math.isnan(values.max(initial=0.0))


def remembering(fill: Fill, arguments: Sequence[np.ndarray]) -> Fill:
    """A loop that gives just what `fill` gives, and sooner if the arguments are small whole numbers."""
    size = math.prod(np.broadcast_shapes(*(array.shape for array in arguments)))
    if size < _LEAST_POLICIES or len(arguments) > _AXES:
        return fill
    samples = [array.flat[:: array.size // _SAMPLE | 1].astype(float) for array in arguments]
    # A list of policies is often sorted, so its ends belong to the sample.
    samples = [np.append(sample, array.flat[-1]) for sample, array in zip(samples, arguments, strict=True)]
    if not all(((sample == np.floor(sample)) & (np.abs(sample) < _MOST_VALUES)).all() for sample in samples):
        return fill
    least, lengths = [float(s.min()) for s in samples], [float(np.ptp(s)) + 1 for s in samples]
    if math.prod(lengths) > min(size / _LEAST_REPEATS, _MOST_VALUES):
        return fill
    from verify.fast.kernels.lanes import WIDTH
    from verify.fast.kernels.whole_numbers import look_up

    box = np.full(int(math.prod(lengths)) + 1, math.nan)
    axes = [first + np.arange(length) for first, length in zip(least, lengths, strict=True)]
    fill(*(axis.ravel() for axis in np.meshgrid(*axes, indexing="ij")), box[:-1])
    spare = _AXES - len(arguments)
    shape, unused = ((*least, *[0.0] * spare), (*lengths, *[1.0] * spare)), [np.zeros(WIDTH)] * spare

    def quick(*arrays: Floats) -> bool:
        *numbers, out = arrays
        look_up(box, *shape, *numbers, *unused, out)
        if not has_nan(out):
            return False
        rest = np.flatnonzero(np.isnan(out))
        values = np.empty(rest.size)
        incomplete = fill(*(array[rest] for array in numbers), values)
        out[rest] = values
        return incomplete

    return quick

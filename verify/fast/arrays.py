"""Arguments and results of twins: they broadcast like a ufunc, and a bad element gives NaN quietly."""

import inspect
import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import wraps
from typing import Any, ParamSpec, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from references.errors import InputError
from references.exact import MAX_YEARS, SLACK_BY_BYTES, SNAP_ULPS, exact, is_infinite, payments_a_year
from references.signatures import plainly_signed
from verify.fast.constants import Floats
from verify.fast.double import Double, where

Numbers: TypeAlias = ArrayLike | Decimal | Fraction | Double
"""What a twin takes where its reference takes a `Number`."""

P = ParamSpec("P")

_ZERO = np.broadcast_to(0.0, ())
_TIMES_OF_PAYMENT = ("term", "deferral", "duration", "guaranteed", "premium_term")

BLOCK = 1 << 14
"""Elements worked on at a time, so that temporaries stay in the processor's cache."""

# glibc hands freed memory back to the system until it has seen one large block freed. Without this
# untouched one, temporaries are paged in anew each time, at three times the cost of the arithmetic.
np.empty(1 << 21)


def twin(function: Callable[P, Double | Floats]) -> Callable[P, Floats]:
    """Run without floating-point warnings, and round to float64: a NumPy scalar if there are no axes."""
    dated = _reading_dates(function)

    @wraps(function)
    def rounded(*args: P.args, **kwargs: P.kwargs) -> Floats:
        with np.errstate(all="ignore"):
            value = dated(*args, **kwargs)
        return np.asarray(value.hi if isinstance(value, Double) else value)[()]

    return plainly_signed(rounded)


def _reading_dates(function: Callable[..., Any]) -> Callable[..., Any]:
    """`function`, given its times by way of `_widened`: once in float64, a float32 cannot be told as one."""
    signature = inspect.signature(function)
    times = {name: place for place, name in enumerate(signature.parameters) if name in _TIMES_OF_PAYMENT}
    if not times or "frequency" not in signature.parameters:
        return function

    def dated(*args: Any, **kwargs: Any) -> Any:
        given = (args[place] if place < len(args) else kwargs.get(name) for name, place in times.items())
        if not any(map(_may_be_narrow, given)):
            return function(*args, **kwargs)
        call = signature.bind(*args, **kwargs)
        call.apply_defaults()
        if per_year := payments_a_year(call.arguments["frequency"]):
            call.arguments.update({name: _widened(call.arguments[name], name, per_year) for name in times})
        return function(*call.args, **call.kwargs)

    return dated


def _may_be_narrow(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return not set(map(type, value)) <= {float, int, str}
    if hasattr(value, "dtype"):
        dtype = np.asarray(value).dtype
        return dtype.kind == "O" or (dtype.kind == "f" and dtype.itemsize in SLACK_BY_BYTES)
    return hasattr(value, "__array__")


def _widened(value: Any, name: str, per_year: int) -> Any:
    """`value` with each float32 or float16 as a float64, and on the date of payment that it stands for."""
    if not _may_be_narrow(value):
        return value
    if isinstance(value, list | tuple):
        return [_widened(item, name, per_year) for item in value]
    array = _array(value, name)
    if array.dtype.kind == "O":
        return np.frompyfunc(lambda item: _widened(item, name, per_year), 1, 1)(array)
    if array.dtype.kind != "f" or array.itemsize not in SLACK_BY_BYTES:
        return array
    time = array.astype(np.float64)
    nearest = np.rint(time * per_year) / per_year
    return np.where(
        np.abs(nearest - time) <= SLACK_BY_BYTES[array.itemsize] * np.spacing(time), nearest, time
    )[()]


def parts(value: Numbers | None, name: str) -> tuple[np.ndarray, np.ndarray]:
    """The high and low parts of `value`. An array of real numbers of any type is its own high part, uncopied.

    Text, Decimals and Fractions keep 30 digits. Infinities pass, and masked elements become NaN.
    """
    if not isinstance(value, Double):
        array = _array(value, name)
        if array.dtype.kind in "fiu":
            return array, _ZERO
        if array.ndim == 0:
            value = _exact_element(array.item(), name)
        else:
            value = Double.of([_element_or_nan(item) for item in array.ravel().tolist()]).reshape(array.shape)
    return value.hi, value.lo


def all_zero(**values: Numbers) -> bool:
    """Whether each is a single 0, as an option is that was left out."""
    return all(not hi.shape and hi == 0 for hi in (parts(value, name)[0] for name, value in values.items()))


def floats(value: Numbers | None, name: str) -> Floats:
    """`value` as a float64 array, not copied if it is one."""
    return parts(value, name)[0].astype(np.float64, copy=False)


def doubles(value: Numbers | None, name: str) -> Double:
    """`value` as a Double."""
    hi, lo = parts(value, name)
    return Double(hi, lo if lo.shape == hi.shape else np.broadcast_to(lo, hi.shape))


def _array(value: Any, name: str) -> np.ndarray:
    try:
        array = np.asarray(value)
        if array.dtype.kind == "U":
            # Beside text, NumPy turns a float into its decimal, which is another number.
            array = np.asarray(value, dtype=object)
    except ValueError:
        raise InputError(f"{name} must be a number or an array with rows of one length") from None
    if array.dtype.kind not in "fiuUO":
        raise InputError(f"{name} must hold real numbers, not {array.dtype}")
    return np.where(value.mask, math.nan, array) if hasattr(value, "recordmask") else array


def _exact_element(item: Any, name: str) -> Double:
    if isinstance(item, float | np.floating):
        return Double(float(item))
    return Double(math.inf) if isinstance(item, str) and is_infinite(item) else Double.of(exact(item, name))


def _element_or_nan(item: Any) -> Double:
    try:
        return _exact_element(item, "")
    except InputError:
        return Double(math.nan)


def years(value: Numbers, name: str, per_year: int | None = None) -> Double:
    """Ages or lengths of time; NaN unless from 0 to `MAX_YEARS`.

    A float beside a whole number of periods means that number, as in `references.exact.years`.
    """
    time = doubles(value, name)
    time = where((time.hi >= 0) & (time.hi <= MAX_YEARS), time, math.nan)
    if not per_year:
        return time
    nearest = Double(np.rint(time.hi * per_year)) / per_year
    beside = np.abs((nearest - time).hi) <= SNAP_ULPS * np.spacing(time.hi)
    return where(beside & (time.lo == 0), nearest, time)


def or_for_life(term: Numbers | None) -> Numbers:
    """A term, with inf in place of None."""
    return math.inf if term is None else term


def term_in_years(term: Numbers | None, per_year: int | None = None) -> Double:
    """Terms as `years` reads them, and inf for life."""
    time = doubles(or_for_life(term), "term")
    return where(time.hi == math.inf, math.inf, years(time, "term", per_year))


def periods(time: Double, per_year: int) -> Double:
    """time * per_year, made exactly whole where only the rounding of j / per_year keeps it from that."""
    count = time * per_year
    nearest = np.rint(count.hi)
    return where(np.abs((count - nearest).hi) <= 2.0**-90 * nearest, nearest, count)


def on_payment_date(time: Double, per_year: int | None) -> Double:
    """The times that are whole numbers of periods, and NaN for the others. Without periods, all."""
    if not per_year:
        return time
    count = periods(time, per_year)
    return where(count == count.floor(), time, math.nan)


def common_shape(**arguments: Any) -> tuple[int, ...]:
    """The shape to which the arguments broadcast."""
    try:
        return np.broadcast_shapes(*(value.shape for value in arguments.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {value.shape}" for name, value in arguments.items() if value.shape)
        raise InputError(f"the shapes of the arguments must broadcast together, not {shapes}") from None


def blocks(size: int, length: int = BLOCK) -> Iterator[slice]:
    """Slices that cover `size` elements."""
    return (slice(start, min(start + length, size)) for start in range(0, size, length))


def flat_part(array: np.ndarray, shape: tuple[int, ...], part: slice) -> Floats:
    """A slice of `array` as if float64, broadcast to `shape` and flat. At most that slice is copied."""
    if array.size == 1:
        return np.full(part.stop - part.start, array.item(), np.float64)
    simple = array.shape == shape and (array.flags.c_contiguous or array.ndim == 1)
    piece = array.reshape(-1)[part] if simple else np.broadcast_to(array, shape).flat[part]
    return np.ascontiguousarray(piece, np.float64) if piece.flags.aligned else piece.astype(np.float64)


def blockwise(function: Callable[..., Double], **arguments: Numbers | None) -> Floats:
    """`function` of the broadcast arguments, in their order, rounded to floats.

    It gets them as flat Doubles of one length, a block at a time, so memory does not grow with the input.
    """
    values = {name: parts(value, name) for name, value in arguments.items()}
    shape = common_shape(**{name: hi for name, (hi, _) in values.items()})
    result = np.empty(math.prod(shape))
    for part in blocks(result.size):
        flat = [Double(flat_part(hi, shape, part), flat_part(lo, shape, part)) for hi, lo in values.values()]
        result[part] = function(*flat).hi
    return result.reshape(shape)

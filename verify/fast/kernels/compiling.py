"""How kernels are compiled: on first use, in strict IEEE arithmetic, and cached where that is possible."""

import hashlib
import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit, types

import references.exact
import references.prym
from verify.fast import constants

F = TypeVar("F", bound=Callable[..., Any])

REAL, WHOLE, FLAG = types.float64, types.int64, types.boolean
INPUT = types.Array(REAL, 1, "C", readonly=True)
OUTPUT = types.Array(REAL, 1, "C")
WHOLES = types.Array(WHOLE, 1, "C")

# Division by zero gives inf, as in NumPy. There is no fastmath: every fused operation is written out.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}

# Numba dates a cached kernel by its own file and overlooks the functions and constants that it takes from
# others. So the name under which a kernel is cached carries a digest of them all.
_SOURCES = [*sorted(map(str, Path(__file__).parent.glob("*.py"))), constants.__file__]
_SOURCES += [
    str(Path(constants.__file__).with_name(name)) for name in ("commutation.py", "couples.py", "look_ups.py")
]
_SOURCES += [references.exact.__file__, references.prym.__file__]
_DIGEST = hashlib.sha256(b"".join(Path(path).read_bytes() for path in _SOURCES)).hexdigest()[:12]

_compiling = threading.RLock()
if hasattr(os, "register_at_fork"):
    # A child forked in mid-compilation would inherit Numba's own lock, held for ever.
    os.register_at_fork(
        before=_compiling.acquire, after_in_parent=_compiling.release, after_in_child=_compiling.release
    )


def constants_of(values: Any) -> list[Any]:
    """The values as NumPy scalars, as Numba compiles a function anew for each plain constant passed."""
    return list(np.array(values))


def inlined(function: F) -> F:
    """A function for kernels only, merged into its caller so that the loop around it can vectorise."""
    return cast(F, njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def called(function: F) -> F:
    """A function for kernels only, too long to be worth a copy at each call."""
    return cast(F, njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def stage(function: F) -> F:
    """Like `called`, for a loop over arrays that allocates nothing, and so need not count references."""
    return cast(F, njit(no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function))


def kernel(*signature: Any) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """A loop for Python to call with arguments of the types given. It runs without the GIL."""

    def declared(function: Callable[..., None]) -> Callable[..., None]:
        function.__qualname__ += f"_{_DIGEST}"
        ready: list[Callable[..., None]] = []

        def run(*arguments: Any) -> None:
            if not ready:
                with _compiling:
                    ready[:] = ready or [_compiled(function, types.void(*signature))]
            ready[0](*arguments)

        return run

    return declared


def _compiled(function: Callable[..., None], signature: Any) -> Any:
    try:
        return njit(signature, cache=True, nogil=True, **_OPTIONS)(function)
    except (RuntimeError, OSError):  # neither the package nor the user's cache can be written to
        return njit(signature, nogil=True, **_OPTIONS)(function)

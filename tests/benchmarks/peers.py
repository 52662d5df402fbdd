"""Makeham's continuous annuity as one would compute it with other libraries, each as f(A, B, c, delta, x).

To hold one to the reference, from the root of the repository:

    verify crosscheck makeham_annuity --against tests.benchmarks.peers:scipy_gammaincc
"""

import ctypes
import ctypes.util
from functools import cache

import numpy as np
from scipy import special


def _limit_and_order(A, B, c, delta, x):
    log_c = np.log(c)
    return B * np.exp(log_c * x) / log_c, -(A + delta) / log_c, log_c


def scipy_gammaincc(A, B, c, delta, x):
    """`gammaincc` takes positive orders only, so start at one and step down by the recurrence."""
    lam, k, log_c = _limit_and_order(A, B, c, delta, x)
    steps = np.maximum(np.floor(-k) + 1, 0)
    order = k + steps
    scaled = special.gammaincc(order, lam) * special.gamma(order) * np.exp(lam - order * np.log(lam))
    for step in range(1, int(np.max(steps)) + 1):
        scaled = np.where(step <= steps, (lam * scaled - 1) / (order - step), scaled)
    return scaled / log_c


def scipy_hyperu(A, B, c, delta, x):
    """Tricomi's U(1, 1 + k, lam) is the scaled Q itself."""
    lam, k, log_c = _limit_and_order(A, B, c, delta, x)
    return special.hyperu(1.0, 1 + k, lam) / log_c


def gsl_gamma_inc(A, B, c, delta, x):
    """GSL's incomplete gamma function takes negative orders."""
    lam, k, log_c = np.broadcast_arrays(*_limit_and_order(A, B, c, delta, x))
    q = _gsl_loop()(k.flatten(), lam.flatten()).reshape(lam.shape)
    return q * np.exp(lam - k * np.log(lam)) / log_c


@cache
def _gsl_loop():
    """A compiled loop over the C function, so that no time goes to Python."""
    from numba import njit

    path = ctypes.util.find_library("gsl")
    if path is None:
        raise ModuleNotFoundError("the GNU Scientific Library is not installed")
    library = ctypes.CDLL(path)
    library.gsl_set_error_handler_off()  # or an underflow ends the process
    gamma_inc = library.gsl_sf_gamma_inc
    gamma_inc.argtypes, gamma_inc.restype = (ctypes.c_double, ctypes.c_double), ctypes.c_double

    @njit
    def loop(k, lam):
        return np.array([gamma_inc(k[i], lam[i]) for i in range(k.size)])

    return loop

"""The tuned kernel's constants and errors, and how kernels live with threads, forks and caches."""

import math
import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from mpmath import mp, mpf

import references
from verify import fast
from verify.fast import kernels, makeham
from verify.fast.double import Double
from verify.fast.kernels import makeham_formulas as formulas
from verify.fast.kernels import makeham_passes as passes


def constants(size, lam=(-20, 8), k=(-8, 1)):
    """A, B, c, delta and x with ln lam and k spread over the ranges given."""
    random = np.random.default_rng(size)
    c, x = random.uniform(1.02, 1.4, size), random.uniform(0, 90, size)
    B = np.exp(random.uniform(*lam, size)) * np.log(c) / c**x
    return np.full(size, 0.001), B, c, -random.uniform(*k, size) * np.log(c) - 0.001, x


@pytest.mark.parametrize(
    ("fit", "function", "low", "high", "limit"),
    [
        (formulas.EXP_TAIL, lambda r: (mp.expm1(r) - r) / r**2, -0.3466, 0.3465, 2e-16),
        (formulas.EXP_TAIL_OF_LAM, lambda r: (mp.expm1(r) - r) / r**2, 1e-6, formulas.SWITCH, 3e-17),
        (formulas.DECAY_TAIL, lambda r: (mp.expm1(-r) + r) / r**2, 1e-6, formulas.SWITCH, 4e-16),
        (formulas.ATANH_TAIL, lambda z: 2 * (mp.atanh(z**0.5) - z**0.5) / z**1.5, 1e-6, 0.0294, 6e-17),
        (formulas.GAMMA_TAIL, lambda e: (mp.rgamma(1 + e) - 1 - mp.euler * e) / e**2, -0.5, 1, 6e-17),
    ],
)
def test_the_fitted_polynomials(fit, function, low, high, limit):
    with mp.workdps(40):
        for x in mp.linspace(low, high, 60):
            assert abs(mp.fsum(c * x**j for j, c in enumerate(fit)) - function(x)) < limit


@pytest.mark.parametrize("k", [0.9, 0.3, -0.5, -2, -3, -5, -8])
def test_the_fraction_is_deep_enough(k):
    def value(lam, depth):
        h = lam - k + 0.5
        t = h / 2 + mp.sqrt(h * (h - 1) / 4 + (depth + 0.5) * lam)
        for n in range(depth, 0, -1):
            t = lam + (n - mpf(k)) / (1 + n / t)
        return 1 / t

    with mp.workdps(25):
        for lam, depth in zip(passes.CLASS_STARTS.tolist(), passes.DEPTHS.tolist(), strict=True):
            assert abs(value(mpf(lam), int(depth)) / references.prym_q_scaled(lam, k) - 1) < 2**-53


@pytest.mark.parametrize("ranges", [{}, {"lam": (-1.5, 0), "k": (-1.6, 1)}, {"k": (-1 - 1e-9, -1 + 1e-9)}])
def test_the_tuned_kernel_against_the_general_method(ranges, effort):
    A, B, c, delta, x = arguments = constants(20_001 * effort, **ranges)
    got = np.empty(x.size)
    passes.annuities(*arguments, got)
    true = makeham.log_annuity(Double(A) + delta, Double(B), Double(c).log(), Double(x)).exp()
    errors = abs(true - got).hi / np.spacing(true.hi)
    assert errors.max() < 6
    assert np.sqrt(np.mean(errors**2)) < 0.8


def test_no_value_depends_on_its_neighbours_or_on_threads(monkeypatch):
    arguments = constants(100_003)
    arguments[4][::97] = math.nan
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    alone = fast.makeham_annuity(*arguments)
    assert np.isnan(alone).sum() == len(alone[::97])
    np.testing.assert_array_equal(fast.makeham_annuity(*(a[5::1001] for a in arguments)), alone[5::1001])
    monkeypatch.setenv("NUMBA_NUM_THREADS", "3")
    with ThreadPoolExecutor(3) as callers:
        for shared in callers.map(lambda _: fast.makeham_annuity(*arguments), range(3)):
            np.testing.assert_array_equal(shared, alone)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def test_threads_work_in_a_child_process(method, monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", "2")
    arguments = constants(70_000)
    here = fast.makeham_annuity(*arguments)
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert (pool.apply_async(fast.makeham_annuity, arguments).get(300) == here).all()


@pytest.fixture
def package(tmp_path):
    """A package of one kernel that takes a constant from another file."""
    folder = tmp_path / "trial"
    folder.mkdir()
    shutil.copy(Path(kernels.__file__).with_name("compiling.py"), folder)
    (folder / "value.py").write_text("VALUE = 1.0")
    (folder / "__main__.py").write_text(
        "import numpy\n"
        "from trial.compiling import OUTPUT, kernel\n"
        "from trial.value import VALUE\n"
        "@kernel(OUTPUT)\n"
        "def fill(out): out[0] = VALUE\n"
        "fill(out := numpy.empty(1))\n"
        "print(out[0])\n"
    )
    return folder


def printed_by(package, **settings):
    root = Path(references.__file__).parents[1]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA")}
    environment |= {"PYTHONPATH": os.pathsep.join(map(str, (package.parent, root))), **settings}
    command = [sys.executable, "-B", "-m", package.name]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout


def test_the_cache_notices_a_change_in_another_file(package):
    assert printed_by(package) == "1.0\n"
    assert list(package.glob("__pycache__/*.nbc"))
    (package / "value.py").write_text("VALUE = 2.0")
    assert printed_by(package) == "2.0\n"


def test_kernels_run_where_no_cache_can_be_written(package):
    # A file in the way stops even the superuser, whom permissions do not.
    blocked = package / "__pycache__"
    blocked.touch()
    assert printed_by(package, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == "1.0\n"

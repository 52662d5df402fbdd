import pytest
from mpmath import mp

from references.errors import PrecisionError
from references.quadrature import integral


@pytest.mark.parametrize(
    ("computed", "true"),
    [
        (lambda: integral(lambda t: mp.exp(-t), 700, mp.inf), lambda: mp.exp(-700)),
        (lambda: integral(mp.log, 0, 1), lambda: -1),
        (lambda: integral(lambda t: mp.exp(-t), 0, mp.inf, power="-0.99"), lambda: mp.gamma(mp.mpf(1) / 100)),
        (lambda: integral(lambda t: t, 0, 1, power="-0.999999"), lambda: mp.mpf(10**6) / (10**6 + 1)),
        (lambda: integral(lambda t: abs(t - 1), 0, 3, breaks=[1]), lambda: 2.5),
        (lambda: integral(lambda t: mp.exp(-t) * mp.cos(5 * t), 0, mp.inf), lambda: mp.mpf(1) / 26),
        (lambda: integral(mp.cos, 1, 0), lambda: -mp.sin(1)),
    ],
)
@mp.workdps(40)
def test_the_error_is_relative(computed, true):
    assert mp.almosteq(computed(), true(), 1e-38, 0)


@pytest.mark.parametrize(("start", "end"), [(1, mp.inf), (0, 1)])
def test_divergence_is_an_error(start, end):
    with pytest.raises(PrecisionError):
        integral(lambda t: 1 / t, start, end)


def test_an_integrand_of_rounding_noise_is_refused():
    with pytest.raises(PrecisionError, match="does not settle"):
        integral(lambda t: (1 + mp.ldexp(mp.exp(-t), -40)) - 1, 0, 1)

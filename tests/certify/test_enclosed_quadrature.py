"""The integrator against closed forms, and under exceptions."""

import threading

import pytest
from flint import acb, arb, ctx

from verify.certify import quadrature
from verify.certify.quadrature import along_segment, integrated, summed

CLOSED_FORMS = {
    "entire": (lambda t, _: t.exp(), 0, 3, lambda: arb(3).expm1()),
    "poles nearby": (lambda t, _: 1 / (1 + 100 * t * t), -1, 1, lambda: arb(10).atan() / 5),
    "branch at an end": (lambda t, flag: t.real_sqrt(analytic=flag), 0, 1, lambda: arb(2) / 3),
    "branch nearby": (lambda t, flag: t.sqrt(analytic=flag), 1, 4, lambda: arb(14) / 3),
    "kink": (lambda t, flag: (3 * t - 1).real_abs(analytic=flag), 0, 1, lambda: arb(5) / 6),
    "spike": (lambda t, _: (-t * t).exp(), -900, 1000, lambda: arb.pi().sqrt() + arb(0, "1e-9999")),
    "waves": (lambda t, _: 2 + (50 * t).cos(), 0, 5, lambda: 10 + arb(250).sin() / 50),
    "backwards": (lambda t, _: t**3, 2, 0, lambda: arb(-4)),
}


@pytest.mark.parametrize("bits", [40, 200])
@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_the_ball_holds_the_truth_and_is_tight(name, bits):
    f, a, b, truth = CLOSED_FORMS[name]
    with ctx.workprec(bits):
        found = along_segment(f, acb(a), acb(b), arb(2) ** -bits).real
    with ctx.workprec(3 * bits):
        assert found.contains(truth())
    assert found.rel_accuracy_bits() >= bits - 16


@pytest.mark.parametrize("name", CLOSED_FORMS)
@pytest.mark.parametrize("goal", ["1e-1", "1e-4", "1e-12"])
def test_the_bound_on_the_rule_holds_where_rounding_hides_nothing(name, goal):
    f, a, b, truth = CLOSED_FORMS[name]
    with ctx.workprec(200):
        assert along_segment(f, acb(a), acb(b), arb(goal)).real.overlaps(truth())


def test_a_pole_on_the_path_gives_no_finite_ball():
    assert not integrated(lambda t, _: 1 / (3 * t - 1), arb(0), arb(1)).is_finite()


def test_a_rule_integrates_polynomials_up_to_its_degree():
    assert sum(2 * w * x**10 for x, w in quadrature._half_rule(6, ctx.prec)).contains(arb(2) / 11)


@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError, TimeoutError, SystemExit, RecursionError])
def test_an_exception_at_any_call_ends_the_integral_in_any_thread(error):
    def outcome(failing_call):
        calls = iter(range(10**6))

        def f(t, _):
            if next(calls) == failing_call:
                raise error
            return t.exp()

        try:
            integrated(f, arb(0), arb(1))
        except error:
            return "stopped", next(calls) - 1
        return "went on", None

    in_thread = []
    thread = threading.Thread(target=lambda: in_thread.extend(map(outcome, range(16))))
    thread.start()
    thread.join()
    assert in_thread == list(map(outcome, range(16))) == [("stopped", call) for call in range(16)]


@pytest.mark.parametrize("negligible", ["1e-3", "1e-25"])
@pytest.mark.parametrize("f", [lambda z, _: (z / 9).cos() * z, lambda z, flag: (z + 40).log(analytic=flag)])
def test_a_sum_by_its_contour_is_the_sum(f, negligible):
    with ctx.workprec(100):
        found = summed(f, 3, 500, arb(negligible))
    with ctx.workprec(300):
        assert found.contains(sum(f(acb(j), False) for j in range(3, 503)).real)
    assert found.rad() < 1000 * arb(negligible)


@pytest.mark.parametrize("f", [lambda z, _: 1 / (1 + (z - 50) ** 2), lambda z, _: (6 * z).cos()])
def test_a_sum_is_declined_near_a_pole_or_where_the_edges_count(f):
    assert summed(f, 0, 100, arb("1e-10")) is None

"""The hunt finds planted faults, and gives one answer however it is split."""

import json
import math
import os
import signal
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from mpmath import mp, mpf

from references.errors import InputError
from verify import fast
from verify.cli import run
from verify.crosscheck import assert_accurate, crosscheck
from verify.crosscheck.measure import ulps
from verify.fast import annuities, prym
from verify.report import render
from verify.workers import workers

SMALL = {"points": 12, "regions": ["life tables"]}


@pytest.mark.parametrize(
    ("got", "true", "error"),
    [
        (1.0, "1.00000000000000022204460492503", 1),
        (0.0, "1e-400", 0),
        (0.0, "1e-300", 6e15),
        (math.nan, "1", math.inf),
        (math.inf, "1e308", math.inf),
        (-math.inf, "1e400", math.inf),
        (1.0, None, math.inf),
        (math.nan, None, 0),
        ("ValueError", None, math.inf),
    ],
)
def test_error_in_ulp(got, true, error):
    assert ulps(got, true and mpf(true)) == pytest.approx(error, rel=0.01)


def test_a_dropped_term_is_reported_with_its_worst_input(monkeypatch, capsys):
    whole = annuities.annuity

    def without_the_last_payment(basis, age, term=math.inf, **options):
        return whole(basis, age, term - 1 / 12, **options)

    monkeypatch.setattr(annuities, "annuity", without_the_last_payment)
    arguments = "crosscheck annuity --region portfolio --points 4 --jobs 1 --format json"
    assert run(arguments.split()) == 1
    (found,) = json.loads(capsys.readouterr().out)["functions"]
    assert found["max_ulp"] > 1e6
    assert {"age", "term"} <= set(found["worst_input"])


def test_a_nan_at_one_pole_is_found(monkeypatch, capsys):
    whole = prym.prym_q
    monkeypatch.setattr(prym, "prym_q", lambda lam, k: np.where(k == -1, math.nan, whole(lam, k)))
    assert run(["crosscheck", "prym_q", "--region", "life tables", "--points", "4", "--jobs", "1"]) == 1
    report = " ".join(capsys.readouterr().out.split())
    assert "BROKEN" in report
    assert "k=-1.0: got nan" in report


def test_climbing_beats_the_sample():
    def spiked(lam, k):
        return fast.prym_q(lam, k) * (1 + 1e-12 / (abs(k + 0.4321) + 1e-4))

    (region,) = (
        crosscheck("prym_q", against=spiked, points=2001, regions=["life tables"]).functions[0].regions
    )
    assert abs(region.worst_input["k"] + 0.4321) < 1e-3


def test_a_users_scalar_function_is_held_to_the_reference():
    def scalar(limit, order):
        return float(fast.prym_q(float(limit), float(order)))

    assert_accurate(scalar, "prym_q", **SMALL)
    with pytest.raises(AssertionError, match=r"broken.*'lam'"):
        assert_accurate(lambda z, a: scalar(z, a) * (1 + 1e-13), "prym_q", ulp=100, **SMALL)
    with pytest.raises(AssertionError, match="ZeroDivisionError"):
        assert_accurate(lambda z, a: 1 / 0, "prym_q", **SMALL)


def test_hard_inputs_are_kept_and_tried_again(tmp_path):
    file = tmp_path / "hard.json"
    worst = crosscheck("prym_q", keep=file, **SMALL).functions[0].worst.worst_input

    def wrong_only_there(lam, k):
        return fast.prym_q(lam, k) * np.where((lam == worst["lam"]) & (k == worst["k"]), 2, 1)

    assert not crosscheck("prym_q", against=wrong_only_there, keep=file, seed=5, **SMALL).passed


def test_an_interrupted_hunt_is_partial_and_does_not_pass():
    def interrupt(done, total):
        if done:
            signal.raise_signal(signal.SIGINT)

    result = crosscheck("prym_q", progress=interrupt, points=60, regions=["life tables"])
    assert result.partial
    assert result.functions[0].points >= 50
    assert not result.passed
    assert "PARTIAL" in render(result)


def test_processes_give_the_same_result():
    assert crosscheck("survival", points=120, jobs=2) == crosscheck("survival", points=120)


def local_cluster(**size):
    from distributed import LocalCluster

    return LocalCluster(host="127.0.0.1", dashboard_address="127.0.0.1:0", silence_logs=50, **size)


def precision_after_a_pause(bits):
    with mp.workprec(bits):
        time.sleep(0.05)
        return bits, mp.prec


def test_the_threads_of_a_worker_do_not_change_each_others_precision():
    cluster = local_cluster(n_workers=1, threads_per_worker=4, processes=False, protocol="tcp")
    with cluster, workers(scheduler=cluster.scheduler_address) as pool:
        seen = sorted(pool.map(precision_after_a_pause, range(60, 68)))
    assert seen == [(bits, bits) for bits in range(60, 68)]


def test_a_cluster_without_the_package_is_refused_before_any_task():
    def uninstall():
        sys.path[:] = [path for path in sys.path if not any(Path(path).glob("actuarial_verify-*"))]

    with local_cluster(n_workers=1, threads_per_worker=1) as cluster, cluster.get_client() as client:
        client.run(uninstall)
        with pytest.raises(InputError, match="workers need actuarial-verify"):
            crosscheck("survival", scheduler=cluster.scheduler_address)


def test_a_lost_scheduler_leaves_what_was_done(caplog):
    with local_cluster(n_workers=1, threads_per_worker=1) as cluster:
        result = crosscheck(
            "survival",
            points=2000,
            scheduler=cluster.scheduler_address,
            progress=lambda done, total: done and cluster.close(),
        )
    assert result.partial
    assert 0 < result.functions[0].points < 2000
    assert "was lost" in caplog.text


def test_a_cluster_that_loses_a_worker_gives_the_same_result():
    with local_cluster(n_workers=2, threads_per_worker=1) as cluster:
        victims = [cluster.workers[0].pid]

        def lose_a_worker(done, total):
            if done and victims:
                os.kill(victims.pop(), signal.SIGKILL)

        spread = crosscheck(
            "survival", points=600, scheduler=cluster.scheduler_address, progress=lose_a_worker
        )
    assert not victims
    assert spread == crosscheck("survival", points=600)

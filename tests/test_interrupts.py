"""Calls that are interrupted at random moments stop cleanly or give the true result.

There are 10 for each unit of VERIFY_EFFORT and each kind of job, so 25 makes 1,000 in all.
"""

import ctypes
import math
import random
import signal
import threading
import time
from collections import Counter
from pathlib import Path

import pytest
from flint import ctx
from mpmath import mp

from references import Basis
from verify import certify
from verify.audit import audit
from verify.report import render

LAW = "makeham:A=0.00022,B=2.7e-6,c=1.124"
BASIS = Basis(LAW, "5%")
SELECT = Basis("weibull:k=2e-9,n=4.5", "5%", select="period=2,factor=0.9")
TABLE = (Path(__file__).parents[1] / "examples" / "pension_table.csv").read_bytes()
ERRORS = (KeyboardInterrupt, TimeoutError, MemoryError, SystemExit)

ENCLOSURES = [
    lambda: certify.increasing_annuity(BASIS, 65, order="0.5", frequency=math.inf, digits=60),
    lambda: certify.annuity(SELECT, 30, frequency=math.inf),
    lambda: certify.annuity(BASIS, 65, 1, frequency=10_000),
]
PROOFS = [
    lambda: certify.prove("woolhouse", LAW, age="60..70", interest="4%..5%").certificate(),
    lambda: certify.prove("udd", LAW, age="65..66", interest="5%").certificate(),
]
AUDITS = [
    lambda: render(audit(TABLE), "csv"),
    lambda: render(audit(TABLE, law="makeham:A=0.0005,B=3e-5,c=1.1", interest="4%"), "csv"),
]


def by_signal(job, seconds, error):
    def interrupt(*_):
        raise error

    before = signal.signal(signal.SIGALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        return job()
    finally:
        try:
            signal.setitimer(signal.ITIMER_REAL, 0)
        finally:
            signal.signal(signal.SIGALRM, before)


def in_a_thread(job, seconds, error):
    """No signal reaches another thread; libraries for timeouts raise there as this does."""
    ended, started, sent = [], threading.Event(), threading.Event()

    def work():
        try:
            started.set()
            try:
                ended.append(job())
            finally:
                while not sent.is_set():
                    time.sleep(0.001)
                time.sleep(0)
        except BaseException as raised:
            ended.append(raised)

    thread = threading.Thread(target=work)
    thread.start()
    started.wait()
    time.sleep(seconds)
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident), ctypes.py_object(error))
    sent.set()
    thread.join()
    if isinstance(ended[0], BaseException):
        raise ended[0]
    return ended[0]


def comes_from(raised, error):
    return raised is not None and (isinstance(raised, error) or comes_from(raised.__context__, error))


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize(
    ("jobs", "interrupted"),
    [(ENCLOSURES, by_signal), (ENCLOSURES, in_a_thread), (PROOFS, by_signal), (AUDITS, by_signal)],
    ids=["enclosures", "enclosures in a thread", "proofs", "audits"],
)
def test_an_interrupted_call_stops_or_is_right(jobs, interrupted, effort):
    truths, lengths = [job() for job in jobs], []
    for job in jobs:
        began = time.process_time()
        job()
        lengths.append(time.process_time() - began)
    chance, outcomes, precisions = random.Random(0), Counter(), (mp.prec, ctx.prec)
    for trial in range(10 * effort):
        which, error = trial % len(jobs), chance.choice(ERRORS)
        try:
            found = interrupted(jobs[which], 1e-5 + chance.random() * lengths[which], error)
        except BaseException as raised:
            if not comes_from(raised, error):
                raise
            outcomes["stopped"] += 1
        else:
            assert found == truths[which]
            outcomes["right"] += 1
        assert (mp.prec, ctx.prec) == precisions
        if trial % 10 == 9:
            # Nothing half done may stay behind in a cache.
            assert jobs[which]() == truths[which]
    print(dict(outcomes))
    assert outcomes["stopped"]

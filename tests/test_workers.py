import signal
import subprocess
import sys
from functools import partial

from verify.workers import workers

SCRIPT = """
import time
from verify.workers import workers
with workers(2) as pool:
    for _ in pool.map(time.sleep, [0, 600, 600]):
        print("working", flush=True)
"""


def test_workers_end_when_their_parent_is_killed():
    with subprocess.Popen([sys.executable, "-c", SCRIPT], stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline() == b"working\n"
        parent.kill()
        # The workers share the pipe, so it closes only when the last of them has gone.
        assert parent.communicate(timeout=120)[0] == b""


def test_workers_are_born_deaf_to_ctrl_c_and_their_parent_is_not():
    blocked = partial(signal.pthread_sigmask, signal.SIG_BLOCK)
    with workers(2) as pool:
        assert list(pool.map(blocked, [[]])) == [{signal.SIGINT}]
    assert signal.SIGINT not in blocked([])

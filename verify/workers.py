"""Running independent tasks in this process, on the local cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import contextmanager, nullcontext
from importlib.metadata import PackageNotFoundError, version
from itertools import islice
from typing import Any, TypeAlias, TypeVar

from references.errors import InputError

T = TypeVar("T")
R = TypeVar("R")

Progress: TypeAlias = Callable[[float, float], None]
"""Called with the work done and the work in all."""

_PACKAGE = "actuarial-verify"
_TASKS_PER_WORKER = 4
_CONNECT_SECONDS = 10
_ONE_AT_A_TIME = threading.Lock()


class ClusterLost(ConnectionError):
    """The results that have come in are sound, but no more will come."""


class Workers:
    """Maps a function over tasks. Results come in any order, and few tasks are in flight at a time."""

    def __init__(self, executor: Executor | None = None, count: int = 1) -> None:
        self._executor, self._window = executor, _TASKS_PER_WORKER * count

    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
        if self._executor is None:
            yield from map(function, tasks)
            return
        waiting = iter(tasks)
        running: set[Future[R]] = set()
        while True:
            for task in islice(waiting, self._window - len(running)):
                with _ctrl_c_held() if isinstance(self._executor, ProcessPoolExecutor) else nullcontext():
                    running.add(self._executor.submit(_alone, function, task))
            if not running:
                return
            done, running = wait(running, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in done)


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """A process started within inherits this, and so shows no traceback for a Ctrl-C while it loads."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [])
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _alone(function: Callable[[T], R], task: T) -> R:
    """A Dask worker runs tasks in threads, but mpmath and Arb keep one precision for the whole process."""
    with _ONE_AT_A_TIME:
        return function(task)


@contextmanager
def workers(jobs: int = 1, scheduler: str | None = None) -> Iterator[Workers]:
    """`jobs` local processes, or the workers of the Dask scheduler at that address."""
    if scheduler is not None:
        with _connected(scheduler) as client, _watched(scheduler):
            _require_this_release(client)
            yield Workers(client.get_executor(pure=False), max(len(client.nthreads()), 1))
    elif jobs == 1:
        yield Workers()
    else:
        with processes(jobs) as pool:
            yield pool


@contextmanager
def processes(jobs: int) -> Iterator[Workers]:
    """So many local processes besides this one."""
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield Workers(pool, jobs)
    except BrokenExecutor:
        raise ChildProcessError("a worker process died; --jobs 1 shows why") from None
    except BaseException:
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """The parent alone decides what becomes of the work after Ctrl-C; if it is killed, its workers end."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


@contextmanager
def _watched(address: str) -> Iterator[None]:
    from distributed import KilledWorker
    from distributed.client import ClosedClientError
    from distributed.comm import CommClosedError

    try:
        yield
    except (CancelledError, ClosedClientError, CommClosedError):
        raise ClusterLost(f"the scheduler at {address} was lost") from None
    except KilledWorker:
        raise ClusterLost(f"one task ended several workers of the scheduler at {address}") from None


def _require_this_release(client: Any) -> None:
    """A task that a worker cannot unpickle ends that worker, so ask first, by the standard library alone."""
    ours = version(_PACKAGE)
    try:
        found = {client.run_on_scheduler(version, _PACKAGE), *client.run(version, _PACKAGE).values()}
    except PackageNotFoundError:
        found = set()
    if found != {ours}:
        raise InputError(f"--scheduler: the scheduler and each of its workers need {_PACKAGE} {ours}")


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install actuarial-verify with the extra [cluster]"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address} ({error})") from None
    try:
        client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
    except TimeoutError:
        client.close()
        raise InputError(f"--scheduler: the scheduler at {address} has no workers") from None
    return client

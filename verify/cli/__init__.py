"""The `verify` command: arguments in, a result out.

This module imports next to nothing, so that `main` is in charge of Ctrl-C from the first moments.
"""

import os
import signal
import sys
from collections.abc import Sequence

__all__ = ["main", "run"]

# The summaries stand here so that `verify --help` loads no command.
COMMANDS = {
    "audit": "Recompute every cell of a published table and say what is wrong.",
    "table": "Write a table with every digit correctly rounded.",
    "value": "Compute one quantity to any number of proved digits.",
    "certify": "Prove an error bound or an inequality over whole ranges.",
    "recheck": "Check a certificate with a second, separate program.",
    "crosscheck": "Hunt for the worst error of a float function against mpmath.",
    "papers": "Check the formulas and printed numbers of the five papers.",
    "errata": "List the likely misprints in a folder of XTbML tables.",
    "report": "Write all reports as a static site.",
}
UNDECIDED = 1
BAD_INPUT = 2
INTERNAL_ERROR = 70
"""EX_SOFTWARE of sysexits.h."""
INTERRUPTED = 130

_RETRY_SECONDS = 0.05


def run(arguments: Sequence[str]) -> int:
    """Run a command line in this process and return its exit status."""
    return _run(arguments, [])


def _run(arguments: Sequence[str], interrupts: list[int]) -> int:
    from verify.cli.commands import exit_status

    return exit_status(list(arguments) or ["--help"], interrupts)


def main() -> None:
    """The console script."""
    interrupts: list[int] = []
    try:
        _watch_for_ctrl_c(interrupts)
        # Processes give our parallelism; BLAS threads would only slow the start and crowd the cores.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        status = _run(sys.argv[1:], interrupts)
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    except BaseException as error:
        if not (interrupts or isinstance(error, KeyboardInterrupt)):
            raise
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        status = INTERRUPTED
    _drop_unwritable_output()
    sys.exit(status)


def _watch_for_ctrl_c(interrupts: list[int]) -> None:
    def interrupt(number: int, _frame: object) -> None:
        interrupts.append(number)
        raise KeyboardInterrupt

    def interrupt_again(dropped: "sys.UnraisableHookArgs") -> None:
        """Python prints and drops an exception in a finaliser or a callback from C, such as Numba's."""
        if not isinstance(dropped.exc_value, KeyboardInterrupt):
            sys.__unraisablehook__(dropped)
            return
        import _thread
        import threading

        timer = threading.Timer(_RETRY_SECONDS, _thread.interrupt_main)
        timer.daemon = True
        timer.start()

    # A shell starts a background job with Ctrl-C ignored.
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, interrupt)
        sys.unraisablehook = interrupt_again


def _drop_unwritable_output() -> None:
    """Python would try once more on leaving, complain, and put 120 in place of the exit status."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())

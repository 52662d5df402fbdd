"""The command as a process: redirected streams, signals and terminals."""

import os
import pty
import shlex
import shutil
import signal
import subprocess
import sys
import termios
from contextlib import suppress
from pathlib import Path

import pytest

from verify.cli import run

ROOT = Path(__file__).parents[2]
ENVIRONMENT = {name: text for name, text in os.environ.items() if name != "COLUMNS"} | {
    "PYTHONPATH": str(ROOT)
}
VERIFY = f"{shlex.quote(sys.executable)} -m verify"
LAW = "--law makeham:A=0.0005,B=3e-5,c=1.1 --interest 4%"
VALUE = f"value annuity {LAW} --age 65"
AUDIT = f"audit t.csv {LAW}"


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Path(shutil.copy(ROOT / "examples" / "pension_table.csv", "t.csv"))


def shell(line):
    return subprocess.run(f"{VERIFY} {line}", shell=True, env=ENVIRONMENT, capture_output=True, text=True)


def script(prelude, line):
    return [sys.executable, "-c", f"{prelude}\nfrom verify.cli import main\nmain()", *line.split()]


@pytest.mark.parametrize("output", ["/dev/stdout >> log", "/dev/fd/7 7>> log", "log >> log"])
def test_an_open_stream_is_added_to(output, table):
    Path("log").write_text("earlier\n")
    assert shell(f"{VALUE} --out {output}").returncode == 0
    assert Path("log").read_text().startswith("earlier\nannuity")


@pytest.mark.parametrize(
    "line",
    [f"audit - {LAW} --out t.csv < t.csv", f"audit - {LAW} --corrected t.csv < t.csv", f"{AUDIT} >> t.csv"],
)
def test_an_input_behind_a_redirection_is_kept(line, table):
    before, done = table.read_bytes(), shell(line)
    assert (done.returncode, table.read_bytes()) == (2, before)
    assert "is an input of this run" in done.stderr


@pytest.mark.parametrize(
    ("redirection", "cause"), [("> /dev/full", "No space left"), (">&-", "it is closed")]
)
def test_a_broken_standard_output_costs_no_other_output(redirection, cause, table):
    done = shell(f"{AUDIT} --corrected copy.csv {redirection}")
    (message,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert f"cannot write standard output: {cause}" in message
    assert "11.3535" in Path("copy.csv").read_text()


def test_a_reader_that_stops_early_changes_nothing(table):
    reading, writing = os.pipe()
    os.close(reading)
    line = script("", f"{AUDIT} --corrected copy.csv")
    done = subprocess.run(line, env=ENVIRONMENT, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")
    assert "11.3535" in Path("copy.csv").read_text()


@pytest.mark.parametrize("redirection", ["2>&-", "2> /dev/full"])
def test_a_broken_standard_error_keeps_the_status(redirection):
    done = shell(f"odit {redirection}")
    assert (done.returncode, done.stdout) == (2, "")


@pytest.mark.parametrize("module", ["click", "references", "mpmath"])
@pytest.mark.parametrize("disguise", ["raise", "raise ImportError('broken') from None"])
def test_ctrl_c_during_an_import_shows_no_traceback(module, disguise):
    prelude = f"""
import signal, sys
class Interrupter:
    def find_spec(name, *_):
        if name == {module!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                {disguise}
sys.meta_path.insert(0, Interrupter)"""
    done = subprocess.run(script(prelude, VALUE), env=ENVIRONMENT, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (130, "")
    assert done.stderr.strip() in ("", "verify: interrupted")


def test_ctrl_c_in_a_callback_from_c_is_not_lost():
    prelude = """
import ctypes, signal, time, verify.cli.value
def slow(*_):
    ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))()
    for _ in range(1000):
        time.sleep(0.01)
verify.cli.value.value_of = slow"""
    done = subprocess.run(script(prelude, VALUE), env=ENVIRONMENT, capture_output=True, text=True)
    assert (done.returncode, done.stderr.strip()) == (130, "verify: interrupted")


def test_sigterm_while_writing_leaves_a_whole_file_and_no_other(tmp_path):
    code = """
import os, signal, sys, verify.files
replace = os.replace
os.replace = lambda *names: (signal.raise_signal(signal.SIGTERM), replace(*names))
verify.files.write_whole(sys.argv[1], "whole")"""
    done = subprocess.run([sys.executable, "-c", code, tmp_path / "report"], env=ENVIRONMENT)
    assert done.returncode == -signal.SIGTERM
    assert [path.read_text() for path in tmp_path.iterdir()] == ["whole"]


def on_terminal(command, columns, stop_at=None, stop_with=None):
    """The exit status and all that was shown. The signal is sent once `stop_at` appears."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, columns))
    shown = b""
    with subprocess.Popen(command, env=ENVIRONMENT, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
                if stop_at and stop_at in shown:
                    process.send_signal(stop_with)
                    stop_at = None
    os.close(ours)
    return process.returncode, shown.decode()


SLOW_VALUE = """
import time, verify.cli.progress as progress, verify.cli.value
progress.DELAY_SECONDS = 0
def slow(*_):
    time.sleep(0.3)
    with progress.progress_bar("A label that is long") as advance:
        advance(1, 4)
        time.sleep(20)
verify.cli.value.value_of = slow"""


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGTERM, -signal.SIGTERM), (signal.SIGINT, 130)])
def test_a_slow_command_shows_progress_and_leaves_the_terminal_sound(stop, status):
    ended, shown = on_terminal(script(SLOW_VALUE, VALUE), 40, b"25%", stop)
    assert ended == status
    assert "Working 0:0" in shown
    assert "\x1b" not in shown
    assert max(map(len, shown.splitlines())) < 40


def test_a_narrow_terminal_gets_every_number_within_its_width(table, capsys):
    _, shown = on_terminal(script("", AUDIT), 50)
    body = shown.partition("Reproduce:")[0]
    assert max(len(line) for line in body.splitlines() if " " in line.strip()) <= 50
    run(AUDIT.split())
    wide = capsys.readouterr().out.partition("Reproduce:")[0]
    assert max(map(len, wide.splitlines())) > 50
    assert {word for word in wide.split() if word.strip("-=")} <= set(body.split())

"""The line on standard error that shows, in a terminal, that a slow command is at work.

It uses no escape code and never hides the cursor, so that a killed process leaves the terminal sound.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import TextIO

DELAY_SECONDS = 1.0
"""A command that is done by then shows nothing."""
_REDRAW_SECONDS = 0.2
_BAR_WIDTH = 30


class _Line(threading.Thread):
    def __init__(self, stream: TextIO) -> None:
        super().__init__(daemon=True)
        self.stream, self.began = stream, time.monotonic()
        self.label, self.share = "", -1.0
        self.ended, self.drawing, self.drawn = threading.Event(), threading.Lock(), 0

    def run(self) -> None:
        wait = DELAY_SECONDS
        while not self.ended.wait(wait):
            with self.drawing:
                if not self.ended.is_set():
                    self.draw(self._text())
            wait = _REDRAW_SECONDS

    def _text(self) -> str:
        minutes, seconds = divmod(int(time.monotonic() - self.began), 60)
        if self.share < 0:
            return f"{self.label} {minutes}:{seconds:02}"
        figures = f"{int(100 * self.share):3}% {minutes}:{seconds:02}"
        width = min(_BAR_WIDTH, self._room() - len(f"{self.label} [] {figures}"))
        bar = f"[{'#' * int(width * self.share):{width}}] " if width > 0 else ""
        return f"{self.label} {bar}{figures}"

    def _room(self) -> int:
        """A line that fills the terminal would wrap, and could not be drawn over."""
        return (terminal_width(self.stream) or 80) - 1

    def draw(self, text: str) -> None:
        with suppress(OSError, ValueError):
            if text or self.drawn:
                self.stream.write(f"\r{text.ljust(self.drawn)[: self._room()]}\r")
                self.stream.flush()
        self.drawn = len(text)


_line: _Line | None = None


def terminal_width(stream: TextIO | None) -> int | None:
    """The number of columns, if `stream` is a terminal that tells it. COLUMNS overrides the terminal."""
    with suppress(OSError, ValueError):
        if stream is not None and stream.isatty():
            stated = os.environ.get("COLUMNS", "")
            return (
                (int(stated) if stated.isdecimal() else 0) or os.get_terminal_size(stream.fileno())[0] or None
            )
    return None


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, float], None]]:
    """Show `label` and the time taken. Yields `advance(done, total)`, which adds a bar. Blocks may nest."""
    global _line
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda done, total: None
        return
    outer = _line
    line = _line = outer or _Line(sys.stderr)
    before = line.label, line.share

    def advance(done: float, total: float) -> None:
        line.share = min(done / total, 1.0) if total else -1.0

    try:
        line.label, line.share = label, -1.0
        if outer is None:
            line.start()
        yield advance
    finally:
        if outer is None:
            end_progress()
        line.label, line.share = before


def end_progress() -> None:
    """Wipe the line for good, before a result is written where it stands."""
    global _line
    line, _line = _line, None
    if line is not None:
        line.ended.set()
        with line.drawing:
            line.draw("")


def say(message: str) -> None:
    """Write a line to standard error, above the progress line. It is lost if that stream is broken."""
    line = _line
    with line.drawing if line else nullcontext(), suppress(OSError, ValueError):
        if line:
            line.draw("")
        if sys.stderr is not None:
            print(message, file=sys.stderr, flush=True)

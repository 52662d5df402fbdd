"""Plots, as SVG images inside the page. An image keeps any text in it from becoming markup."""

import base64
import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

INK, BLUE, RED, AMBER, GREEN = "#1c2430", "#1f5fa8", "#b3261e", "#9a6200", "#20713c"

_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "verify",
    "text.parse_math": False,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#8a93a0",
    "axes.grid": True,
    "grid.color": "#e8ebef",
    "legend.frameon": False,
}


@contextmanager
def figure(width: float, height: float) -> Iterator[Figure]:
    """A figure in our style. Draw it and call `data_url` within the block."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # The browser draws the text, so it does not matter which glyphs Matplotlib's font has.
        warnings.filterwarnings("ignore", message="Glyph")
        yield Figure((width, height))


def logarithmic(axis: Any) -> None:
    """Plain tick labels for an axis on a logarithmic scale; the default ones need TeX."""
    axis.set_major_locator(LogLocator(numticks=6))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())


def scatter(axes: Any, points: Sequence[tuple[float, float, bool]]) -> None:
    """Draw (x, y, faulty) points: the faulty ones as red crosses, so that colour alone tells nothing."""
    for faulty, marker, colour in ((False, ".", BLUE), (True, "x", RED)):
        chosen = [point for point in points if point[2] == faulty]
        axes.plot([p[0] for p in chosen], [p[1] for p in chosen], marker, color=colour, markersize=4)


def data_url(drawn: Figure) -> str:
    sink = io.BytesIO()
    drawn.savefig(sink, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    return "data:image/svg+xml;base64," + base64.b64encode(b" ".join(sink.getvalue().split())).decode()

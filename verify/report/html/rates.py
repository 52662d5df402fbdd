"""A column by age with its suspects marked, as SVG within the page.

The errata hold hundreds of these, which Matplotlib would draw too slowly and too large.
"""

import math
from collections.abc import Callable, Sequence

from markupsafe import Markup, escape

from verify.report.plain import visible
from verify.smoothness.model import Screened

_WIDTH, _HEIGHT, _LEFT, _RIGHT = 400, 256, 62, 392
_RATES, _DISTANCES = (150, 24), (222, 166)
_BLUE, _RED, _GREEN, _GREY = "#1f5fa8", "#b3261e", "#20713c", "#566170"
_USUAL_DISTANCE = 3
_MOST_TICKS = 6

_Place = Callable[[float], float]


def rates_plot(screened: Screened) -> Markup:
    """The numbers above; below, how far each lies from its neighbours' curve, where small slips show too."""
    column = screened.column
    points = [(age, float(number)) for age, number in zip(column.ages, column.numbers, strict=True)]
    points = sorted(point for point in points if all(abs(part) < 1e100 for part in point))
    if not points:
        return Markup()
    x = _linear(points[0][0], points[-1][0], _LEFT + 4, _RIGHT - 4)
    named = ", ".join(f"{suspect.age:g}" for suspect in screened.suspects)
    label = escape(visible(f"{column.name} by age" + (f", with suspects at {named}" if named else "")))
    parts = [
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" width="{_WIDTH}" style="max-width:100%" role="img" '
        f'aria-label="{label}" font-size="11" fill="{_GREY}">',
        _text(_LEFT, 13, visible(column.name)[:50], "start"),
        *(_text(x(age), 238, f"{age:g}") for age in _round_numbers(points[0][0], points[-1][0])),
        _text((_LEFT + _RIGHT) / 2, 252, "age"),
        *_numbers(screened, points, x),
        *_distances(screened, x),
        "</svg>",
    ]
    return Markup("".join(parts))


def _numbers(screened: Screened, points: list[tuple[float, float]], x: _Place) -> list[str]:
    marked = [(s, float(s.printed), float(s.likely)) for s in screened.suspects]
    values = [value for _, value in points] + [likely for _, _, likely in marked]
    positive = [value for value in values if value > 0]
    kind = screened.column.kind
    if (
        (kind == "q" or (kind == "value" and positive == values))
        and positive
        and max(positive) > 10 * min(positive)
    ):
        low, high = math.log10(min(positive)), math.log10(max(positive))
        place = _linear(low, high, *_RATES)
        decades = range(math.ceil(low), math.floor(high) + 1, math.ceil((high - low) / _MOST_TICKS))
        ticks = [10.0**decade for decade in decades]

        def y(value: float) -> float:
            return place(math.log10(value) if value > 0 else low)

    else:
        y, ticks = _linear(min(values), max(values), *_RATES), _round_numbers(min(values), max(values))  # type: ignore[assignment]
    parts = [_rule(y(tick), f"{tick:g}") for tick in ticks]
    parts.append(_dots([(x(age), y(value)) for age, value in points]))
    for suspect, printed, likely in marked:
        at = x(suspect.age)
        parts.append(f'<circle cx="{at:.1f}" cy="{y(likely):.1f}" r="4" fill="none" stroke="{_GREEN}"/>')
        parts.append(_cross(at, y(printed), suspect.message))
    return parts


def _distances(screened: Screened, x: _Place) -> list[str]:
    pairs = zip(screened.column.ages, screened.distances, strict=True)
    distances = {age: math.asinh(distance) for age, distance in pairs if distance is not None}
    usual = math.asinh(_USUAL_DISTANCE)
    top = max([1.5 * usual, *map(abs, distances.values())])
    y = _linear(-top, top, *_DISTANCES)
    return [
        f'<path d="M{_LEFT} {_DISTANCES[1] - 6}H{_RIGHT}V{_DISTANCES[0] + 5}H{_LEFT}z" fill="#f5f6f8"/>',
        f'<rect x="{_LEFT}" y="{y(usual):.1f}" width="{_RIGHT - _LEFT}" height="{y(-usual) - y(usual):.1f}" '
        f'fill="{_GREEN}" opacity=".12"/>',
        _text(_LEFT - 4, y(0) - 2, "off the", "end"),
        _text(_LEFT - 4, y(0) + 10, "curve", "end"),
        _dots([(x(age), y(distance)) for age, distance in distances.items()]),
        *(_cross(x(s.age), y(distances[s.age]), s.message) for s in screened.suspects if s.age in distances),
    ]


def _linear(low: float, high: float, start: float, end: float) -> _Place:
    return lambda value: start + (end - start) * ((value - low) / (high - low) if high > low else 0.5)


def _round_numbers(low: float, high: float) -> list[float]:
    if high - low <= 1e-9 * abs(high) + 1e-100:
        return [low]
    decade = 10.0 ** math.floor(math.log10((high - low) / _MOST_TICKS))
    step = next(decade * k for k in (1, 2, 5, 10) if (high - low) / (decade * k) <= _MOST_TICKS + 1e-9)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(text)}</text>'


def _rule(y: float, label: str) -> str:
    return f'<path d="M{_LEFT} {y:.1f}H{_RIGHT}" stroke="#e8ebef"/>' + _text(_LEFT - 4, y + 4, label, "end")


def _dots(points: Sequence[tuple[float, float]]) -> str:
    moves = "".join(f"M{x:.1f} {y:.1f}h0" for x, y in points)
    return f'<path d="{moves}" stroke="{_BLUE}" stroke-width="2.6" stroke-linecap="round"/>'


def _cross(x: float, y: float, message: str) -> str:
    return (
        f'<path d="M{x - 4:.1f} {y - 4:.1f}l8 8m0-8l-8 8" stroke="{_RED}" stroke-width="2">'
        f"<title>{escape(visible(message))}</title></path>"
    )

"""The page of a cross-check: each function's error against each of its arguments."""

import math
from typing import Any

from verify.crosscheck.result import FunctionResult, Profile
from verify.report.html.figures import RED, data_url, figure, logarithmic, scatter
from verify.report.views.crosscheck import CrosscheckView, promise, size, worst_case

_FLOOR = 0.05
_CEILING = 1e18


def context(view: CrosscheckView) -> dict[str, Any]:
    return {"plots": _plots, "promise": promise, "size": size, "worst_case": worst_case}


def _plots(function: FunctionResult) -> list[tuple[str, str]]:
    by_axis: dict[str, list[Profile]] = {}
    for region in function.regions:
        for profile in region.profiles:
            by_axis.setdefault(profile.axis, []).append(profile)
    return [(axis, _plot(axis, profiles, function)) for axis, profiles in by_axis.items()]


def _points(profile: Profile) -> list[tuple[float, float]]:
    def middle(part: int) -> float:
        share = (part + 0.5) / len(profile.peaks)
        if profile.logarithmic:
            size = abs(profile.low) ** (1 - share) * abs(profile.high) ** share
            return math.copysign(size, profile.low)
        return profile.low + share * (profile.high - profile.low)

    peaks = enumerate(profile.peaks)
    return [(middle(j), min(max(peak, _FLOOR), _CEILING)) for j, peak in peaks if peak is not None]


def _plot(axis: str, profiles: list[Profile], function: FunctionResult) -> str:
    points, allowed = [point for profile in profiles for point in _points(profile)], function.promised_ulp
    with figure(3.3, 2.1) as drawn:
        axes = drawn.add_axes((0.19, 0.22, 0.76, 0.72), xlabel=axis, ylabel="ulp", yscale="log")
        if any(profile.logarithmic for profile in profiles) and all(x > 0 for x, _ in points):
            axes.set_xlim(min(x for x, _ in points) / 1.5, min(max(x for x, _ in points) * 1.5, 1e308))
            axes.set_xscale("log")
            logarithmic(axes.xaxis)
        else:
            axes.locator_params("x", nbins=4)
        axes.set_ylim(_FLOOR / 1.5, 3 * max([allowed, *(error for _, error in points)]))
        logarithmic(axes.yaxis)
        scatter(axes, [(x, error, error > allowed) for x, error in points])
        axes.axhline(allowed, color=RED, linestyle="--", linewidth=1)
        left, right = axes.get_xlim()
        marks = [mark for profile in profiles for mark in profile.marks if left <= mark <= right]
        axes.vlines(marks, 0, 0.05, transform=axes.get_xaxis_transform(), color="black", linewidth=0.8)
        return data_url(drawn)

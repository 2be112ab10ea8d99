"""The picture of one solved asset: its objective above its hazard."""

import io
import os
import textwrap
from pathlib import Path
from typing import Any

import numpy as np

from wearout.decisions.curve import Curve, Floats, Window
from wearout.decisions.fleet import Fleet, as_percentage
from wearout.decisions.report import headline, number
from wearout.decisions.wording import advice
from wearout.derivations.errors import InputError
from wearout.derivations.spec import PROCESS_FORMULAS
from wearout.files import replacing

try:
    from matplotlib import rc_context
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
except ImportError:
    raise InputError("pictures need Matplotlib. Install it with `pip install matplotlib`.") from None

_LINE, _BEST, _TODAY, _MUTED = "#1f5fa8", "#1a8f5a", "#c8551b", "#666666"
_WIDE = 40
"""Features whose sizes differ by more than this factor get a logarithmic axis."""
_POINTS = 300


class Picture(Figure):
    """A figure that a notebook shows without pyplot, which would keep every figure alive and need a screen."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def picture_format(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (".png", ".svg", ".pdf"):
        raise InputError(f"cannot draw to {path}: end the name in .png, .svg or .pdf.")
    return suffix[1:]


def plot(asset: Fleet, path: str | os.PathLike[str] | None, at: Any, percent: Any) -> Figure:
    if np.ndim(asset.optimum) or np.ndim(at):
        raise InputError("a picture shows one asset and one `at`. Solve that asset by itself.")
    kind = None if path is None else picture_format(path)
    # The same picture gives the same bytes, and no text goes to TeX.
    with rc_context({"text.usetex": False, "svg.hashsalt": "wearout"}):
        figure = _draw(asset, None if at is None else asset.compare(at), as_percentage(percent))
        if path is not None:
            with replacing(path) as temporary:
                figure.savefig(
                    temporary, format=kind, dpi=130, metadata={"CreationDate" if kind == "pdf" else "Date": None}
                )
    return figure


def _draw(asset: Fleet, today: Any, percent: float) -> Figure:
    words, has_law = asset.description, asset.spec.kind not in PROCESS_FORMULAS
    curve = asset.curve(percent)
    window = curve.window()
    start, end, logarithmic = _time_range(curve, window, today.time if today else np.nan)
    grid = np.geomspace(start, end, _POINTS) if logarithmic else np.linspace(start, end, _POINTS)[1:]
    times = np.union1d(grid, curve.times[(curve.times > start) & (curve.times < end)])
    point = asset.points(times, strict=False)
    values = np.where(point["status"] < 0, np.nan, point["value"])

    figure = Picture(figsize=(7.5, 5.6 if has_law else 4.4), layout="constrained")
    panels = figure.subplots(1 + has_law, sharex=True, squeeze=False, height_ratios=[2.4, 1][: 1 + has_law])[:, 0]
    top = panels[0]
    top.plot(times, values, color=_LINE)
    others = curve.local_optima(end)
    marked = _mark(top, asset, others, today, start, end)
    if others.size:  # The ridges between the optima belong in view too.
        first, last = min(others[0], asset.optimum), max(others[-1], asset.optimum)
        between = values[(times >= first) & (times <= last) & np.isfinite(values)]
        marked += [between.min(), between.max()] if between.size else []
    for count, (low, high) in enumerate(interval for interval in window if interval[0] < interval[1]):
        label = None if count else f"within {percent:g}% of the best"
        top.axvspan(np.clip(low, start, end), min(high, end), color=_BEST, alpha=0.13, linewidth=0, label=label)
    even = np.searchsorted(times, grid)
    _fit_values(top, asset, values[even], marked, curve.ceiling - curve.best)
    top.set(ylabel=words.value_name, xscale="log" if logarithmic else "linear", xlim=(start, end))
    if has_law:
        _draw_hazard(panels[1], asset, times, point, even)
    panels[-1].set_xlabel(words.optimum_name)
    for panel in panels:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(alpha=0.2)
    figure.suptitle(textwrap.fill(headline(asset), 85), fontsize=11, fontweight="bold")
    top.set_title(textwrap.fill(_model(asset), 105, max_lines=2), fontsize=8.5, color=_MUTED, parse_math=False)
    figure.legend(loc="outside lower center", ncols=4, frameon=False, fontsize=8.5)
    return figure


def _model(asset: Fleet) -> str:
    spec = asset.spec
    law = spec.text if spec.kind in ("law", "numeric") else f"{spec.kind.replace('_', ' ')} {spec.text}"
    values = [f"{name}={number(value)}" for name, value in asset.parameters.items() if name.isidentifier()]
    return "".join(filter(str.isprintable, f"{spec.policy}, {' '.join(law.split())}: {' '.join(values)}"))


def _time_range(curve: Curve, window: Window, today: float) -> tuple[float, float, bool]:
    """Ends that take in every feature, and whether the axis between them is logarithmic."""
    edges = [edge for interval in (*window[:4], window[-1]) for edge in interval]
    times = np.array([curve.optimum, today, *edges, *curve.local_optima()[:1]])
    times = times[(times > 0) & (times < np.inf)]
    interior = 0 < curve.optimum < np.inf
    # The bulk of the law, where that is near the rest or there is little else to show.
    bulk = [curve.times[np.argmax(curve.survivals < left)] for left in (0.5, 0.05) if np.any(curve.survivals < left)]
    near = [time for time in bulk if not interior or 1 / _WIDE < time / curve.optimum < 4]
    times = np.array([*times, *near] or [1.0])
    if curve.optimum == np.inf and bulk and bulk[-1] < times.max() < _WIDE * bulk[-1]:
        times = times[times >= bulk[0]]
    if times.max() > _WIDE * times.min():
        return times.min() / 5, times.max() * 3, True
    end = max(1.3 * times.max(), 2.2 * curve.optimum if interior else 0)
    reachable = curve.times[np.isfinite(curve.losses)].min()
    # A cost limit lies above the starting cost, perhaps only just.
    if np.isnan(curve.survivals).all() and reachable > times.max() / 2:
        return (
            reachable,
            reachable + max(1.3 * (times.max() - reachable), 2.2 * (curve.optimum - reachable) if interior else 0),
            False,
        )
    return 0.0, end, False


def _mark(top: Axes, asset: Fleet, others: Floats, today: Any, start: float, end: float) -> list[float]:
    """Draw the optimum, the other local optima, the baseline and today's time. Returns their values."""
    marker, place = {"interior": ("o", asset.optimum), "zero": ("<", start), "never": (">", end)}[asset.regime]
    label = f"optimum: {'never' if asset.regime == 'never' else number(asset.optimum)}"
    top.plot(place, asset.value, marker, color=_BEST, markersize=9, clip_on=False, zorder=5, label=label)
    marked = [asset.value]
    if others.size:
        values = asset.points(others)["value"]
        top.plot(others, values, "o", color=_LINE, markerfacecolor="white", label="other local optima")
        marked += values.tolist()
    if np.isfinite(asset.baseline):
        top.axhline(asset.baseline, color=_MUTED, linestyle="--", linewidth=1, label=advice(asset.spec).baseline)
        marked.append(asset.baseline)
    if today and np.isfinite(today.value):
        top.plot(today.time, today.value, "D", color=_TODAY, zorder=4, label=f"at {number(today.time)}")
        marked.append(today.value)
    return marked


def _fit_values(top: Axes, asset: Fleet, values: Floats, marked: list[float], tolerance: float) -> None:
    """Most objectives are unbounded near 0, so the view is fitted to the marks and the bulk of the curve."""
    gaps = np.abs(values[np.isfinite(values)] - asset.value)
    bulk = np.quantile(gaps, 0.85) if gaps.size else 0.0
    highest = np.abs(np.array(marked) - asset.value).max()
    height = 1.25 * max(highest, min(bulk, 2 * max(highest, abs(asset.value)) or bulk), tolerance) or 1.0
    if not asset.description.maximize and 0 < _WIDE * asset.value < height:
        top.set(yscale="log", ylim=(asset.value / 1.5, 1.5 * height))
    else:
        worse = -1 if asset.description.maximize else 1
        top.set_ylim(*sorted((asset.value - worse * 0.08 * height, asset.value + worse * height)))


def _draw_hazard(panel: Axes, asset: Fleet, times: Floats, point: dict[str, Any], even: Any) -> None:
    panel.plot(times, point["hazard"], color=_LINE)
    hazards = point["hazard"][even]
    finite = hazards[np.isfinite(hazards)]
    if finite.size and finite.max() > 0:
        # A hazard that is infinite at an end, or huge where no unit lives to meet it, must not flatten the rest.
        met = np.isfinite(hazards) & ((point["survival"][even] > 1e-3) | (times[even] < 1.1 * asset.optimum))
        limits = 3 * np.quantile(finite, 0.9), 3 * hazards[met].max(initial=0)
        panel.set_ylim(0, 1.08 * min(finite.max(), *(limit or np.inf for limit in limits)))
    if asset.regime == "interior":
        panel.axvline(asset.optimum, color=_BEST, linewidth=1)
    is_repair = asset.description.optimum_name == "repair limit"
    by_age = asset.spec.policy in ("block", "downtime-calendar")  # The unit's age lags behind these policies' clock.
    panel.set_ylabel("repair rate" if is_repair else "hazard at that age" if by_age else "hazard")

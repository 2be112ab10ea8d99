"""A solution for a person to read: what to do and what that saves, then the figures. As text or HTML."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from wearout.decisions.curve import Window
from wearout.decisions.fleet import Comparison, Fleet, Replacements, Sensitivities
from wearout.decisions.wording import BASES, METHODS, advice
from wearout.request import as_floats

if TYPE_CHECKING:
    from wearout.solution import Solution

_MOST_ROWS = 10
_MOST_INTERVALS = 8


@dataclass
class Section:
    """Sentences above a table."""

    sentences: list[str]
    rows: list[list[str]] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)


def number(value: Any) -> str:
    """Six digits, or a decimal string as it is."""
    if isinstance(value, str):
        return value
    return "infinite" if value is None or value == math.inf else "unknown" if math.isnan(value) else f"{value + 0:.6g}"


def percent(share: Any) -> str:
    """Three digits, or more where those would round up to the whole."""
    hundredths = 100 * float(share)
    if hundredths >= 1000:
        return f"{hundredths:,.0f}%" if hundredths < 1e9 else f"{hundredths:.3g}%"
    return f"{hundredths:.{3 - int(math.log10(100 - hundredths)) if 99.9 < hundredths < 100 else 3}g}%"


def headline(best: "Solution | Fleet") -> str:
    sentence: str = getattr(advice(best.spec), best.regime)
    return sentence.format(number(best.optimum))


def report(best: "Solution", rates: Replacements | None = None) -> list[Section]:
    if np.ndim(best.regime):
        return [_many(best)]
    words, baseline = best.description, best._doubles[2]
    rows = [
        ["optimum", "never" if best.regime == "never" else number(best.optimum)],
        [words.value_name, number(best._doubles[1] if best.value is None else best.value)],
    ]
    if best.regime != "never" and math.isfinite(baseline):
        rows.append(["baseline", f"{number(best.baseline)} ({advice(best.spec).baseline})"])
    rows += _rate_rows(rates)
    rows.append(["method", f"{best.method}: {METHODS[best.method]}"])
    return [Section([headline(best), *([] if best.regime == "never" else [_saving(best, baseline)])], rows)]


def comparison_section(best: "Solution", today: Comparison, rates: Replacements | None) -> Section:
    name = best.description.value_name
    if not math.isfinite(today.value):
        return Section([f"At {number(today.time)} the {name} is unbounded."])
    worse = f"{percent(today.excess)} worse than" if math.isfinite(today.excess) else "worse than"
    verdict = worse if today.excess else "as good as"
    sentences = [f"At {number(today.time)} the {name} is {number(today.value)}, {verdict} the best."]
    if 0 < today.saving < math.inf:
        sentences.append(f"Moving to the optimum {_gains(best, today.saving)}.")
    return Section(sentences, _rate_rows(rates))


def window_section(best: "Solution", within: float, window: Window) -> Section:
    def span(low: float, high: float) -> str:
        if low == high:
            return "only in the limit" if low == math.inf else f"only at {number(low)}"
        if high == math.inf:
            return f"from {number(low)} on" if low else "always"
        return f"from {number(low)} to {number(high)}" if low else f"up to {number(high)}"

    spans = [span(*interval) for interval in window]
    if len(spans) > _MOST_INTERVALS:
        spans[_MOST_INTERVALS - 2 : -1] = [f"in {len(spans) - _MOST_INTERVALS + 1} more intervals"]
    return Section([f"The {best.description.value_name} is within {within:g}% of the best {', and '.join(spans)}."])


def sensitivity_section(best: "Solution", found: Sensitivities) -> Section:
    def cell(slope: float, form: str) -> str:
        return form.format(slope + 0) if math.isfinite(slope) else "-"

    name, rows = best.description.value_name, []
    for parameter, slope in found.value.items():
        size = abs(best._doubles[1]) or math.nan
        relative = found.elasticity[parameter], slope * as_floats(parameter, best.parameters[parameter]) / size
        slopes = (cell(one, "{:.6g}") for one in (found.optimum[parameter], slope))
        rows.append([parameter, *(cell(one, "{:+.3g}%") for one in relative), *slopes])
    titles = ["parameter", "optimum, per 1%", f"{name}, per 1%", "optimum, per unit", f"{name}, per unit"]
    return Section([BASES[found.basis]], rows, titles)


def as_text(sections: list[Section]) -> str:
    paragraphs = []
    for section in sections:
        table = [section.titles, *section.rows] if section.titles else section.rows
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
        paragraphs.append("\n".join([*section.sentences, *lines]))
    return "\n\n".join(paragraphs)


def as_html(sections: list[Section]) -> str:
    from html import escape

    def row(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells) + "</tr>"

    parts = []
    for section in sections:
        first, *others = map(escape, section.sentences)
        table = [
            *([row(section.titles, "th")] if section.titles else []),
            *(row(cells, "td") for cells in section.rows),
        ]
        parts.append(f"<p><b>{first}</b> {' '.join(others)}</p><table>{''.join(table)}</table>")
    return f"<div>{''.join(parts)}</div>"


def _gains(best: "Solution", share: Any) -> str:
    name = best.description.value_name
    if name == "cost rate":
        return f"saves {percent(share)}"
    return f"{'raises' if best.description.maximize else 'lowers'} the {name} by {percent(share)}"


def _saving(best: "Solution", baseline: float) -> str:
    name, otherwise = best.description.value_name, advice(best.spec).baseline
    if math.isnan(baseline):
        return f"The {name} of {otherwise} could not be determined."
    if math.isinf(baseline):
        return f"The {name} of {otherwise} has no bound."
    if best.saving is None or not math.isfinite(float(best.saving)):
        return f"The {name} of {otherwise} is {number(baseline)}."
    if float(best.saving) < 1e-9:
        return f"That gains next to nothing over {otherwise}."
    return f"That {_gains(best, best.saving)} against {otherwise}."


def _rate_rows(rates: Replacements | None) -> list[list[str]]:
    if rates is None:
        return []
    return [["replacements", f"{number(rates.planned)} planned and {number(rates.failure)} at failure, per unit time"]]


def _many(best: "Solution") -> Section:
    """The first and last few of an array."""
    shape, size = best.regime.shape, best.regime.size
    rows = []
    for place in range(size) if size <= _MOST_ROWS else (*range(_MOST_ROWS // 2), *range(size - _MOST_ROWS // 2, size)):
        index = np.unravel_index(place, shape)
        numbers = (number(column[index]) for column in (best.optimum, best.value, best.baseline))
        saving = percent(best.saving[index]) if np.isfinite(best.saving[index]) else "-"
        rows.append([", ".join(map(str, index)), str(best.regime[index]), *numbers, saving, str(best.method[index])])
    titles = ["asset", "regime", "optimum", best.description.value_name, "baseline", "saving", "method"]
    if size > _MOST_ROWS:
        rows.insert(_MOST_ROWS // 2, ["..."] * len(titles))
    return Section([f"{best.description.title}: {size:,} asset{'s' * (size != 1)}."], rows, titles)

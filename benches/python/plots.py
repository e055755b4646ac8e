"""Draws throughput against size from the JSON of `pervade-benches compare`.

Usage: plots.py DIRECTORY < figures.json

Writes SVG files in DIRECTORY, and prints the Markdown that shows them.
"""

import json
import sys
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

# File name, description, and each panel's case and title.
PLOTS = [
    (
        "headline",
        "addition, the exponential and a fused formula",
        {"f64-add": "a+b", "math-exp": "exp a", "fused": "2a + 3b − ac, fused"},
    ),
    (
        "arithmetic",
        "arithmetic and logic",
        {
            "f64-add-into": "a+b into a buffer",
            "i32-add": "i32 addition, overflow checked",
            "compare-less": "a<b, tolerant",
            "bool-and": "Boolean and",
            "residue-i32-scalar": "i32 residue by a scalar",
            "gcd": "i32 GCD",
        },
    ),
    (
        "elementary",
        "elementary functions and complex arithmetic",
        {
            "math-ln": "ln a",
            "math-power": "a to the power b",
            "math-sin": "sin a",
            "residue-f64": "f64 residue",
            "complex-multiply": "Complex product",
            "complex-divide": "Complex quotient",
        },
    ),
    (
        "structure",
        "axes, ragged rows, reduction and filtering",
        {
            "axis-last": "Rows of 4 + a vector of 4",
            "ragged-add": "Ragged + ragged",
            "ragged-add-per-row": "Ragged + one per row",
            "reduce-sum": "Sum",
            "ragged-sum": "Sum of each ragged row",
            "filter": "Filter by a mask",
        },
    ),
]

OURS = "#0b57d0"
# Peer, threads, label and line. Markers differ too, for readers who cannot tell the colours apart.
SERIES: list[tuple[str, str, str, dict[str, Any]]] = [
    ("Pervade", "default", "Pervade", {"c": OURS, "lw": 2.6, "marker": "o", "ms": 5, "zorder": 4}),
    ("Pervade", "one thread", "Pervade, one thread", {"c": OURS, "ls": "--", "zorder": 4}),
    ("ndarray", "default", "ndarray", {"c": "#d55e00", "marker": "s"}),
    ("Arrow", "default", "Arrow", {"c": "#e6a100", "marker": "^"}),
    ("NumPy", "default", "NumPy", {"c": "#009e73", "marker": "D"}),
    ("numexpr", "default", "numexpr", {"c": "#cc79a7", "marker": "v"}),
    ("Awkward", "default", "Awkward", {"c": "#7b3fb5", "marker": "P"}),
    ("SLEEF", "default", "SLEEF", {"c": "#56b4e9", "marker": "X"}),
    ("libm", "default", "libm", {"c": "#8c613c", "marker": "<"}),
    ("Vec loop", "default", "Vec loop", {"c": "#555555", "marker": ">"}),
    ("hand-fused", "default", "hand-fused Zip", {"c": "#d55e00", "ls": ":"}),
    ("bare loop", "default", "machine's limit", {"c": "#c4c4c4", "lw": 5, "zorder": 1}),
]

STYLE: Any = {
    "font.size": 10,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#888888",
    # The same figures then give the same file.
    "svg.hashsalt": "pervade",
}
COLUMNS = 3
TICKS = {1 << 10: "1K", 1 << 16: "64K", 1 << 20: "1M", 1 << 24: "16M"}
# At 8 elements the cost of a call stretches the scale a hundredfold. The tables have it.
LEAST_ELEMENTS = 1 << 10


def panel(axes: Axes, title: str, rows: list[dict[str, Any]]) -> dict[str, Line2D]:
    lines = {}
    for peer, threads, label, style in SERIES:
        timed = [row for row in rows if row[threads].get(peer)]
        if timed:
            speeds = [1 / row[threads][peer] for row in timed]
            [lines[label]] = axes.loglog([row["elements"] for row in timed], speeds, **style)
    axes.set_title(title, loc="left", fontweight="bold", fontsize=11)
    axes.set_xticks(list(TICKS), list(TICKS.values()))
    least, most = axes.get_ylim()
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if most < 300 * least else (1,)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.minorticks_off()
    axes.grid(color="#ececec")
    axes.set_axisbelow(True)
    return lines


def draw(panels: dict[str, list[dict[str, Any]]], caption: str) -> Figure:
    height = -(-len(panels) // COLUMNS)
    figure = Figure(figsize=(11, 0.8 + 3.2 * height), layout="constrained")
    lines: dict[str, Line2D] = {}
    for index, (title, rows) in enumerate(panels.items()):
        axes = figure.add_subplot(height, COLUMNS, index + 1)
        lines |= panel(axes, title, rows)
        if index % COLUMNS == 0:
            axes.set_ylabel("elements per nanosecond")
        if index >= len(panels) - COLUMNS:
            axes.set_xlabel("elements")
    labels = [label for _, _, label, _ in SERIES if label in lines]
    handles = [lines[label] for label in labels]
    figure.legend(handles, labels, loc="outside right upper", frameon=False)
    figure.supxlabel(caption, fontsize=9, color="#555555")
    return figure


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    directory, run = Path(sys.argv[1]), json.load(sys.stdin)
    rows = [row for row in run["nanoseconds per element"] if row["elements"] >= LEAST_ELEMENTS]
    caption = f"Higher is faster. {run['cpu']}, {run['tier']}, {run['threads']} threads."
    for name, description, titles in PLOTS:
        cases = {titles[case]: [row for row in rows if row["case"] == case] for case in titles}
        panels = {title: rows for title, rows in cases.items() if rows}
        if panels:
            with rc_context(STYLE):
                draw(panels, caption).savefig(directory / f"{name}.svg", metadata={"Date": None})
            print(f"![Throughput against size: {description}]({directory.name}/{name}.svg)")


if __name__ == "__main__":
    main()

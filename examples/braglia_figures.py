"""Redraws figures 1 to 8 of Braglia (1996): exact curves, his fitted formulas, and simulated points.

    python examples/braglia_figures.py [FOLDER]

It needs Matplotlib. Figures 4 and 6 of the paper give some parameters only in the drawings, so those are our choice.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.lines import Line2D

import wearout

HISTORIES = 100_000
STYLES = {
    "exact": {"linestyle": "-"},
    "fitted": {"linestyle": ":", "linewidth": 2},
    "simulated": {"linestyle": "", "marker": "o", "markersize": 4, "markerfacecolor": "none"},
    "probability": {"linestyle": "--", "linewidth": 0.8},
    "part": {"linestyle": "--", "linewidth": 0.8},
    "upper": {"linestyle": "--", "linewidth": 1},
    "lower": {"linestyle": "-.", "linewidth": 1},
}
LABELS = {"probability": "p(k, T)", "part": "lost to repairs", "upper": "bound kτ", "lower": "bound (k − 1)τ"}
rng = np.random.default_rng(0)


def count(quantity, alpha, beta, **arguments):
    return wearout.evaluate(quantity, law="linear", alpha=alpha, beta=beta, **arguments).value


def histories(alpha, beta, tau, time):
    """The number of breakdowns by a calendar time, and the downtime, of many machines."""
    breakdowns, downtime, wear = np.zeros((3, HISTORIES))
    left = np.ones(1)
    while (left > 0).any():
        wear += rng.standard_exponential(HISTORIES)
        left = time - breakdowns * tau - 2 * wear / (alpha + np.sqrt(alpha**2 + 4 * beta * wear))
        breakdowns += left > 0
        downtime += np.clip(left, 0, tau)
    return breakdowns, downtime


def simulated_share(policy, times, **model):
    return [wearout.simulate(policy, law="linear", **model, at=time, cycles=2000).estimate for time in times]


def draw(axes, style, colour, x, y, label=None):
    axes.plot(x, y, color=f"C{colour}", label=label, **STYLES[style])


def finish(axes, title, styles, **settings):
    keys = [Line2D([], [], color="0.3", label=LABELS.get(style, style), **STYLES[style]) for style in styles]
    axes.legend(handles=axes.get_legend_handles_labels()[0] + keys, fontsize="small", loc=(1.02, 0))
    axes.set(**{"title": title, "xlabel": "calendar time T", "xlim": (0, None)} | settings)


def share_lost(axes, in_calendar, alpha=0.3, theta=2, tau=0.2):
    """Figures 1 and 2. The paper stretches service time by the mean repairs, which section 3 makes exact."""
    times, points = np.linspace(0.01, 30, 300), np.arange(2, 30, 3)
    for colour, beta in enumerate((0, 0.1, 0.2, 0.3)):
        repairs = tau * times * (alpha + beta * times)
        share = (theta + repairs) / (theta + repairs + times)
        if in_calendar:
            downtime = count("mean-downtime", alpha, beta, t=times, tau=tau)
            draw(axes, "exact", colour, times, (theta + downtime) / (theta + times), f"β = {beta}")
            draw(axes, "fitted", colour, times + repairs, share)
            draw(axes, "part", colour, times, downtime / (theta + times))
        else:
            draw(axes, "exact", colour, times, share, f"β = {beta}")
        policy = "downtime-calendar" if in_calendar else "downtime"
        simulated = simulated_share(policy, points, alpha=alpha, beta=beta, theta=theta, tau=tau)
        draw(axes, "simulated", colour, points, simulated)
    title = f"α = {alpha}, θ = {theta}, τ = {tau}" + "; dotted: (7) in stretched time" * in_calendar
    styles = ["exact", "simulated"] + ["part"] * in_calendar
    clock = "calendar time T" if in_calendar else "service time T"
    finish(axes, title, styles, xlabel=clock, ylabel="share of time lost", xlim=(0, 30), ylim=(0, 1))


def chances(axes, alpha=0, beta=0.3, tau=2):
    """Figure 3."""
    times, points = np.linspace(0, 15, 400), np.arange(0.5, 15, 0.5)
    seen = np.array([histories(alpha, beta, tau, time)[0] for time in points])
    for k in range(5):
        draw(axes, "exact", k, times, count("breakdowns", alpha, beta, t=times, k=k, tau=tau), f"k = {k}")
        draw(axes, "simulated", k, points, (seen == k).mean(axis=1))
    title = f"α = {alpha}, β = {beta}, τ = {tau}"
    finish(axes, title, ["exact", "simulated"], ylabel="p(k, T)", yscale="log", xlim=(0, 15), ylim=(3e-3, 1.2))


def last_repair(axes, k, tau, laws):
    """Figures 4 to 7: the mean part of the last of k repairs that is over by T."""
    times, points = (tau * (k - 1 + spans) for spans in (np.linspace(0.01, 10, 300), np.arange(0.5, 10, 0.75)))
    for colour, (alpha, beta) in enumerate(laws):
        given = {"t": times, "k": k, "tau": tau}
        exact, fitted = (count("mean-downtime", alpha, beta, **given, approximation=name) for name in (None, "fitted"))
        draw(axes, "exact", colour, times, exact / tau - (k - 1), f"α = {alpha}, β = {beta}")
        draw(axes, "fitted", colour, times, fitted / tau - (k - 1))
        draw(axes, "probability", colour, times, count("breakdowns", alpha, beta, **given))
        runs = (histories(alpha, beta, tau, time) for time in points)
        downtimes = [downtime[breakdowns == k] for breakdowns, downtime in runs]
        means = np.array([seen.mean() if len(seen) > 2000 else np.nan for seen in downtimes])
        draw(axes, "simulated", colour, points, means / tau - (k - 1))
    styles = ["exact", "fitted", "simulated", "probability"]
    finish(axes, f"k = {k}, τ = {tau}", styles, ylabel="last repair's share of τ", ylim=(0, 1.05))


def optimum(axes, alpha, theta, beta=0.3, tau=1):
    """Figure 8. A triangle marks each curve's minimum."""
    times, points = np.linspace(0, 12, 400), np.arange(1, 12)
    styles = ["exact", "fitted", "upper", "lower"]
    for colour, style in enumerate(styles):
        given = {"tau": tau, "approximation": None if style == "exact" else style}
        best = count("calendar-optimum", alpha, beta, theta=theta, **given)
        at = np.append(times, best)
        shares = (theta + count("mean-downtime", alpha, beta, t=at, **given)) / (theta + at)
        draw(axes, style, colour, times, shares[:-1], f"{LABELS.get(style, style)}: T = {best:.3f}")
        axes.plot(best, shares[-1], "v", color=f"C{colour}")
    simulated = simulated_share("downtime-calendar", points, alpha=alpha, beta=beta, theta=theta, tau=tau)
    draw(axes, "simulated", 0, points, simulated)
    title = f"α = {alpha}, β = {beta}, τ = {tau}, θ = {theta}"
    finish(axes, title, ["simulated"], ylabel="share of time lost", ylim=(0.3, 0.9))


FIGURES = {
    1: [(share_lost, False)],
    2: [(share_lost, True)],
    3: [(chances,)],
    4: [(last_repair, k, 0.5, [(0.1, 0), (0.3, 0), (0.5, 0)]) for k in (1, 2, 3)],
    5: [(last_repair, 1, 1, [(1, 0)])],
    6: [(last_repair, 1, 0.5, [(0, 0.1), (0, 0.3), (0, 0.5)])],
    7: [(last_repair, 1, 0.5, [(0.1, 0.1), (0.1, 0), (0, 0.1)])],
    8: [(optimum, 0.3, 2), (optimum, 0.1, 1)],
}


def main(folder="braglia-figures"):
    Path(folder).mkdir(parents=True, exist_ok=True)
    for number, panels in FIGURES.items():
        figure, row = plt.subplots(1, len(panels), figsize=(7 * len(panels), 4.5), squeeze=False, layout="constrained")
        for axes, (panel, *arguments) in zip(row[0], panels, strict=True):
            panel(axes, *arguments)
        figure.suptitle(f"Braglia, figure {number}")
        path = Path(folder, f"figure-{number}.png")
        figure.savefig(path, dpi=110)
        plt.close(figure)
        print(path)


if __name__ == "__main__":
    main(*sys.argv[1:])

"""The bounds on the collapse force against the factor on the amount of steel."""

import textwrap

import numpy as np
from matplotlib.axes import Axes

from fcloc.core.case.design import fctd_text
from fcloc.core.reading.units import in_system
from fcloc.core.results.steel import SteelBounds
from fcloc.figures.canvas import BLUE, DARK, ORANGE, PALE
from fcloc.solver.certificates.steel import carried_load
from fcloc.text.steel import opening_paragraphs


def draw_steel_curve(axes: Axes, result: SteelBounds, units: str) -> None:
    """Draw the checked bounds, the load that they prove to be carried, and the range of the least steel factor."""
    (scale, unit), force, factor = in_system(1.0, "force", units), result.case.loading.force or 0.0, result.factor
    points = {}  # by side: (bound, factor or load)
    for side in ("lower", "upper"):
        pairs = [(trial.factor, trial.bound.load) for trial in result.trials if trial.bound.kind == side]
        points[side] = np.reshape(pairs, (-1, 2))
    largest_factor = 1.3 * max(factor.enough or 0.0, factor.too_little, 1.0)
    factors = np.linspace(0, largest_factor, 200)
    proved = [scale * carried_load(zip(*points["lower"].T, strict=True), steel_factor) for steel_factor in factors]
    right = largest_factor if factor.enough is None else factor.enough
    if not (result.needs_none or result.none_would_do):
        label = "the least steel lies here" + ", or beyond" * (factor.enough is None)
        axes.axvspan(factor.too_little, right, color=PALE, label=label)
    axes.axhline(scale * force, color=DARK, linewidth=1, label="the force")
    axes.axvline(1, color=DARK, linewidth=0.8, linestyle=":", label="the steel as drawn")
    axes.plot(factors, proved, color=BLUE, linewidth=1.3, label="proved to be carried")
    for side, marker, colour, label in (("lower", "^", BLUE, "fields"), ("upper", "v", ORANGE, "mechanisms")):
        if len(points[side]):
            axes.plot(*(points[side] * (1, scale)).T, marker, color=colour, markersize=5, label=f"checked {label}")
    axes.set(xlim=(-0.02 * largest_factor, largest_factor), ylim=(0, 1.5 * max(scale * force, proved[0])))
    axes.set(xlabel="factor on all the steel", ylabel=f"collapse force [{unit}]")
    characters = int(14 * axes.bbox.width / axes.figure.dpi)  # that fit over these axes
    lines = [textwrap.fill(text, characters) for text in opening_paragraphs(result)]
    model = result.case.model
    basis = f", with design strengths, {fctd_text(model.fctd, units)}" if model.design else ""
    lines.append(f"{model.criterion}; {result.bounds} bounds on a model{basis}")
    axes.set_title("\n".join(lines), fontsize=9.5)
    axes.legend(loc="lower right", fontsize=8.5, ncols=2)

"""Formulas on one scale with a bracket, and against tests."""

import numpy as np
from matplotlib.figure import Figure

from fcloc.figures.canvas import BLUE, DARK, ORANGE, PALE, STRENGTH, literal, new_figure
from fcloc.figures.grids import panels, plain_log
from fcloc.solver.closed_forms import FUNCTIONAL
from fcloc.validation.formulas.expression import relative_height
from fcloc.validation.trials.comparison import Comparison
from fcloc.validation.trials.standing import Standing

_BOUND_NAMES = {"lower": "lower bound", "upper": "upper bound", FUNCTIONAL: "eq. (1)"}


def scale_figure(result: Standing) -> Figure:
    bracket, fc = result.bracket, result.bracket.case.concrete.fc
    ratios = {formula.name: formula.stress / fc for formula in result.formulas if formula.applicable and formula.stress}
    if estimate := bracket.method(FUNCTIONAL):
        ratios["eq. (1), an estimate"] = estimate.stress / fc
    names = sorted(ratios, key=ratios.__getitem__)
    lower, upper = bracket.lower.stress / fc, bracket.upper and bracket.upper.stress / fc
    end = 1.12 * max([*ratios.values(), upper or lower])
    figure = new_figure(8, 1.3 + 0.22 * len(names))
    axes = figure.add_subplot()
    axes.axvspan(lower, upper or end, color=PALE, label="bracket" if upper else "bracket, with no upper bound")
    axes.axvline(lower, color=DARK, lw=1.9, label="lower bound")
    if upper:
        axes.axvline(upper, color=BLUE, lw=1, label="upper bound")
    axes.plot(
        [ratios[name] for name in names], range(len(names)), "o", color=ORANGE, mec=DARK, label="formula, unfactored"
    )
    axes.set_yticks(range(len(names)), [f"{literal(name[:40])}   {ratios[name]:.2f}" for name in names], fontsize=9)
    axes.set(xlim=(0, end), xlabel=f"ω = {STRENGTH} / $f_c$ [–]")
    axes.grid(axis="y", alpha=0.3)
    figure.legend(loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    return figure


def parity_figure(result: Comparison) -> Figure:
    """Three panels a model, two models to a row."""
    cases = [specimen.case for specimen in result.specimens]
    fc = np.array([case.concrete.fc for case in cases])
    tested = np.array([specimen.stress for specimen in result.specimens]) / fc
    keys = {"R": [case.area_ratio for case in cases], "h / b": [relative_height(case) for case in cases]}
    models = [model for model in result.models if model.n]
    figure, grid = panels(3 * len(models), 3 if len(models) < 6 else 6, (2.5, 2.0))
    dots = {"s": 14, "color": BLUE, "edgecolors": DARK, "linewidths": 0.4, "zorder": 3}
    for model, (parity, *residuals) in zip(models, np.reshape(grid, (-1, 3)), strict=True):
        predicted = result.predictions[model.name] / fc
        end = 1.08 * max(np.nanmax(predicted), tested.max())
        parity.plot([0, end], [0, end], color=ORANGE, lw=1, ls="--")
        parity.scatter(predicted, tested, **dots)
        parity.set(xlim=(0, end), ylim=(0, end), xlabel="predicted / $f_c$", ylabel="test / $f_c$")
        parity.set_title(
            literal(_BOUND_NAMES.get(model.name, model.name[:40])), loc="left", fontsize=10, fontweight="bold"
        )
        for axes, (label, values) in zip(residuals, keys.items(), strict=True):
            axes.axhline(1, color=ORANGE, lw=1, ls="--")
            axes.scatter(values, tested / predicted, **dots)
            axes.set(xlabel=label, ylabel="test / predicted")
            if max(values) > 8 * min(values):
                plain_log(axes, "x")
    figure.suptitle("Below the dashed line, a specimen failed under its prediction", fontsize=11)
    return figure

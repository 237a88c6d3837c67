"""Formulas on one scale with a bracket."""

from matplotlib.figure import Figure

from fcloc.figures.canvas import BLUE, DARK, ORANGE, PALE, STRENGTH, literal, new_figure
from fcloc.solver.closed_forms import FUNCTIONAL
from fcloc.validation.trials.standing import Standing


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

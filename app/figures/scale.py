"""Formulas on one scale with a bracket."""

from matplotlib.figure import Figure

from fcloc.figures.canvas import BLUE, DARK, ORANGE, PALE, STRENGTH, literal, new_figure
from fcloc.solver.closed_forms import FUNCTIONAL
from fcloc.validation.trials.standing import Standing


def scale_figure(result: Standing) -> Figure:
    bracket, fc = result.bracket, result.bracket.case.concrete.fc
    ratios, apart = {}, set()
    for formula in result.formulas:
        if formula.applicable and formula.stress:
            ratios[formula.name] = formula.stress / fc
            if not result.comparable(formula):
                apart.add(formula.name)
    if estimate := bracket.method(FUNCTIONAL):
        ratios["eq. (1), an estimate"] = estimate.stress / fc
    names = sorted(ratios, key=ratios.__getitem__)
    lower = bracket.lower.stress / fc
    upper = bracket.upper.stress / fc if bracket.upper else None
    end = 1.12 * max([*ratios.values(), upper or lower])
    figure = new_figure(8, 1.7 + 0.22 * len(names))
    axes = figure.add_subplot()
    axes.axvspan(lower, upper or end, color=PALE, label="bracket" if upper else "bracket, with no upper bound")
    axes.axvline(lower, color=DARK, lw=1.9, label="lower bound")
    if upper:
        axes.axvline(upper, color=BLUE, lw=1, label="upper bound")
    for shown, face, label in (
        ([name for name in names if name not in apart], ORANGE, "formula, unfactored"),
        ([name for name in names if name in apart], "white", "under an eccentric force: not compared"),
    ):
        if shown:
            places = [names.index(name) for name in shown]
            axes.plot([ratios[name] for name in shown], places, "o", color=face, mec=DARK, label=label)
    title = f"{bracket.bounds.capitalize()} bracket, {bracket.case.model.criterion} criterion"
    axes.set_title(f"{title}, for a force through the plate's centre" if apart else title, fontsize=10)
    axes.set_yticks(range(len(names)), [f"{literal(name[:40])}   {ratios[name]:.2f}" for name in names], fontsize=9)
    axes.set(
        xlim=(0, end), xlabel=f"{STRENGTH} / $f_c$ over the whole plate [–]" if apart else f"ω = {STRENGTH} / $f_c$ [–]"
    )
    axes.grid(axis="y", alpha=0.3)
    figure.legend(loc="outside lower center", ncols=3 if apart else 4, frameon=False, fontsize=9)
    return figure

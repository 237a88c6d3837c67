"""The failure probability and the reliability index over a life."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from fcloc.figures.canvas import BLUE, DARK, literal, new_figure
from fcloc.validation.reliability.probability import reliability_index


def life_figure(curves: Mapping[str, Mapping[str, list[float]]]) -> Figure:
    figure = new_figure(10, 4)
    chance, index = figure.subplots(1, 2)
    for (name, curve), colour, marker in zip(curves.items(), (DARK, BLUE), "os", strict=False):
        for way, label, dashes in (("exact", "exact", "-"), ("published", "eqs. 61 to 64", "--")):
            style = {"color": colour, "linestyle": dashes, "marker": marker, "markersize": 4, "markevery": 7}
            values = np.array(curve[way])
            chance.plot(
                curve["years"],
                np.where(values > 0, values, np.nan),
                label=literal(f"{name}, {label}".lstrip(", ")),
                **style,
            )
            index.plot(curve["years"], np.array([reliability_index(value) for value in values], dtype=float), **style)
    if any(max(curve["exact"]) > 0 for curve in curves.values()):
        chance.set_yscale("log")
    for axes, label in ((chance, "probability of failure [–]"), (index, "reliability index β [–]")):
        axes.set(xlabel="life [years]", ylabel=label)
        axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    return figure

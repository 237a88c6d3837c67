"""Eq. (1) over γ and k."""

import math

import numpy as np
from matplotlib.figure import Figure

from fcloc.figures.canvas import STRENGTH, new_figure
from fcloc.solver.functional import CRITERION, FunctionalMinimum


def surface_figure(result: FunctionalMinimum) -> Figure:
    best, fc = result.best, result.case.concrete.fc
    deepest = math.degrees(math.atan(best.length / (2 * result.case.block.height)))
    gamma, k = np.meshgrid(
        np.linspace(max(deepest, 0.35 * best.gamma), min(1.9 * best.gamma, (best.gamma + 90) / 2), 160),
        np.linspace(0.3 * best.k, 2.4 * best.k, 160),
    )
    ratio, least = result.surface(gamma, k) / fc, best.stress / fc
    levels = np.nanmin(ratio) * np.array([1, 1.01, 1.03, 1.06, 1.1, 1.2, 1.35, 1.5, 1.75, 2])
    figure, label = new_figure(11, 4.6), f"{STRENGTH} / $f_c$"
    relief = figure.add_subplot(1, 2, 1, projection="3d")
    # The relief keeps clear of k = tan γ, where the functional runs off to infinity.
    slope = np.tan(np.radians(gamma))
    clear = slope + (best.k - math.tan(math.radians(best.gamma))) * np.linspace(0.35, 2.6, len(gamma))[:, None]
    relief.plot_surface(gamma, clear, result.surface(gamma, clear) / fc, cmap="cividis", rcount=40, ccount=40)
    relief.locator_params(nbins=5)
    relief.set(xlabel="γ [°]", ylabel="$k = V_2/V_1$", zlabel=label)
    relief.set_box_aspect(None, zoom=0.92)
    plan = figure.add_subplot(1, 2, 2)
    bands = plan.contourf(gamma, k, ratio, levels, cmap="cividis", extend="max")
    plan.plot(gamma[0], np.tan(np.radians(gamma[0])), "k--", label="k = tan γ: the main faces stop opening")
    plan.plot(best.gamma, best.k, "w*", markersize=13, markeredgecolor="k", label=f"minimum {least:.4f}")
    plan.set(xlabel="γ [°]", ylabel="$k = V_2/V_1$", ylim=(k.min(), k.max()))
    plan.legend(loc="lower right", fontsize=9)
    figure.colorbar(bands, label=label, format="%.2f")
    figure.suptitle(
        f"Kuznietsova-Dovzhenko eq. (1), an estimate under the {CRITERION} criterion, at $k_1$ = {best.k1:.4g}"
    )
    return figure

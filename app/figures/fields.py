"""The stress field and the mechanism of a bracket, to scale, and the bounds against time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colorbar import Colorbar
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.reading.units import in_system
from fcloc.core.results.enclosure import Enclosure
from fcloc.figures.canvas import BLUE, DARK, ORANGE, PALE, STRENGTH, new_figure
from fcloc.figures.sections import Section, section
from fcloc.scene.pieces import Pieces, pieces_of
from fcloc.text.numbers import bound_text


def bracket_figure(bracket: Enclosure, units: str) -> Figure:
    case = bracket.case
    plan = [(case.block.length, case.plate.length, case.plate.x), (case.block.width, case.plate.width, case.plate.y)]
    steel = case.reinforcement
    unlike = plan[0] != plan[1] or (steel is not None and steel.ratio_x != steel.ratio_y)
    directions = [0, 1] if case.state == "three-dimensional" and unlike else [0]
    panel = float(np.clip(3.0 * case.block.height / case.block.length, 1.0, 4.6)) + 1.15
    heights = [panel] * len(directions)
    if len(bracket.history) > 1:
        heights.append(2.3)
    figure = new_figure(11, sum(heights) + 0.5)
    grid = figure.add_gridspec(len(heights), 3, height_ratios=heights)
    field = pieces_of(case, bracket.lower.evidence)
    mechanism = pieces_of(case, bracket.upper.evidence) if bracket.upper else None
    for row, axis in enumerate(directions):
        panels = [_Panel(figure.add_subplot(grid[row, column]), case, axis, units) for column in range(3)]
        stresses = section(case, field, axis)
        panels[0].draw_stress(stresses, compression=True, title=f"Lower: {bracket.lower.name}")
        panels[1].draw_stress(stresses, compression=False, title=f"Lower: {bracket.lower.name}")
        if bracket.upper and mechanism:
            panels[2].draw_mechanism(mechanism, f"Upper: {bracket.upper.name}")
        else:
            panels[2].axes.set_title("No admissible mechanism was found", fontsize=10)
    if len(bracket.history) > 1:
        _draw_history(figure.add_subplot(grid[-1, :]), bracket, units)
    lower = bound_text(bracket.lower, case, units)[0]
    tail = f" ≤ {bound_text(bracket.upper, case, units)[0]}" if bracket.upper else ""
    model = f"{case.model.criterion}; {bracket.bounds} bounds on a model, not design values"
    figure.suptitle(f"{lower} ≤ {STRENGTH}{tail}   ({model})")
    return figure


class _Panel:
    """One section, with the block's outline and the plate."""

    def __init__(self, axes: Axes, case: Case, axis: int, units: str) -> None:
        self.axes, self.case, self.axis = axes, case, axis
        self.length, unit = in_system(1.0, "length", units)
        self.stress, self.stress_unit = in_system(1.0, "stress", units)
        block, plate = case.block, case.plate
        sizes = ((block.length, plate.length, plate.x), (block.width, plate.width, plate.y))[axis]
        self.width, self.plate, self.centre, self.height = (self.length * size for size in (*sizes, block.height))
        if block.round:
            self.width = 2 * self.length * ((block.length / 2) ** 2 - (plate.y, plate.x)[axis] ** 2) ** 0.5
        self.slab = 0.05 * min(max(self.width, self.height), 4 * self.height)
        axes.add_patch(Rectangle((-self.width / 2, 0), self.width, self.height, fc="#f1f1ee", ec="#8a8a8a", zorder=0))
        axes.set(xlabel=f"{'xy'[axis]} [{unit}]", ylabel=f"z [{unit}]", aspect="equal")
        axes.set(xlim=(-0.6 * self.width, 0.6 * self.width), ylim=(-self.slab, self.height + 2 * self.slab))
        axes.spines[["top", "right"]].set_visible(False)

    def _draw_plate(self, sinking: float = 0.0) -> None:
        corner = (self.centre - self.plate / 2, self.height - sinking)
        self.axes.add_patch(Rectangle(corner, self.plate, self.slab, fc="#444444", zorder=3))

    def _fill(self, triangles: Array, values: Array, colours: str, norm: Normalize, label: str) -> Colorbar:
        patches = PolyCollection(
            list(triangles), array=values, cmap=colours, norm=norm, ec="face", lw=0.25, rasterized=True
        )
        self.axes.add_collection(patches)
        return self.axes.figure.colorbar(patches, ax=self.axes, location="bottom", label=label, shrink=0.85, pad=0.03)

    def draw_stress(self, cut: Section, compression: bool, title: str) -> None:
        principal = np.linalg.eigvalsh(cut.values.mean(axis=1)) * self.stress
        values = np.maximum(-principal[:, 0] if compression else principal[:, 2], 0)
        corners = cut.triangles * self.length
        # The peak at the plate's edge is tiny, and would leave the rest of the picture pale.
        order, areas = np.argsort(values), np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))
        top = values[order][np.searchsorted(np.cumsum(areas[order]), 0.999 * areas.sum())]
        norm = Normalize(0, max(top * (1 if compression else 1.5), 0.01 * self.stress * self.case.concrete.fc))
        name = "compression" if compression else "tension"
        bar = self._fill(
            corners, values, "Blues" if compression else "Oranges", norm, f"principal {name} [{self.stress_unit}]"
        )
        if compression:
            self._draw_struts(cut)
        else:  # most of a block is at its tensile strength, and the darkest colours would drown the picture
            bar.ax.set_xlim(0, max(top, 0.01 * self.stress * self.case.concrete.fc))
        self._draw_plate()
        self.axes.set_title(title, fontsize=10)

    def _draw_struts(self, cut: Section) -> None:
        """Dashes along the principal compression in the section's plane, on a regular grid."""
        step = max((self.width * self.height) ** 0.5 / 15, max(self.width, self.height) / 40)
        across, up = np.arange(step / 2, self.width, step) - self.width / 2, np.arange(step / 2, self.height, step)
        corners = cut.triangles * self.length
        low, high, dashes = corners.min(axis=1), corners.max(axis=1), []
        for point in np.stack(np.meshgrid(across, up), axis=-1).reshape(-1, 2):
            for number in np.flatnonzero(((low <= point) & (point <= high)).all(axis=1)):
                spokes = corners[number] - point
                turns = np.linalg.det(np.stack([spokes, np.roll(spokes, -1, axis=0)], axis=1))
                if (turns >= 0).all() or (turns <= 0).all():
                    plane = [self.axis, 2]
                    stresses, directions = np.linalg.eigh(cut.values[number].mean(axis=0)[np.ix_(plane, plane)])
                    half = 0.4 * step * min(max(-stresses[0], 0) / self.case.concrete.fc, 1) ** 0.5 * directions[:, 0]
                    dashes.append((point - half, point + half))
                    break
        self.axes.add_collection(LineCollection(dashes, colors=DARK, linewidths=0.7))

    def draw_mechanism(self, pieces: Pieces, title: str) -> None:
        cut = section(self.case, pieces, self.axis)
        velocity = cut.values[..., [self.axis, 2]]
        reach = min(0.06 * self.width, 0.15 * self.height, 0.4 * self.plate)
        scale = reach / max(np.quantile(np.abs(velocity), 0.98), 1.0)
        moved = cut.triangles * self.length + scale * velocity
        if pieces.dissipation is None:
            sinking = -velocity[..., 1].mean(axis=1)
            self._fill(
                moved, sinking, "Oranges", Normalize(min(sinking.min(), 0) - 0.35, 1.3), "sinking, over the plate's"
            )
        else:
            density = np.maximum(pieces.dissipation[cut.cells] * self.case.plate.length, 1e-2)
            self._fill(moved, density, "YlOrRd", LogNorm(1e-2, 1e2), r"dissipation [$f_c$ × plate's speed / length]")
        self._draw_plate(scale)
        self.axes.set_title(title, fontsize=10)


def _draw_history(axes: Axes, bracket: Enclosure, units: str) -> None:
    factor, unit = in_system(1.0, "stress", units)
    seconds, lower, upper = np.array([(step.seconds, step.lower, step.upper) for step in bracket.history], float).T
    axes.fill_between(seconds, factor * lower, factor * upper, step="post", color=PALE)
    axes.step(seconds, factor * upper, "s--", where="post", color=ORANGE, markersize=4, label="upper bound")
    axes.step(seconds, factor * lower, "o-", where="post", color=BLUE, markersize=4, label="lower bound")
    axes.set(xlabel="time [s]", ylabel=f"{STRENGTH} [{unit}]")
    axes.legend(ncols=2, frameon=False)
    axes.grid(alpha=0.3)

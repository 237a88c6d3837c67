"""One view of the block, to scale: its edges, marks where it goes on, ticks, and what is drawn on it."""

import itertools
import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Polygon
from matplotlib.transforms import Bbox, TransformedBbox

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.reading.units import in_system
from fcloc.figures.canvas import DARK
from fcloc.figures.framing import Box, block_box, corners_of
from fcloc.figures.sections import Section
from fcloc.scene.remainder import block_outline, block_span

PLATE_COLOUR, EDGE_COLOUR = "#444444", "#6f6f6f"
TEXT_SIZE = 9
# In inches. The border leaves room for the plate and for what moves outwards.
BORDER, PLATE_THICKNESS, NARROWEST, _DIGIT, _KINK = 0.2, 0.1, 0.7, 0.085, 0.055


def panel_size(view: Box, scale: float) -> Array:
    """In inches, at `scale` inches to a mm."""
    return np.asarray(np.maximum(view.sizes * scale + 2 * BORDER, NARROWEST))


class Panel:
    """The frame as seen in the plane of two axes. Its methods take mm, and it shows the user's units."""

    def __init__(self, axes: Axes, case: Case, frame: Box, plane: tuple[int, int], scale: float, units: str) -> None:
        self.axes, self.case, self.plane, self.scale, self.view = axes, case, plane, scale, frame.seen(plane)
        self.factor, unit = in_system(1.0, "length", units)
        middle, half = (self.view.low + self.view.high) / 2, panel_size(self.view, scale) / scale / 2
        low, high = self.factor * (middle - half), self.factor * (middle + half)
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        axes.set_xlabel(f"{'xyz'[plane[0]]} [{unit}]", fontsize=TEXT_SIZE)
        axes.set_ylabel(f"{'xyz'[plane[1]]} [{unit}]", fontsize=TEXT_SIZE)
        first, last = self.factor * self.view.low, self.factor * self.view.high
        axes.set_xticks(*_ticks(first[0], last[0], scale / self.factor, upright=False))
        axes.set_yticks(*_ticks(first[1], last[1], scale / self.factor, upright=True))
        axes.tick_params(labelsize=TEXT_SIZE)
        axes.spines[["top", "right"]].set_visible(False)
        if plane[1] == 2:
            left, right = block_span(case, plane[0])
            outline = corners_of(Box(np.array([left, 0]), np.array([right, case.block.height])))
        else:
            outline = block_outline(case)
        block = block_box(case).seen(plane)
        cut_low, cut_high = self.view.low > block.low, self.view.high < block.high
        shown = Bbox(np.array([np.where(cut_low, first, low), np.where(cut_high, last, high)]))
        self.clip = TransformedBbox(shown, axes.transData)
        axes.add_patch(Polygon(self.factor * outline, fill=False, ec=EDGE_COLOUR, lw=0.7, zorder=2)).set_clip_box(
            self.clip
        )
        sides = itertools.pairwise(corners_of(self.view)[[0, 1, 2, 3, 0]])
        for (start, end), cut in zip(sides, (cut_low[1], cut_high[0], cut_high[1], cut_low[0]), strict=True):
            if cut:
                self._draw_break(start, end)

    def _draw_break(self, start: Array, end: Array) -> None:
        """The draughtsman's line with a kink."""
        along = (end - start) / np.linalg.norm(end - start) * _KINK / self.scale
        across, middle = along[::-1] * (1, -1), (start + end) / 2
        kink = [middle + a * along + b * across for a, b in ((-1, 0), (-0.5, 1.3), (0.5, -1.3), (1, 0))]
        points = self.factor * np.array([start - along, *kink, end + along])
        self.axes.plot(*points.T, color=DARK, lw=0.8, zorder=4, label="_break")

    def fill(self, cut: Section, values: Array, colours: ScalarMappable, shifts: Array | float = 0.0) -> None:
        """The idle part gets the colour of zero."""
        triangles = np.concatenate([cut.idle, cut.triangles + shifts])
        values = np.clip(np.concatenate([np.zeros(len(cut.idle)), values]), colours.norm.vmin, None)
        order = np.argsort(values, kind="stable")  # where moved pieces overlap, the active one shows
        patches = PolyCollection(
            list(self.factor * triangles[order]),
            array=values[order],
            cmap=colours.cmap,
            norm=colours.norm,
            ec="face",
            lw=0.25,
        )
        patches.set_rasterized(True)
        self.axes.add_collection(patches, autolim=False)
        patches.set_clip_box(self.clip)

    def grid(self, inches: float) -> Array:
        """Points (point, 2) over the view, about that far apart."""
        counts = np.maximum(np.rint(self.view.sizes * self.scale / inches), 2)
        across, up = ((np.arange(count) + 0.5) / count for count in counts)
        return np.asarray(self.view.low + np.stack(np.meshgrid(across, up), axis=-1).reshape(-1, 2) * self.view.sizes)

    def draw_struts(self, cut: Section, dark_from: float) -> None:
        """Dashes along the principal compression in the section's plane, white past `dark_from` MPa."""
        points, tensors = cut.sampled(self.grid(0.18))
        stresses, directions = np.linalg.eigh(tensors[:, list(self.plane)][..., list(self.plane)])
        shares = np.clip(-stresses[:, :1] / self.case.concrete.fc, 0, 1)
        halves = 0.072 / self.scale * shares**0.5 * directions[..., 0]
        dashes = self.factor * np.stack([points - halves, points + halves], axis=1)
        colours = ["white" if -stress > dark_from else DARK for stress in stresses[:, 0]]
        self.axes.add_collection(LineCollection(list(dashes), colors=colours, linewidths=0.7), autolim=False)

    def draw_plate(self, underside: Array) -> None:
        """In a section, from the two ends of its underside."""
        corners = np.vstack([underside, underside[::-1] + (0, PLATE_THICKNESS / self.scale)])
        self.axes.add_patch(Polygon(self.factor * corners, fc=PLATE_COLOUR, zorder=3))


def _ticks(low: float, high: float, scale: float, *, upright: bool) -> tuple[list[float], list[str]]:
    """Round values and their labels, as close as the labels allow at `scale` inches to a unit."""
    exponent = math.floor(math.log10(0.3 / scale))
    steps = (digit * 10.0**power for power in itertools.count(exponent) for digit in (1, 2, 5))
    while True:
        step = next(steps)
        values = [step * n for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
        values = values or [float(f"{(low + high) / 2:.6g}")]
        labels = [f"{value:.10g}".replace("-", "−") for value in values]
        if step * scale >= (0.3 if upright else max(0.4, _DIGIT * max(map(len, labels)) + 0.1)):
            return values, labels

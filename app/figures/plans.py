"""The bearing from above, and the key that shows where it lies in the member."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, Patch, Polygon

from fcloc.core.case import Case
from fcloc.core.reading.units import in_system
from fcloc.figures.canvas import BLUE, DARK, PALE
from fcloc.figures.framing import Box, block_box, corners_of, plate_box
from fcloc.figures.panels import EDGE_COLOUR, PLATE_COLOUR, TEXT_SIZE, Panel
from fcloc.figures.sections import Section
from fcloc.scene.remainder import block_outline

SECTION_NAMES = "AB"


def draw_plan(panel: Panel, directions: list[int]) -> None:
    """The plate's outline, and the line of each section."""
    case, view, beyond = panel.case, panel.view, 0.05 / panel.scale
    plate = _plate_in_plan(case, panel.factor)
    plate.set(fill=False, edgecolor=DARK, linewidth=1.6, zorder=3)
    panel.axes.add_patch(plate)
    for axis in directions:
        ends = np.tile(np.array([case.plate.x, case.plate.y], dtype=float), (2, 1))
        ends[:, axis] = view.low[axis] - beyond, view.high[axis] + beyond
        panel.axes.plot(*(panel.factor * ends).T, color=BLUE, lw=0.9, ls="-.", zorder=4)
        ends[:, axis] += -1.5 * beyond, 1.5 * beyond
        for x, y in panel.factor * ends:
            panel.axes.text(x, y, SECTION_NAMES[axis], color=BLUE, ha="center", va="center", fontsize=TEXT_SIZE)


def draw_spreading(panel: Panel, top: Section) -> None:
    """Arrows for the top face's horizontal velocity. Far slower than the plate, it gets none."""
    points, velocity = top.sampled(panel.grid(0.22))
    speeds = np.linalg.norm(velocity[:, :2], axis=1)
    fastest = max(speeds.max(initial=0.0), 0.05)
    moving = speeds > 0.1 * fastest
    if moving.any():
        arrows = (*(panel.factor * points[moving]).T, *(velocity[moving, :2] / fastest).T)
        panel.axes.quiver(*arrows, units="inches", scale=5.5, width=0.011, pivot="middle", color=DARK, zorder=3)


def draw_key(axes: Axes, case: Case, frame: Box, units: str) -> None:
    """The whole member in elevation, and under it in plan, with the part that the other panels show."""
    block, plate, shown = block_box(case), plate_box(case).seen((0, 2)), frame.seen((0, 2))
    gap = 0.08 * max(case.block.length, case.block.height + case.block.width)
    drop = np.array([0, -gap - case.block.width / 2])
    for outline, part in (
        (corners_of(block.seen((0, 2))), corners_of(shown)),
        (block_outline(case) + drop, corners_of(frame.seen((0, 1))) + drop),
    ):
        body = axes.add_patch(Polygon(outline, fc="#f1f1ee", ec=EDGE_COLOUR, lw=0.7))
        axes.add_patch(Polygon(part, fc=PALE, ec=BLUE, lw=0.8)).set_clip_path(body)
    axes.add_patch(Polygon(corners_of(Box(plate.low, plate.high + (0, gap / 3))), fc=PLATE_COLOUR))
    from_above = _plate_in_plan(case, 1.0, drop[1])
    from_above.set(facecolor=PLATE_COLOUR)
    axes.add_patch(from_above)
    for name, level in (("elevation ", case.block.height / 2), ("plan ", drop[1])):
        axes.text(block.low[0], level, name, ha="right", va="center", fontsize=8, color=EDGE_COLOUR)
    factor, unit = in_system(1.0, "length", units)
    sizes = " × ".join(f"{factor * size:.6g}" for size in (*case.block.sizes().values(), case.block.height))
    axes.set_title(f"The part shown, in the member of\n{'Ø ' if case.block.round else ''}{sizes} {unit}", fontsize=10)
    axes.set(aspect="equal", anchor="N")
    axes.autoscale_view()
    axes.set_axis_off()


def _plate_in_plan(case: Case, factor: float, shift: float = 0.0) -> Patch:
    plate = case.plate
    if plate.round:
        return Ellipse((factor * plate.x, factor * plate.y + shift), factor * plate.length, factor * plate.width)
    return Polygon(factor * corners_of(plate_box(case).seen((0, 1))) + (0, shift))

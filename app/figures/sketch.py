"""The case with its dimensions, in elevation and in plan."""

from typing import TypedDict

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, Rectangle

from fcloc.core.case import Case
from fcloc.core.reading.units import show_quantity
from fcloc.figures.canvas import BLUE, DARK, new_figure


class _PatchStyle(TypedDict, total=False):
    fc: str
    ec: str
    lw: float
    zorder: int
    fill: bool
    hatch: str


_CONCRETE: _PatchStyle = {"fc": "#ecece8", "ec": DARK, "lw": 1}
_PLATE: _PatchStyle = {"fc": "#555555", "ec": DARK, "lw": 0.8, "zorder": 3}
_ZONE: _PatchStyle = {"fill": False, "ec": BLUE, "hatch": "--", "lw": 0.8}


def sketch_figure(case: Case, units: str) -> Figure:
    block, plate = case.block, case.plate
    figure = new_figure(8, 3.3)
    side, top = figure.subplots(1, 2)
    block_sign = "Ø " if block.round else ""
    plate_sign = "Ø " if plate.round else ""
    step = 0.09 * max(block.length, block.width, block.height)

    def measure(axes: Axes, start: tuple[float, float], end: tuple[float, float], prefix: str = "") -> None:
        upright = start[0] == end[0]
        axes.plot(*zip(start, end, strict=True), color=DARK, lw=0.7, marker="_" if upright else "|", markersize=7)
        text = prefix + show_quantity(abs(end[0] - start[0] + end[1] - start[1]), "length", units)
        middle = ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
        offset = (-8, 0) if upright else (0, 7)
        axes.annotate(
            text,
            middle,
            offset,
            textcoords="offset points",
            ha="center",
            va="center",
            rotation=90 if upright else 0,
            fontsize=8,
        )

    left, front, height = -block.length / 2, -block.width / 2, block.height
    plate_left, plate_front = plate.x - plate.length / 2, plate.y - plate.width / 2
    side.add_patch(Rectangle((left, 0), block.length, height, **_CONCRETE))
    side.add_patch(Rectangle((plate_left, height), plate.length, 0.4 * step, **_PLATE))
    side.add_patch(
        Rectangle(
            (left - 0.4 * step, -0.4 * step), block.length + 0.8 * step, 0.4 * step, fill=False, hatch="////", lw=0
        )
    )
    side.annotate(
        "",
        (plate.x, height + 0.4 * step),
        (plate.x, height + 1.9 * step),
        arrowprops={"arrowstyle": "-|>", "color": DARK},
    )
    measure(side, (left, -1.6 * step), (-left, -1.6 * step), block_sign)
    measure(side, (left - step, 0), (left - step, height))
    measure(side, (plate_left, height + 2.3 * step), (plate_left + plate.length, height + 2.3 * step), plate_sign)
    for shape, centre, style in ((block, (0, 0), _CONCRETE), (plate, (plate.x, plate.y), _PLATE)):
        corner = (centre[0] - shape.length / 2, centre[1] - shape.width / 2)
        top.add_patch(
            Ellipse(centre, shape.length, shape.width, **style)
            if shape.round
            else Rectangle(corner, shape.length, shape.width, **style)
        )
    measure(top, (left, front - 1.3 * step), (-left, front - 1.3 * step), block_sign)
    measure(top, (left - step, front), (left - step, -front), block_sign)
    measure(top, (1.5 * step - left, plate_front), (1.5 * step - left, plate_front + plate.width), plate_sign)
    if plate.x:
        measure(top, (0, step / 2 - front), (plate.x, step / 2 - front), "x: ")
    if plate.y:
        measure(top, (3 * step - left, 0), (3 * step - left, plate.y), "y: ")
    top.plot([left, -left, float("nan"), 0, 0], [0, 0, 0, front, -front], color="#888888", lw=0.5, ls="-.", zorder=4)
    if case.reinforcement and case.reinforced:
        steel = case.reinforcement
        x, y = (
            min(max(offset - core / 2, -size / 2), size / 2 - core)
            for offset, core, size in (
                (plate.x, steel.core_length, block.length),
                (plate.y, steel.core_width, block.width),
            )
        )
        side.add_patch(Rectangle((x, height - steel.depth), steel.core_length, steel.depth, **_ZONE))
        top.add_patch(Rectangle((x, y), steel.core_length, steel.core_width, **_ZONE | {"hatch": "++"})).set_clip_path(
            top.patches[0]
        )
        measure(side, (1.5 * step - left, height - steel.depth), (1.5 * step - left, height), "meshes ")
    for axes, title in ((side, "Elevation (x, z)"), (top, "Plan (x, y)")):
        axes.set_aspect("equal")
        axes.margins(0.1)
        axes.set_axis_off()
        axes.set_title(title, fontsize=10)
    return figure

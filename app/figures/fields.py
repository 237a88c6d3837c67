"""The stress field and the mechanism of a bracket around its bearing, to scale, and the bounds against time."""

from collections.abc import Mapping

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.reading.units import in_system
from fcloc.core.results.enclosure import Enclosure, Method
from fcloc.figures.canvas import BLUE, ORANGE, PALE, STRENGTH
from fcloc.figures.framing import framed, plate_box, weighted_quantiles
from fcloc.figures.panels import BORDER, TEXT_SIZE, Panel
from fcloc.figures.plans import draw_key, draw_plan, draw_spreading
from fcloc.figures.sections import Section, section, top_face
from fcloc.figures.sheet import Sheet
from fcloc.scene.pieces import pieces_of, plate_velocity
from fcloc.text.numbers import bound_text

_COMPRESSION, _TENSION, _MECHANISM = range(3)


def bracket_figure(bracket: Enclosure, units: str) -> Figure:
    case, lower, upper = bracket.case, bracket.lower, bracket.upper
    directions = _directions(case)
    field, mechanism = pieces_of(case, lower.evidence), pieces_of(case, upper.evidence) if upper else None
    stresses = {axis: section(case, field, axis) for axis in directions}
    motions = {axis: section(case, mechanism, axis) for axis in directions} if mechanism else {}
    frame = framed(case, lower.stress, stresses, motions)
    sheet = Sheet(case, frame, directions, units, with_history=len(bracket.history) > 1)
    _draw_field(sheet, lower, stresses)
    colours = _draw_mechanism(sheet, upper, motions) if upper else None
    if not upper:
        sheet.heading(_MECHANISM, "No admissible mechanism was found")
        for axis in directions:
            plate = plate_box(case).seen((axis, 2))
            sheet.section(_MECHANISM, axis).draw_plate(np.array([plate.low, plate.high]))
    if plan := sheet.plan():
        plan.axes.set_title("Plan: the top face and its motion" if mechanism else "Plan", fontsize=10)
        draw_plan(plan, directions)
        if mechanism and colours:
            top = top_face(case, mechanism)
            plan.fill(top, _activity(case, top), colours)
            draw_spreading(plan, top)
    if key := sheet.key():
        draw_key(key, case, frame, units)
    if history := sheet.history():
        _draw_history(history, bracket, units)
    tail = f" ≤ {bound_text(upper, case, units)[0]}" if upper else ""
    model = f"{case.model.criterion}; {bracket.bounds} bounds on a model, not design values"
    sheet.title(f"{bound_text(lower, case, units)[0]} ≤ {STRENGTH}{tail}   ({model})")
    return sheet.figure


def _directions(case: Case) -> list[int]:
    """The axes along which sections are drawn. One serves where both would be alike."""
    block, plate, steel = case.block, case.plate, case.reinforcement
    unlike = (block.length, plate.length, plate.x) != (block.width, plate.width, plate.y)
    if steel is not None:
        unlike = unlike or (steel.ratio_x, steel.core_length) != (steel.ratio_y, steel.core_width)
    return [0, 1] if case.state == "three-dimensional" and unlike else [0]


def _shades(name: str, palest: float, darkest: float) -> ListedColormap:
    return ListedColormap(colormaps[name](np.linspace(palest, darkest, 256)))


def _draw_field(sheet: Sheet, bound: Method, cuts: Mapping[int, Section]) -> None:
    factor, unit = in_system(1.0, "stress", sheet.units)
    views = {axis: sheet.frame.seen((axis, 2)) for axis in cuts}
    cuts = {axis: cut.within(views[axis].low, views[axis].high) for axis, cut in cuts.items()}
    areas = np.concatenate([cut.areas for cut in cuts.values()])
    # Most of a block is at its tensile strength, and the darkest colours would drown that picture.
    for column, name, shades, values in (
        (_COMPRESSION, "compression", _shades("Blues", 0.04, 1), [cut.compression for cut in cuts.values()]),
        (_TENSION, "tension", _shades("Oranges", 0.02, 0.67), [cut.tension for cut in cuts.values()]),
    ):
        # The peak at the plate's edge is tiny, and would leave the rest of the picture pale.
        peak = max(weighted_quantiles(np.concatenate(values), areas, [0.997])[0], 0.01 * sheet.case.concrete.fc)
        colours = ScalarMappable(Normalize(0, factor * peak), shades)
        for (axis, cut), own in zip(cuts.items(), values, strict=True):
            panel, plate = sheet.section(column, axis), plate_box(sheet.case).seen((axis, 2))
            panel.fill(cut, factor * own, colours)
            panel.draw_plate(np.array([plate.low, plate.high]))
            if column == _COMPRESSION:
                panel.draw_struts(cut, 0.7 * peak)
        sheet.heading(column, f"Lower: {bound.name}")
        sheet.colour_bar(column, colours, f"principal {name} [{unit}]")


def _activity(case: Case, cut: Section) -> Array:
    """What a mechanism is coloured by. Rigid blocks dissipate only between them."""
    return cut.sinking if cut.dissipation is None else cut.dissipation * case.plate.length


def _draw_mechanism(sheet: Sheet, bound: Method, cuts: Mapping[int, Section]) -> ScalarMappable:
    case = sheet.case
    if cuts[0].dissipation is None:
        sinking = np.concatenate([cut.sinking for cut in cuts.values()])
        norm = Normalize(min(sinking.min(), 0), max(sinking.max(), 1))
        colours, label = ScalarMappable(norm, _shades("Oranges", 0.15, 0.8)), "sinking, over the plate's"
    else:
        colours = ScalarMappable(LogNorm(1e-2, 1e2), "YlOrRd")
        label = r"dissipation [$f_c$ × plate's speed / length]"
    speeds = np.concatenate([np.abs(cut.values).ravel() for cut in cuts.values()])
    reach = min(0.75 * BORDER / sheet.scale, 0.15 * case.block.height, 0.25 * min(plate_box(case).sizes[list(cuts)]))
    duration = reach / max(np.quantile(speeds, 0.98), 1.0)
    for axis, cut in cuts.items():
        panel = sheet.section(_MECHANISM, axis)
        panel.fill(cut, _activity(case, cut), colours, duration * cut.values[..., [axis, 2]])
        _draw_moved_plate(panel, bound, duration)
    sheet.heading(_MECHANISM, f"Upper: {bound.name}")
    sheet.colour_bar(_MECHANISM, colours, label)
    return colours


def _draw_moved_plate(panel: Panel, bound: Method, duration: float) -> None:
    plate, axis = plate_box(panel.case), panel.plane[0]
    ends = np.tile((plate.low + plate.high) / 2, (2, 1))
    ends[:, axis] = plate.low[axis], plate.high[axis]
    panel.draw_plate((ends + duration * plate_velocity(panel.case, bound.evidence, ends))[:, [axis, 2]])


def _draw_history(axes: Axes, bracket: Enclosure, units: str) -> None:
    factor, unit = in_system(1.0, "stress", units)
    seconds, lower, upper = np.array([(step.seconds, step.lower, step.upper) for step in bracket.history], float).T
    axes.fill_between(seconds, factor * lower, factor * upper, step="post", color=PALE)
    axes.step(seconds, factor * upper, "s--", where="post", color=ORANGE, markersize=4, label="upper bound")
    axes.step(seconds, factor * lower, "o-", where="post", color=BLUE, markersize=4, label="lower bound")
    axes.set_xlabel("time [s]", fontsize=TEXT_SIZE)
    axes.set_ylabel(f"{STRENGTH} [{unit}]", fontsize=TEXT_SIZE)
    axes.tick_params(labelsize=TEXT_SIZE)
    axes.legend(
        ncols=2, frameon=False, fontsize=TEXT_SIZE, loc="lower center", bbox_to_anchor=(0.5, 1), borderaxespad=0
    )
    axes.grid(alpha=0.3)

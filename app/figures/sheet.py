"""Where each panel of a bracket's figure lies. Places are worked out in inches, so that all sections have one scale.

Three columns of sections stand over their colour bars. Under them come the key, the history and the plan.
"""

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

from fcloc.core.case import Case
from fcloc.figures.canvas import NotebookFigure
from fcloc.figures.framing import Box, block_box
from fcloc.figures.panels import BORDER, NARROWEST, TEXT_SIZE, Panel, panel_size
from fcloc.figures.plans import SECTION_NAMES

_WIDTH, _COLUMN = 11.0, 3.62
_LABELS, _ROOM = 0.8, 2.82  # of a column: the ticks and label of the upright axis, and the rest
_TOP, _UNDER, _OVER, _BETWEEN, _BARS = 0.72, 0.5, 0.24, 0.12, 0.68
_TALLEST, _FOOT_TITLE, _FOOT_HEIGHT = 3.8, 0.42, 1.9


class Sheet:
    def __init__(self, case: Case, frame: Box, directions: list[int], units: str, *, with_history: bool) -> None:
        self.case, self.frame, self.directions, self.units = case, frame, directions, units
        self.with_history, self.with_plan = with_history, not case.plate.centred
        self.with_key = bool((frame.sizes < block_box(case).sizes).any())
        widths, depth = frame.sizes[directions], frame.sizes[2]
        stacked = min((_ROOM - 2 * BORDER) / widths.max(), (_TALLEST - 2 * BORDER) / depth)
        room = _ROOM - _BETWEEN - 2 * BORDER
        abreast = min((room - 2 * BORDER) / widths.sum(), (room - NARROWEST) / widths.max(), stacked)
        # A thin wall's cross-section goes beside the long one, if that costs little in scale.
        self.abreast = len(directions) == 2 and abreast > 0.55 * stacked
        self.scale = float(abreast if self.abreast else stacked)
        self.over = _OVER if len(directions) == 2 or self.with_plan else 0.0
        self.row = self.over + panel_size(frame.seen((0, 2)), self.scale)[1] + _UNDER
        self.bars = _TOP + self.row * (1 if self.abreast else len(directions))
        self.foot = self.bars + _BARS + _FOOT_TITLE
        self.plan_scale = float((_ROOM - 2 * BORDER) / frame.sizes[:2].max())
        plan_height = panel_size(frame.seen((0, 1)), self.plan_scale)[1] if self.with_plan else 0.0
        self.foot_height = max(plan_height, _FOOT_HEIGHT if with_history or self.with_key else 0.0)
        self.height = self.foot + self.foot_height + _UNDER + 0.05 if self.foot_height else self.bars + _BARS
        self.figure = NotebookFigure(figsize=(_WIDTH, self.height))
        self.figure.set_layout_engine("none")

    def _axes(self, left: float, top: float, width: float, height: float) -> Axes:
        return self.figure.add_axes(
            (left / _WIDTH, 1 - (top + height) / self.height, width / _WIDTH, height / self.height)
        )

    def title(self, text: str) -> None:
        self.figure.suptitle(text, y=1 - 0.1 / self.height)

    def heading(self, column: int, text: str) -> None:
        self.figure.text(_middle(column) / _WIDTH, 1 - (_TOP - 0.08) / self.height, text, ha="center", fontsize=10)

    def section(self, column: int, axis: int) -> Panel:
        sizes = [panel_size(self.frame.seen((own, 2)), self.scale) for own in self.directions]
        width, height = sizes[axis]
        left, top = _middle(column) - width / 2, _TOP + self.over + axis * self.row
        if self.abreast:
            left = _middle(column) - (sizes[0][0] + _BETWEEN + sizes[1][0]) / 2 + axis * (sizes[0][0] + _BETWEEN)
            top = _TOP + self.over
        axes = self._axes(left, top, width, height)
        panel = Panel(axes, self.case, self.frame, (axis, 2), self.scale, self.units)
        if self.with_plan:
            axes.set_title(f"{SECTION_NAMES[axis]}–{SECTION_NAMES[axis]}", fontsize=TEXT_SIZE, pad=3)
        elif self.over:
            axes.set_title(f"along {'xy'[axis]}", fontsize=TEXT_SIZE, pad=3)
        if self.abreast and axis == 1:
            axes.yaxis.set_visible(False)
            axes.spines["left"].set_visible(False)
        return panel

    def colour_bar(self, column: int, colours: ScalarMappable, label: str) -> None:
        axes = self._axes(_middle(column) - 1.25, self.bars + 0.05, 2.5, 0.12)
        self.figure.colorbar(colours, cax=axes, orientation="horizontal").set_label(label, fontsize=TEXT_SIZE)
        axes.tick_params(labelsize=TEXT_SIZE)
        if axes.get_xscale() == "linear":
            axes.locator_params(axis="x", nbins=5, steps=[1, 2, 2.5, 5, 10])

    def plan(self) -> Panel | None:
        """Under the mechanism, whose colour bar it shares."""
        if not self.with_plan:
            return None
        width, height = panel_size(self.frame.seen((0, 1)), self.plan_scale)
        axes = self._axes(_middle(2) - width / 2, self.foot, width, height)
        return Panel(axes, self.case, self.frame, (0, 1), self.plan_scale, self.units)

    def key(self) -> Axes | None:
        return self._axes(_LABELS, self.foot, _ROOM - 0.2, self.foot_height + 0.3) if self.with_key else None

    def history(self) -> Axes | None:
        if not self.with_history:
            return None
        first, last = 1 if self.with_key else 0, 1 if self.with_plan else 2
        return self._axes(_LABELS + first * _COLUMN, self.foot, _ROOM + (last - first) * _COLUMN, self.foot_height)


def _middle(column: int) -> float:
    return column * _COLUMN + _LABELS + _ROOM / 2

"""Refines the brackets of many cases, in one pass over them or in several.

With no total time and no audit, one pass takes every case to its gap. Otherwise the first pass gives every case coarse
finite-element bounds. Each later pass has a narrower gap, and takes only the cases that are wider than that and still
matter. So the time goes to the widest gaps, and the work can stop at any moment.

The gaps of the passes do not depend on the clock. Cases that differ only in scale are solved once.
"""

import logging
import math
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.choices import Side
from fcloc.core.errors import CheckError, InputError
from fcloc.core.kernels.clock import clock
from fcloc.core.problem.building import build_problem
from fcloc.core.problem.problem import Problem
from fcloc.core.reading.formatting import percent
from fcloc.core.results.bracket import (
    CARRIES_NOTHING,
    ELEMENT_METHODS,
    GAP_REACHED,
    INTERRUPTED,
    SETTLED,
    TIME_LIMIT,
    TOTAL_TIME,
)
from fcloc.solver.settings import Settings, require_refinable
from fcloc.solver.studies.columns import IMPOSSIBLE, OK, Columns, any_inside, empty_columns, gaps_of, solver_columns
from fcloc.solver.studies.executors import Executor, Placement, open_executor
from fcloc.solver.studies.neighbours import choose_neighbours
from fcloc.solver.studies.quick_rows import quick_batches

if TYPE_CHECKING:
    from fcloc.solver.studies.row_solver import RowResult, RowTask

# Takes the present columns of all the cases. Returns stresses in MPa as (case, stress), with NaN for none.
Thresholds = Callable[[Columns], Array]
# The indices of the cases that share each problem.
_Groups = dict[Problem, list[int]]

# Each pass has this many times the gap of the next. In 3D it then takes about a fifth of that one's time.
_GAP_RATIO = 2.0
# No pass after the coarse one has a wider gap than this.
_WIDEST_GAP = 0.25
# With a total time, this share of the lines of a pass waits until the lines with wider gaps are finished.
_LATER_SHARE = 0.35
# In a pass, one case may take this many times its share of the total time that is left.
_FAIR_SHARES = 10


class Refinement:
    """The refinement of a list of cases. `columns` holds their best bounds so far, in MPa.

    `saved` has the columns of an earlier run, if there was one. With `thresholds`, a case is finished once none of its
    thresholds lies inside its bracket. The work stops when the clock reaches `deadline`.
    """

    def __init__(
        self,
        cases: Sequence[Case],
        settings: Settings,
        placement: Placement,
        saved: Columns | None = None,
        thresholds: Thresholds | None = None,
        deadline: float = math.inf,
    ) -> None:
        self._cases, self._settings, self._placement = cases, settings, placement
        self._thresholds, self._deadline = thresholds, deadline
        self.columns = saved or empty_columns(solver_columns(None, refined=True), len(cases))
        self.is_finished = np.zeros(len(cases), dtype=bool)
        self.left_in_pass = len(cases)
        self._strengths = np.array([case.concrete.effective_fc for case in cases])
        self._targets = np.array([settings.target(case) for case in cases])
        self._unfinished_reason = TOTAL_TIME if deadline < math.inf else INTERRUPTED

    def run(self) -> Generator[Array]:
        """Do the work. Yield the indices of some cases whenever their columns have changed."""
        if self._placement.cancelled or not self._cases:
            return
        with closing(open_executor(self._placement)) as executor:
            executor.prepare(len(self._cases))
            yield from self._start_with_quick_bounds()
            groups: dict[Problem, list[int]] = {}
            for index in np.flatnonzero(~self.is_finished).tolist():
                groups.setdefault(build_problem(self._cases[index])[0], []).append(index)
            for factor in self._gap_factors():
                stresses = None if self._thresholds is None else self._thresholds(self.columns)
                yield from self._finish_settled(stresses)
                if self.is_finished.all() or self._placement.cancelled or clock.now() >= self._deadline:
                    return
                wanted = self._wanted_in_pass(factor)
                chosen = {problem: group for problem, group in groups.items() if wanted[group].any()}
                for part in self._widest_first(chosen, factor):
                    yield from self._run_pass(executor, part, factor, stresses)

    def _start_with_quick_bounds(self) -> Iterator[Array]:
        """Give quick bounds to the cases that have none, and finish those that cannot or need not be refined."""
        columns = self.columns
        for index, case in enumerate(self._cases):
            try:
                require_refinable(case)
            except InputError as error:
                columns["status"][index], self.is_finished[index] = f"{IMPOSSIBLE}: {error}", True
        missing = np.flatnonzero((columns["status"] != OK) & ~self.is_finished)
        for indices, quick in quick_batches([self._cases[index] for index in missing.tolist()]):
            for name, values in quick.items():
                columns[name][missing[indices]] = values
        columns["stop_reason"][~self.is_finished] = self._unfinished_reason
        columns["converged"][:] = columns["gap"] <= self._targets
        columns["stop_reason"][columns["converged"]] = GAP_REACHED
        columns["stop_reason"][columns["upper"] == 0] = CARRIES_NOTHING
        self.is_finished |= columns["converged"]
        yield np.arange(len(self._cases))

    def _gap_factors(self) -> Iterator[float]:
        """Yield each pass's gap over the final one. It is infinite for the coarse pass."""
        if self._thresholds is not None or self._deadline < math.inf:
            yield math.inf
            count = math.floor(math.log(_WIDEST_GAP / self._targets.min(), _GAP_RATIO))
            yield from (_GAP_RATIO**power for power in range(count, 0, -1))
        while True:  # the last pass is repeated for the cases that ran out of their share of the time
            yield 1.0

    def _finish_settled(self, stresses: Array | None) -> Iterator[Array]:
        if stresses is not None:
            decides = any_inside(stresses, self.columns["lower"], self.columns["upper"])
            if len(settled := np.flatnonzero(~self.is_finished & ~decides)):
                self.columns["stop_reason"][settled], self.is_finished[settled] = SETTLED, True
                yield settled

    def _wanted_in_pass(self, factor: float) -> Array:
        if factor == math.inf:
            has_elements = [self.columns[f"{side}_method"] == ELEMENT_METHODS[side] for side in Side]
            return np.asarray(~self.is_finished & ~np.any(has_elements, axis=0))
        gaps = factor * self._targets
        return np.asarray(~self.is_finished & ~(self.columns["gap"] <= gaps) & ((gaps <= _WIDEST_GAP) | (factor == 1)))

    def _widest_first(self, groups: _Groups, factor: float) -> list[_Groups]:
        """Split a pass that the total time may cut short, so that the lines with the widest gaps come first."""
        if self._deadline == math.inf or factor == math.inf or not groups:
            return [groups]
        widest: dict[Problem, float] = defaultdict(float)
        for problem, group in groups.items():
            gap = np.nan_to_num(self.columns["gap"][group], nan=np.inf).max()
            widest[problem.without_height] = max(widest[problem.without_height], gap)
        first = set(sorted(widest, key=widest.__getitem__)[int(_LATER_SHARE * len(widest)) :])
        return [
            {problem: group for problem, group in groups.items() if (problem.without_height in first) == is_first}
            for is_first in (True, False)
        ]

    def _run_pass(self, executor: Executor, groups: _Groups, factor: float, stresses: Array | None) -> Iterator[Array]:
        members = [np.array(group) for group in groups.values()]
        self.left_in_pass = sum(map(len, members))
        if members and clock.now() < self._deadline < math.inf:
            gap = factor * self._targets[members[0][0]]
            aim = "coarse finite-element bounds" if factor == math.inf else f"a gap of {percent(gap, 2)}"
            logging.getLogger("fcloc").info("Refining %d of the cases to %s.", self.left_in_pass, aim)
        task_for = partial(self._task, members, factor, stresses)
        with closing(executor.run(choose_neighbours(list(groups)), task_for)) as results:
            for number, result in results:
                self._take(members[number], result, is_last_pass=factor == 1)
                self.left_in_pass -= len(members[number])
                yield members[number]

    def _task(self, members: list[Array], factor: float, stresses: Array | None, number: int) -> "RowTask | None":
        """Return the task for a group of equal cases, or None if the total time has run out."""
        from fcloc.solver.studies.row_solver import RowTask

        group, seconds_left = members[number], self._deadline - clock.now()
        if seconds_left <= 0:
            return None
        strengths, is_coarse = self._strengths[group], factor == math.inf
        lower, upper = (self.columns[side][group] / strengths for side in Side)
        known = float(lower.min()), None if np.isnan(upper).any() else float(upper.max())
        settings = self._settings
        if 1 < factor < math.inf:
            settings = replace(settings, gap=100 * factor * self._targets[group[0]])
        ratios = None if stresses is None else (stresses[group] / strengths[:, None]).ravel().tolist()
        fair_seconds = _FAIR_SHARES * seconds_left * self._placement.workers * len(group) / self.left_in_pass
        return RowTask(self._cases[group[0]], settings, known, ratios, is_coarse, fair_seconds, seconds_left)

    def _take(self, group: Array, result: "RowResult", *, is_last_pass: bool) -> None:
        """Keep the better bounds of a result, and decide whether its cases are finished."""
        columns, reason, has_improved = self.columns, result.stop_reason, False
        for side, ratio in result.bounds.items():
            stresses, sign = ratio * self._strengths[group], 1 if side is Side.LOWER else -1
            is_better = ~(sign * stresses <= sign * columns[side][group])  # also where there was no bound
            columns[side][group[is_better]] = stresses[is_better]
            columns[f"{side}_method"][group[is_better]] = ELEMENT_METHODS[side]
            has_improved |= bool(is_better.any())
        lower, upper = columns["lower"][group], columns["upper"][group]
        for index in np.flatnonzero(lower > upper):
            raise CheckError(
                f"The bounds of a case cross, as {lower[index]:.6g} MPa lies above {upper[index]:.6g} MPa. If a saved "
                "table was edited, delete that row. If not, this is a bug in fcloc: please report the study."
            )
        columns["gap"][group] = gaps_of(lower, upper)
        columns["converged"][group] = converged = columns["gap"][group] <= self._targets[group]
        ran_out_of_time = reason == TOTAL_TIME or (reason == TIME_LIMIT and clock.now() >= self._deadline)
        # The next pass decides whether a row that has met this pass's aim needs more.
        goes_on = ran_out_of_time or (reason in (GAP_REACHED, SETTLED) and (has_improved or not is_last_pass))
        columns["stop_reason"][group] = self._unfinished_reason if goes_on else reason
        columns["stop_reason"][group[converged]] = GAP_REACHED
        self.is_finished[group] = converged | (not goes_on)

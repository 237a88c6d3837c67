"""Narrows a bracket round by round, and keeps the best checked bound of each side."""

import math
import threading
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from fcloc.core.attempt import Attempt
from fcloc.core.conic.libraries import has_cholmod
from fcloc.core.conic.program import UNBOUNDED
from fcloc.core.kernels.clock import clock
from fcloc.core.mesh.body import Body
from fcloc.core.mesh.refine import refine
from fcloc.core.results import (
    GAP_REACHED,
    INTERRUPTED,
    MESH_LIMIT,
    SETTLED,
    SOLVER_FAILURE,
    TIME_LIMIT,
    Bracket,
    Effort,
    Method,
    Step,
)
from fcloc.core.scaled import scale_case
from fcloc.solver.closed_forms import annotated
from fcloc.solver.refinement import strategy
from fcloc.solver.refinement.advice import shortfall_warning, true_cause
from fcloc.solver.refinement.jobs import Job
from fcloc.solver.refinement.marking import own_scores, shared_scores
from fcloc.solver.refinement.rounds import Stop, run_round
from fcloc.solver.settings import Settings

NAMES = {False: "finite-element-field", True: "finite-element-mechanism"}
# A side whose repair fails this often in a row is given up.
_MOST_REFUSALS = 3
_SOON = 3.0
_last_interrupt = -math.inf
_NO_CHOLMOD = (
    "cvxopt cannot be loaded here, so Clarabel solved the programs. The bounds hold alike, but in 3D they narrow "
    "about ten times as slowly. Install it if you can: pip install cvxopt."
)


def refine_bracket(
    start: Bracket,
    settings: Settings,
    *,
    began: float,
    cores: int,
    progress: Callable[[Step], None] | None = None,
    settled: Callable[[Bracket], bool] | None = None,
    cancel: threading.Event | None = None,
) -> Bracket:
    """`began` is the `clock.now` from which the limit runs. `settled` may end the work before the gap does."""
    run = _Run(start, settings, began, cores, progress, cancel)
    try:
        run.narrow(settled)
    except Stop as stop:
        reason = str(stop)
    except KeyboardInterrupt:
        if _is_second_interrupt():
            raise
        reason = INTERRUPTED
    return run.result(reason)


def _is_second_interrupt() -> bool:
    """One Ctrl-C ends one bracket. Another soon after it is meant for the caller's loop."""
    global _last_interrupt
    earlier, _last_interrupt = _last_interrupt, time.monotonic()
    return _last_interrupt - earlier < _SOON


class _Run:
    def __init__(
        self,
        start: Bracket,
        settings: Settings,
        began: float,
        cores: int,
        progress: Callable[[Step], None] | None,
        cancel: threading.Event | None,
    ) -> None:
        self.bracket, self.settings, self.began, self.cores = start, settings, began, cores
        self.progress, self.cancel = progress, cancel
        self.record, self.frame = scale_case(start.case)
        self.target = settings.target(start.case)
        # The last moment is left for ending the processes and for the answer.
        self.deadline = began + settings.time_limit - min(0.2, 0.05 * settings.time_limit)
        self.degree = settings.degree or strategy.default_degree(self.record)
        self.refusals: Counter[bool] = Counter()
        self.reasons: dict[str, str] = {}
        self.objections: dict[bool, str] = {}

    def narrow(self, settled: Callable[[Bracket], bool] | None) -> None:
        """Ends only by raising Stop."""
        self._note_step(0)
        self._stop_if_done(settled)
        *rough, bodies = strategy.starting_bodies(self.record, self.target)
        for pair in rough:
            self._solve(pair)
            self._stop_if_done(settled)
        while True:
            earlier_gap = self.bracket.gap
            attempts = self._solve(bodies)
            self._stop_if_done(settled)
            stalled = earlier_gap is not None and (self.bracket.gap or 0) > 0.8 * earlier_gap
            bodies = self._refined(bodies, attempts, stalled)

    def result(self, reason: str) -> Bracket:
        gap, warnings = self.bracket.gap, []
        converged = gap is not None and gap <= self.target
        missing = {name: self.reasons.get(name, reason) for name in NAMES.values() if not self.bracket.method(name)}
        refusals = {
            "upper" if outer else "lower": self.objections[outer] for outer, count in self.refusals.items() if count
        }
        reason = GAP_REACHED if converged else true_cause(reason, refusals)
        omitted = {**self.bracket.omitted, **missing}
        bracket = replace(self.bracket, omitted=omitted, converged=converged, stop_reason=reason)
        if bracket.effort.solves and self.settings.backend == "auto" and not has_cholmod():
            warnings.append(_NO_CHOLMOD)
        if not converged and reason != SETTLED:
            warnings.append(shortfall_warning(bracket, self.target, self.settings.time_limit, refusals))
        return annotated(bracket, *warnings)

    def _stop_if_done(self, settled: Callable[[Bracket], bool] | None) -> None:
        if self.bracket.gap is not None and self.bracket.gap <= self.target:
            raise Stop(GAP_REACHED)
        if settled is not None and settled(self.bracket):
            raise Stop(SETTLED)
        if clock.now() > self.deadline - 0.05 * self.settings.time_limit:
            raise Stop(TIME_LIMIT)

    def _solve(self, bodies: tuple[Body, Body]) -> dict[bool, Attempt]:
        tolerance = strategy.solver_tolerance(self.bracket.gap, self.target)
        # A solver that stops a little early leaves time to repair and check its last iterate.
        deadline = self.deadline - 0.04 * self.settings.time_limit
        jobs = [
            Job(body, self.degree, self.settings.backend, tolerance, deadline)
            for body in bodies
            if self.refusals[body.outer] < _MOST_REFUSALS
        ]
        if not jobs:
            raise Stop(f"{SOLVER_FAILURE} (no finite-element result passed its check)")
        attempts = {}
        for job, attempt in run_round(jobs, self.cores, self.deadline, self.cancel):
            attempts[job.body.outer] = attempt
            self._take(job.body, attempt)
        if False in attempts and attempts[False].status == "unbounded":
            raise Stop(f"this model does not collapse below {UNBOUNDED:g} fc")
        return attempts

    def _take(self, body: Body, attempt: Attempt) -> None:
        bracket, name, effort = self.bracket, NAMES[body.outer], self.bracket.effort
        seconds = Counter(effort.seconds)
        seconds.update(attempt.seconds)
        self.bracket = replace(
            bracket, effort=Effort(effort.solves + 1, effort.fallbacks + attempt.fell_back, dict(seconds))
        )
        if attempt.verdict.value is None:
            excuse = {"unbounded": "the meshes admit none", "time limit": "time limit"}.get(attempt.status)
            self.refusals[body.outer] += excuse is None
            if excuse is None:
                self.objections[body.outer] = attempt.verdict.reason
                self.reasons[name] = f"refused, as {attempt.verdict.reason}"
            elif not self.refusals[body.outer]:
                self.reasons[name] = excuse
            return
        self.refusals[body.outer] = 0
        stress, earlier = attempt.verdict.value * self.frame.stress, bracket.method(name)
        if earlier is None or (stress < earlier.stress if body.outer else stress > earlier.stress):
            parameters = {"cells": len(body.mesh), "degree": self.degree, "symmetry": body.domain.symmetry}
            if len(body.domain.plate) > 4:
                parameters["polygon_sides"] = len(body.domain.plate)
            kind, load = "upper" if body.outer else "lower", bracket.case.load(stress)
            method = Method(name, kind, stress, load, parameters, "", attempt.verdict.residuals, attempt.evidence)
            others = (other for other in bracket.methods if other.name != name)
            methods = sorted((*others, method), key=lambda method: method.name == NAMES[True])
            self.bracket = replace(self.bracket, methods=tuple(methods))
        self._note_step(len(body.mesh))

    def _note_step(self, cells: int) -> None:
        bracket = self.bracket
        step = Step(clock.now() - self.began, *bracket.ends, cells)
        self.bracket = replace(bracket, history=(*bracket.history, step))
        if self.progress is not None:
            self.progress(step)

    def _refined(self, bodies: tuple[Body, Body], attempts: dict[bool, Attempt], stalled: bool) -> tuple[Body, Body]:
        inner, outer = bodies
        dimension, cells = inner.mesh.dimension, max(len(body.mesh) for body in bodies)
        last = (max if self.cores > 1 else sum)(sum(attempt.seconds.values()) for attempt in attempts.values())
        factor = strategy.growth(dimension, self.bracket.gap, self.target, last, self.deadline - clock.now())
        factor = min(factor, strategy.MOST_CELLS[dimension, self.degree] / cells)
        if inner.mesh is outer.mesh:
            passed = [attempt for attempt in attempts.values() if attempt.verdict.value] or [*attempts.values()][:1]
            if len(passed) == 2:
                scores = shared_scores(outer, attempts[False], attempts[True], stalled)
            else:
                scores = own_scores(inner.mesh, passed[0])
            meshes = [refine(inner.mesh, scores, factor)] * 2
        else:
            meshes = [
                refine(body.mesh, own_scores(body.mesh, attempts[body.outer]), factor)
                if body.outer in attempts
                else body.mesh
                for body in bodies
            ]
        if all(len(mesh) < 1.1 * len(body.mesh) for mesh, body in zip(meshes, bodies, strict=True)):
            raise Stop(MESH_LIMIT)
        return replace(inner, mesh=meshes[0]), replace(outer, mesh=meshes[1])

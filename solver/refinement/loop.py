"""Narrows a bracket round by round, and keeps the best checked bound of each side."""

import math
import threading
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import cast

from fcloc.core.choices import Side
from fcloc.core.conic.attempt import Attempt
from fcloc.core.conic.libraries import has_cholmod
from fcloc.core.conic.program import UNBOUNDED, Status
from fcloc.core.kernels.clock import clock
from fcloc.core.mesh.body import Body
from fcloc.core.mesh.refine import refine
from fcloc.core.problem.posing import pose
from fcloc.core.results.enclosure import (
    GAP_REACHED,
    INTERRUPTED,
    MESH_LIMIT,
    SETTLED,
    SOLVER_FAILURE,
    TIME_LIMIT,
    Effort,
    Enclosure,
    Method,
    MethodKind,
    Step,
)
from fcloc.mechanisms.elements.mechanism import MeshMechanism
from fcloc.solver.closed_forms import annotated
from fcloc.solver.refinement import strategy
from fcloc.solver.refinement.advice import shortfall_warning, true_cause
from fcloc.solver.refinement.jobs import Job
from fcloc.solver.refinement.marking import own_scores, shared_scores
from fcloc.solver.refinement.rounds import Stop, run_round
from fcloc.solver.refinement.strategy import Bodies
from fcloc.solver.settings import Settings
from fcloc.stressfields.elements.field import MeshField

NAMES = {Side.LOWER: "finite-element-field", Side.UPPER: "finite-element-mechanism"}
Attempts = dict[Side, Attempt[object]]
_EXCUSES = {Status.UNBOUNDED: "the meshes admit none", Status.OUT_OF_TIME: TIME_LIMIT}
# A side whose repair fails this often in a row is given up.
_MOST_REFUSALS = 3
_SOON = 3.0
_last_interrupt = -math.inf
_NO_CHOLMOD = (
    "cvxopt cannot be loaded here, so Clarabel solved the programs. The bounds hold alike, but in 3D they narrow "
    "about ten times as slowly. Install it if you can: pip install cvxopt."
)


def refine_bracket(
    start: Enclosure,
    settings: Settings,
    *,
    began: float,
    cores: int,
    progress: Callable[[Step], None] | None = None,
    settled: Callable[[Enclosure], bool] | None = None,
    cancel: threading.Event | None = None,
) -> Enclosure:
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
        start: Enclosure,
        settings: Settings,
        began: float,
        cores: int,
        progress: Callable[[Step], None] | None,
        cancel: threading.Event | None,
    ) -> None:
        self.bracket, self.settings, self.began, self.cores = start, settings, began, cores
        self.progress, self.cancel = progress, cancel
        self.problem, self.frame = pose(start.case)
        self.target = settings.target(start.case)
        # The last moment is left for ending the processes and for the answer.
        self.deadline = began + settings.time_limit - min(0.2, 0.05 * settings.time_limit)
        self.degree = settings.degree or strategy.default_degree(self.problem)
        self.refusals: Counter[Side] = Counter()
        self.reasons: dict[str, str] = {}
        self.objections: dict[Side, str] = {}

    def narrow(self, settled: Callable[[Enclosure], bool] | None) -> None:
        """Ends only by raising Stop."""
        self._note_step(0)
        self._stop_if_done(settled)
        *rough, bodies = strategy.starting_bodies(self.problem, self.target)
        for pair in rough:
            self._solve(pair)
            self._stop_if_done(settled)
        while True:
            earlier_gap = self.bracket.gap
            attempts = self._solve(bodies)
            self._stop_if_done(settled)
            stalled = earlier_gap is not None and (self.bracket.gap or 0) > 0.8 * earlier_gap
            bodies = self._refined(bodies, attempts, stalled)

    def result(self, reason: str) -> Enclosure:
        gap, warnings = self.bracket.gap, []
        converged = gap is not None and gap <= self.target
        missing = {name: self.reasons.get(name, reason) for name in NAMES.values() if not self.bracket.method(name)}
        refusals = {side: self.objections[side] for side, count in self.refusals.items() if count}
        reason = GAP_REACHED if converged else true_cause(reason, refusals)
        omitted = {**self.bracket.omitted, **missing}
        bracket = replace(self.bracket, omitted=omitted, converged=converged, stop_reason=reason)
        if bracket.effort.solves and self.settings.backend == "auto" and not has_cholmod():
            warnings.append(_NO_CHOLMOD)
        if not converged and reason != SETTLED:
            warnings.append(shortfall_warning(bracket, self.target, self.settings.time_limit, refusals))
        return annotated(bracket, *warnings)

    def _stop_if_done(self, settled: Callable[[Enclosure], bool] | None) -> None:
        if self.bracket.gap is not None and self.bracket.gap <= self.target:
            raise Stop(GAP_REACHED)
        if settled is not None and settled(self.bracket):
            raise Stop(SETTLED)
        if clock.now() > self.deadline - 0.05 * self.settings.time_limit:
            raise Stop(TIME_LIMIT)

    def _solve(self, bodies: Bodies) -> Attempts:
        tolerance = strategy.solver_tolerance(self.bracket.gap, self.target)
        # A solver that stops a little early leaves time to repair and check its last iterate.
        deadline = self.deadline - 0.04 * self.settings.time_limit
        jobs = [
            Job(body, self.degree, self.settings.backend, tolerance, deadline)
            for side, body in bodies.items()
            if self.refusals[side] < _MOST_REFUSALS
        ]
        if not jobs:
            raise Stop(f"{SOLVER_FAILURE} (no finite-element result passed its check)")
        attempts = {}
        for job, attempt in run_round(jobs, self.cores, self.deadline, self.cancel):
            attempts[job.body.side] = attempt
            self._take(job.body, attempt)
        if Side.LOWER in attempts and attempts[Side.LOWER].status is Status.UNBOUNDED:
            raise Stop(f"this model does not collapse below {UNBOUNDED:g} fc")
        return attempts

    def _take(self, body: Body, attempt: Attempt[object]) -> None:
        bracket, name, effort = self.bracket, NAMES[body.side], self.bracket.effort
        seconds = Counter(effort.seconds)
        seconds.update(attempt.seconds)
        self.bracket = replace(
            bracket, effort=Effort(effort.solves + 1, effort.fallbacks + attempt.fell_back, dict(seconds))
        )
        if attempt.verdict.value is None:
            excuse = _EXCUSES.get(attempt.status)
            self.refusals[body.side] += excuse is None
            if excuse is None:
                self.objections[body.side] = attempt.verdict.reason
                self.reasons[name] = f"refused, as {attempt.verdict.reason}"
            elif not self.refusals[body.side]:
                self.reasons[name] = excuse
            return
        self.refusals[body.side] = 0
        stress, earlier = attempt.verdict.value * self.frame.stress, bracket.method(name)
        if body.side.improves(stress, earlier.stress if earlier else None):
            parameters = {"cells": len(body.mesh), "degree": self.degree, "symmetry": body.layout.symmetry.value}
            if body.layout.sides > 4:
                parameters["polygon_sides"] = body.layout.sides
            kind, load = MethodKind(body.side), bracket.case.load(stress)
            method = Method(name, kind, stress, load, parameters, "", attempt.verdict.residuals, attempt.evidence)
            others = (other for other in bracket.methods if other.name != name)
            methods = sorted((*others, method), key=lambda method: method.name == NAMES[Side.UPPER])
            self.bracket = replace(self.bracket, methods=tuple(methods))
        self._note_step(len(body.mesh))

    def _note_step(self, cells: int) -> None:
        bracket = self.bracket
        step = Step(clock.now() - self.began, *bracket.ends, cells)
        self.bracket = replace(bracket, history=(*bracket.history, step))
        if self.progress is not None:
            self.progress(step)

    def _refined(self, bodies: Bodies, attempts: Attempts, stalled: bool) -> Bodies:
        lower, upper = bodies[Side.LOWER], bodies[Side.UPPER]
        dimension, cells = lower.mesh.dimension, max(len(lower.mesh), len(upper.mesh))
        seconds = [sum(attempt.seconds.values()) for attempt in attempts.values()]
        last = max(seconds) if self.cores > 1 else sum(seconds)
        factor = strategy.growth(dimension, self.bracket.gap, self.target, last, self.deadline - clock.now())
        factor = min(factor, strategy.MOST_CELLS[dimension, self.degree] / cells)
        meshes = {side: body.mesh for side, body in bodies.items()}
        if lower.mesh is upper.mesh:
            passed = [attempt for attempt in attempts.values() if attempt.verdict.value] or [*attempts.values()][:1]
            if len(passed) == 2:
                field, mechanism = (
                    cast(Attempt[MeshField], attempts[Side.LOWER]),
                    cast(Attempt[MeshMechanism], attempts[Side.UPPER]),
                )
                scores = shared_scores(upper, field, mechanism, stalled)
            else:
                scores = own_scores(lower.mesh, passed[0])
            meshes = dict.fromkeys(Side, refine(lower.mesh, scores, factor))
        else:
            meshes |= {
                side: refine(meshes[side], own_scores(meshes[side], own), factor) for side, own in attempts.items()
            }
        if all(len(meshes[side]) < 1.1 * len(body.mesh) for side, body in bodies.items()):
            raise Stop(MESH_LIMIT)
        return {side: replace(body, mesh=meshes[side]) for side, body in bodies.items()}

"""The best checked bound of each side so far, with the history and the reasons that go into the result."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from fcloc.core.choices import Side
from fcloc.core.conic.attempt import Attempt
from fcloc.core.conic.libraries import has_cholmod
from fcloc.core.conic.program import Status
from fcloc.core.kernels.clock import clock
from fcloc.core.mesh.body import Body
from fcloc.core.records.scaling import frame_of
from fcloc.core.results.enclosure import GAP_REACHED, SETTLED, TIME_LIMIT, Effort, Enclosure, Method, MethodKind, Step
from fcloc.solver.closed_forms import annotated
from fcloc.solver.refinement.advice import shortfall_warning, true_cause
from fcloc.solver.settings import Settings

NAMES = {Side.LOWER: "finite-element-field", Side.UPPER: "finite-element-mechanism"}
_EXCUSES = {Status.UNBOUNDED: "the meshes admit none", Status.OUT_OF_TIME: TIME_LIMIT}
_NO_CHOLMOD = (
    "cvxopt cannot be loaded here, so Clarabel solved the programs. The bounds hold alike, but in 3D they narrow "
    "about ten times as slowly. Install it if you can: pip install cvxopt."
)


class Tally:
    def __init__(
        self, start: Enclosure, settings: Settings, began: float, progress: Callable[[Step], None] | None
    ) -> None:
        self.bracket, self.settings, self.began, self.progress = start, settings, began, progress
        self.frame, self.target = frame_of(start.case), settings.target(start.case)
        self.refusals: Counter[Side] = Counter()  # in a row
        self.reasons: dict[str, str] = {}
        self.objections: dict[Side, str] = {}

    def take(self, body: Body, degree: int, attempt: Attempt[object]) -> None:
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
            parameters = {"cells": len(body.mesh), "degree": degree, "symmetry": body.layout.symmetry.value}
            if body.layout.sides > 4:
                parameters["polygon_sides"] = body.layout.sides
            kind, load = MethodKind(body.side), bracket.case.load(stress)
            method = Method(name, kind, stress, load, parameters, "", attempt.verdict.residuals, attempt.evidence)
            others = (other for other in bracket.methods if other.name != name)
            methods = sorted((*others, method), key=lambda method: method.name == NAMES[Side.UPPER])
            self.bracket = replace(self.bracket, methods=tuple(methods))
        self.note_step(len(body.mesh))

    def note_step(self, cells: int) -> None:
        bracket = self.bracket
        step = Step(clock.now() - self.began, *bracket.ends, cells)
        self.bracket = replace(bracket, history=(*bracket.history, step))
        if self.progress is not None:
            self.progress(step)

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

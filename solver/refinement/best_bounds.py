"""The best checked bounds that a refinement has found so far, and the rule for when they are close enough."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import ClassVar

from fcloc.core.case import Case
from fcloc.core.choices import Side
from fcloc.core.conic.libraries import has_cholmod
from fcloc.core.conic.mesh_result import MeshResult
from fcloc.core.conic.program import Status
from fcloc.core.kernels.clock import clock
from fcloc.core.mesh.body import Body
from fcloc.core.results.bracket import (
    ELEMENT_METHODS,
    GAP_REACHED,
    TIME_LIMIT,
    BracketData,
    Effort,
    Method,
    MethodKind,
    Step,
)
from fcloc.solver.closed_forms import add_warnings_and_notes
from fcloc.solver.refinement.advice import reported_reason, unconverged_warning
from fcloc.solver.settings import Settings

# A solve that ends like this has no bound to offer, so it does not count as refused by the checker.
_NOT_REFUSALS = {Status.UNBOUNDED: "the meshes admit none", Status.OUT_OF_TIME: TIME_LIMIT}
_NO_CHOLMOD = (
    "cvxopt cannot be loaded here, so Clarabel solved the programs. The bounds are just as valid, but in 3D they "
    "narrow about ten times as slowly. Install it if you can: pip install cvxopt."
)


class BestBounds(ABC):
    """What the refinement loop works for: bounds on the collapse load, or on the least steel (`reinforcing`).

    `began` is the time on the clock from which the time limit runs.
    """

    gap_is_estimate: ClassVar[bool] = False  # if so, it cannot show that finer meshes would not help

    def __init__(self, case: Case, settings: Settings, began: float, progress: Callable[[Step], None] | None) -> None:
        self.case, self.settings, self.began, self.progress = case, settings, began, progress
        self.history: list[Step] = []
        self.reasons: dict[str, str] = {}  # by method: why it has given no bound
        self.last_refusals: dict[Side, str] = {}  # the checker's reason, for each bound whose last result it refused

    @property
    @abstractmethod
    def ends(self) -> tuple[float, float | None]:
        """The two ends of the bracket that the user reads."""

    @property
    @abstractmethod
    def gap(self) -> float | None:
        """The relative gap between the lower and the upper bound on the load."""

    @property
    @abstractmethod
    def target(self) -> float:
        """The value of `gap` at which the work is done."""

    @abstractmethod
    def reason_to_stop(self) -> str | None:
        """Return why the refinement can stop, or None if it must go on."""

    @abstractmethod
    def _keep(self, bound: Method) -> float:
        """Keep a checked bound if it is the best so far. Return a value that compares it with those of other meshes."""

    def body_to_solve(self, body: Body) -> Body:
        """Return the body to solve in place of this mesh of the case. The search for the least steel changes it."""
        return body

    def add_result(self, body: Body, degree: int, result: MeshResult[object]) -> float | None:
        """Record a solved mesh. Return what `_keep` does, or None if there is no checked bound."""
        side, verdict, name = body.side, result.verdict, ELEMENT_METHODS[body.side]
        if verdict.value is None:
            if result.status not in _NOT_REFUSALS:
                self.last_refusals[side] = verdict.reason
                self.reasons[name] = f"refused, as {verdict.reason}"
            elif side not in self.last_refusals:
                self.reasons[name] = _NOT_REFUSALS[result.status]
            return None
        self.last_refusals.pop(side, None)
        stress = verdict.value * self.case.concrete.effective_fc
        parameters = {"cells": len(body.mesh), "degree": degree, "symmetry": body.domain.symmetry.value}
        if body.domain.sides > 4:
            parameters["polygon_sides"] = body.domain.sides
        if body.domain.is_reduced:
            parameters["part"] = "cylinder" if body.axisymmetric else "slice"
        kind, load = MethodKind(side), self.case.load(stress)
        value = self._keep(Method(name, kind, stress, load, parameters, "", verdict.residuals, result.checked_field))
        self.record_step(len(body.mesh))
        return value

    def record_step(self, cells: int) -> None:
        """Add the present bounds to the history, and report them."""
        self.history.append(Step(clock.now() - self.began, *self.ends, cells))
        if self.progress is not None:
            self.progress(self.history[-1])


class BestLoadBounds(BestBounds):
    """Bounds on the collapse load, starting from a quick bracket."""

    def __init__(
        self, start: BracketData, settings: Settings, began: float, progress: Callable[[Step], None] | None
    ) -> None:
        super().__init__(start.case, settings, began, progress)
        self.bracket = start

    @property
    def ends(self) -> tuple[float, float | None]:
        return self.bracket.ends

    @property
    def gap(self) -> float | None:
        return self.bracket.gap

    @property
    def target(self) -> float:
        return self.settings.target(self.case)

    def reason_to_stop(self) -> str | None:
        return GAP_REACHED if self.gap is not None and self.gap <= self.target else None

    def add_result(self, body: Body, degree: int, result: MeshResult[object]) -> float | None:
        effort = self.bracket.effort
        seconds = Counter(effort.seconds)
        seconds.update(result.seconds)
        effort = Effort(effort.solves + 1, effort.fallbacks + result.fell_back, dict(seconds))
        self.bracket = replace(self.bracket, effort=effort)
        return super().add_result(body, degree, result)

    def _keep(self, bound: Method) -> float:
        earlier = self.bracket.method(bound.name)
        if Side(bound.kind).improves(bound.stress, earlier.stress if earlier else None):
            others = (other for other in self.bracket.methods if other.name != bound.name)
            methods = sorted((*others, bound), key=lambda method: method.name == ELEMENT_METHODS[Side.UPPER])
            self.bracket = replace(self.bracket, methods=tuple(methods))
        return bound.stress

    def final_bracket(self, reason: str) -> BracketData:
        """Return the bracket with its history and its warnings. `reason` is why the refinement stopped."""
        converged, refusals = self.gap is not None and self.gap <= self.target, self.last_refusals
        missing = [name for name in ELEMENT_METHODS.values() if not self.bracket.method(name)]
        omitted = {**self.bracket.omitted, **{name: self.reasons.get(name, reason) for name in missing}}
        reason = GAP_REACHED if converged else reported_reason(reason, refusals)
        history, warnings = tuple(self.history), []
        bracket = replace(self.bracket, omitted=omitted, converged=converged, stop_reason=reason, history=history)
        if bracket.effort.solves and self.settings.backend == "auto" and not has_cholmod():
            warnings.append(_NO_CHOLMOD)
        if not converged:
            warnings.append(unconverged_warning(bracket, self.target, self.settings.time_limit, refusals))
        return add_warnings_and_notes(bracket, *warnings)

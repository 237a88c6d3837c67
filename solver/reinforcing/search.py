"""Searches for the least steel: first with the closed forms, and then with the refinement loop."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import replace

from fcloc.core.case import Case
from fcloc.core.case.case import with_steel
from fcloc.core.choices import Side
from fcloc.core.errors import InputError
from fcloc.core.kernels.clock import clock
from fcloc.core.kernels.threads import available_cores
from fcloc.core.mesh.body import Body
from fcloc.core.results.bracket import CARRIES_NOTHING, CLOSED_FORMS_ONLY, GAP_REACHED, BracketData, Method, Step
from fcloc.core.results.steel import SteelBounds, SteelTrial
from fcloc.solver.case_warnings import case_warnings
from fcloc.solver.closed_forms import quick_bracket
from fcloc.solver.refinement.advice import reported_reason
from fcloc.solver.refinement.best_bounds import BestBounds
from fcloc.solver.refinement.loop import refine_bounds
from fcloc.solver.reinforcing.curve import LoadCurve
from fcloc.solver.settings import Settings, require_refinable
from fcloc.solver.strengths.calibrated_range import calibrated_range_warnings

_QUICK_TRIALS = 7  # the most factors that the closed forms try
NONE_NEEDED, NONE_WOULD_DO = "no steel is needed", "no steel would do"
# A stress field's load lies below the upper estimate by some share: its deficit. The next field's deficit is predicted
# as this much of the last, at most this much for each field so far (the first are coarse), and at most this in all.
_KEPT_DEFICIT, _DEFICIT_PER_FIELD, _MOST_DEFICIT = 0.82, 0.12, 0.85
# The elasticity is the load's gain in percent for each percent of steel. It turns a gap of factors into one of loads.
_LEAST_ELASTICITY, _USUAL_ELASTICITY = 0.05, 0.35
_NO_ESTIMATE = 1e3  # replaces the upper estimate while there is no mechanism


def find_steel(
    case: Case,
    settings: Settings,
    *,
    quick: bool = False,
    progress: Callable[[Step], None] | None = None,
    cancel: threading.Event | None = None,
) -> SteelBounds:
    """Return bounds on the factor on the case's steel that just carries its force."""
    began, target = clock.now(), settings.target(case)
    curve = LoadCurve(case, _required_force(case))
    if not quick:
        require_refinable(case)
    plain = _add_closed_forms(curve, 0.0)
    _try_closed_forms(curve, 1e-4 if quick else target)
    bounds = BestSteelBounds(curve, settings, began, progress)
    if plain.stop_reason == CARRIES_NOTHING:
        reason, warnings = CARRIES_NOTHING, plain.warnings
    else:
        is_done = quick or reason_to_stop(curve, target)
        reason = CLOSED_FORMS_ONLY if is_done else refine_bounds(bounds, available_cores(), cancel)
        warnings = tuple(_warnings(curve))
    converged = reason_to_stop(curve, target) is not None
    reason = reason if converged else reported_reason(reason, bounds.last_refusals)
    # Only the trials that prove the bracket keep their fields, which can be large.
    trials = tuple(SteelTrial(trial.factor, replace(trial.bound, checked_field=None)) for trial in curve.trials)
    history = tuple(bounds.history)
    return SteelBounds(case, curve.factor, curve.fields, curve.mechanism, trials, history, converged, reason, warnings)


def _required_force(case: Case) -> float:
    if case.loading.force is None:
        raise InputError("load.force: missing. Give the force that the steel must carry, as in --force 3200.")
    if not case.reinforced:
        raise InputError(
            "reinforcement: missing, or all its ratios are 0. Give the steel to scale, in any amount, as in "
            "--ratio-x 0.01 --ratio-y 0.01 --fy 500."
        )
    return case.loading.force


def _add_closed_forms(curve: LoadCurve, factor: float) -> BracketData:
    bracket = quick_bracket(with_steel(curve.case, factor))
    for bound in filter(None, (bracket.lower, bracket.upper)):
        curve.add(SteelTrial(factor, bound))
    return bracket


def _try_closed_forms(curve: LoadCurve, target: float) -> None:
    """Try the closed forms at each end of the bracket on the factor in turn, which narrows it."""
    tried = [0.0]
    while len(tried) <= _QUICK_TRIALS and not reason_to_stop(curve, target):
        enough, too_little = curve.factor.enough, curve.factor.too_little
        guesses = [max(1.0, 4 * max(tried)) if enough is None else enough, too_little]
        guesses = [min(guess, curve.most_factor) for guess in (guesses if len(tried) % 2 else guesses[::-1])]
        fresh = [guess for guess in guesses if all(abs(guess - old) > 1e-3 * guess for old in tried) and guess > 0]
        if not fresh:
            return
        tried.append(fresh[0])
        _add_closed_forms(curve, fresh[0])


def _warnings(curve: LoadCurve) -> Iterator[str]:
    """Yield the case's warnings, and those on the stresses of the field whose load is nearest to the force."""
    yield from case_warnings(curve.case)
    if curve.fields:
        nearest = min(curve.fields, key=lambda trial: abs(trial.bound.load - curve.force))
        yield from calibrated_range_warnings(BracketData(with_steel(curve.case, nearest.factor), (nearest.bound,)))


def reason_to_stop(curve: LoadCurve, target: float) -> str | None:
    """Return why the search can stop, or None if it must go on."""
    factor = curve.factor
    if factor.enough == 0:
        return NONE_NEEDED
    if factor.too_little >= curve.most_factor:
        return NONE_WOULD_DO
    return GAP_REACHED if factor.gap is not None and factor.gap <= target else None


class BestSteelBounds(BestBounds):
    """Bounds on the least steel.

    Each finer mesh is solved at the factor where its bound should just reach the force.
    """

    gap_is_estimate = True

    def __init__(
        self, curve: LoadCurve, settings: Settings, began: float, progress: Callable[[Step], None] | None
    ) -> None:
        super().__init__(curve.case, settings, began, progress)
        self.curve = curve
        self._factors = dict.fromkeys(Side, 1.0)  # of each side's last mesh
        self._values = dict.fromkeys(Side, 1.0)
        self._kept: dict[Side, list[SteelTrial]] = {side: [] for side in Side}

    @property
    def ends(self) -> tuple[float, float | None]:
        return self.curve.factor.too_little, self.curve.factor.enough

    @property
    def gap(self) -> float | None:
        too_little, enough = self.ends
        if enough is not None and too_little:
            return self.curve.slope * (enough - too_little)
        lower = self.curve.lower_bound(too_little)
        return min(self.curve.upper_estimate(too_little) / lower - 1, 1.0) if lower else None

    @property
    def target(self) -> float:
        elasticity = self.curve.slope * self.ends[0] if self._is_informed else _USUAL_ELASTICITY
        return self.settings.target(self.case) * min(max(elasticity, _LEAST_ELASTICITY), 1.0)

    @property
    def _is_informed(self) -> bool:
        """Whether two meshes have given a mechanism. The first may ignore the zones, and says little of the curve."""
        return len(self._kept[Side.UPPER]) >= 2

    def reason_to_stop(self) -> str | None:
        return reason_to_stop(self.curve, self.settings.target(self.case))

    def body_to_solve(self, body: Body) -> Body:
        factor = self._factors[body.side] = self._next_factor(body.side)
        domain = body.domain
        zones = tuple((prism, factor * strengths) for prism, strengths in domain.zones)
        problem, whole = domain.problem.with_steel(factor), domain.whole.with_steel(factor)
        return Body(replace(domain, problem=problem, whole=whole, zones=zones), body.mesh)

    def _next_factor(self, side: Side) -> float:
        """Choose the factor on the steel for a bound's next mesh."""
        curve, (too_little, enough) = self.curve, self.ends
        highest = curve.most_factor if enough is None else enough
        if not self._is_informed:  # the steel as drawn is the best guess
            return min(max(1.0, 1.5 * too_little), highest)
        fields = self._kept[Side.LOWER]
        deficit = 1 - self._share_of_estimate(fields[-1]) if fields else 1.0
        deficit = min(_KEPT_DEFICIT * deficit, _DEFICIT_PER_FIELD * max(len(fields), 1), _MOST_DEFICIT)
        if side is Side.UPPER:
            return min(curve.factor_for(1 + 0.2 * min(deficit, 0.2)), highest)
        sufficient = too_little * (1 + 0.95 * self.settings.target(self.case))  # it would reach the gap
        # The tangent limits the factor, because the curve may level off where plain concrete is crushed.
        on_tangent = curve.factor_for(1) + deficit / (1 - deficit) / curve.slope
        needed = min(curve.factor_for(1 / (1 - deficit)), on_tangent)
        return min(max(needed, sufficient), highest)

    def _keep(self, bound: Method) -> float:
        """Keep the bound.

        Meshes have different factors, so each load is compared with the upper estimate at its factor.
        """
        side = Side(bound.kind)
        trial, kept = SteelTrial(self._factors[side], bound), self._kept[side]
        if kept:
            self._values[side] *= self._share_of_estimate(trial) / self._share_of_estimate(kept[-1])
        kept.append(trial)
        self.curve.add(trial)
        return self._values[side]

    def _share_of_estimate(self, trial: SteelTrial) -> float:
        return trial.bound.load / self.curve.force / min(self.curve.upper_estimate(trial.factor), _NO_ESTIMATE)

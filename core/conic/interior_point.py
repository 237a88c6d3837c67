"""A primal-dual interior-point method, with Nesterov-Todd scaling and Mehrotra's predictor and corrector.

The programs
------------
    primal:  maximise cᵀx   subject to  A x = 0,              s = h + G x in K
    dual:    minimise hᵀz   subject to  c + Aᵀy + Gᵀz = 0,    z in K

c and A are the objective and the matrix of a `Program`. K is a product of non-negative, second-order and semidefinite
cones, and is self-dual. G is block diagonal: a block holds the few variables of one point of the mesh, and its h and G
are the offset and the matrix of a `Template`. In the static program, x is the stress, A x = 0 is equilibrium, K is the
yield criterion, y is the velocity, z is the plastic multiplier and hᵀz is the dissipation.

Optimality conditions and residuals
-----------------------------------
    r_p = −A x = 0                the primal residual
    r_d = c + Aᵀy + Gᵀz = 0       the dual residual
    s ∘ z = μ e, with μ → 0       complementarity

∘ is the Jordan product of the cones, e is its identity, and ν = eᵀe is the degree of K. The duality gap is sᵀz, and
μ = sᵀz/ν. The iterates need not satisfy the equalities, but s and z stay strictly inside K. s is always computed from
x, so every x satisfies the yield criterion.

Nesterov-Todd scaling
---------------------
For each cone, the scaling T maps s and z to the same point λ = T s = T⁻ᵀ z. With the scaled steps ds = T G dx and
dz = T⁻ᵀ Δz, Newton's equations are

    A dx = r_p,    Aᵀdy + GᵀTᵀdz = −r_d,    ds + dz = t,                        (1)

where the target t is given by (4) or (6).

Normal equations
----------------
Each block of T G is factorised as Q R. With v = R dx and Ã = A R⁻¹, (1) becomes

    v = v₀ + Ãᵀdy,  with v₀ = Qᵀt + R⁻ᵀr_d,                                     (2)
    Ã Ãᵀ dy = r_p − Ã v₀.                                                       (3)

Then ds = Q v and dz = t − ds. Only (3) couples the blocks, so each iteration needs one sparse Cholesky factorisation.

Predictor, centring and corrector
---------------------------------
    t = −λ                                       the affine direction           (4)
    σ = (gap after the affine step / gap)^1.5    the centring parameter         (5)
    λ ∘ (t + λ) = σμ e − ds ∘ dz                 the corrected direction        (6)

In (6), ds and dz are those of the affine direction. `_run_iterations` takes these steps in order.

Warm start
----------
The solution of a similar program lies almost on the boundary of K, where the steps would be short. So the method starts
from a weighted mean of that solution and the usual starting point, which is well inside K.

Literature
----------
Yu. E. Nesterov and M. J. Todd (1997), Self-scaled barriers and interior-point methods for convex programming,
Mathematics of Operations Research 22(1), 1-42.
S. Mehrotra (1992), On the implementation of a primal-dual interior point method, SIAM Journal on Optimization 2(4),
575-601.
"""

from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.conic.cones import blocks
from fcloc.core.conic.normal_equations import NormalEquations
from fcloc.core.conic.program import UNBOUNDED, BlockGroup, PrimalDualPoint, Program, Solution, Status
from fcloc.core.conic.template import SEMIDEFINITE
from fcloc.core.kernels.clock import clock

# The starting μ, times the number of blocks, as a multiple of fc.
_INITIAL_GAP = 20.0
# A warm start takes the first of these weights on the earlier solution that leaves the point inside the cones.
_WARM_WEIGHTS = (0.96, 0.7, 0.4)
# The usual starting z counts only by this share in a warm start, as the earlier z is already near the right size.
_WARM_DUAL_SHARE = 0.45
# A direction of x that no cone limits (Tresca's mean stress) is regularised as if by a barrier at this distance.
_REGULARISATION_DISTANCE = 10.0

# The exponent in (5). A smaller one keeps the iterates nearer to the central path.
_CENTRING_EXPONENT = 1.5
# The smallest gap that a step aims at, as a fraction of the gap at which the method stops.
_MIN_TARGET_GAP = 0.3
# The corrector is repeated, at most this many times, while its step length is no more than _SHORT_STEP.
_MAX_EXTRA_CORRECTORS, _SHORT_STEP = 2, 0.6
# The fraction of the distance to the boundary of K that is taken by a very short step, and by a full one.
_MIN_STEP_FRACTION, _MAX_STEP_FRACTION = 0.9, 0.99

# In double precision, (3) is solved until the primal residual of a full step is this fraction of the present one,
# but no further than to the relative residual _MIN_RESIDUAL. A feasibility step goes on to _FINAL_RESIDUAL.
_RESIDUAL_REDUCTION, _MIN_RESIDUAL, _FINAL_RESIDUAL = 0.01, 3e-11, 1e-13
# Single precision cannot resolve equalities that are nearly dependent, as those of thin cells are. They must be
# satisfied while x is still far from the boundary. So the method changes to double precision when the residual of (3)
# exceeds this fraction of the gap,
_SINGLE_PRECISION_RESIDUAL = 1e-4
# or when the gap is within this multiple of the tolerance, or when there is time for fewer than this many iterations.
_DOUBLE_PRECISION_GAP, _DOUBLE_PRECISION_ITERATIONS = 3.0, 4

# The method stops as stalled after this many iterations, or after this many stalled steps in a row.
_MAX_ITERATIONS, _MAX_STALLED_STEPS = 120, 5
# A step is stalled if it is shorter than this, and the objective grows by less than this factor.
_STALLED_STEP, _STALLED_GROWTH = 0.02, 1.01
# A converged iterate is accepted with its small residuals after this many feasibility steps have failed.
_MAX_FEASIBILITY_STEPS = 8


def solve(program: Program, tolerance: float, deadline: float) -> Solution:
    """Solve the program until the relative gap and both relative residuals are at most `tolerance`.

    `deadline` is the time on `clock` by which to return. The solution holds the last finite iterate, whatever its
    status. A large program starts in single precision. If that run or a warm start stalls, it is repeated from the
    usual starting point in double precision.
    """
    started, equations = clock.now(), NormalEquations(program)
    equations.single_precision = equations.supports_single_precision
    iterate = _Iterate(program, equations)
    is_warm = program.warm_start is not None and iterate.start_near(program.warm_start)
    status, x, y, iterations = _run_iterations(iterate, tolerance, deadline)
    if status is Status.STALLED and (is_warm or equations.supports_single_precision) and program.objective.any():
        equations.single_precision, iterate = False, _Iterate(program, equations)
        status, x, y, more_iterations = _run_iterations(iterate, tolerance, deadline)
        iterations += more_iterations
    seconds = equations.seconds | {"cones and blocks": clock.now() - started - sum(equations.seconds.values())}
    last_point = PrimalDualPoint(x, y, tuple(group.z for group in iterate.groups)) if status is Status.SOLVED else None
    return Solution(status, x, y, float(program.objective @ x), iterations, seconds, last_point)


def _run_iterations(iterate: "_Iterate", tolerance: float, deadline: float) -> tuple[Status, Array, Array, int]:
    """Run the main loop. Return the status, the last finite x and y, and the number of iterations."""
    x, y, equations = iterate.x.copy(), iterate.y.copy(), iterate.equations
    iterations = stalled_steps = feasibility_steps = 0
    iteration_seconds = 0.0
    while iterations < _MAX_ITERATIONS and stalled_steps < _MAX_STALLED_STEPS:
        started, previous_scale = clock.now(), iterate.scale
        if started + iteration_seconds > deadline:
            # A feasible iterate still gives a bound, although not the best one.
            if iterations and not equations.single_precision and iterate.try_feasibility_step():
                x, y = iterate.x, iterate.y
            return Status.OUT_OF_TIME, x, y, iterations
        if (
            stalled_steps
            or equations.residual_norm > _SINGLE_PRECISION_RESIDUAL * iterate.gap
            or iterate.gap < _DOUBLE_PRECISION_GAP * tolerance * iterate.scale
            or started + _DOUBLE_PRECISION_ITERATIONS * iteration_seconds > deadline
        ):
            equations.single_precision = False

        # 1. Nesterov-Todd scaling, and factorisation of the normal equations (3).
        if not iterate.scale_and_factorise():
            break

        # 2. Predictor: the affine direction (4).
        affine = iterate.affine_direction()

        # 3. Centring parameter (5). The target gap is σμν. Keeping it near the tolerance or above lets the last steps
        # be full ones, which remove all infeasibility.
        sigma = max(iterate.gap_after(affine) / iterate.gap, 0) ** _CENTRING_EXPONENT
        target_gap = min(max(sigma * iterate.gap, _MIN_TARGET_GAP * tolerance * iterate.scale), iterate.gap)

        # 4. Corrector (6).
        direction = iterate.corrected_direction(target_gap / iterate.degree)

        # 5. Step lengths.
        primal_step, dual_step = direction.step_lengths()

        # 6. Update of x, y and z.
        iterate.take_step(direction, primal_step, dual_step)

        # 7. Residuals and gap of the new iterate.
        iterate.compute_residuals()
        iterations, iteration_seconds = iterations + 1, clock.now() - started

        # 8. Termination.
        if not np.isfinite(iterate.gap + iterate.value):
            break
        if iterate.relative_error <= tolerance and not equations.single_precision:
            # If the program has no interior, every feasibility step fails. The caller then repairs the field.
            feasibility_steps += 1
            is_feasible = iterate.try_feasibility_step()
            if equations.residual_norm > _MIN_RESIDUAL * iterate.scale and equations.lower_shift():
                is_feasible = False
            if is_feasible or feasibility_steps >= _MAX_FEASIBILITY_STEPS:
                return Status.SOLVED, iterate.x, iterate.y, iterations
        elif iterate.value > UNBOUNDED:
            return Status.UNBOUNDED, iterate.x, iterate.y, iterations
        # An unbounded program takes short steps too, but its load keeps growing.
        is_stalled = max(primal_step, dual_step) < _STALLED_STEP and iterate.value < _STALLED_GROWTH * previous_scale
        stalled_steps = stalled_steps + 1 if is_stalled else 0
        x, y = iterate.x.copy(), iterate.y.copy()
    return Status.STALLED, x, y, iterations


@dataclass(frozen=True)
class _Direction:
    """A solution of (1). Its ds and dz are kept in the groups, until the next direction overwrites them."""

    v: Array  # (variable,): R dx
    dy: Array  # (equality,)
    max_primal_step: float  # the longest step for which s stays in K
    max_dual_step: float  # the same for z

    @property
    def max_step(self) -> float:
        return min(self.max_primal_step, self.max_dual_step)

    @property
    def progress(self) -> float:
        """The sum of the two longest steps, each counted up to a full step."""
        return min(self.max_primal_step, 1) + min(self.max_dual_step, 1)

    def step_lengths(self) -> tuple[float, float]:
        """Return the primal and the dual step length. A short step stays further from the boundary of K."""
        fraction = _MIN_STEP_FRACTION + (_MAX_STEP_FRACTION - _MIN_STEP_FRACTION) * min(self.max_step, 1)
        return min(fraction * self.max_primal_step, 1.0), min(fraction * self.max_dual_step, 1.0)


class _Iterate:
    """The current x, y, s and z, with their residuals, and the steps of the method that act on them."""

    def __init__(self, program: Program, equations: NormalEquations) -> None:
        self.program, self.equations = program, equations
        self.x, self.y = np.zeros(len(program.objective)), np.zeros(program.matrix.shape[0])
        mu = _INITIAL_GAP / sum(group.count for group in program.groups)
        self.groups = [_GroupState(group, x, mu) for group, x in zip(program.groups, self._split(self.x), strict=True)]
        self.degree = sum(group.degree for group in self.groups)  # ν
        self.compute_residuals()

    def start_near(self, point: PrimalDualPoint) -> bool:
        """Move from the usual starting point towards an earlier solution. Return False if that does not fit."""
        usual_x, usual_z = self.x.copy(), [group.z for group in self.groups]
        if [array.shape for array in (point.x, point.y, *point.z)] != [a.shape for a in (self.x, self.y, *usual_z)]:
            return False
        for weight in (*_WARM_WEIGHTS, 0.0):
            self.x[:], self.y[:] = weight * point.x + (1 - weight) * usual_x, weight * point.y
            usual_weight = (1 - weight) * _WARM_DUAL_SHARE if weight else 1.0
            for group, earlier, usual in zip(self.groups, point.z, usual_z, strict=True):
                group.z = weight * earlier + usual_weight * usual
            self.compute_residuals()
            if all(group.is_interior() for group in self.groups):
                break
        return weight > 0

    def compute_residuals(self) -> None:
        """Compute s, the gap, the objective value, r_p and r_d, and their sizes relative to the objective."""
        program = self.program
        for group in self.groups:
            np.matmul(group.x, group.template.matrix.T, out=group.s)
            group.s += group.template.offset
        self.gap = sum(float(np.vdot(group.s, group.z)) for group in self.groups)
        self.value = float(program.objective @ self.x)
        self.primal_residual = -(program.matrix @ self.x)
        self.dual_residual = program.objective + program.matrix.T @ self.y
        for group, residual in zip(self.groups, self._split(self.dual_residual), strict=True):
            residual += group.z @ group.template.matrix
        self.scale = max(abs(self.value), 0.1)  # for a load below 0.1 fc, the errors are relative to 0.1 fc
        self.primal_error = float(np.abs(self.primal_residual).max()) / self.scale
        dual_error = float(np.abs(self.dual_residual).sum()) / self.scale
        self.relative_error = max(self.gap / self.scale, self.primal_error, dual_error)

    def scale_and_factorise(self) -> bool:
        """Compute T, λ, Q and R of every block, and factorise Ã Ãᵀ. Return False if that fails."""
        for group in self.groups:
            group.scale_and_factorise(self.gap / self.degree)
        return self.equations.factorise([group.r_inverse for group in self.groups])

    def affine_direction(self) -> _Direction:
        """Return the direction (4), which aims at a gap of zero. It is only a prediction, so it is not refined."""
        for group in self.groups:
            np.negative(group.lam, out=group.target)
        return self._newton_direction(np.inf, max_solves=1)

    def gap_after(self, direction: _Direction) -> float:
        """Return the gap after the longest steps, up to full ones, along the latest direction."""
        primal, dual = min(direction.max_primal_step, 1), min(direction.max_dual_step, 1)
        return sum(float(np.vdot(group.lam + primal * group.ds, group.lam + dual * group.dz)) for group in self.groups)

    def corrected_direction(self, sigma_mu: float) -> _Direction:
        """Return the direction (6). The affine direction must be the latest one.

        A short step shows that ds ∘ dz of the affine direction was a poor estimate of the second-order term. The
        corrected direction gives a better one, so the corrector is repeated for as long as that lengthens the steps.
        """
        best = self._apply_corrector(sigma_mu, 1.0)
        for _ in range(_MAX_EXTRA_CORRECTORS):
            if best.max_step > _SHORT_STEP:
                break
            best_dz = [group.dz.copy() for group in self.groups]
            candidate = self._apply_corrector(sigma_mu, best.max_step)
            if candidate.progress <= best.progress:
                for group, dz in zip(self.groups, best_dz, strict=True):
                    group.dz = dz
                break
            best = candidate
        return best

    def take_step(self, direction: _Direction, primal_step: float, dual_step: float) -> None:
        """Move x by the primal step length, and y and z by the dual one."""
        for group, v in zip(self.groups, self._split(direction.v), strict=True):
            blocks.take_step(
                group.cones, group.scaling, group.r_inverse, v, group.dz, primal_step, dual_step, group.x, group.z
            )
        self.y += dual_step * direction.dy

    def try_feasibility_step(self) -> bool:
        """Remove both residuals by a full step with t = 0, which uses the last factorisation.

        If that step leaves the cones, undo it and return False.
        """
        variables = [self.x, self.y, *(group.z for group in self.groups)]
        saved = [array.copy() for array in variables]
        for group in self.groups:
            group.target[:] = 0
        self.take_step(self._newton_direction(_FINAL_RESIDUAL * self.scale, max_solves=8), 1.0, 1.0)
        self.compute_residuals()
        if all(group.is_interior() for group in self.groups):
            return True
        for array, old_values in zip(variables, saved, strict=True):
            array[:] = old_values
        self.compute_residuals()
        return False

    def _apply_corrector(self, sigma_mu: float, weight: float) -> _Direction:
        """Solve (6) once, with `weight` times the second-order term of the latest direction."""
        for group in self.groups:
            group.ds *= weight
            blocks.corrector_target(group.cones, group.lam, group.ds, group.dz, sigma_mu, group.target)
        if self.equations.single_precision:  # stay well below the residual that would end single precision
            return self._newton_direction(0.3 * _SINGLE_PRECISION_RESIDUAL * self.gap, max_solves=4)
        accuracy = max(_RESIDUAL_REDUCTION * self.primal_error, _MIN_RESIDUAL) * self.scale
        return self._newton_direction(accuracy, max_solves=6)

    def _newton_direction(self, accuracy: float, max_solves: int) -> _Direction:
        """Solve (1) for the target t of each group, by way of (2) and (3)."""
        v = np.empty(len(self.x))
        group_vs = self._split(v)
        for group, group_v, residual in zip(self.groups, group_vs, self._split(self.dual_residual), strict=True):
            blocks.unconstrained_step(group.q, group.r_inverse, group.target, residual, group_v)
        dy = self.equations.solve(v, self.primal_residual, accuracy, max_solves)
        inverse_steps = [
            blocks.recover_cone_steps(group.cones, group.q, group.lam, group.target, group_v, group.ds, group.dz)
            for group, group_v in zip(self.groups, group_vs, strict=True)
        ]  # (group, primal or dual)
        return _Direction(v, dy, *(1 / np.max(inverse_steps, axis=0)))

    def _split(self, vector: Array) -> list[Array]:
        """Return a view (block, variable) of the vector for each group."""
        groups = zip(self.program.groups, self.program.slices, strict=True)
        return [vector[columns].reshape(group.count, -1) for group, columns in groups]


class _GroupState:
    """The iterate, the scaling and the work arrays of the blocks of one group. `cones.blocks` gives their shapes."""

    def __init__(self, group: BlockGroup, x: Array, mu: float) -> None:
        template, count = group.template, group.count
        self.template, (length, width) = template, template.matrix.shape
        kinds, sizes = np.array(template.cones).T
        self.cones = np.column_stack([kinds, np.cumsum(sizes) - sizes, sizes])
        self.degree = count * int(np.where(kinds == SEMIDEFINITE, 3, 1).sum())

        rows, columns = np.nonzero(template.matrix)
        cone_of_row = np.repeat(np.arange(len(sizes)), sizes)
        self.g_entries = np.column_stack([cone_of_row[rows], rows, columns])
        self.g_values = template.matrix[rows, columns]
        _, singular_values, directions = np.linalg.svd(template.matrix)
        null_space = directions[(singular_values > 1e-9).sum() :]  # (direction, variable)
        self.regularisation = null_space / _REGULARISATION_DISTANCE

        # The start is on the central path of each block: s ∘ z = μ e.
        self.x = x
        self.x[:] = template.start
        self.z = np.tile(mu * template.centred_dual(), (count, 1))
        self.s, self.lam, self.target, self.ds, self.dz = np.zeros((5, count, length))
        self.scaling = np.zeros((count, length, sizes.max()))
        self.q = np.zeros((count, width, length + len(null_space)))
        self.r_inverse = np.zeros((count, width, width))

    def is_interior(self) -> bool:
        """Check that s and z are strictly inside their cones.

        Outside a cone, the scaling takes the root of a negative number, or the cone's first entry is negative.
        """
        blocks.nesterov_todd_scaling(self.cones, self.s, self.z, self.scaling, self.lam)
        first = self.cones[:, 1]
        return bool(np.isfinite(self.lam).all() and (self.s[:, first] > 0).all() and (self.z[:, first] > 0).all())

    def scale_and_factorise(self, mu: float) -> None:
        """Compute T and λ, and the factors Q and R of T G."""
        blocks.nesterov_todd_scaling(self.cones, self.s, self.z, self.scaling, self.lam)
        extra_rows = self.regularisation * mu**0.5
        blocks.factorise_qr(self.cones, self.g_entries, self.g_values, extra_rows, self.scaling, self.q, self.r_inverse)

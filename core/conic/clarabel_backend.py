"""Clarabel as a back end: the baseline, and the fallback where our own method stalls."""

import clarabel
import numpy as np
from scipy import sparse

from fcloc.core.conic.program import UNBOUNDED, Program, Solution, Status
from fcloc.core.conic.template import NONNEGATIVE, SECOND_ORDER, SEMIDEFINITE
from fcloc.core.kernels.clock import clock

_STATUSES = {
    "Solved": Status.SOLVED,
    "AlmostSolved": Status.SOLVED,
    "DualInfeasible": Status.UNBOUNDED,
    "AlmostDualInfeasible": Status.UNBOUNDED,
    "MaxTime": Status.OUT_OF_TIME,
}
_CONES = {
    NONNEGATIVE: clarabel.NonnegativeConeT,
    SECOND_ORDER: clarabel.SecondOrderConeT,
    SEMIDEFINITE: lambda size: clarabel.PSDTriangleConeT(3),
}


def solve(program: Program, tolerance: float, deadline: float, **overrides: object) -> Solution:
    """`overrides` are Clarabel's own settings."""
    started = clock.now()
    rows, columns = program.matrix.shape
    cones = [clarabel.ZeroConeT(rows)]
    for group in program.groups:
        cones += [_CONES[kind](size) for kind, size in group.template.cones] * group.count
    inequalities = sparse.block_diag(
        [sparse.kron(sparse.eye_array(g.count), sparse.csc_array(g.template.matrix), "csc") for g in program.groups]
    )
    offsets = np.concatenate([np.zeros(rows), *(np.tile(g.template.offset, g.count) for g in program.groups)])
    settings = clarabel.DefaultSettings()
    choices = {
        "verbose": False,
        "max_threads": 1,
        "direct_solve_method": "faer" if program.solid else "qdldl",
        "chordal_decomposition_enable": False,
        "tol_gap_rel": tolerance,
        "tol_feas": min(1e-7, max(1e-3 * tolerance, 1e-11)),
        "time_limit": max(deadline - clock.now(), 0.01),
    }
    for name, value in (choices | overrides).items():
        setattr(settings, name, value)
    # Clarabel's tolerances suit duals near 1, and ours share the load among all blocks.
    weight = sum(group.count for group in program.groups) / 10
    constraints = sparse.csc_matrix(sparse.vstack([program.matrix, -inequalities]))
    try:
        found = clarabel.DefaultSolver(
            sparse.csc_matrix((columns, columns)), -weight * program.objective, constraints, offsets, cones, settings
        ).solve()
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # Rust's panic, which is not an Exception
            raise
        return Solution(Status.STALLED, np.zeros(columns), np.zeros(rows), 0.0, 0, {})
    x, y = np.array(found.x), -np.array(found.z[:rows]) / weight
    status = Status.UNBOUNDED if program.objective @ x > UNBOUNDED else _STATUSES.get(str(found.status), Status.STALLED)
    return Solution(status, x, y, float(program.objective @ x), found.iterations, {"clarabel": clock.now() - started})

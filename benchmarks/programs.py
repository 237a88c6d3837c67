"""Benchmarks of the interior-point method: its speed compared with Clarabel's, and how its cost grows with the mesh."""

import math
from collections.abc import Iterator
from dataclasses import replace

from measuring import CUBE, Figure, best_of, plain_case, timed

import fcloc
from fcloc.core.choices import Side
from fcloc.core.conic import clarabel_backend, interior_point
from fcloc.core.mesh.body import Body
from fcloc.core.mesh.domain import build_domain
from fcloc.core.mesh.refine import refine, score_edges
from fcloc.core.problem.building import build_problem
from fcloc.mechanisms.elements import assembly as kinematic
from fcloc.mechanisms.elements.check import check_mechanism
from fcloc.mechanisms.elements.discontinuities import open_points
from fcloc.mechanisms.elements.solve import solve_upper
from fcloc.solver.refinement import strategy
from fcloc.stressfields.elements import assembly as static
from fcloc.stressfields.elements.check import check_field
from fcloc.stressfields.elements.solve import solve_lower

WALL = plain_case("150x100x150", "50x100", state="plane-strain")
TOLERANCE = 5e-5
# Clarabel runs with the fastest of these settings that gives the same optimum. Each solver has one core.
_CLARABEL_SETTINGS = [
    {"direct_solve_method": method, "iterative_refinement_enable": refined, "tol_feas": TOLERANCE / 100}
    for method in ("faer", "qdldl")
    for refined in (True, False)
]


def _refined_body(case: fcloc.Case, side: Side, cells: int) -> Body:
    """Refine the mesh adaptively until it has about that many cells."""
    problem = build_problem(case)[0]
    body, solve = (
        strategy.starting_body(build_domain(problem, side, 8)),
        solve_lower if side is Side.LOWER else solve_upper,
    )
    while (needed := cells / len(body.mesh)) > 1.05:
        indicators = solve(body, strategy.default_degree(problem), interior_point.solve, 2e-3, math.inf).indicators
        growth = needed ** (1 / math.ceil(math.log(needed, 2.7)))
        body = replace(
            body, mesh=refine(body.mesh, score_edges(body.mesh, indicators.errors, indicators.variations), growth)
        )
    return body


def _assemble(inner: Body, outer: Body):
    degree = strategy.default_degree(inner.problem)
    return static.assemble(inner, degree), kinematic.assemble(outer, degree, open_points(outer, degree))


def _programs(case: fcloc.Case, cells: int):
    inner, outer = (_refined_body(case, side, cells) for side in Side)
    return len(inner.mesh), [side.program for side in _assemble(inner, outer)]


def _fastest_clarabel(program, value: float) -> dict:
    runs = [
        (*timed(lambda choice=choice: clarabel_backend.solve(program, TOLERANCE, math.inf, **choice)), choice)
        for choice in _CLARABEL_SETTINGS
    ]
    return min((run for run in runs if abs(run[1].value / value - 1) <= 1e-4), key=lambda run: run[0])[2]


def backends() -> Iterator[Figure]:
    """Time both solvers on the same lower-bound and upper-bound programs."""
    # In 3D the settings are chosen on a smaller mesh, because the slow ones need many minutes on the full one.
    for case, cells, trial_cells, shape, target in (
        (WALL, 600, 600, "triangles", 3),
        (CUBE, 1000, 150, "tetrahedra", 5),
    ):
        count, programs = _programs(case, cells)
        ours = theirs = difference = 0.0
        for program, trial in zip(programs, _programs(case, trial_cells)[1], strict=True):
            choice = _fastest_clarabel(trial, interior_point.solve(trial, TOLERANCE, math.inf).value)
            repeats = 1 if program.is_3d else 5
            our_seconds, solution = best_of(repeats, lambda p=program: interior_point.solve(p, TOLERANCE, math.inf))
            seconds, other = best_of(
                repeats, lambda p=program, c=choice: clarabel_backend.solve(p, TOLERANCE, math.inf, **c)
            )
            ours, theirs = ours + our_seconds, theirs + seconds
            difference = max(difference, abs(solution.value / other.value - 1))
        yield Figure(
            f"Both programs on {count} {shape}, against Clarabel",
            f"{target} times as fast, equal to 1e-4",
            f"{ours:.2f} s: {theirs / ours:.1f} times, equal to {difference:.0e}",
            f"{theirs:.2f} s",
            theirs / ours >= target and difference <= 1e-4,
        )


def _effort(case: fcloc.Case, cells: int) -> tuple[int, float, float, int]:
    """Return the number of cells, the seconds of assembly and of checking, and the iterations, for both bounds."""
    inner, outer = (_refined_body(case, side, cells) for side in Side)
    assembly, (lower, upper) = timed(lambda: _assemble(inner, outer))
    low, up = (interior_point.solve(side.program, 1e-3, math.inf) for side in (lower, upper))
    field, mechanism = lower.field(low.x), upper.mechanism(upper.unknowns(up.y))
    checking = timed(lambda: (check_field(inner.problem, field), check_mechanism(inner.problem, mechanism)))[0]
    return len(inner.mesh), assembly, checking, low.iterations + up.iterations


def growth() -> Iterator[Figure]:
    """Compare the cost on a mesh with that on a mesh of ten times as many cells."""
    for case, cells, shape in ((WALL, 400, "triangles"), (CUBE, 200, "tetrahedra")):
        small, large = _effort(case, cells), _effort(case, 10 * cells)
        size, assembly, checking, iterations = (big / little for big, little in zip(large, small, strict=True))
        yield Figure(
            f"From {small[0]} to {large[0]} {shape}",
            "assembly and checking linear, iterations under 1.5 times",
            f"assembly {assembly:.1f}, checking {checking:.1f}, iterations {iterations:.2f} times",
            f"{small[1] * 1e3:.0f} ms, {small[2] * 1e3:.0f} ms, {small[3]} iterations",
            max(assembly, checking) < 1.3 * size and iterations < 1.5,
        )

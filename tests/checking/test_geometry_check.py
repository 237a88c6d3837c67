"""What the checkers share: cells, their place in the problem, polynomials, and the rule for a verdict."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from checking.by_hand import BODIES, CUBE, EIGHTH, HALF, block, grid, strip, zone

from fcloc.core.checking import polynomials
from fcloc.core.checking.geometry_check import GeometryCheck
from fcloc.core.checking.partition import Symmetry
from fcloc.core.checking.shapes import overlap, protrusion
from fcloc.core.checking.verdict import Checks, amplification_factor
from fcloc.core.choices import Side, State
from fcloc.core.errors import CheckError
from fcloc.core.problem.problem import Base, PlateLoad
from fcloc.core.problem.shape import Shape

ROUND, SOLID, SQUARE = State.AXISYMMETRIC, State.SOLID, grid()


def with_cells(*cells):
    return replace(SQUARE, cells=np.array(cells))


def layers(first, second):
    cells = np.vstack([first.cells, second.cells + len(first.points)])
    return replace(first, points=np.vstack([first.points, second.points]), cells=cells)


@pytest.mark.parametrize(
    ("problem", "mesh", "reason"),
    [
        (block(), with_cells((0, 3, 2), (0, 1, 3)), "out of order"),
        (block(), grid((-1, 0, 0, 1)), "flat cell"),
        (block(), with_cells((0, 2, 3), (0, 1, 2)), "overlap"),
        (block(), with_cells((0, 2, 3), (0, 1, 3), (0, 1, 3)), "three cells"),
        (block(), with_cells((0, 2, 3)), "normal of no boundary"),
        (block(), replace(SQUARE, outline=np.array([1.1, 1])), "missing or out of place"),
        (block(), replace(SQUARE, outline=np.array([0.9, 1])), "outside its outline"),
        (block(), layers(SQUARE, SQUARE), "more than once"),
        (block(), layers(SQUARE, grid((-1, -1 / 3, 1 / 3, 1), (0, 2 / 3, 4 / 3, 2))), "more than once"),
        (block(), grid((0, 1e-10)), "no cell thicker"),
        (block(), grid((-1, 1e200)), "out of range"),
        (block(), CUBE, "wrong dimension"),
        (block(), replace(SQUARE, outline=np.ones(4)), "x-z plane"),
        (block(), replace(SQUARE, points=SQUARE.points + (0, 1, 0)), "x-z plane"),
        (block(), replace(SQUARE, symmetry=Symmetry.Y), "x-z plane"),
        (block(ROUND), grid((0, 1)), "crosses the axis"),
        (block(ROUND), grid((-1e-12, 1), symmetry="x"), "crosses the axis"),
        (block(ROUND, base=Base(False, Shape((-0.5, -0.5), (0.5, 0.5)))), HALF, "axis of symmetry"),
        (block(ROUND, zones=(zone(1, 1, shape=Shape((-1, 0.5), (1, 1))),)), HALF, "axis of symmetry"),
        (block(plates=(PlateLoad(strip(-1, 1), False, point=(0.1, 0)),)), HALF, "a symmetry"),
        (block(base=Base(False, strip(0, 1))), HALF, "a symmetry"),
        (block(base=Base(False, reaction=(0.1, 0.0))), HALF, "a symmetry"),
        (block(holes=(strip(0, 0.5),)), HALF, "a symmetry"),
        (block(SOLID, zones=(zone(1, 2),)), EIGHTH, "a symmetry"),
    ],
)
def test_a_mesh_that_breaks_one_condition_is_refused_for_it(problem, mesh, reason):
    with pytest.raises(CheckError, match=reason), np.errstate(all="ignore"):
        GeometryCheck(problem, mesh)


@pytest.mark.parametrize(("state", "mesh"), BODIES)
def test_the_images_fill_the_block(state, mesh):
    geometry = GeometryCheck(block(state), mesh)
    cells = geometry.cells
    volume = geometry.copies * cells.volumes @ geometry.radii(cells.corners).mean(axis=1)
    assert volume == pytest.approx(2 * geometry.problem.loaded_area)
    assert sorted(np.concatenate([geometry.top, geometry.bottom, geometry.mirror, geometry.wall])) == list(cells.outer)


def test_position_errors_pass_up_to_the_tolerance_and_the_largest_is_counted():
    geometry = GeometryCheck(block(), SQUARE)
    assert geometry.hidden_error(np.ones(2)) == pytest.approx(2 * 2.0**-48 * 8**0.5, rel=1e-9, abs=0)
    assert geometry.within(np.array([1e-11, 3e-11])).tolist() == [True, False]
    assert geometry.within(np.array([1e-12, 1.5e-11]), 1e-11).tolist() == [True, False]
    assert geometry.hidden_error(np.ones(2)) == pytest.approx(2 * 12 * 1e-11, rel=1e-3, abs=0)


def test_amplification_follows_slenderness_and_steel():
    assert [amplification_factor(2, 1, 0), amplification_factor(500, 1, 0), amplification_factor(2, 1, 300)] == [
        100,
        500,
        300,
    ]
    assert GeometryCheck(block(height=0.001), SQUARE).amplification_factor == 2000
    assert GeometryCheck(block(base=Base(False, strip(0, 0.001))), SQUARE).amplification_factor == 2000


def test_distances_to_shapes():
    points, box = np.array([(2.0, 0, 0), (0, 2, 0)]), Shape((-1, -1), (1, 1))
    assert [protrusion(points, box), protrusion(-points, box), protrusion(points, Shape.circle(0.5))] == [1, 1, 1.5]
    assert [overlap(points, box), overlap(points, Shape.circle(1))] == pytest.approx([0, 1 - 2**0.5])
    assert overlap(points + (3, 0, 0), Shape((2, -1), (4, 1), True)) == pytest.approx(1 - 2**0.5)
    with np.errstate(all="raise"):
        assert overlap(np.zeros((2, 3)), box) == 1


def verdict(side=Side.LOWER, load=2.0, residual=0.0, allowance=0.0):
    return Checks(side, np.array([load]), {"yield": np.array([residual])}, np.array([allowance])).verdict()


def test_a_bound_moves_outwards_by_its_allowance_or_the_least_margin():
    assert [verdict().value, verdict(Side.UPPER).value] == [2 * (1 - 1e-7), 2 * (1 + 1e-7)]
    assert [verdict(allowance=1e-4).value, verdict(Side.UPPER, allowance=1e-4).value] == [
        2 * (1 - 1e-4),
        2 * (1 + 1e-4),
    ]


@pytest.mark.parametrize(
    ("name", "values", "reason"),
    [
        ("residual", [2e-9, -2e-9, np.nan], "fails on yield"),
        ("load", [0.0, -1.0, np.inf, np.nan], "no positive, finite load"),
        ("allowance", [2e-3, np.nan], "could be worth"),
    ],
)
def test_no_bound_comes_of_a_failed_check(name, values, reason):
    for value in values:
        assert reason in verdict(**{name: value}).reason


def test_a_load_that_is_not_positive_is_no_bound_in_an_array_either():
    assert np.isnan(Checks(Side.UPPER, np.array([-1.0]), {"yield": np.zeros(1)}, np.zeros(1)).bounds).all()


def quadrature(dimension):
    """Gauss's points on a cube, collapsed onto the simplex, with weights that sum to 1."""
    roots, weights = np.polynomial.legendre.leggauss(6)
    places = np.array(list(itertools.product(range(6), repeat=dimension)))
    rests = np.cumprod((roots[places] + 1) / 2, axis=1)
    weights = (weights[places] / 2).prod(axis=1) * rests[:, :-1].prod(axis=1) * math.factorial(dimension)
    return -np.diff(rests, prepend=1, append=0, axis=1), weights


@pytest.mark.parametrize(("dimension", "degree", "parts"), [(1, 4, 4), (2, 1, 3), (2, 3, 2), (3, 2, 1), (3, 2, 3)])
def test_a_finer_net_keeps_integrals_and_bounds_convex_ones(dimension, degree, parts):
    finer, moments = polynomials.finer_net.__wrapped__(dimension, degree, parts)
    points, weights = quadrature(dimension)
    coefficients = np.random.default_rng(1).normal(size=finer.shape[1])
    values, net = polynomials.values(degree, points) @ coefficients, finer @ coefficients
    assert len(net) == math.comb(degree * parts + dimension, dimension)
    assert net @ moments == pytest.approx((weights * values) @ points)
    assert weights @ values**2 <= net**2 @ moments.sum(axis=1) <= np.mean(coefficients**2) + 1e-12

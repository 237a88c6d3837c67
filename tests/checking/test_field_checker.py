"""Each expected load is that of a uniform column or strut, from statics."""

from dataclasses import replace

import numpy as np
import pytest
from checking.by_hand import BODIES, CUBE, HALF, INF, block, concrete, failures, field, grid, strip, zone

from fcloc.core.case import Case
from fcloc.core.choices import State
from fcloc.core.criteria.dispatch import gauge
from fcloc.core.problem.building import build_problem
from fcloc.core.problem.problem import Base, PlateLoad
from fcloc.core.problem.shape import Shape
from fcloc.stressfields.elements.check import check_field
from fcloc.stressfields.elements.check_yield import utilisation

ROUND, SOLID = State.AXISYMMETRIC, State.SOLID
COLUMNS = grid((-1, -0.5, 0.5, 1))


def carries(problem, stresses, load):
    verdict = check_field(problem, stresses)
    return verdict.value == pytest.approx(load * (1 - verdict.margin), rel=1e-12)


def outer_columns(left, right, middle=0.0):
    return field(COLUMNS, zz=lambda p, m: np.select([m.x < -0.5, m.x > 0.5], [left, right], middle))


@pytest.mark.parametrize("degree", [2, 3])
@pytest.mark.parametrize(("state", "mesh"), BODIES)
def test_uniform_compression_carries_fc(state, mesh, degree):
    assert check_field(block(state), field(mesh, degree, zz=-1)).value == pytest.approx(1 - 1e-7, rel=1e-12)


@pytest.mark.parametrize(("state", "mesh"), BODIES)
def test_steel_confines_and_overlapping_zones_add(state, mesh):
    confined = field(mesh, xx=-0.25, yy=-0.25, zz=-2, x=0.25, y=0.25)
    assert carries(block(state, zones=(zone(0.125, 0.125),) * 2), confined, 2)


def confined(mesh, x, y):
    return field(mesh, zz=-0.5, xx=-x, yy=-y, x=x, y=y)


@pytest.mark.parametrize(
    ("problem", "stresses", "condition"),
    [
        (block(), field(zz=-1.00001), "yield"),
        (block(), field(zz=lambda p, m: -0.5 - 0.1 * p.z), "equilibrium"),
        (block(ROUND), field(HALF, zz=-0.5, yy=-0.1), "equilibrium"),
        (block(), field(grid(zs=(0, 1, 2)), zz=lambda p, m: -0.5 - 0.1 * (m.z > 1)), "tractions"),
        (block(), field(zz=-0.5, xx=-0.1), "tractions"),
        (block(plates=(PlateLoad(strip(-0.9, 0.9), False),)), field(zz=-0.5), None),
        (block(plates=(PlateLoad(strip(-0.5, 0.5), False),)), field(COLUMNS, zz=-0.5), "tractions"),
        (block(base=Base(False, strip(-0.9, 0.9))), field(zz=-0.5), "tractions"),
        (block(height=2.1), field(zz=-0.5), "tractions"),
        (block(), outer_columns(-0.5, -0.5, 0.05), "contacts"),
        (block(), outer_columns(-0.5, -0.4), "contacts"),
        (block(State.PLANE_STRESS), field(zz=-0.5, yy=-0.1), "plane state"),
        (block(), confined(grid(), 0.1, 0), "steel"),
        (block(), confined(grid(), -0.01, 0), "steel"),
        (block(zones=(zone(1, top=0.1),)), confined(grid(), 0.1, 0), "steel"),
        (block(zones=(zone(1, bottom=1.9),)), confined(grid(), 0.1, 0), "steel"),
        (block(zones=(zone(1, shape=strip(-0.9, 1)),)), confined(grid(), 0.1, 0), "steel"),
        (block(zones=(zone(1, shape=strip(-1, 0.9)),)), confined(grid(), 0.1, 0), "steel"),
        (block(zones=(zone(1),)), field(zz=-0.6, z=0.1), "steel"),
        (block(ROUND, zones=(zone(1, 1),)), confined(HALF, 0.1, 0.2), "steel"),
        (block(ROUND, zones=(zone(1, 0.05),)), confined(HALF, 0.1, 0.1), "steel"),
        (block(ROUND, zones=(zone(1, 1, shape=Shape((-2, -0.9), (2, 0.9))),)), confined(HALF, 0.1, 0.1), "steel"),
        (block(holes=(strip(-0.1, 0.1),)), field(zz=-0.5), "ducts"),
        (block(holes=(strip(-0.1, 0.1),), zones=(zone(z=1),)), outer_columns(-0.5, -0.5, -1e-6), "ducts"),
        (block(SOLID, holes=(Shape.circle(0.1),)), field(CUBE, zz=-0.5), "ducts"),
    ],
)
def test_a_field_that_breaks_one_condition_is_refused_for_it(problem, stresses, condition):
    verdict = check_field(problem, stresses)
    assert failures(verdict) == ({condition} if condition else set())
    assert (condition or "no load") in verdict.reason


@pytest.mark.parametrize(
    ("problem", "stresses", "reason"),
    [
        (block(), field(grid((-1, 1.1)), zz=-0.5), "does not lie inside"),
        (block(block=strip(-1, 2)), field(grid((0, 1, 2), symmetry="x"), zz=-0.5), "does not lie inside"),
        (block(ROUND), field(grid((0, 1, 2), symmetry="x"), zz=-0.5), "does not lie inside"),
        (block(height=1.9), field(zz=-0.5), "below the base"),
        (block(), field(zz=0.05), "no load"),
        (block(), field(zz=-1e-320), "no load"),
    ],
)
def test_a_field_out_of_place_or_without_load_is_refused(problem, stresses, reason):
    assert reason in check_field(problem, stresses).reason


def test_a_mirror_carries_no_shear():
    def strut(p, m):
        return -0.1 * (m.z > m.x)

    stresses = field(grid((0, 1), (0, 1), symmetry="x"), xx=strut, xz=strut, zz=lambda p, m: strut(p, m) - 0.5)
    assert failures(check_field(block(height=1.0, base=Base(True)), stresses)) == {"tractions"}


def test_plane_strain_carries_no_shear_out_of_its_plane():
    assert "plane state" in failures(check_field(block(), field(zz=-0.5, yz=0.01)))


def test_an_inclined_strut_needs_the_matching_load_and_rough_contacts():
    def strut(p, m):
        return -0.5 * (abs(m.x - m.z + 0.5) < 0.5)

    stresses = field(grid((-1, 0, 1), (0, 1)), xx=strut, xz=strut, zz=strut)
    plate = PlateLoad(strip(-1, 0), True, point=(-0.5, 0), inclination=(1, 0))
    problem = block(height=1.0, plates=(plate,), base=Base(True, strip(0, 1)))
    assert carries(problem, stresses, 0.5)
    assert "slides" in check_field(replace(problem, base=Base(False)), stresses).reason
    for changes in ({"inclination": (0.9, 0)}, {"point": (-0.4, 0)}):
        assert failures(check_field(replace(problem, plates=(replace(plate, **changes),)), stresses)) == {"contacts"}


def crossing(plate=INF, base=None, mesh=None, **shears):
    """Return the contacts' residual for a pressure of 0.5 with these shears, under a vertical force."""
    state = State.SOLID if mesh else State.PLANE_STRAIN
    problem = block(state, base=base or Base(True))
    problem = replace(problem, plates=(replace(problem.plates[0], rough=True, friction=plate),))
    return check_field(problem, field(mesh, zz=-0.5, **shears)).residuals["contacts"]


@pytest.mark.parametrize(
    ("mesh", "shears"),
    [  # The largest shear is 0.25, so the friction must be 0.5.
        (None, {"xz": lambda p, m: 0.25 * p.x}),
        (CUBE, {"xz": lambda p, m: 0.15 * p.x, "yz": lambda p, m: 0.2 * p.y}),
    ],
)
def test_friction_limits_the_length_of_the_shear(mesh, shears):
    for friction, is_admissible in ((0.5, True), (2.0, True), (0.5 - 1e-8, False)):
        assert (crossing(plate=friction, mesh=mesh, **shears) < 1e-9) == is_admissible
        assert (crossing(base=Base(True, friction=friction), mesh=mesh, **shears) < 1e-9) == is_admissible


def test_a_shear_only_base_reacts_parallel_to_the_force_everywhere():
    plate = PlateLoad(strip(-1, 1), True, inclination=(0.25, 0))
    problem = block(plates=(plate,), base=Base(False, reaction=(0.25, 0.0)))

    def residual(spread):
        return check_field(problem, field(zz=-0.5, xz=lambda p, m: -0.125 + spread * p.x)).residuals["contacts"]

    assert residual(0) < 1e-12 and residual(1e-8) > 1e-9
    assert "slides" in check_field(replace(problem, base=Base(False, reaction=(0.2, 0.0))), field(zz=-1)).reason


@pytest.mark.parametrize(("plate", "base"), [(False, True), (True, False)])
def test_a_smooth_contact_takes_no_shear_that_balances_itself(plate, base):
    """Two struts lean against each other, so the force is vertical."""

    def struts(p, m):
        return -0.25 * (abs(abs(m.x) - m.z - 0.5) < 0.5)

    half = grid((0, 1, 2), (0, 1), symmetry="x")
    stresses = field(half, xx=lambda p, m: struts(p, m) - 0.25 * (m.x < m.z), xz=struts, zz=struts)
    problem = block(block=strip(-2, 2), height=1.0, plates=(PlateLoad(strip(-1, 1), plate),), base=Base(base))
    assert "contacts" in failures(check_field(problem, stresses))
    rough = replace(problem, plates=(PlateLoad(strip(-1, 1), True),), base=Base(True))
    assert check_field(rough, stresses).residuals["contacts"] < 1e-12


def test_each_plate_takes_its_share():
    def pair(share):
        left, right = (
            PlateLoad(strip(-1, -0.5), False, share, (-0.75, 0)),
            PlateLoad(strip(0.5, 1), False, 1 - share, (0.75, 0)),
        )
        return block(plates=(left, right))

    assert carries(pair(0.25), outer_columns(-0.25, -0.75), 0.5)
    assert failures(check_field(pair(0.5), outer_columns(-0.25, -0.75))) == {"contacts"}
    assert carries(pair(0.5), field(grid((0, 0.5, 1), symmetry="x"), zz=lambda p, m: -1.0 * (m.x > 0.5)), 1)


def test_a_window_a_hole_and_vertical_steel():
    assert carries(block(block=strip(-3, 5)), field(zz=-1), 1)
    assert carries(block(holes=(strip(-0.5, 0.5),)), outer_columns(-1, -1), 1)
    assert carries(block(zones=(zone(z=0.25),)), field(zz=-1, z=0.25), 0.75)


@pytest.mark.parametrize(("height", "residual"), [(2.0, 4e-3), (0.1, 1e-3)])
def test_a_residual_is_the_larger_of_its_stress_and_its_share_of_the_force(height, residual):
    verdict = check_field(block(height=height), field(grid(zs=(0, height)), zz=-0.5, xx=-1e-3))
    assert verdict.residuals["tractions"] == pytest.approx(residual)


def test_residuals_position_error_and_rounding_each_enter_the_allowance():
    strong = block(zones=(zone(1e5),))  # which makes the amplification factor 1e5
    rounding = 2.0**-48 * (2 * 8**0.5 / 2 + 1)  # two cells of size √8 over a force of 2, and the largest stress
    assert check_field(strong, field(zz=-1 - 5e-10)).margin == pytest.approx(1e5 * 5e-10, rel=1e-3)
    assert check_field(strong, field(grid((-1, 1 + 1e-11)), zz=-0.5)).margin > 1e5 * 12 * 1e-11
    stronger = block(zones=(zone(1e9, 1e9),))
    assert check_field(stronger, field(zz=-1)).margin == pytest.approx(1e9 * rounding, rel=0.05)
    assert check_field(stronger, field(zz=-1, xx=-1, x=1)).margin == pytest.approx(2e9 * rounding, rel=0.05)


def test_without_tensile_strength_the_allowance_is_wider():
    brittle = block(material=concrete(tension=0.0))
    assert check_field(brittle, field(zz=-1, yy=5e-12)).margin == 1e-4
    assert check_field(brittle, field(zz=-1 - 5e-10)).margin == pytest.approx((100 * 5e-10) ** 0.5, rel=0.05)
    assert failures(check_field(brittle, field(zz=-1, yy=1e-10))) == {"yield"}


def test_a_load_no_larger_than_the_forgiven_tension_is_refused():
    assert "could be worth" in check_field(block(material=concrete(tension=0.0)), field(zz=-1e-11)).reason


def test_utilisation_is_the_largest_gauge():
    stresses = np.array([[0, 0, -0.7, 0, 0, 0], [0, 0, -0.2, 0, 0, 0]])
    assert utilisation(concrete(), stresses) == pytest.approx(0.7)
    assert utilisation(concrete(tension=0.0), np.array([[-1.0, -1, -4.5, 0, 0, 0]])) == pytest.approx(0.5, abs=1e-9)
    assert utilisation(concrete(), stresses * np.nan) == np.inf


def test_an_unconnected_sliver_on_the_mirror_carries_nothing():
    """All its faces lie within the position tolerance of the mirror, and it claims a hundred times fc."""
    points = np.vstack([HALF.points, [(0, 0, 0), (1e-11, 0, 0), (0, 0, 1)]])
    mesh = replace(HALF, points=points, cells=np.vstack([HALF.cells, [4, 5, 6]]))
    pressure = np.array([0, 0, -1e13])[:, None]
    stresses = field(mesh, xx=pressure, yy=pressure, zz=pressure)
    assert "does not cover the body" in check_field(block(), stresses).reason


def test_a_sliver_within_the_mesh_cannot_hide_a_huge_stress():
    def pressure(p, m):
        return -1e13 * (m.x < 1e-11)

    assert (
        check_field(block(), field(grid((0, 1e-11, 1), symmetry="x"), xx=pressure, yy=pressure, zz=pressure)).value
        is None
    )


def test_an_unbalanced_hoop_stress_counts_with_its_whole_force():
    """The radial force is 2π · 0.1 over a section of 0.5 by 2, and the plate's is 0.5 · π · 0.5²."""
    verdict = check_field(block(ROUND), field(grid((0, 0.5), symmetry="x"), zz=-0.5, yy=-0.1))
    assert verdict.residuals["equilibrium"] == pytest.approx(1.6)


def test_forgiving_a_tension_never_counts_against_a_field():
    """The biaxial criterion is closed, so the pressure that forgives a tension takes some stresses nearer to it."""
    model = {"criterion": "biaxial", "state": "plane-stress"}
    material = build_problem(Case([100, 100, 100], [100, 100], {"fc": 30, "fct": 0}, model))[0].material
    assert material.lacks_tension
    assert utilisation(material, np.array([[-1.0, 0, -1, 0, 0, 0]])) <= gauge(material.record, 0.0, -1.0, -1.0) + 1e-14

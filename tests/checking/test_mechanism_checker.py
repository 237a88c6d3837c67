"""Each expected load is from a work equation on paper.

Shortening at a unit rate and widening at 4 dissipates 1. A jump that slips by 4 and opens by 3 dissipates 1, and one
that only opens dissipates 0.1 of its opening.
"""

from dataclasses import replace

import numpy as np
import pytest
from checking.by_hand import BODIES, CUBE, HALF, block, concrete, failures, grid, mechanism, strip, zone

from fcloc.core.choices import State
from fcloc.core.problem.problem import Base, PlateLoad
from fcloc.core.problem.shape import Shape
from fcloc.mechanisms.elements.check import WorkEquation, check_mechanism
from fcloc.mechanisms.elements.check_power import Interface, dissipation_on_faces

ROUND, SOLID = State.AXISYMMETRIC, State.SOLID
HALVES = grid((-1, 0, 1))


def squash(mesh=None, wide=4.0, across=0.0, apart=0.0, **others):
    """Uniform compression, with the two halves moving `apart` as well."""
    parts = {"x": lambda p, m: wide * p.x + apart * np.sign(m.x), "y": lambda p, m: across * p.y}
    return mechanism(mesh, **(parts | {"z": lambda p, m: 2 - p.z} | others))


def load(problem, motion):
    verdict = check_mechanism(problem, motion)
    assert verdict.value, verdict.reason
    return pytest.approx(verdict.value / (1 + verdict.margin), rel=1e-6)


@pytest.mark.parametrize(("degree", "net"), [(2, 1), (3, 2)])
@pytest.mark.parametrize(("state", "mesh"), BODIES)
def test_uniform_compression_needs_fc(state, mesh, degree, net):
    wide = 2 if state in (ROUND, SOLID) else 4
    assert load(block(state), squash(mesh, wide, wide, degree=degree, net=net)) == 1


@pytest.mark.parametrize(
    ("problem", "motion", "expected"),
    [
        (block(), squash(wide=5), 1.1),
        (block(), squash(HALVES, apart=1), 1.1),
        (block(), squash(HALF, apart=1), 1.1),
        (block(zones=(zone(0.25),)), squash(), 2),
        (block(zones=(zone(0.125), zone(0.125, z=9))), squash(HALVES, apart=1), 2.35),
        (block(zones=(zone(0.25, shape=strip(0, 1)),)), squash(HALVES, apart=1), 1.6),
        (block(zones=(zone(0.25, shape=strip(-1, 0)),)), squash(HALVES, apart=1), 1.6),
        (block(zones=(zone(0.25, top=1),)), squash(grid(zs=(0, 1, 2))), 1.5),
        (block(zones=(zone(0.25, bottom=1),)), squash(grid(zs=(0, 1, 2))), 1.5),
        (block(zones=(zone(0.25, bottom=0.01),)), squash(), 2),
        (block(SOLID, zones=(zone(0.25, 0.5),)), squash(CUBE, 1, 3), 2.75),
        (block(ROUND, zones=(zone(0.1, 0.25),)), squash(HALF, 2), 2),
        (
            block(ROUND, zones=(zone(0.25, 0, 0, Shape((-0.4, -0.4), (0.4, 0.4))),)),
            squash(grid((0, 0.5, 1), symmetry="x"), 2),
            2,
        ),
        (block(ROUND, zones=(zone(0.25, 0, 0, Shape.circle(0.5)),)), squash(grid((0, 0.5, 1), symmetry="x"), 2), 1.25),
        (block(holes=(strip(-0.5, 0.5),)), squash(grid((-1, -0.5, 0, 0.5, 1)), apart=-1), 1),
    ],
)
def test_each_part_of_the_work_equation(problem, motion, expected):
    assert load(problem, motion) == expected


def test_a_hole_resists_nothing_at_its_wall():
    motion = squash(grid((-1, -0.5, 0.5, 1)), x=lambda p, m: 4 * p.x * (abs(m.x) > 0.5))
    assert load(block(holes=(strip(-0.5, 0.5),)), motion) == 1


def test_steel_across_a_wall_confines_it():
    """A pressure of 0.25 across the wall lets it carry 1 + 4 · 0.25, given as much along it."""
    assert load(block(State.PLANE_STRESS, zones=(zone(0.25, 0.25),)), squash(wide=2)) == 2


def test_a_sliver_between_two_zones_pays_for_steel():
    zones = (zone(0.25, shape=strip(-1, 0)), zone(0.25, shape=strip(0, 1)))
    motion = squash(grid((-1, -1e-12, 1e-12, 1)), x=lambda p, m: 4 * p.x + np.sign(m.x) * (abs(m.x) > 0.1))
    assert check_mechanism(block(zones=zones), motion).value > 2.349


def lifted(**changes):
    """A piece, 2 wide and 1 deep, that a force at 45° drags sideways and up."""
    plate = PlateLoad(strip(-1, 1), True, inclination=(1, 0))
    return block(height=1.0, plates=(plate,), **changes), mechanism(grid(zs=(0, 1)), (4, 0, -3), x=4, z=-3)


def test_supports_dissipate_by_their_kind():
    """The force does unit power, on a plate that is 2 wide."""
    assert load(*lifted(base=Base(True))) == 1
    assert load(*lifted(base=Base(True), zones=(zone(z=0.5),))) == 2.5
    problem, motion = lifted()
    assert load(replace(problem, height=2.0), motion) == 1
    # The wall on the left opens by 4 and slips by 3: principal rates 4.5 and −0.5, or 0.5 + 0.1 · 2.5.
    assert load(replace(problem, block=strip(-2, 1)), motion) == 0.75 / 2
    halves = mechanism(grid((-1, 0, 1), (0, 1)), (4, 0, -3), x=4, z=-3)
    assert load(replace(problem, base=Base(True, strip(0, 1))), halves) == 0.5
    assert "no positive" in check_mechanism(problem, motion).reason


def test_a_rough_plate_dissipates_where_it_touches():
    def sliding(shape, **changes):
        motion = replace(mechanism(HALVES, (4, 0, -3)), **changes)
        return load(block(plates=(PlateLoad(shape, True, inclination=(1, 0)),)), motion)

    assert sliding(strip(0, 1)) == 1
    assert sliding(strip(-0.25, 1)) == 2 / 1.25
    assert sliding(strip(0, 1), pressed=np.array([1.0, 1.0])) == 2
    assert sliding(strip(0, 1), pressed=np.array([1.0, 0.0])) == 1


def at_contact(friction, slip, opening, steel=(0, 0, 0), state=State.PLANE_STRAIN, tension=0.1):
    """The dissipation and deficit of one jump on a plate, beside a face with other steel and one without friction."""
    jumps, up = np.tile([0.6 * slip, -0.8 * slip, -opening], (3, 1, 1)), np.tile([0, 0, -1.0], (3, 1))
    kinds, frictions = np.full(3, Interface.ROUGH.value), np.array([friction, friction, np.inf])
    steels = np.array([steel, (0, 0, 7), steel], dtype=float)
    return dissipation_on_faces(concrete(state, tension), jumps, up, kinds, steels, frictions)[:, 0]


@pytest.mark.parametrize(
    ("jump", "others", "power"),
    [  # The concrete's line is τ = 0.25 + 0.75 p. It meets τ = p at p = 1, where the power is p·(slip − opening).
        ((1, 4, 4), {}, 0),
        ((1, 4, 9), {"steel": (1, 1, 1)}, 0),
        ((1, 0, 2), {}, 0),
        ((1, 4, 3.999), {}, 0.001),
        ((1, 4, 3.5), {}, 0.5),
        ((1, 4, 3), {}, 1),
        ((1, 4, 3.5), {"steel": (0, 0, 0.5)}, 1.25),  # the steel adds to p: 0.25 + 0.75 (p + 0.5) = p at p = 2.5
        ((0.5, 4, 2), {}, 0),  # less dilatancy than the concrete has
        # In plane stress without tension, the strongest traction at τ = 0.5 p is a strut's: p = 1/(1 + 0.5²).
        ((0.5, 4, 1), {"state": State.PLANE_STRESS, "tension": 0.0}, 0.8),
        ((0.5, 4, -1), {"state": State.PLANE_STRESS, "tension": 0.0}, 2.4),
        ((0.5, 0, -1), {"state": State.PLANE_STRESS, "tension": 0.0}, 1),  # the pressure alone does more work
    ],
)
def test_friction_dissipates_as_the_strongest_traction_within_it(jump, others, power):
    assert at_contact(*jump, **others) == pytest.approx((power, 0), abs=1e-8)


@pytest.mark.parametrize(("friction", "opening"), [(1, 2.999), (0.5, 1.999), (0.75001, 3.00003)])
def test_a_slip_that_opens_too_little_has_a_deficit(friction, opening):
    """In the last case the concrete would take the slip only under a pressure of 25,000 fc."""
    assert at_contact(friction, 4, opening)[1] > 1e-6


def test_each_contact_has_its_own_friction():
    """With an opening of 3.5, the force does the power 0.5 on a plate that is 2 wide."""
    problem = lifted(base=Base(True, friction=1.0))[0]
    assert load(problem, mechanism(grid(zs=(0, 1)), (4, 0, -3.5), x=4, z=-3.5)) == 1
    plate = replace(problem.plates[0], friction=0.95)  # it meets the concrete's line at p = 1.25
    assert load(replace(problem, plates=(plate,)), mechanism(grid(zs=(0, 1)), (4, 0, -3.5))) == 1.25 * 0.3 / 0.5


def test_a_shear_only_base_lets_the_concrete_move_at_right_angles_to_its_reaction():
    """The squash widens at the rate 4, and leans so that its base stays at right angles to (0.1, 1)."""

    def tilted(slope):
        parts = {"x": lambda p, m: 4 * p.x + 4 * slope * (p.z - 2), "z": lambda p, m: 2 - p.z - 4 * slope * p.x}
        return mechanism(spin=(0, 4 * slope, 0), **parts)

    problem = block(base=Base(False, reaction=(0.1, 0.0)))
    assert load(problem, tilted(0.1)) == 1
    for slope in (0.1 - 1e-6, 0, -0.1):
        assert failures(check_mechanism(problem, tilted(slope))) == {"admissible jumps"}


def test_lifting_off_stretches_no_steel():
    def cost(joint):
        jump, down = np.array([[[4.0, 0, 10]]]), np.array([[0, 0, 1.0]])
        kinds, steel, frictions = np.array([joint.value]), np.array([[0, 0, 1.0]]), np.array([np.inf])
        return dissipation_on_faces(block().material, jump, down, kinds, steel, frictions)[0, 0]

    # A jump costs 0.35 of its size less 0.25 of its opening, which is least at an opening of 5/√24 of the slip.
    bonded = 4 * (0.06**0.5 + 5 / 24**0.5)
    assert [cost(Interface.SMOOTH), cost(Interface.ROUGH)] == pytest.approx([0, bonded], rel=1e-6)


def test_an_eccentric_force_works_on_the_spin():
    """The plate turns about its left edge, and just keeps up with the block at its right one."""
    plate = PlateLoad(strip(-1, 1), False, point=(0.5, 0))
    assert load(block(plates=(plate,)), squash(shift=(0, 0, 1), spin=(0, -1, 0))) == 2 / 1.5
    assert failures(check_mechanism(block(plates=(plate,)), squash(spin=(0, -1, 0)))) == {"admissible jumps"}


def test_each_plate_works_by_its_share():
    plates = (PlateLoad(strip(-1, 0), False, 0.25, (-0.5, 0)), PlateLoad(strip(0, 1), False, 0.75, (0.5, 0)))
    motion = replace(squash(HALVES), plates=np.array([[(0, 0, 1.0), (0, 0, 0)], [(0, 0, 2), (0, 0, 0)]]))
    assert load(block(plates=plates), motion) == 2 / 1.75


def test_speeds_too_small_to_round_well_are_refused():
    """Half of three units of the least float rounds to two, which would overstate the force's power by a third."""
    plates, least = (
        (PlateLoad(strip(-1, 0), False, 0.5, (-0.5, 0)), PlateLoad(strip(0, 1), False, 0.5, (0.5, 0))),
        5e-324,
    )
    motion = mechanism(grid(zs=(0, 3)), x=lambda p, m: 4 * p.x, z=lambda p, m: 3 - p.z, degree=3)
    motion = replace(motion, velocity=motion.velocity * least, plates=np.array([[(0, 0, 3 * least), (0, 0, 0)]] * 2))
    assert "out of range" in check_mechanism(block(plates=plates, height=3.0), motion).reason


@pytest.mark.parametrize(
    ("problem", "motion", "condition"),
    [
        (block(), squash(wide=3.999), "admissible strain rates"),
        (block(ROUND), squash(HALF, 1.999), "admissible strain rates"),
        (block(), squash(HALVES, apart=-0.01), "admissible jumps"),
        (block(), squash(HALF, apart=-0.01), "admissible jumps"),
        (block(), squash(shift=(0, 0, 2.01)), "admissible jumps"),
        (block(base=Base(True)), squash(), "admissible jumps"),
        (block(height=2.1), squash(), "admissible jumps"),
        (block(block=strip(-1, 2)), squash(), "admissible jumps"),
        (block(block=strip(-2, 1)), squash(HALF), "admissible jumps"),
        (block(), squash(HALF, shift=(0.1, 0, 2)), "symmetry"),
        (block(), squash(HALF, shift=(0, 0, 1), spin=(0, 0.1, 0)), "symmetry"),
        (block(), squash(shift=(0, 0.1, 2)), "symmetry"),
        (block(), squash(y=0.1), "symmetry"),
    ],
)
def test_a_mechanism_that_breaks_one_condition_is_refused_for_it(problem, motion, condition):
    assert failures(check_mechanism(problem, motion)) == {condition}


@pytest.mark.parametrize(
    ("problem", "motion", "reason"),
    [
        (block(), squash(shift=(0, 0, -1)), "does not sink"),
        (block(), squash(shift=(0, 0, 1e60)), "its speed is out of range"),
        (block(), squash(wide=1e300), "a velocity is out of range"),
        (block(), squash(shift=(1e300, 0, 2)), "a velocity is out of range"),
        (block(), replace(squash(), plates=np.ones((2, 2, 3))), "each plate"),
        (block(), squash(grid((-1, 0.5))), "around the plate"),
        (block(height=1.9), squash(), "below the base"),
    ],
)
def test_a_mechanism_out_of_place_or_out_of_range_is_refused(problem, motion, reason):
    assert reason in check_mechanism(problem, motion).reason


def test_deficits_and_rounding_each_enter_the_allowance():
    def margin(motion, steel=1e9, **changes):
        return check_mechanism(block(zones=(zone(y=steel),), **changes), motion).margin

    rounding = 1e9 * 2.0**-48 * 8**0.5 / 2  # for a unit speed in one cell; the plate sinks at 2
    assert margin(squash(wide=4 - 5e-10), 1e5) == pytest.approx(1e5 * 5e-10, rel=0.01)
    assert margin(squash(wide=6)) == pytest.approx(rounding * (3 + 3 + 1), rel=0.3)
    base = margin(squash(wide=6))
    assert margin(squash(wide=6, shift=(200, 0, 2))) - base == pytest.approx(rounding * 99, rel=0.01)
    assert margin(squash(wide=6, shift=(0, 0, 1), spin=(0, 0.5, 0))) == pytest.approx(
        rounding * (6 + 6 + 1.5), rel=0.01
    )


def test_the_allowance_of_a_load_below_fc_assumes_stresses_of_fc():
    problem, motion = lifted(block=strip(-2, 1), zones=(zone(y=1e9),))
    expected = 1e9 * 2.0**-48 * 5**0.5 * (4 + 4 + 4) / 2 / 0.375
    assert check_mechanism(problem, motion).margin == pytest.approx(expected, rel=0.01)


def test_the_cells_shares_add_up_to_the_whole_power():
    work = WorkEquation(block(), squash(HALVES, apart=1))
    assert work.by_cell(work.cell_dissipation[0], work.face_dissipation[0]).sum() == pytest.approx(2 * 1.1)


@pytest.mark.parametrize("side", [strip(-1, 0), strip(0, 1)])
def test_a_jump_has_the_steel_that_resists_it_less_and_only_in_tension(side):
    """The jump is a unit one, on a face 2 long. Crushing it costs 1, and opening it 0.1."""

    def cost(apart, *zones):
        work = WorkEquation(block(State.PLANE_STRESS, zones=zones), squash(HALVES, apart=apart))
        assert work.jumps.values.any(axis=(1, 2)).all()
        return work.face_dissipation[0].sum()

    assert cost(-1, zone(y=0.25, shape=side)) == pytest.approx(2)
    assert cost(-1, zone(0.25)) == pytest.approx(2)
    assert cost(1, zone(0.25, shape=side), zone(z=9, shape=side.mapped(-np.eye(2)))) == pytest.approx(0.2)

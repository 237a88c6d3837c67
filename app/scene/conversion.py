"""Conversion of any checked stress field or mechanism to a piecewise field, in the axes and units of its case."""

import functools
from dataclasses import replace

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.checking.partition import Partition, Symmetry
from fcloc.core.checking.shapes import overlap
from fcloc.core.choices import Side, State
from fcloc.core.mesh import bernstein
from fcloc.core.mesh.tensors import tensors_from
from fcloc.core.problem.bounding_cases import bounding_case
from fcloc.core.problem.building import build_problem
from fcloc.core.problem.cylinders import outer_cylinder
from fcloc.core.problem.problem import Problem
from fcloc.core.records.frame import Frame
from fcloc.mechanisms.elements.check import WorkEquation
from fcloc.mechanisms.elements.mechanism import MeshMechanism
from fcloc.mechanisms.rigid.velocity_fields import BlockMechanism, RigidBodyMotion, RoundMechanism
from fcloc.scene import closed_forms
from fcloc.scene.bearing import build_bearing
from fcloc.scene.piecewise import PiecewiseField, clip_to_concrete, concrete_cells, linear_field, rotation_about_z
from fcloc.stressfields.discontinuous.stress_fields import CoreField, NoStress, StrutField, TrapezoidField
from fcloc.stressfields.elements.field import MeshField

_DUCT_TOLERANCE = 1e-6  # a cell that overlaps a duct by less than this share of its radius is kept
_SECTORS = 12  # into which a cylinder under one of several plates is divided


def to_piecewise(case: Case, checked_field: object, *, extrude: bool = False) -> PiecewiseField:
    """Return a stress field or a mechanism in the case's axes and units, with its mirror images and without ducts.

    With `extrude`, the struts, the zero stress field and a rigid-body motion are given on tetrahedra even in a
    two-dimensional state.
    """
    problem, frame = _build_field_problem(case, checked_field)
    plane = None if extrude or case.state == "three-dimensional" else 0.0
    match checked_field:
        case MeshField() | MeshMechanism():
            pieces = _convert_mesh(problem, checked_field)
            if pieces.planar and problem.state is State.SOLID and not _has_one_axis(problem, checked_field):
                return _under_each_plate(case, problem, frame, _revolve(pieces))
            pieces = _add_mirror_images(pieces, checked_field.partition)
            return _to_case_units(pieces, frame)
        case TrapezoidField():
            return _to_case_units(closed_forms.convert_trapezoid_field(problem, checked_field), frame)
        case CoreField():
            return _to_case_units(closed_forms.convert_core_field(problem, checked_field), frame)
        case BlockMechanism():
            return clip_to_concrete(
                case, _to_case_units(closed_forms.convert_block_mechanism(problem, checked_field), frame)
            )
        case RoundMechanism():
            pieces = closed_forms.convert_round_mechanism(
                problem, checked_field, revolve=case.state == "three-dimensional"
            )
            return clip_to_concrete(case, _to_case_units(pieces, frame))
        case StrutField():
            return closed_forms.convert_strut_field(case, checked_field, plane)
        case NoStress():
            return closed_forms.zero_stress_field(case, plane)
        case RigidBodyMotion():
            return closed_forms.convert_rigid_body_motion(case, checked_field, plane)
    raise TypeError(f"{type(checked_field).__name__} is neither a stress field nor a mechanism.")


def to_symmetric_part(case: Case, checked_field: object) -> tuple[PiecewiseField, Array, Array]:
    """Return the part of a field that its symmetry repeats, and how to repeat it.

    The results are that part, the matrices (image, 3, 3) that map it to each image, and the point about which they act.
    Only a mesh of tetrahedra is reduced in this way. Any other field is returned whole.
    """
    problem, frame = _build_field_problem(case, checked_field)
    if not isinstance(checked_field, MeshField | MeshMechanism) or checked_field.partition.cells.shape[1] == 3:
        return to_piecewise(case, checked_field, extrude=True), np.eye(3)[None], np.asarray(frame.origin)
    in_plan = checked_field.partition.symmetry.images
    images = np.tile(np.eye(3), (len(in_plan), 1, 1))
    images[:, :2, :2] = in_plan
    part = _to_case_units(_convert_mesh(problem, checked_field), frame)
    return part, frame.axes @ images @ frame.axes.T, np.asarray(frame.origin)


def plate_motions(case: Case, checked_field: object) -> Array:
    """Return the rigid motion (plate, 2, 3) of each plate, on the velocity scale of `to_piecewise`.

    The first row is the velocity that the plate would have at the origin, and the second is its angular velocity. The
    motion of a flexible plate has no meaning, because that plate follows the concrete.
    """
    if isinstance(checked_field, RigidBodyMotion):
        return np.tile(closed_forms.rigid_body_motion(case, checked_field), (len(case.plates), 1, 1))
    problem, frame = _build_field_problem(case, checked_field)
    motions, planar = np.tile([(0.0, 0.0, 1.0), (0.0, 0.0, 0.0)], (len(case.plates), 1, 1)), False
    if isinstance(checked_field, MeshMechanism):
        motions, planar = _work_equation(problem, checked_field).plates, checked_field.partition.cells.shape[1] == 3
    elif isinstance(checked_field, BlockMechanism):
        translation = checked_field.plate_velocity[0, [1, 0, 2] if checked_field.turned[0] else [0, 1, 2]]
        motions[:, 0] = translation / translation[2]
    axes = _case_axes(frame, planar=planar)
    rotations = np.linalg.det(axes) * motions[:, 1] @ axes.T / frame.length
    return np.stack([motions[:, 0] @ axes.T - np.cross(rotations, frame.origin), rotations], axis=1)


def _build_field_problem(case: Case, checked_field: object) -> tuple[Problem, Frame]:
    """Build the problem to which the field belongs. A closed form for a simple bearing belongs to a bounding case."""
    if isinstance(checked_field, TrapezoidField | CoreField):
        return build_problem(bounding_case(case, Side.LOWER))
    if isinstance(checked_field, BlockMechanism | RoundMechanism):
        return build_problem(bounding_case(case, Side.UPPER))
    return build_problem(case)


def _case_axes(frame: Frame, *, planar: bool) -> Array:
    return np.diag([*frame.signs, -1.0]) if planar else frame.axes


def _to_case_units(pieces: PiecewiseField, frame: Frame) -> PiecewiseField:
    pieces = pieces.transform(_case_axes(frame, planar=pieces.planar))
    return replace(
        pieces,
        corners=pieces.corners * frame.length + frame.origin,
        values=pieces.values * (frame.stress if pieces.values.ndim == 4 else 1),
        dissipation=None if pieces.dissipation is None else pieces.dissipation / frame.length,
        steel=None if pieces.steel is None else pieces.steel * frame.stress,
    )


def _add_mirror_images(pieces: PiecewiseField, partition: Partition) -> PiecewiseField:
    mirrors = partition.symmetry.mirrors
    return pieces.add_mirror_images([mirrors[1], (1, 0), (0, 1)] if partition.symmetry is Symmetry.EIGHTH else mirrors)


def _convert_mesh(problem: Problem, field: MeshField | MeshMechanism) -> PiecewiseField:
    if isinstance(field, MeshMechanism):
        return _convert_mesh_mechanism(problem, field)
    corners = field.partition.points[field.partition.cells]
    pieces = PiecewiseField(corners, field.degree, tensors_from(field.concrete), np.ones(field.concrete.shape[:2]))
    if pieces.planar and problem.state in (State.AXISYMMETRIC, State.SOLID):  # radius × stress is a polynomial
        pieces = replace(pieces, weights=corners[..., 0] @ bernstein.lattice(2, field.degree).T + 1e-12)
    outside_ducts = np.ones(len(corners), dtype=bool)
    for hole in problem.holes:
        outside_ducts &= overlap(corners, hole) <= _DUCT_TOLERANCE * hole.radius
    return replace(pieces, steel=field.steel).select(outside_ducts)


def _convert_mesh_mechanism(problem: Problem, mechanism: MeshMechanism) -> PiecewiseField:
    work = _work_equation(problem, mechanism)
    corners = work.cells.corners
    power = work.by_cell(work.cell_dissipation[0], work.face_dissipation[0])
    density = power / (work.cells.volumes * work.geometry.radii(corners).mean(axis=1))
    weights = np.ones(work.velocity.shape[:2])
    # An outer cylinder is drawn only as far as it lies in the block.
    in_block = corners[..., 0].mean(axis=1) < np.abs([problem.block.low, problem.block.high]).min()
    in_block |= work.problem is problem
    return PiecewiseField(corners, mechanism.degree, work.velocity, weights, density).select(work.solid & in_block)


def _work_equation(problem: Problem, mechanism: MeshMechanism) -> WorkEquation:
    cylinder = outer_cylinder(problem) if mechanism.partition.cells.shape[1] == 3 else None
    return WorkEquation(cylinder.problem if cylinder else problem, mechanism)


def _has_one_axis(problem: Problem, field: MeshField | MeshMechanism) -> bool:
    """Return whether an axisymmetric field in a three-dimensional problem has its only axis through the origin."""
    return isinstance(field, MeshMechanism) or all(plate.point == (0, 0) for plate in problem.plates)


def _under_each_plate(case: Case, problem: Problem, frame: Frame, cylinder: PiecewiseField) -> PiecewiseField:
    """Return a copy of a cylinder's stress field around each force, in the case's units, with zero stress between."""
    largest, copies = max(plate.share for plate in problem.plates), []
    for plate in problem.plates:
        corners, scale = cylinder.corners + (*plate.point, 0), plate.share / largest
        steel = None if cylinder.steel is None else scale * cylinder.steel
        copies.append(
            _to_case_units(replace(cylinder, corners=corners, values=scale * cylinder.values, steel=steel), frame)
        )
    between = concrete_cells(
        case, build_bearing(case).block.corners, None, [one.corners.reshape(-1, 3) for one in copies]
    )
    return functools.reduce(PiecewiseField.concatenate, copies).add_zero_cells(between)


def _revolve(meridian: PiecewiseField) -> PiecewiseField:
    """Revolve a stress field about the z axis. It becomes linear on tetrahedra."""
    cells = np.repeat(np.arange(len(meridian.corners)), 3)
    # r σ has no value on the axis, so the corners are moved a little into their cells.
    points = np.tile(0.97 * np.eye(3) + 0.01, (len(meridian.corners), 1))
    stresses = meridian.at(cells, points).reshape(-1, 3, 3, 3)  # (triangle, corner, 3, 3)
    steel = None
    if meridian.steel is not None:
        steel = replace(meridian, values=meridian.steel).at(cells, points).reshape(-1, 3, 3)

    angles = 2 * np.pi * np.arange(_SECTORS + 1) / _SECTORS
    turns = np.array([rotation_about_z(angle) for angle in angles])[:, None]  # (angle, 1, 3, 3)
    corners = meridian.corners @ turns.swapaxes(2, 3)  # (angle, triangle, corner, 3)
    stresses = turns[:, None] @ stresses @ turns[:, None].swapaxes(3, 4)

    def on_tetrahedra(by_angle: Array) -> Array:
        prisms = np.concatenate([by_angle[:-1], by_angle[1:]], axis=2).reshape(-1, 6, *by_angle.shape[3:])
        return np.concatenate([prisms[:, first : first + 4] for first in range(3)])

    field = linear_field(on_tetrahedra(corners), on_tetrahedra(stresses))
    if steel is not None:
        field = replace(field, steel=on_tetrahedra(np.broadcast_to(steel, corners.shape)))
    return field.select(np.abs(np.linalg.det(field.corners[:, 1:] - field.corners[:, :1])) > 1e-15)

"""Any field or mechanism as loose simplices with polynomials on them, mirror images included, for display."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from fcloc.core.arrays import Array
from fcloc.core.case import Case
from fcloc.core.checking.partition import Partition, Symmetry
from fcloc.core.choices import State
from fcloc.core.mesh import bernstein
from fcloc.core.mesh.tensors import tensors_from
from fcloc.core.problem.posing import pose
from fcloc.core.problem.problem import Problem
from fcloc.mechanisms.elements.check import WorkEquation
from fcloc.mechanisms.elements.mechanism import MeshMechanism
from fcloc.mechanisms.rigid.evidence import BlockMechanism, RoundMechanism
from fcloc.stressfields.discontinuous.evidence import BELOW, BOTTOM, FLANK, REGIONS, TOP, CoreField, TrapezoidField
from fcloc.stressfields.elements.field import MeshField


@dataclass(frozen=True)
class Pieces:
    """In mm from the centre of the base, z up. Triangles lie in the x-z plane through the plate's centre."""

    corners: Array
    degree: int
    # Bernstein coefficients: of the concrete's stress tensor in MPa, or of the velocity over the plate's.
    values: Array
    weights: Array  # the values are a quotient of polynomials, with these as the divisor's coefficients
    dissipation: Array | None = None  # by cell and with its faces' share, over fc, the plate's speed and 1/mm

    def at(self, cells: Array, points: Array) -> Array:
        """The values at one barycentric point in each of `cells`."""
        basis = bernstein.values(self.degree, points) * self.weights[cells]
        return np.asarray(np.einsum("pn,pn...->p...", basis / basis.sum(axis=1, keepdims=True), self.values[cells]))

    def mapped(self, matrix: Array) -> "Pieces":
        values = self.values @ matrix.T
        return replace(self, corners=self.corners @ matrix.T, values=matrix @ values if values.ndim == 4 else values)


def pieces_of(case: Case, evidence: object) -> Pieces:
    problem, frame = pose(case)
    pieces = _scaled_pieces(problem, evidence)
    planar = pieces.corners.shape[1] == 3
    pieces = pieces.mapped(np.diag([*frame.signs, -1.0]) if planar else frame.axes)
    return replace(
        pieces,
        corners=pieces.corners * frame.length + frame.origin,
        values=pieces.values * (frame.stress if pieces.values.ndim == 4 else 1),
        dissipation=None if pieces.dissipation is None else pieces.dissipation / frame.length,
    )


def plate_velocity(case: Case, evidence: object, points: Array) -> Array:
    """Of a mechanism's plate at points (point, 3), over the speed at which its centre sinks."""
    frame, shift, spin = pose(case)[1], np.array([0.0, 0.0, 1.0]), np.zeros(3)
    if isinstance(evidence, MeshMechanism):
        shift, spin = evidence.plates[0] / evidence.plates[0, 0, 2]
    elif isinstance(evidence, BlockMechanism):
        shift = evidence.plate_velocity[0, [1, 0, 2] if evidence.turned[0] else [0, 1, 2]]
        shift = shift / shift[2]
    planar = isinstance(evidence, MeshMechanism) and evidence.partition.cells.shape[1] == 3
    axes = np.diag([*frame.signs, -1.0]) if planar else frame.axes
    return np.asarray((shift + np.cross(spin, (points - frame.origin) @ axes / frame.length)) @ axes.T)


def _mirrored(pieces: Pieces, mirrors: Iterable[Sequence[float] | Array]) -> Pieces:
    for x, y in mirrors:
        image = pieces.mapped(np.eye(3) - 2 * np.outer((x, y, 0), (x, y, 0)))
        pieces = Pieces(
            np.concatenate([pieces.corners, image.corners]),
            pieces.degree,
            np.concatenate([pieces.values, image.values]),
            np.concatenate([pieces.weights, image.weights]),
            None if pieces.dissipation is None else np.tile(pieces.dissipation, 2),
        )
    return pieces


def _whole(pieces: Pieces, partition: Partition) -> Pieces:
    mirrors = partition.symmetry.mirrors
    return _mirrored(pieces, [mirrors[1], (1, 0), (0, 1)] if partition.symmetry is Symmetry.EIGHTH else mirrors)


def _mesh_field(problem: Problem, field: MeshField) -> Pieces:
    corners = field.partition.points[field.partition.cells]
    weights = np.ones(field.concrete.shape[:2])
    if problem.state is State.AXISYMMETRIC:  # the stress on the axis is a limit
        weights = corners[..., 0] @ bernstein.lattice(2, field.degree).T + 1e-12
    return _whole(Pieces(corners, field.degree, tensors_from(field.concrete), weights), field.partition)


def _mesh_mechanism(problem: Problem, mechanism: MeshMechanism) -> Pieces:
    work = WorkEquation(problem, mechanism)
    corners = work.cells.corners
    power = work.by_cell(work.cell_costs[0], work.face_costs[0])
    density = power / (work.cells.volumes * work.survey.radii(corners).mean(axis=1))
    weights = np.ones(work.velocity.shape[:2])
    return _whole(Pieces(corners, mechanism.degree, work.velocity, weights, density), mechanism.partition)


def _from_regions(regions: Iterable[tuple[ArrayLike, Callable[[Array], Array]]], planar: bool = False) -> Pieces:
    """Each region is convex, and comes as its corners and the function that gives its values."""
    from scipy.spatial import Delaunay

    corners, values = [], []
    for vertices, value_at in regions:
        points = np.unique(np.array(vertices, dtype=float), axis=0)
        flat = points[:, ::2] if planar else points
        if np.linalg.matrix_rank(flat - flat[0], tol=1e-5 * np.ptp(flat)) == flat.shape[1]:
            simplices = Delaunay(flat, qhull_options="QJ" if len(flat) > flat.shape[1] + 1 else None).simplices
            solid = np.abs(np.linalg.det(flat[simplices[:, 1:]] - flat[simplices[:, :1]])) > 1e-12
            corners += list(points[simplices[solid]])
            values += [[value_at(point) for point in points[simplex]] for simplex in simplices[solid]]
    return Pieces(np.array(corners), 1, np.array(values, dtype=float), np.ones(np.shape(corners)[:2]))


def _affine(value: ArrayLike, growth: float | Array = 0.0) -> Callable[[Array], Array]:
    return lambda point: np.asarray(value) + growth * point


def _trapezoid(problem: Problem, field: TrapezoidField) -> Pieces:
    node, depth = field.node[0], field.depth[0]

    def span(place: int, axis: int, z: float) -> tuple[float, float]:
        head, foot = field.head[0, axis], field.foot[0, axis]
        inner = head * (1 - z / node) if z <= node else foot * (z - node) / (depth - node)
        outer = head + (foot - head) * z / depth
        return (inner, outer) if place == FLANK else (0, foot if place == BELOW else inner)

    regions = []
    for (x, y), stress in zip(REGIONS, field.concrete[0], strict=True):
        for top, bottom, places in (
            (0, node, {TOP, FLANK}),
            (node, depth, {FLANK, BOTTOM}),
            (depth, problem.height, {BELOW}),
        ):
            if {x, y} <= places:
                corners = [
                    (*plan, z) for z in (top, bottom) for plan in itertools.product(span(x, 0, z), span(y, 1, z))
                ]
                regions.append((corners, _affine(stress)))
    return _mirrored(_from_regions(regions), [(1, 0), (0, 1)])


def _rectangle(left: float, right: float, height: float) -> list[tuple[float, float, float]]:
    return [(x, 0, z) for x in (left, right) for z in (0, height)]


def _core(problem: Problem, field: CoreField) -> Pieces:
    core, radius, pressure, hoop, steel = (value[0] for value in vars(field).values())
    side = hoop * (1 - radius / core) - steel

    def tube(point: Array) -> Array:
        return np.diag([hoop * (1 - radius / point[0]) - steel, hoop - steel, 0])

    regions = [(_rectangle(0, core, problem.height), _affine(np.diag([side, side, -pressure])))]
    regions += [(_rectangle(a, b, problem.height), tube) for a, b in itertools.pairwise(np.geomspace(core, radius, 9))]
    return _mirrored(_from_regions(regions, planar=True), [(1, 0)])


def _blocks(problem: Problem, mechanism: BlockMechanism) -> Pieces:
    plate, regions = mechanism.plate_velocity[0], []
    for corners, velocity, stretch in zip(
        mechanism.points[0, mechanism.triangles], mechanism.velocity[0], mechanism.stretch[0], strict=True
    ):
        regions.append(([*corners, *corners * (1, 1, 0)], _affine(plate / plate[2])))
        base = corners * (1, 1, 0) + (0, 0, problem.height)
        regions.append(([*corners, *base], _affine(velocity / plate[2], stretch / plate[2])))
    return _from_regions(regions).mapped(np.eye(3)[[1, 0, 2]] if mechanism.turned[0] else np.eye(3))


def _round(problem: Problem, mechanism: RoundMechanism) -> Pieces:
    radius, core, depth, strain, speed, lift, plate = (value[0] for value in vars(mechanism).values())
    ring, edge, height = _affine(np.array([speed, 0, -lift]) / plate), problem.plates[0].shape.radius, problem.height
    if core > 0:
        crushing = _affine((0, 0, (1 - lift) / plate), np.array([strain, 0, -1 / height]) / plate)
        regions = [(_rectangle(0, core, height), crushing), (_rectangle(core, radius, height), ring)]
    else:
        cone = [(0, 0, depth), (edge, 0, 0)]
        regions = [([(0.0, 0.0, 0.0), *cone], _affine((0, 0, 1))), (_rectangle(edge, radius, height), ring)]
        regions.append(([*cone, (0, 0, height), (edge, 0, height)], ring))
    return _mirrored(_from_regions(regions, planar=True), [(1, 0)])


def _scaled_pieces(problem: Problem, evidence: object) -> Pieces:
    match evidence:
        case MeshField():
            return _mesh_field(problem, evidence)
        case MeshMechanism():
            return _mesh_mechanism(problem, evidence)
        case TrapezoidField():
            return _trapezoid(problem, evidence)
        case CoreField():
            return _core(problem, evidence)
        case BlockMechanism():
            return _blocks(problem, evidence)
        case RoundMechanism():
            return _round(problem, evidence)
    raise TypeError(f"{type(evidence).__name__} is no field or mechanism")

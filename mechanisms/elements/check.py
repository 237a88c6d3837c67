"""Check a finite-element mechanism from its velocities alone, and compute its upper bound by the work equation.

Dissipation is convex, and a Bernstein polynomial is a weighted mean of its coefficients. So the mean dissipation at the
coefficients is at least the true mean dissipation, and the bound is on the safe side.

A shear-only base has the traction −p (x, y, 1), whose power on a jump is −p times jump·(x, y, 1). So it dissipates no
more than a smooth base with that product as its opening: the concrete that bears a pressure with shear also bears it
without. `check_power.py` has the argument for friction.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.checking import polynomials
from fcloc.core.checking.cells import require
from fcloc.core.checking.geometry_check import GeometryCheck
from fcloc.core.checking.partition import side_normals
from fcloc.core.checking.shapes import overlap, protrusion
from fcloc.core.checking.verdict import HUGE, TINY, Checks, Verdict
from fcloc.core.choices import Side
from fcloc.core.errors import CheckError
from fcloc.core.problem.cylinders import outer_cylinder
from fcloc.core.problem.problem import Base, PlateLoad, Problem
from fcloc.core.problem.shape import Shape
from fcloc.core.problem.stressed_region import stressed_reach
from fcloc.mechanisms.elements.check_power import Interface, dissipation_in_cells, dissipation_on_faces
from fcloc.mechanisms.elements.check_pressure import relative_pressure_power
from fcloc.mechanisms.elements.mechanism import MeshMechanism

# A cell that reaches into a steel zone by less than this share of its thickness, and less than the position tolerance,
# counts as outside the zone. The first limit keeps a very thin cell between two zones from escaping the steel of both.
_IGNORED_OVERLAP = 1e-3
_Contact = Base | PlateLoad | None  # None for a face in the concrete


def check_mechanism(problem: Problem, mechanism: MeshMechanism) -> Verdict:
    """Return the upper bound that a finite-element mechanism proves, or the reason why it is refused."""
    if mechanism.partition.cells.shape[1] == 3 and (cylinder := outer_cylinder(problem)):
        return check_mechanism(cylinder.problem, mechanism).times(cylinder.factor)
    try:
        with np.errstate(all="ignore"):  # invalid input may overflow, and then fails its check
            return WorkEquation(problem, mechanism).verdict()
    except CheckError as error:
        return Verdict(None, reason=str(error))


@dataclass(frozen=True)
class Jumps:
    """Velocity jumps on a set of faces: the velocity beyond each side minus the velocity in its cell.

    In `WorkEquation.jumps`, each coefficient is already multiplied by its integration weight.
    """

    sides: Array
    neighbours: Array  # the cell beyond each side; on the boundary, the side's cell
    values: Array  # (face, coefficient, 3)
    interfaces: Array  # the `Interface` of each face
    frictions: Array  # the coefficient of each face; infinite unless it is a contact with friction


class WorkEquation:
    """The internal and external power of a mechanism. Raises CheckError if its mesh or velocities are invalid.

    Velocities are scaled so that a total vertical force of 1 does unit power. The results for the cells (2, cell) and
    for the faces (2, face) hold the dissipation in row 0 and the dilatancy deficit in row 1. The deficit is the rate of
    volume increase that is missing for the flow rule to hold. `solid` marks the cells that do not lie wholly inside a
    duct.
    """

    def __init__(self, problem: Problem, mechanism: MeshMechanism) -> None:
        self.problem, self.mechanism = problem, mechanism
        self.geometry = geometry = GeometryCheck(problem, mechanism.partition)
        self.cells = geometry.cells
        external_power = self._external_power(mechanism.plates)
        require(TINY < external_power < HUGE, "its plate does not sink, or its speed is out of range")
        self.velocity, self.plates = mechanism.velocity / external_power, mechanism.plates / external_power
        in_range = (np.abs(self.velocity) < HUGE).all() and (np.abs(self.plates) < HUGE).all()
        require(in_range, "a velocity is out of range")

        holes = [geometry.within(protrusion(self.cells.corners, hole)) for hole in problem.holes]
        self.solid = ~np.any([np.zeros(len(self.cells), dtype=bool), *holes], axis=0)
        self.steel = self._steel()
        self.strains = self._strains()
        self.cell_dissipation = dissipation_in_cells(problem.material, self.strains, self.steel)
        self.jumps = self._jumps()
        normals, steel = self.cells.normals[self.jumps.sides], self._face_steel()
        self.face_dissipation = dissipation_on_faces(
            problem.material, self.jumps.values, normals, self.jumps.interfaces, steel, self.jumps.frictions
        )

    def verdict(self) -> Verdict:
        """Return the upper bound with its error allowance added, or a refusal."""
        geometry = self.geometry
        to_plate = geometry.copies / self.problem.loaded_area
        residuals = {
            "admissible strain rates": self.cell_dissipation[1].sum() * to_plate,
            "admissible jumps": self.face_dissipation[1].sum() * to_plate,
            "symmetry": self._asymmetry(),
        }
        residual_flow = sum(residuals.values()) + geometry.hidden_error(self._speeds()) / self.problem.loaded_area
        load = np.array([(self.cell_dissipation[0].sum() + self.face_dissipation[0].sum()) * to_plate])
        # The stresses that do work on a residual flow are proportional to the load, but they can stay near fc when the
        # load is below fc.
        allowance = geometry.amplification_factor * residual_flow / np.minimum(load, 1.0)
        return Checks(
            Side.UPPER, load, {name: np.array([value]) for name, value in residuals.items()}, allowance
        ).verdict()

    def by_cell(self, of_cells: Array, of_faces: Array) -> Array:
        """Add the value of each face to that of its cell. An inner face gives half to each of its two cells."""
        cells = np.concatenate([self.cells.owners(self.jumps.sides), self.jumps.neighbours])
        return np.asarray(of_cells + np.bincount(cells, np.tile(of_faces / 2, 2), len(self.cells)))

    def _external_power(self, motions: Array) -> float:
        """Return the power of a total vertical force of 1. `motions` holds each plate's translation and rotation."""
        require(len(motions) == len(self.problem.plates), "it does not move each plate of the case")
        power = 0.0
        for plate, (shift, spin) in zip(self.problem.plates, motions, strict=True):
            power += plate.share * (shift + np.cross(spin, [*plate.point, 0.0])) @ [*plate.inclination, 1.0]
            if plate.flexible:
                power += relative_pressure_power(self.geometry, self.mechanism, plate, np.array([shift, spin]))
        return power

    def _steel(self) -> Array:
        """Return the steel strengths (cell, 3). A cell gets the steel of every zone that it touches.

        In axisymmetry a zone becomes the circle around it, with the larger of its two horizontal strengths.
        """
        corners, steel = self.cells.corners, np.zeros((len(self.cells), 3))
        for zone in self.problem.zones:
            shape, strengths = zone.shape, zone.strengths
            if self.geometry.axisymmetric:
                radius = shape.radius if shape.round else math.hypot(*shape.high)
                shape, strengths = Shape.circle(radius), (max(strengths[:2]), max(strengths[:2]), strengths[2])
            in_depth = np.minimum(corners[..., 2].max(axis=1) - zone.top, zone.bottom - corners[..., 2].min(axis=1))
            clear = self.geometry.within(
                np.minimum(overlap(corners, shape), in_depth), _IGNORED_OVERLAP * self.cells.thicknesses
            )
            steel[~clear] += strengths
        return steel

    def _face_steel(self) -> Array:
        """Return the steel strengths (face, 3). A jump may be placed in either cell, so the weaker steel applies."""
        near, far = self.steel[self.cells.owners(self.jumps.sides)], self.steel[self.jumps.neighbours]
        resistance = self.cells.normals[self.jumps.sides] ** 2 + 1e-9
        return np.where(((near - far) * resistance).sum(axis=1, keepdims=True) <= 0, near, far)

    def _strains(self) -> Array:
        """Return the strain-rate coefficients times their integration weights, as (cell, coefficient, 3, 3).

        In axisymmetry the polynomial is r ε.
        """
        cells, axisymmetric = self.cells, self.geometry.axisymmetric
        degree = self.mechanism.degree if axisymmetric else self.mechanism.degree - 1
        gradients = cells.weighted_gradients(self.velocity, self.mechanism.degree, degree)
        radii = self.geometry.radii(polynomials.nodes(cells.dimension, degree) @ cells.corners)
        samples = (gradients + gradients.swapaxes(2, 3)) / 2 * radii[..., None, None]
        strains = polynomials.fit_coefficients(degree, samples.reshape(len(cells), -1, 9), cells.dimension)
        if axisymmetric:
            strains[..., 4] = self.velocity[..., 0] * cells.volumes[:, None]
        finer, moments = polynomials.finer_net(cells.dimension, degree, self.mechanism.net)
        weighted = (finer * moments.sum(axis=1, keepdims=True)) @ strains
        return np.asarray(weighted.reshape(len(cells), -1, 3, 3) * self.solid[:, None, None, None])

    def _jumps(self) -> Jumps:
        """Return the weighted jumps on the subdivided control net, without faces in ducts or with no jump."""
        cells, groups = self.cells, list(self._unweighted_jumps())
        columns = [np.concatenate([getattr(group, name) for group in groups]) for name in Jumps.__annotations__]
        sides, neighbours, values = columns[:3]
        counted = self.solid[cells.owners(sides)] & self.solid[neighbours] & values.any(axis=(1, 2))
        sides, neighbours, values, interfaces, frictions = (column[counted] for column in columns)
        finer, moments = polynomials.finer_net(cells.dimension - 1, self.mechanism.degree, self.mechanism.net)
        weights = self.geometry.radii(cells.side_corners[sides]) @ moments.T * cells.areas[sides, None]
        return Jumps(sides, neighbours, (finer @ values) * weights[..., None], interfaces, frictions)

    def _unweighted_jumps(self) -> Iterator[Jumps]:
        """Yield the jumps on inner faces, planes of symmetry, concrete at rest, the base and the rigid plates."""
        cells, geometry, problem = self.cells, self.geometry, self.problem

        def velocity_on(sides: Array) -> Array:
            return cells.on_sides(self.velocity, self.mechanism.degree, sides)

        def outer(sides: Array, values: Array, contact: _Contact = None) -> Jumps:
            interface = (
                Interface.CONCRETE if contact is None else Interface.ROUGH if contact.rough else Interface.SMOOTH
            )
            frictions = np.full(len(sides), contact.friction if contact else math.inf)
            return Jumps(sides, cells.owners(sides), values, np.full(len(sides), interface.value), frictions)

        inner = outer(cells.inner, velocity_on(cells.opposite) - velocity_on(cells.inner))
        yield replace(inner, neighbours=cells.owners(cells.opposite))
        # Across a mirror the jump is twice the normal velocity, and half of its power belongs to this image.
        normals = cells.normals[geometry.mirror, None]
        yield outer(geometry.mirror, -(velocity_on(geometry.mirror) * normals).sum(axis=2, keepdims=True) * normals)
        at_rest, on_base = self._supports()
        yield outer(at_rest, -velocity_on(at_rest))
        from_base = -velocity_on(on_base)
        from_base[..., 2] += from_base[..., :2] @ problem.base.reaction
        yield outer(on_base, from_base, problem.base)
        for plate, (shift, spin) in zip(problem.plates, self.plates, strict=True):
            if plate.flexible:
                continue
            sides = self._under(plate.shape)
            points = polynomials.nodes(cells.dimension - 1, self.mechanism.degree) @ cells.side_corners[sides]
            yield outer(sides, shift + np.cross(spin, points) - velocity_on(sides), plate)

    def _supports(self) -> tuple[Array, Array]:
        """Return the sides that border concrete at rest, and those that touch the base."""
        geometry, problem = self.geometry, self.problem
        reaches = [stressed_reach(problem, geometry.wall_normals @ matrix.T) for matrix in geometry.images]
        in_block = ~geometry.within(np.max(reaches, axis=0) - geometry.wall_offsets)
        for plate in problem.plates:
            beyond = plate.shape.reach(geometry.wall_normals[in_block]) - geometry.wall_offsets[in_block]
            require(geometry.within(beyond).all(), "its outline does not lie around the plate")
        above_base = np.array(problem.height - self.mechanism.partition.depth)
        require(geometry.within(-above_base), "its mesh reaches below the base")
        if not geometry.within(above_base):
            return np.concatenate([geometry.wall[in_block], geometry.bottom]), geometry.bottom[:0]
        clear = geometry.within(overlap(self.cells.side_corners[geometry.bottom], problem.base.shape))
        return geometry.wall[in_block], geometry.bottom[~clear]

    def _under(self, plate: Shape) -> Array:
        """Return the top sides that touch a plate, or that the mechanism declares to be pressed."""
        top, pressed = self.geometry.top, self.mechanism.pressed
        corners = self.cells.side_corners[top]
        touching = ~self.geometry.within(overlap(corners, plate))
        if pressed is not None:
            middles, inside = corners[..., :2].mean(axis=1), np.ones(len(top), dtype=bool)
            for normal, distance in zip(side_normals(len(pressed)), pressed, strict=True):
                inside &= middles @ normal < distance
            touching |= inside
        return np.asarray(top[touching])

    def _asymmetry(self) -> float:
        """Return how far the plates' motions differ from their mirror images. In 2D, out-of-plane motion counts too."""
        geometry, planar = self.geometry, self.cells.dimension == 2
        images = list(zip(geometry.images, geometry.plate_images, strict=True))
        if planar:
            images.append((np.diag([1.0, -1.0]), list(range(len(self.plates)))))
        differences = [np.abs(self.velocity[..., 1]).max() if planar else 0.0]
        for matrix, numbers in images:
            image = np.eye(3)
            image[:2, :2] = matrix
            shifts = self.plates[:, 0] @ image.T - self.plates[numbers, 0]
            spins = np.linalg.det(image) * self.plates[:, 1] @ image.T - self.plates[numbers, 1]
            differences.append(np.abs(shifts).sum() + np.abs(spins).sum() * self._plate_reach())
        return float(np.max(differences))

    def _speeds(self) -> Array:
        """Return the largest speed in each cell. The plates' speed is added for the cells at the top."""
        speeds = np.abs(self.velocity).max(axis=(1, 2))
        of_plates = np.abs(self.plates[:, 0]).max() + np.abs(self.plates[:, 1]).max() * self._plate_reach()
        speeds[self.cells.owners(self.geometry.top)] += of_plates
        return np.asarray(speeds)

    def _plate_reach(self) -> float:
        corners = [(*plate.shape.low, *plate.shape.high) for plate in self.problem.plates]
        return max(abs(value) for corner in corners for value in corner if math.isfinite(value))

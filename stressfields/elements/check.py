"""Check a finite-element stress field from its coefficients alone, and recompute the load that it carries.

The field must satisfy equilibrium in every cell, continuity of traction between cells, the boundary conditions, the
limits of the steel and the yield criterion. A Bernstein polynomial lies in the convex hull of its coefficients, and the
conditions are convex. So a condition that holds at the coefficients holds everywhere. Outside the mesh the stress is
zero.

On a contact the traction is −(q_x, q_y, p), with p ≥ 0. Friction adds |q| ≤ μ p. A shear-only base adds q = p times its
reaction, and a smooth contact q = 0. Each of these sets is a convex cone, so it also holds r σ if it holds σ.
"""

import math

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.checking import polynomials
from fcloc.core.checking.cells import require
from fcloc.core.checking.geometry_check import GeometryCheck
from fcloc.core.checking.shapes import overlap, protrusion
from fcloc.core.checking.stability import require_stable, rotation_amplification, sliding_amplification
from fcloc.core.checking.verdict import (
    NO_TENSION_MARGIN,
    PROBLEM_ROUNDING,
    ROUNDING,
    TENSION_TOLERANCE,
    TINY,
    Checks,
    Verdict,
)
from fcloc.core.choices import Side, State
from fcloc.core.errors import CheckError
from fcloc.core.problem.cylinders import inner_cylinder
from fcloc.core.problem.problem import Problem
from fcloc.core.problem.shape import Shape
from fcloc.stressfields.elements.check_yield import utilisation
from fcloc.stressfields.elements.field import MeshField, as_tensors


def check_field(problem: Problem, field: MeshField) -> Verdict:
    """Return the lower bound that a finite-element stress field proves, or the reason why it is refused."""
    if field.partition.cells.shape[1] == 3 and (cylinder := inner_cylinder(problem)):
        return check_field(cylinder.problem, field).times(cylinder.factor)
    try:
        with np.errstate(all="ignore"):  # invalid input may overflow, and then fails its check
            require_stable(problem)
            return _FieldCheck(GeometryCheck(problem, field.partition), field).verdict()
    except CheckError as error:
        return Verdict(None, reason=str(error))


class _FieldCheck:
    """The residuals of one stress field. In axisymmetry, `stress` holds the coefficients of r σ."""

    def __init__(self, geometry: GeometryCheck, field: MeshField) -> None:
        self.geometry, self.field, self.problem, self.cells = geometry, field, geometry.problem, geometry.cells
        points = polynomials.nodes(self.cells.dimension, field.degree) @ self.cells.corners
        self.radii = geometry.radii(points)  # (cell, coefficient)
        self.stress = as_tensors(field.total) * self.radii[..., None, None]  # (cell, coefficient, 3, 3)
        self._require_in_block()
        self.on_plates, self.on_base = self._contacts()
        self.resultants = self._plate_resultants()
        self.force = float(self.resultants[:, 2].sum())
        require(self.force > TINY, "it carries no load")

    def verdict(self) -> Verdict:
        geometry, problem, field = self.geometry, self.problem, self.field
        residuals = {
            "equilibrium": self._equilibrium(),
            "tractions": self._tractions(),
            "contacts": np.max([self._contact_residual(), self._resultant_residual()]),
            "steel": self._steel_excess(),
            "yield": np.max([utilisation(problem.material, field.concrete) - 1, 0.0]),
        }
        if problem.state is not State.SOLID:
            across = self.stress[..., 1, :] if problem.state is State.PLANE_STRESS else self.stress[..., 1, ::2]
            residuals["plane state"] = np.abs(across).max()
        if any(plate.flexible for plate in problem.plates):
            residuals["pressure"] = self._pressure_residual()
        if problem.holes:
            residuals["ducts"] = self._stress_in_holes()
        magnitudes = np.abs(field.concrete).max(axis=(1, 2)) + np.abs(field.steel).max(axis=(1, 2))
        total_residual = (
            sum(residuals.values()) + geometry.hidden_error(magnitudes) / self.force + ROUNDING * magnitudes.max()
        )
        load = np.array([self.force / self.problem.loaded_area])
        of_statics = max(rotation_amplification(problem, load[0]), sliding_amplification(problem))
        allowance = max(geometry.amplification_factor, of_statics) * total_residual + of_statics * PROBLEM_ROUNDING
        if problem.material.lacks_tension:
            # The tolerated tension is a share of fc, so it matters more when the load is small.
            allowance = np.max([np.sqrt(allowance), NO_TENSION_MARGIN, math.sqrt(TENSION_TOLERANCE) / load[0]])
        return Checks(
            Side.LOWER, load, {name: np.array([value]) for name, value in residuals.items()}, np.array([allowance])
        ).verdict()

    def _require_in_block(self) -> None:
        points, problem = self.field.partition.points, self.problem
        outside = [protrusion(points[:, :2] @ matrix.T, problem.block) for matrix in self.geometry.images]
        require(self.geometry.within(np.array(outside)).all(), "its outline does not lie inside the case's")
        require(self.geometry.within(points[:, 2].max() - problem.height), "its mesh reaches below the base")

    def _contacts(self) -> tuple[list[Array], Array]:
        """Return the sides that lie wholly on each plate, and those that lie wholly on the base."""
        geometry, corners = self.geometry, self.cells.side_corners
        on_plates, remaining = [], geometry.top
        for plate in self.problem.plates:
            on_plate = geometry.within(protrusion(corners[remaining], plate.shape))
            on_plates.append(remaining[on_plate])
            remaining = remaining[~on_plate]
        lowest = corners[geometry.bottom]
        above_base = self.problem.height - lowest[..., 2].min(axis=1)
        on_base = geometry.within(np.maximum(protrusion(lowest, self.problem.base.shape), above_base))
        return on_plates, geometry.bottom[on_base]

    def _traction(self, sides: Array) -> Array:
        """Return the traction on the given sides, as (side, coefficient, 3)."""
        stress = self.cells.on_sides(self.stress, self.field.degree, sides)
        return np.asarray(np.einsum("snij,sj->sni", stress, self.cells.normals[sides]))

    def _relative_residual(self, stresses: Array, areas: Array) -> float:
        """Reduce stresses (place, ...) that should be zero to one residual.

        It is the larger of two values: the largest stress over fc, and the force of these stresses over the force on
        the plates.
        """
        worst = np.abs(stresses).max(axis=tuple(range(1, stresses.ndim)), initial=0.0)
        radius = self.problem.block.radius if self.geometry.axisymmetric else 1.0
        return float(np.max([worst.max(initial=0.0) / radius, self.geometry.copies * (worst @ areas) / self.force]))

    def _equilibrium(self) -> float:
        """Return the residual of div σ = 0. In axisymmetry the equation is div(r σ) − σθ e_r = 0.

        Each cell's unbalanced force is turned into a stress by spreading it over the cell's largest side.
        """
        cells, degree = self.cells, self.field.degree
        gradients = cells.weighted_gradients(self.stress.reshape(len(cells), -1, 9), degree, degree)
        forces = np.einsum("cnijj->cni", gradients.reshape(len(cells), -1, 3, 3, 3))  # at the nodes
        if self.geometry.axisymmetric:
            # Times r it is a polynomial. Its quotient by r lies in the hull of the coefficients' quotients.
            forces = polynomials.fit_coefficients(degree, forces * self.radii[..., None], cells.dimension)
            forces[..., 0] -= self.stress[..., 1, 1] * cells.volumes[:, None]
            forces /= np.where(self.radii > 0, self.radii, np.inf)[..., None]
        else:
            forces = polynomials.fit_coefficients(degree, forces, cells.dimension)
        areas = cells.areas.reshape(len(cells), -1).max(axis=1)
        return self._relative_residual(forces / areas[:, None, None], areas)

    def _tractions(self) -> float:
        """Return the residual of the tractions: continuous on inner faces, normal on mirrors, zero on free faces."""
        cells, mirror = self.cells, self.geometry.mirror
        free = np.setdiff1d(cells.outer, np.concatenate([mirror, self.on_base, *self.on_plates]))
        jumps = self._traction(cells.inner) + self._traction(cells.opposite)
        shears = np.cross(self._traction(mirror), cells.normals[mirror, None])
        errors = np.concatenate([jumps, shears, self._traction(free)])
        return self._relative_residual(errors, cells.areas[np.concatenate([cells.inner, mirror, free])])

    def _contact_residual(self) -> float:
        """Return the residual of the contacts: none carries tension, or more shear than its kind allows."""
        problem, errors = self.problem, []
        limits = [(plate.shear_limit, (0.0, 0.0)) for plate in problem.plates]
        limits.append((problem.base.shear_limit, problem.base.reaction))
        for sides, (friction, reaction) in zip([*self.on_plates, self.on_base], limits, strict=True):
            traction = self._traction(sides)  # (side, coefficient, 3)
            pressure = -traction[..., 2] * self.cells.normals[sides, 2:]
            if friction == 0:
                shearing = np.abs(traction[..., :2] - traction[..., 2:] * reaction).max(axis=2)
            elif friction < math.inf:
                shearing = np.maximum(np.linalg.norm(traction[..., :2], axis=2) - friction * pressure, 0)
            else:
                shearing = np.zeros_like(pressure)
            errors.append(np.maximum(-pressure, 0) + shearing)
        return self._relative_residual(
            np.concatenate(errors), self.cells.areas[np.concatenate([*self.on_plates, self.on_base])]
        )

    def _pressure_residual(self) -> float:
        """Return the residual of the prescribed pressure under the flexible plates, outside their ducts.

        If the mesh leaves part of a plate uncovered, that plate's force is too small, and `_resultant_residual` detects
        it.
        """
        cells, errors, areas = self.cells, [], []
        for plate, on_plate in zip(self.problem.plates, self.on_plates, strict=True):
            if plate.flexible:
                sides = on_plate[self._clear_of_holes()[cells.owners(on_plate)]]
                points = polynomials.nodes(cells.dimension - 1, self.field.degree) @ cells.side_corners[sides]
                required = self.force * self.problem.pressures(plate, points) * self.geometry.radii(points)
                errors.append(self._traction(sides)[..., 2] - required)
                areas.append(cells.areas[sides])
        return self._relative_residual(np.concatenate(errors), np.concatenate(areas))

    def _plate_resultants(self) -> Array:
        """Return each plate's force and its moment about the origin, as (plate, 6), summed over all mirror images."""
        cells, geometry = self.cells, self.geometry
        resultants = np.zeros((len(self.on_plates), 6))
        for number, sides in enumerate(self.on_plates):
            arms = polynomials.centroids(cells.dimension - 1, self.field.degree) @ cells.side_corners[sides]
            forces = self._traction(sides) * cells.areas[sides, None, None] / arms.shape[1]
            for matrix, images in zip(geometry.images, geometry.plate_images, strict=True):
                image = np.eye(3)
                image[:2, :2] = matrix.T
                resultant = np.concatenate([forces @ image, np.cross(arms @ image, forces @ image)], axis=2)
                resultants[images[number]] += resultant.sum(axis=(0, 1))
        return resultants * geometry.copies / len(geometry.images)

    def _resultant_residual(self) -> float:
        """Return how far the plates' forces and moments differ from their loads, as a share of the total force."""
        error = 0.0
        for plate, resultant in zip(self.problem.plates, self.resultants, strict=True):
            required = self.force * plate.share * np.array([*plate.inclination, 1.0])
            moment = resultant[3:] - np.cross([*plate.point, 0.0], resultant[:3])
            arm = max(size for size in plate.shape.sizes if math.isfinite(size)) / 2
            error += np.abs(resultant[:3] - required).sum() + np.abs(moment).sum() / arm
        return error / self.force

    def _steel_excess(self) -> float:
        """Return how far the steel stresses lie outside the range from 0 to ρ fy.

        A cell may use only the zones that contain all of it. A welded mesh is not axisymmetric, so in axisymmetry a
        zone becomes the circle inside it, with the smaller of its two horizontal strengths.
        """
        geometry, corners, steel = self.geometry, self.cells.corners, self.field.steel
        available = np.zeros((len(corners), 1, 3))
        for zone in self.problem.zones:
            shape, strengths = zone.shape, zone.strengths
            if geometry.axisymmetric:
                shape, strengths = Shape.circle(min(shape.high)), (min(strengths[:2]), min(strengths[:2]), strengths[2])
            outside = np.maximum(zone.top - corners[..., 2], corners[..., 2] - zone.bottom).max(axis=1)
            available[geometry.within(np.maximum(protrusion(corners, shape), outside))] += strengths
        unequal = np.abs(steel[..., 0] - steel[..., 1]).max() if geometry.axisymmetric else 0.0
        return float(np.max([(steel - available).max(), -steel.min(), unequal]))

    def _clear_of_holes(self) -> Array:
        clear = np.ones(len(self.cells), dtype=bool)
        for hole in self.problem.holes:
            clear &= self.geometry.within(overlap(self.cells.corners, hole))
        return clear

    def _stress_in_holes(self) -> float:
        """Return the largest stress in a duct over fc or, if larger, its force on the ducts over the total force."""
        stresses = np.concatenate([self.field.concrete, self.field.steel], axis=2)
        worst = float(np.abs(stresses[~self._clear_of_holes()]).max(initial=0.0))
        return worst * max(sum(hole.area for hole in self.problem.holes) / self.force, 1.0)

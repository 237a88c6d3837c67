"""The problem: the body, its contacts, their loads and its steel.

z is the depth below the top, and forces act along +z. In a plane state every shape is a strip that is infinite along y.
In axisymmetry x is the radius.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.choices import State
from fcloc.core.problem.material import Material
from fcloc.core.problem.shape import Point, Shape, mapped_point


@dataclass(frozen=True)
class PlateLoad:
    """A plate and its force, which acts at `point`. `inclination` is the horizontal force over the vertical one.

    A rigid plate is free to tilt and shift, and has no `gradient`. A flexible plate is a prescribed pressure with no
    shear. Its `gradient` is the growth of the pressure per unit length along x and y, divided by the mean pressure.

    A `rough` contact carries shear in any direction, up to `friction` times its pressure.
    """

    shape: Shape
    rough: bool
    share: float = 1.0  # of the whole vertical force
    point: Point = (0.0, 0.0)
    inclination: Point = (0.0, 0.0)
    gradient: Point | None = None
    friction: float = math.inf

    @property
    def shear_limit(self) -> float:
        """The largest shear over pressure: 0 if the contact is smooth, and infinite if only the concrete limits it."""
        return self.friction if self.rough else 0.0

    @property
    def flexible(self) -> bool:
        return self.gradient is not None

    def mapped(self, matrix: Array) -> "PlateLoad":
        """Return the mirror image under a matrix that swaps or reverses the axes."""
        return replace(
            self,
            shape=self.shape.mapped(matrix),
            point=mapped_point(self.point, matrix),
            inclination=mapped_point(self.inclination, matrix),
            gradient=None if self.gradient is None else mapped_point(self.gradient, matrix),
        )


@dataclass(frozen=True)
class Base:
    """The support under the block. It is in contact within `shape`, which is unlimited by default.

    A `rough` base carries shear in any direction, up to `friction` times its pressure. Any other base has the traction
    −p (x, y, 1), with p ≥ 0 and (x, y) its `reaction`. That is 0 if it is smooth, and the inclination of the force if
    it is shear-only.
    """

    rough: bool
    shape: Shape = Shape((-math.inf, -math.inf), (math.inf, math.inf))
    friction: float = math.inf
    reaction: Point = (0.0, 0.0)

    @property
    def shear_limit(self) -> float:
        """The largest shear over pressure, apart from the `reaction`. It is 0 unless the base is rough."""
        return self.friction if self.rough else 0.0

    def mapped(self, matrix: Array) -> "Base":
        """Return the mirror image under a matrix that swaps or reverses the axes."""
        return replace(self, shape=self.shape.mapped(matrix), reaction=mapped_point(self.reaction, matrix))


@dataclass(frozen=True)
class Zone:
    """A zone of smeared steel. `strengths` is ρ fy along x, y and z.

    Wherever the zone reaches a face of the block, it is extended to infinity.
    """

    shape: Shape
    top: float
    bottom: float
    strengths: tuple[float, float, float]

    def mapped(self, matrix: Array) -> "Zone":
        """Return the mirror image under a matrix that swaps or reverses the axes."""
        x, y = mapped_point(self.strengths[:2], abs(matrix))
        return replace(self, shape=self.shape.mapped(matrix), strengths=(x, y, self.strengths[2]))


@dataclass(frozen=True)
class Problem:
    """A non-dimensional limit-analysis problem. `building.py` builds it from a case."""

    block: Shape
    height: float
    plates: tuple[PlateLoad, ...]
    base: Base
    material: Material
    zones: tuple[Zone, ...] = ()  # where zones overlap, their steel adds up
    holes: tuple[Shape, ...] = ()  # the ducts, each through a plate and the whole block

    @property
    def state(self) -> State:
        return self.material.state

    @property
    def size(self) -> float:
        """The largest finite dimension of the block."""
        return max(size for size in (*self.block.sizes, self.height) if math.isfinite(size))

    @property
    def least_size(self) -> float:
        """The smallest of the block's height, and the sides of the plates and the support."""
        shapes = [*(plate.shape for plate in self.plates), self.base.shape]
        return min(self.height, *(size for shape in shapes for size in shape.sizes))

    @property
    def loaded_area(self) -> float:
        return sum(plate.shape.area for plate in self.plates) - sum(hole.area for hole in self.holes)

    @property
    def shear(self) -> Array:
        """The horizontal force (x, y) over the vertical one, for all plates together."""
        return np.asarray(sum(plate.share * np.array(plate.inclination) for plate in self.plates))

    @property
    def resultant_on_base(self) -> Array:
        """The point (x, y) at which the line of the whole force meets the base."""
        on_top = sum(plate.share * np.array(plate.point) for plate in self.plates)
        return np.asarray(on_top + self.height * self.shear)

    @property
    def without_height(self) -> "Problem":
        """What this problem has in common with all those that differ from it only in their height."""
        return replace(self, height=0.0)

    @property
    def is_inclined(self) -> bool:
        """Whether any plate's force has a horizontal part."""
        return any(any(plate.inclination) for plate in self.plates)

    def holes_of(self, plate: PlateLoad) -> list[Shape]:
        """Return the ducts of a plate. A duct is centred on its plate, and is clear of the other plates' centres."""
        return [hole for hole in self.holes if math.dist(hole.centre, plate.shape.centre) < hole.radius]

    def pressures(self, plate: PlateLoad, points: Array) -> Array:
        """Return the pressure under a flexible plate at points (..., 3), for a total vertical force of 1."""
        area = plate.shape.area - sum(hole.area for hole in self.holes_of(plate))
        pressures: Array = (
            plate.share / area * (1 + (points[..., :2] - plate.shape.centre) @ (plate.gradient or (0, 0)))
        )
        return pressures

    def peak_pressure(self, plate: PlateLoad) -> float:
        """Return the largest pressure under a flexible plate, for a total vertical force of 1."""
        (along_x, along_y), (length, width) = plate.gradient or (0.0, 0.0), plate.shape.sizes
        rises = abs(along_x) * length / 2, abs(along_y) * width / 2 if along_y else 0.0
        mean = float(self.pressures(plate, np.array(plate.shape.centre)))
        return mean * (1 + (math.hypot(*rises) if plate.shape.round else sum(rises)))

    def with_steel(self, factor: float) -> "Problem":
        """Return the same problem with all its steel multiplied by `factor`."""

        def scaled(zone: Zone) -> Zone:
            x, y, z = (factor * strength for strength in zone.strengths)
            return replace(zone, strengths=(x, y, z))

        return replace(self, zones=tuple(map(scaled, self.zones)) if factor else ())

    def mapped(self, matrix: Array) -> "Problem":
        """Return the mirror image in plan under a matrix that swaps or reverses the axes."""
        return replace(
            self,
            block=self.block.mapped(matrix),
            plates=tuple(plate.mapped(matrix) for plate in self.plates),
            base=self.base.mapped(matrix),
            zones=tuple(zone.mapped(matrix) for zone in self.zones),
            holes=tuple(hole.mapped(matrix) for hole in self.holes),
        )

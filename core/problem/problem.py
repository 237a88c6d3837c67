"""The body, its contacts, their loads and its steel. z is the depth below the top, and forces act along +z.

In a plane state every shape is a strip without ends along y. In axisymmetry x is the radius.
"""

import math
from dataclasses import dataclass, replace

from fcloc.core.arrays import Array
from fcloc.core.choices import State
from fcloc.core.problem.material import Material
from fcloc.core.problem.shape import Point, Shape, mapped_point


@dataclass(frozen=True)
class Plate:
    """A rigid plate, free to tilt and shift. Its force acts at `point`, and leans by `inclination`."""

    shape: Shape
    rough: bool
    share: float = 1.0  # of the whole vertical force
    point: Point = (0.0, 0.0)
    inclination: Point = (0.0, 0.0)

    def mapped(self, matrix: Array) -> "Plate":
        point, inclination = mapped_point(self.point, matrix), mapped_point(self.inclination, matrix)
        return replace(self, shape=self.shape.mapped(matrix), point=point, inclination=inclination)


@dataclass(frozen=True)
class Base:
    """It bears within its shape, which by default has no bounds."""

    rough: bool
    shape: Shape = Shape((-math.inf, -math.inf), (math.inf, math.inf))


@dataclass(frozen=True)
class Zone:
    """Smeared steel, with ρ fy along x, y and z. Wherever it reaches a face of the block, it runs on to infinity."""

    shape: Shape
    top: float
    bottom: float
    strengths: tuple[float, float, float]

    def mapped(self, matrix: Array) -> "Zone":
        x, y = mapped_point(self.strengths[:2], abs(matrix))
        return replace(self, shape=self.shape.mapped(matrix), strengths=(x, y, self.strengths[2]))


@dataclass(frozen=True)
class Problem:
    block: Shape
    height: float
    plates: tuple[Plate, ...]
    base: Base
    material: Material
    zones: tuple[Zone, ...] = ()  # where they overlap, they add
    holes: tuple[Shape, ...] = ()  # each through a plate and the whole block

    @property
    def state(self) -> State:
        return self.material.state

    @property
    def size(self) -> float:
        """The block's largest."""
        return max(size for size in (*self.block.sizes, self.height) if math.isfinite(size))

    def mapped(self, matrix: Array) -> "Problem":
        """Its image in plan, under a matrix that swaps or reverses the axes."""
        return replace(
            self,
            block=self.block.mapped(matrix),
            plates=tuple(plate.mapped(matrix) for plate in self.plates),
            base=replace(self.base, shape=self.base.shape.mapped(matrix)),
            zones=tuple(zone.mapped(matrix) for zone in self.zones),
            holes=tuple(hole.mapped(matrix) for hole in self.holes),
        )

"""The cells of a finite-element field or mechanism, as plain arrays that nobody trusts."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from fcloc.core.arrays import Array


class Symmetry(StrEnum):
    """Which part of the plan the cells cover. The rest is their mirror images."""

    EIGHTH = "eighth"
    QUARTER = "quarter"
    X = "x"
    Y = "y"
    DIAGONAL = "diagonal"
    NONE = "none"

    @property
    def mirrors(self) -> Array:
        """The outward normals (mirror, 2) of its mirror planes, which pass through the origin."""
        x, y, diagonal = (-1.0, 0.0), (0.0, -1.0), (-(0.5**0.5), 0.5**0.5)
        normals = {"eighth": [y, diagonal], "quarter": [x, y], "x": [x], "y": [y], "diagonal": [diagonal], "none": []}
        return np.array(normals[self]).reshape(-1, 2)

    @property
    def images(self) -> Array:
        """The matrices (image, 2, 2) that take the cells to each image. The first leaves them in place."""
        found = [np.eye(2)]
        for matrix in found:
            for normal in self.mirrors:
                image = np.rint(np.eye(2) - 2 * np.outer(normal, normal)) @ matrix
                if not any((image == earlier).all() for earlier in found):
                    found.append(image)
        return np.array(found)


@dataclass(frozen=True, eq=False)
class Partition:
    """Triangles in (x, z), or tetrahedra, that fill a window between the mirrors.

    The window is a convex prism from the top down to `depth`. `outline` holds its sides' distances from the origin.
    """

    points: Array  # (point, 3), with y = 0 in 2D
    cells: Array  # (cell, vertex), rising in each cell
    outline: Array  # (side,)
    depth: float
    symmetry: Symmetry


def side_normals(count: int) -> Array:
    """Evenly spaced from +x on, as (side, 2). In 2D they are +x and −x."""
    angles = 2 * np.pi * np.arange(count) / count
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.where(np.abs(normals) < 1e-12, 0.0, normals)

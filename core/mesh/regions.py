"""Divides a subdomain into regions, so that each contact can have a fan, and joins the regions' meshes again."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from fcloc.core.arrays import Array
from fcloc.core.checking.partition import side_normals
from fcloc.core.mesh.domain import THINNEST_MARGIN, Domain
from fcloc.core.mesh.prism import Prism, clipped, tightened

_FLUSH = 1e-11  # two sides that are nearer than this coincide
# The support's region is at most this many times as high as the support is wide.
_SUPPORT_REACH = 2.0
_NEAR = 1e-9  # points that are nearer than this are one point


@dataclass(frozen=True, eq=False)
class Region:
    """A convex part of the subdomain, with one contact on its top or on its bottom."""

    prism: Prism
    contact: Array  # its sides' distances
    centre: Array  # (2,)
    from_below: bool = False


@dataclass(frozen=True, eq=False)
class Division:
    """Two parts of the subdomain, and the plane between them."""

    parts: tuple["Region | Division", "Region | Division"]
    normal: Array  # (3,)
    offset: float


def divide(domain: Domain) -> Region | Division:
    """Divide the subdomain into one region for each plate, and one for the support if its edge lies inside."""
    plates, mirrors, subdomain = domain.problem.plates, domain.symmetry.mirrors, domain.subdomain
    meshed = [number for number, plate in enumerate(plates) if (mirrors @ plate.shape.centre <= _FLUSH).all()]
    support = _support_region(domain)
    if support is None:
        return _among_plates(domain, subdomain, meshed)
    above = _among_plates(domain, replace(subdomain, bottom=support.prism.top), meshed)
    return Division((above, support), np.array([0.0, 0.0, 1.0]), support.prism.top)


def _support_region(domain: Domain) -> Region | None:
    """Return the region over the support, or None if no edge of the support lies in the subdomain."""
    subdomain, height = domain.subdomain, domain.problem.height
    if subdomain.bottom < height or (domain.support.distances > subdomain.distances - THINNEST_MARGIN).all():
        return None
    contact = tightened(np.minimum(domain.support.distances, subdomain.distances))
    contact = np.where(subdomain.distances - contact < _FLUSH, subdomain.distances, contact)
    widths = contact + np.roll(contact, domain.sides // 2)
    top = max(height / 2, height - _SUPPORT_REACH * widths.min())
    return (
        Region(replace(subdomain, top=top), contact, _middle(contact), from_below=True)
        if widths.min() > THINNEST_MARGIN
        else None
    )


def _middle(outline: Array) -> Array:
    """Return a point (2,) well inside a polygon: the centre of a rectangle, or of a regular polygon."""
    return np.asarray(2 * (outline @ side_normals(len(outline))) / max(len(outline), 4))


def _holds(outline: Array, point: Array) -> bool:
    return bool((side_normals(len(outline)) @ point < outline).all())


def _among_plates(domain: Domain, prism: Prism, numbers: list[int]) -> Region | Division:
    """Divide a prism among the plates `numbers`, by a plane through the widest gap between them.

    If no plane separates the plates, the one with the largest force gets the fan.
    """
    reaches = np.array([domain.bearings[number].distances for number in numbers])  # (plate, side)
    half, best = domain.sides // 2, (-_FLUSH, 0, math.nan)
    for side in range(half):
        for end in reaches[:, side]:
            ahead = reaches[:, side] > end + _FLUSH
            gap = -reaches[ahead, side + half].max(initial=-math.inf) - end
            # A cut along an axis leaves plainer regions.
            merit = gap * (1 if 2 * side % half == 0 else 0.5)
            if ahead.any() and merit > best[0]:
                best = merit, side, end + gap / 2
    _, side, offset = best
    if math.isnan(offset):
        number = max(numbers, key=lambda index: domain.problem.plates[index].share)
        contact, plate = domain.bearings[number].distances, domain.problem.plates[number]
        is_whole = _holds(contact, 2 * np.array(plate.shape.centre) - plate.point)
        return Region(prism, contact, np.array(plate.shape.centre) if is_whole else _middle(contact))

    def part(wall: int, distance: float, inside: Array) -> Region | Division:
        distances = tightened(np.where(np.arange(domain.sides) == wall, distance, prism.distances))
        return _among_plates(domain, replace(prism, distances=distances), np.array(numbers)[inside].tolist())

    behind = reaches[:, side] <= offset + _FLUSH
    parts = part(side, offset, behind), part(side + half, -offset, ~behind)
    return Division(parts, np.append(side_normals(domain.sides)[side], 0.0), offset)


def join_meshes(first: Array, second: Array, normal: Array, offset: float) -> Array:
    """Join two meshes that meet on a plane. Cells on the plane are split, so that their faces match.

    Both meshes and the result are given by their corners (cell, vertex, 3).
    """
    corners = np.concatenate([first, second])
    on_plane = np.abs(corners @ normal - offset) < _NEAR  # (cell, vertex)
    corners[on_plane] = _merge_points(corners[on_plane])
    counts, dimension = on_plane.sum(axis=1), corners.shape[1] - 1
    # Each cell's vertices on the plane come first.
    corners = np.take_along_axis(corners, np.argsort(~on_plane, axis=1, kind="stable")[..., None], axis=1)
    cells = []
    if dimension == 3:
        with_face = np.flatnonzero(counts == 3)
        triangles, owners = _overlay(corners[with_face, :3], int((with_face < len(first)).sum()), normal)
        apexes = corners[with_face[owners], 3:]  # (triangle, side, 1, 3)
        cells += [np.concatenate([triangles, apexes[:, side]], axis=1) for side in (0, 1)]
        points = triangles.reshape(-1, 3)
    else:
        points = corners[counts == 2, :2].reshape(-1, 3)
    points = np.unique(points, axis=0)
    cells += [_split_along_edge(cell, points) for cell in corners[counts == 2]]
    return np.concatenate([corners[counts < 2], *cells])


def _merge_points(points: Array) -> Array:
    """Replace each point by the first of those that differ from it only by rounding."""
    tree = KDTree(points)
    groups = connected_components(tree.sparse_distance_matrix(tree, _NEAR).tocsr(), directed=False)[1]
    return np.asarray(points[np.unique(groups, return_index=True)[1]][groups])


def _overlay(faces: Array, count: int, normal: Array) -> tuple[Array, Array]:
    """Intersect the first `count` triangular faces with the others.

    Returns triangles that each lie in one face of either set, and the numbers (triangle, 2) of those faces.
    """
    low, high = faces.min(axis=1), faces.max(axis=1)
    may_meet = ((low[:count, None] < high[count:] + _NEAR) & (high[:count, None] > low[count:] - _NEAR)).all(axis=2)
    triangles, owners = [], []
    for one, other in np.argwhere(may_meet) + (0, count):
        polygon, face = faces[one], faces[other]
        for start, end, opposite in zip(face, np.roll(face, -1, axis=0), np.roll(face, -2, axis=0), strict=True):
            outwards = np.cross(end - start, normal) / np.linalg.norm(end - start)
            outwards *= np.sign((start - opposite) @ outwards)
            polygon = clipped(polygon, outwards, start @ outwards, _NEAR)
        triangles += [(polygon[0], *pair) for pair in itertools.pairwise(polygon[1:])]
        owners += [(one, other)] * max(len(polygon) - 2, 0)
    old = faces.reshape(-1, 3)  # they come first, so that they stay where they are
    points = _merge_points(np.vstack([old, np.reshape(triangles, (-1, 3))]))[len(old) :]
    return points.reshape(-1, 3, 3), np.array(owners)


def _split_along_edge(cell: Array, points: Array) -> Array:
    """Split a cell at those of the points that lie between its first two vertices."""
    edge = cell[1] - cell[0]
    shares = (points - cell[0]) @ edge / (edge @ edge)
    on_line = np.linalg.norm(points - cell[0] - shares[:, None] * edge, axis=1) < 2 * _NEAR
    between = on_line & (shares > 0) & (shares < 1) & (points != cell[1]).any(axis=1)
    chain = [cell[0], *points[between][np.argsort(shares[between])], cell[1]]
    return np.array([(*pair, *cell[2:]) for pair in itertools.pairwise(chain)])

"""A fan of cells around the edge of a contact.

A vertical cross-section is triangulated with rays from the contact's edge. In 3D it is then swept along that edge.
The cross-section's width is the distance from the edge. Nested outlines in plan stand at some of those widths, and
their sides are parallel, so each triangle sweeps a prism along each side. A side that has reached the region's wall
stays there, and its prisms are flat from then on. So every side has the same fan at its true angles, cut off at the
wall on that side.

A *wall* is a vertical face of the region that is meshed. The *ridge* is the line in plan at which the outlines inside
an oblong contact meet, as on a hipped roof.
"""

from dataclasses import dataclass

import numpy as np

from fcloc.core.arrays import Array
from fcloc.core.checking.partition import side_normals
from fcloc.core.choices import Side
from fcloc.core.mesh.domain import THINNEST_MARGIN, Domain
from fcloc.core.mesh.fan_section import Rings, add_short_rays, fan_section, missing_rays
from fcloc.core.mesh.prism import box_distances, tightened
from fcloc.core.mesh.regions import Region
from fcloc.core.problem.shape import Shape

# A plate whose sides are within this ratio has a centre in place of a ridge.
_NEARLY_SQUARE = 1.5
# A zone whose margins differ by more than this ratio is cut into the mesh afterwards.
_MOST_STRETCH = 10.0
_FLUSH = 1e-11  # two sides that are nearer than this coincide
_SAME = 1e-9  # the relative difference below which two angles or lengths are equal
# The rays from the free edge of a plain layer reach inwards by these shares of its thickness.
_EDGE_RAYS = np.array([0.4, 1.0])
# Plain concrete under the steel is confined by it if its thickness is below this share of the subdomain's width.
THIN_LAYER = 0.25


@dataclass(frozen=True, eq=False)
class _Outlines:
    """Nested polygons in plan. Each lies at one width of the cross-section."""

    widths: Array  # (outline,), rising from 0 at the plate's edge
    distances: Array  # (outline, side)


def _inner_outlines(domain: Domain, region: Region) -> _Outlines:
    """Return the outlines from the contact's edge in to its centre or ridge. A side flush with a wall does not move."""
    plate = region.contact
    normals = side_normals(domain.sides)
    ducts = [
        hole.distances
        for hole in domain.holes
        if (hole.distances < plate).all() and (hole.distances > normals @ region.centre).all()
    ]
    if domain.sides > 4 or ducts:
        outlines = np.array([plate, *ducts[:1], normals @ region.centre])
        return _Outlines(np.median(plate - outlines, axis=1), outlines)
    moves = _walls(domain, region) - plate > _FLUSH
    # Without tension, only a fan under a flush side lets the plate's friction confine the concrete.
    moves |= not moves.any() or (domain.sides == 4 and domain.problem.material.has_little_tension)
    opposite = np.roll(np.arange(domain.sides), domain.sides // 2)
    reaches = (plate + plate[opposite]) / np.where(moves[opposite], 2, 1)  # until the side meets its opposite
    width = reaches[moves].min()
    ridge = plate - moves * np.where(reaches < _NEARLY_SQUARE * width, reaches, width)
    met = np.abs(ridge + ridge[opposite]) < _FLUSH
    ridge = np.where(met, np.where(moves & moves[opposite], normals @ region.centre, ridge), ridge)
    ridge = np.where(met & ~moves[opposite], -plate[opposite], ridge)
    return _Outlines(np.array([0.0, width]), np.array([plate, ridge]))


def _outer_outlines(domain: Domain, region: Region, stretch: float) -> _Outlines:
    """Return the outlines from the contact's edge out to the region's walls.

    First come the steel zones around the contact, and then one outline for each margin. Margins whose ratio is below
    `stretch` share an outline.
    """
    plate = region.contact
    walls = _walls(domain, region)
    widths, outlines = [0.0], [plate]
    extent = region.prism
    around = [
        prism.distances
        for prism, _ in domain.zones
        if prism.top < extent.bottom and prism.bottom > extent.top and (prism.distances >= plate).all()
    ]
    for zone in sorted((_clip_to_walls(distances, walls) for distances in around), key=np.sum):
        margins = (zone - outlines[-1])[walls - outlines[-1] > _FLUSH]
        is_around = len(margins) and margins.min() > max(margins.max() / _MOST_STRETCH, THINNEST_MARGIN)
        if is_around and (zone >= outlines[-1]).all() and (zone < walls).any():
            widths.append(widths[-1] + float(np.median(margins)))
            outlines.append(zone)

    start, first_box = widths[-1], box_distances(outlines[-1])
    margins = box_distances(walls) - first_box
    if len(plate) > 4 and margins.max() < THINNEST_MARGIN:  # only corners are left, as around a circle in its square
        margins = np.full(4, (walls - outlines[-1]).max())
    done = margins <= _FLUSH
    while not done.all():
        alike = ~done & (margins < stretch * (1 + 1e-6) * margins[~done].min())
        width = float(np.exp(np.log(margins[alike]).mean()))
        done |= alike
        box = _box_polygon(first_box + np.where(done, np.inf, width), len(plate))
        widths.append(start + width)
        outlines.append(_clip_to_walls(box, walls))
    return _Outlines(np.array(widths), np.array(outlines))


def _walls(domain: Domain, region: Region) -> Array:
    """Return the distances of the region's walls, and of any mirror plane that passes beside the contact."""
    is_mirror = (side_normals(domain.sides) @ domain.symmetry.mirrors.T > 1 - 1e-9).any(axis=1)
    return _clip_to_walls(np.where(is_mirror & (region.contact <= _FLUSH), 0.0, np.inf), region.prism.distances)


def _clip_to_walls(distances: Array, walls: Array) -> Array:
    """Clip a polygon to the walls, so that a side which reaches a wall lies exactly on it."""
    if (distances >= walls).all():
        return walls
    inside = tightened(np.minimum(distances, walls))
    return np.where(walls - inside < _FLUSH, walls, inside)


def _box_polygon(box: Array, sides: int) -> Array:
    if sides == 2:
        return box
    right, back, left, front = box.tolist()
    return Shape((-left, -front), (right, back)).reach(side_normals(sides))


@dataclass(frozen=True)
class Fan:
    """The fineness of a fan. The angles are the widest between rays, in degrees: under the contact and beside it."""

    inner_angle: float
    outer_angle: float
    first_ring: float  # its radius, in plate sizes
    ring_ratio: float  # of each ring's radius to the last
    stretch: float = 1.5  # margins within this ratio share one section, which saves cells and bends the rays
    halved: bool = False  # each side of a rectangle is swept in two steps, as it is anyway where a mirror cuts it
    cover_angle: float | None = None  # the outer angle in the plain concrete above the steel, if that is finer


def fan_cells(domain: Domain, region: Region, depths: Array, fan: Fan) -> Array:
    """Return the corners (cell, vertex, 3) of a region's cells, with z measured from its contact.

    `depths` are the levels that the cells must follow, from 0 to the region's far end. Some cells are flat.
    """
    # Without tension, only a fan can raise the stress at a free edge of plain concrete above fc.
    cover = min((prism.top for prism, _ in domain.zones), default=np.inf)
    cover_angle = fan.cover_angle if cover > 0 and not region.from_below else None
    has_cover = bool(cover_angle and cover < depths[-1])
    # There the rays must also run straight and undivided, or the outermost wedge locks all the others.
    stretch = np.inf if cover_angle and not has_cover else fan.stretch
    inner, outer = _inner_outlines(domain, region), _outer_outlines(domain, region, stretch)
    rings = Rings(fan.first_ring * 2 * inner.widths[-1], fan.ring_ratio, cover if cover_angle else 0.0)

    # The layers of plain concrete whose free edges get a fan: the cover, and a thin layer under the steel.
    steel_ends = max((prism.bottom for prism, _ in domain.zones), default=np.inf)
    is_thin = fan.cover_angle and not region.from_below and 0 < depths[-1] - steel_ends < THIN_LAYER * domain.width
    layers = [(0.0, cover)] * has_cover + [(steel_ends, depths[-1])] * bool(is_thin)

    has_duct = bool(layers) and len(inner.widths) > 2
    inner = _with_ring_around_duct(inner, layers[0][1] - layers[0][0]) if has_duct else inner
    section = fan_section(inner.widths, depths, fan.inner_angle, rings)
    for layer in layers * has_duct:
        section = _with_edge_fan(section, *inner.widths[1:3], *layer)
    under = _sweep(domain, inner, section, fan.halved)
    if len(outer.widths) == 1:
        return under

    if cover_angle and has_cover:
        section = fan_section(outer.widths, depths, fan.outer_angle, rings, cover)
        section = add_short_rays(section, 0.0, missing_rays(section, outer.widths[1], cover, cover_angle), 0.0, cover)
    else:
        section = fan_section(outer.widths, depths, cover_angle or fan.outer_angle, rings)
    if is_thin:
        section = _with_edge_fan(section, *outer.widths[-2:], *layers[-1])
    return np.concatenate([under, _sweep(domain, outer, section, fan.halved)])


def _with_edge_fan(section: Array, start: float, edge: float, top: float, bottom: float) -> Array:
    """Add a small fan to a plain layer, from the top of its free edge inwards. It stays beyond the width `start`."""
    return add_short_rays(section, edge, edge - _EDGE_RAYS * min(edge - start, bottom - top), top, bottom)


def _with_ring_around_duct(inner: _Outlines, cover: float) -> _Outlines:
    """Add an outline of the duct's shape around it, to hold the fan at the duct's edge."""
    plate, duct = inner.distances[:2]
    width = min(cover, float((plate - duct).min()) / 2)
    widths = np.insert(inner.widths, 1, inner.widths[1] - width)
    return _Outlines(widths, np.insert(inner.distances, 1, duct + width, axis=0))


def _sweep(domain: Domain, outlines: _Outlines, section: Array, halved: bool) -> Array:
    """Sweep a cross-section along the outlines. The result is the corners (cell, vertex, 3)."""
    if domain.sides == 2:
        paths = outlines.distances.T[..., None] * side_normals(2)[:, None]  # (side, outline, 2)
        return np.concatenate([_place_section(section, outlines.widths, path) for path in paths])
    # Prisms are cut by one order of the section's points, so that neighbours agree on their diagonals.
    order = np.lexsort((section[..., 0], section[..., 1]))
    section = np.take_along_axis(section, order[..., None], axis=1)
    cells = []
    for ends in _sectors(domain, outlines, halved):
        prisms = np.concatenate([_place_section(section, outlines.widths, path) for path in ends], axis=1)
        cells += [prisms[:, corners] for corners in ([0, 1, 2, 5], [0, 1, 4, 5], [0, 3, 4, 5])]
    return np.concatenate(cells)


def _place_section(section: Array, widths: Array, path: Array) -> Array:
    """Place the cross-section's points in space, with its widths along a path (outline, 2) in plan."""
    x, y = (np.interp(section[..., 0], widths, along) for along in path.T)
    return np.stack([x, y, section[..., 1]], axis=-1)


def _sectors(domain: Domain, outlines: _Outlines, halved: bool) -> list[tuple[Array, Array]]:
    """List the pairs of paths (outline, 2) that bound each sector of the plan.

    Opposite sides run the same way, so that their cells agree where they meet under the contact. A sector has three
    times as many cells at the start of the contact's edge as at its end. For a stress field it starts at a corner,
    where the stress varies in all directions. A mechanism gains more from the middle of a side.
    """
    vertices = _vertices(outlines.distances)
    sectors = []
    for side, normal in enumerate(side_normals(domain.sides)):
        start, end = vertices[side - 1], vertices[side]
        if (halved and domain.sides == 4) or (np.abs(domain.symmetry.mirrors @ normal) < _SAME).any():
            middle = (start + end) / 2
            sectors += [(corner, middle) if domain.side is Side.LOWER else (middle, corner) for corner in (start, end)]
        else:
            sectors.append((start, end) if 2 * side < domain.sides else (end, start))
    return sectors


def _vertices(distances: Array) -> Array:
    """Return the outlines' vertices, as (side, outline, 2). Vertices that differ by rounding are made equal."""
    normals = side_normals(distances.shape[1])
    pairs = np.stack([normals, np.roll(normals, -1, axis=0)], axis=1)  # (side, 2, 2)
    offsets = np.stack([distances.T, np.roll(distances.T, -1, axis=0)], axis=1)  # (side, 2, outline)
    vertices = np.linalg.solve(pairs, offsets).swapaxes(1, 2).reshape(-1, 2)
    same = np.linalg.norm(vertices[:, None] - vertices, axis=2) < 1e-11 * max(np.abs(distances).max(), 1)
    return np.asarray(vertices[same.argmax(axis=1)].reshape(len(normals), -1, 2))

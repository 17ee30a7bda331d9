"""Cut a mesh with parallel planes, and give each cut its integration points.

A cut is made in each element's natural coordinates, so its rim lies on the curved faces and a coarse tube
keeps its true area. Equilibrium holds on any surface through a member, so the cut need not be quite flat.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fe_hotspot.mesh.arrays import Bools, Floats, Ints, dot, length, unit
from fe_hotspot.mesh.elements import ELEMENTS, Element
from fe_hotspot.mesh.model import Block, Model

_SIMPLICES = {
    "tri": ((0, 1, 2),),
    "quad": ((0, 1, 2), (0, 2, 3)),
    "tet": ((0, 1, 2, 3),),
    "hex": ((0, 1, 2, 6), (0, 2, 3, 6), (0, 3, 7, 6), (0, 7, 4, 6), (0, 4, 5, 6), (0, 5, 1, 6)),
    "wedge": ((0, 1, 2, 3), (1, 2, 3, 4), (2, 3, 4, 5)),
    "pyramid": ((0, 1, 2, 4), (0, 2, 3, 4)),
}
# With a simplex's corners sorted by height: (corners below the plane, the edges that one piece of cut spans).
_SPANS = {
    3: ((1, ((0, 1), (0, 2))), (2, ((0, 2), (1, 2)))),
    4: (
        (1, ((0, 1), (0, 2), (0, 3))),
        (2, ((0, 2), (0, 3), (1, 3))),
        (2, ((0, 2), (1, 3), (1, 2))),
        (3, ((0, 3), (1, 3), (2, 3))),
    ),
}
_GAUSS = 1 / np.sqrt(3)
_ON_SEGMENT = np.array([[1 + _GAUSS, 1 - _GAUSS], [1 - _GAUSS, 1 + _GAUSS]]) / 2
_ON_TRIANGLE = (1 + 3 * np.eye(3)) / 6


@dataclass(frozen=True, eq=False)
class Pieces:
    """The triangles in which planes cut a block of solids, or the segments in which they cut shells."""

    block: Block
    element: Ints  # (pieces,)
    station: Ints  # (pieces,), the number of the plane
    natural: Floats  # (pieces, vertices, dimension)

    def where(self, keep: Bools) -> "Pieces":
        return Pieces(self.block, self.element[keep], self.station[keep], self.natural[keep])

    def at(self, points_mm: Floats, natural: Floats) -> Floats:
        """(pieces, any, dimension) -> (pieces, any, 3)"""
        return ELEMENTS[self.block.kind].functions(natural) @ points_mm[self.block.nodes[self.element]]


@dataclass(frozen=True, eq=False)
class Section:
    """One connected cut. Stress at its points is Σ weights × the load case's `rows`."""

    axis: Floats  # (3,)
    xyz_mm: Floats  # (points, 3)
    area_mm2: Floats  # (points, 3), each point's share of the area, as a vector
    rows: Ints  # (points, terms)
    weights: Floats  # (points, terms)
    outline_mm: Floats  # (vertices, 3), points in the cut that include its rim
    edges_mm: Floats  # (edges, 2, 3), segments in the cut that include its rim, or a shell's mid-line
    rough: bool  # of elements that understate bending across a wall

    @cached_property
    def shares_mm2(self) -> Floats:
        return self.area_mm2 @ self.axis

    @cached_property
    def area(self) -> float:
        return float(self.shares_mm2.sum())

    @cached_property
    def centroid(self) -> Floats:
        return self.shares_mm2 @ self.xyz_mm / self.area

    @cached_property
    def gyration_mm(self) -> float:
        offset = self.xyz_mm - self.centroid
        return float(np.sqrt(self.shares_mm2 @ dot(offset, offset) / self.area))


def cut(
    model: Model, seed: Floats, axis: Floats, distances_mm: Floats, slack_mm: Floats, shell_mm: float
) -> list[Section | None]:
    """At each rising distance along the axis, the connected cut nearest to the line through `seed`.

    It is None where no material lies within `slack_mm` of that line, or where its stress or wall is unknown.
    `shell_mm` is the wall of shells that have none of their own.
    """
    pieces = _pieces(model, seed, axis, distances_mm)
    chosen = _nearest_parts(model, pieces, seed + distances_mm[:, None] * axis, slack_mm)
    parts = [_integration(model, each, axis, shell_mm) for each in chosen if len(each.element)]
    return [_section(parts, station, axis) for station in range(len(distances_mm))]


def parts_in_plane(model: Model, point: Floats, axis: Floats) -> Floats:
    """A point in each of the separate parts that one plane cuts, (parts, 3)."""
    pieces = _pieces(model, point, axis, np.zeros(1))
    if not pieces:
        return np.empty((0, 3))
    centres = np.concatenate([each.at(model.points_mm, each.natural).mean(axis=1) for each in pieces])
    return centres[np.unique(_labels(model, pieces), return_index=True)[1]]


def _pieces(model: Model, seed: Floats, axis: Floats, distances_mm: Floats) -> list[Pieces]:
    height = model.points_mm @ axis - seed @ axis
    layer = np.searchsorted(distances_mm, height, side="right").astype(np.int16)
    found = (_march(block, height, layer, distances_mm) for block in model.blocks)
    return [each for each in found if len(each.element)]


def _march(block: Block, height: Floats, layer: Ints, distances_mm: Floats) -> Pieces:
    kind = ELEMENTS[block.kind]
    layers = [layer[block.nodes[:, corner]] for corner in range(len(kind.corners))]
    low = np.minimum.reduce(layers)
    planes = np.maximum.reduce(layers) - low
    crossed = np.flatnonzero(planes)
    counts = planes[crossed].astype(np.int64)
    element = np.repeat(crossed, counts)
    station = low[element] + np.arange(len(element)) - np.repeat(np.cumsum(counts) - counts, counts)

    simplices = np.array(_SIMPLICES[kind.shape])
    corners = np.tile(simplices, (len(element), 1))
    element, station = np.repeat(element, len(simplices)), np.repeat(station, len(simplices))
    above = height[block.nodes[element[:, None], corners]] - distances_mm[station, None]
    order = np.argsort(above, axis=1)
    above, corners = np.take_along_axis(above, order, 1), np.take_along_axis(corners, order, 1)
    below = (above < 0).sum(axis=1)

    owners, natural = [], []
    for count, span in _SPANS[simplices.shape[1]]:
        which = np.flatnonzero(below == count)
        start, end = np.array(span).T
        under, over = above[which][:, start], above[which][:, end]
        first, second = kind.natural[corners[which][:, start]], kind.natural[corners[which][:, end]]
        owners.append(which)
        natural.append(first + (under / (under - over))[..., None] * (second - first))
    owner = np.concatenate(owners)
    return Pieces(block, element[owner], station[owner], np.concatenate(natural))


def _labels(model: Model, pieces: list[Pieces]) -> Ints:
    """One number for all pieces of a plane whose elements hang together."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    keys = [
        each.block.nodes[each.element, : len(ELEMENTS[each.block.kind].corners)]
        + len(model.points_mm) * each.station[:, None]
        for each in pieces
    ]
    names, flat = np.unique(np.concatenate([each.ravel() for each in keys]), return_inverse=True)
    widths = np.concatenate([np.full(len(each), each.shape[1]) for each in keys])
    firsts = flat[np.cumsum(widths) - widths]
    links = coo_matrix((np.ones(len(flat), bool), (np.repeat(firsts, widths), flat)), shape=(len(names),) * 2)
    return connected_components(links, directed=False)[1][firsts]


def _nearest_parts(model: Model, pieces: list[Pieces], seeds: Floats, slack_mm: Floats) -> list[Pieces]:
    if not pieces:
        return []
    labels = _labels(model, pieces)
    station = np.concatenate([each.station for each in pieces])
    away = np.concatenate(
        [
            distance_to_edges(seeds[each.station, None], _edges(each.at(model.points_mm, each.natural)))
            for each in pieces
        ],
        axis=None,
    )
    order = np.lexsort((away, station))
    nearest = order[np.unique(station[order], return_index=True)[1]]
    keep = np.isin(labels, labels[nearest[away[nearest] <= slack_mm[station[nearest]]]])
    ends = np.cumsum([len(each.element) for each in pieces])[:-1]
    return [each.where(mask) for each, mask in zip(pieces, np.split(keep, ends), strict=True)]


def _edges(vertices: Floats) -> Floats:
    """(pieces, 2 or 3, 3) -> (pieces, 1 or 3, 2, 3)"""
    return vertices[:, [[0, 1], [1, 2], [2, 0]] if vertices.shape[1] == 3 else [[0, 1]]]


def distance_to_edges(points: Floats, edges: Floats) -> Floats:
    """From points (..., 1, 3) to the nearest of their segments (..., edges, 2, 3)."""
    start, span = edges[..., 0, :], edges[..., 1, :] - edges[..., 0, :]
    along = np.clip(dot(points - start, span) / np.maximum(dot(span, span), 1e-300), 0, 1)
    return length(points - start - along[..., None] * span).min(axis=-1)


@dataclass(frozen=True, eq=False)
class _Integration:
    """What `Section` holds, for all the pieces of one block: each array is (pieces, ...)."""

    station: Ints
    xyz: Floats
    area: Floats
    rows: Ints
    weights: Floats
    outline: Floats
    edges: Floats
    rough: bool


def _integration(model: Model, pieces: Pieces, axis: Floats, shell_mm: float) -> _Integration:
    block, kind = pieces.block, ELEMENTS[pieces.block.kind]
    solid = pieces.natural.shape[1] == 3
    natural = (_ON_TRIANGLE if solid else _ON_SEGMENT) @ pieces.natural
    nodes = model.points_mm[block.nodes[pieces.element]]
    functions, jacobian = kind.functions(natural), kind.gradients(natural) @ nodes[:, None]
    sides = (pieces.natural[:, 1:] - pieces.natural[:, :1])[:, None] @ jacobian
    xyz, vertices = functions @ nodes, kind.functions(pieces.natural) @ nodes
    rows, weights = _without_gaps(kind, block.stress_rows[pieces.element], functions)
    outline = vertices
    if solid:
        area = np.cross(sides[:, :, 0], sides[:, :, 1]) / 6
    else:
        wall = _walls(block, pieces.element, shell_mm)[:, None, None]
        normal = _normals(jacobian)
        area = np.tile(np.cross(sides[:, :, 0], normal) * wall / 4, (1, 2, 1))
        # Two Gauss points through the wall, between the stress of the two faces.
        xyz = np.hstack([xyz + side * _GAUSS * wall / 2 * normal for side in (1, -1)])
        under = block.stress_rows if block.rows_bottom is None else block.rows_bottom
        bottom_rows, bottom = _without_gaps(kind, under[pieces.element], functions)
        rows = np.hstack([rows, bottom_rows])
        weights = np.hstack([np.dstack([near * weights, far * bottom]) for near, far in _ON_SEGMENT])
        outward = _normals(kind.gradients(pieces.natural) @ nodes[:, None]) * wall / 2
        outline = np.hstack([vertices + outward, vertices - outward])
    area = area * np.sign((area @ axis).sum(axis=1))[:, None, None]
    rough = (solid or block.family == "plane") and (block.centroid or block.kind in ("tet4", "tri3"))
    every_row = np.broadcast_to(rows[:, None], weights.shape)
    return _Integration(pieces.station, xyz, area, every_row, weights, outline, _edges(vertices), rough)


def _normals(jacobian: Floats) -> Floats:
    return unit(np.cross(jacobian[..., 0, :], jacobian[..., 1, :]))


def _walls(block: Block, element: Ints, shell_mm: float) -> Floats:
    """A plane section is 1 mm thick. A shell with one face's stress has no forces, so it gets no wall."""
    if block.family != "shell":
        return np.ones(len(element))
    if block.rows_bottom is None:
        return np.full(len(element), np.nan)
    if block.thickness_mm is None:
        return np.full(len(element), shell_mm)
    return np.where(np.isnan(block.thickness_mm[element]), shell_mm, block.thickness_mm[element])


def _without_gaps(kind: Element, rows: Ints, functions: Floats) -> tuple[Ints, Floats]:
    """Hand the weight of each midside node that has no stress to the corners of its edge."""
    if rows.min() >= 0:
        return rows, functions
    rows, weights = rows.copy(), functions.copy()
    for node, (first, second) in enumerate(kind.midsides, len(kind.corners)):
        gap = rows[:, node] < 0
        for corner in (first, second):
            weights[gap, :, corner] += functions[gap, :, node] / 2
        weights[gap, :, node], rows[gap, node] = 0, rows[gap, first]
    return rows, weights


def _section(parts: list[_Integration], station: int, axis: Floats) -> Section | None:
    here = [(part, mask) for part in parts if (mask := part.station == station).any()]
    if not here:
        return None
    terms = max(part.rows.shape[-1] for part, _ in here)

    def joined(name: str, *shape: int) -> Floats:
        return np.concatenate([getattr(part, name)[mask].reshape(-1, *shape) for part, mask in here])

    def padded(name: str, mode: str) -> np.ndarray:
        arrays = [getattr(part, name)[mask].reshape(-1, part.rows.shape[-1]) for part, mask in here]
        return np.concatenate([np.pad(each, ((0, 0), (0, terms - each.shape[1])), mode) for each in arrays])  # type: ignore[call-overload]

    section = Section(
        axis,
        joined("xyz", 3),
        joined("area", 3),
        padded("rows", "edge"),
        padded("weights", "constant"),
        joined("outline", 3),
        joined("edges", 2, 3),
        any(part.rough for part, _ in here),
    )
    return section if section.area > 0 and section.rows.min() >= 0 else None

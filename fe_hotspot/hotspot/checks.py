"""Whether the mesh at each toe point is good enough for its rule."""

from collections import defaultdict

import numpy as np

from fe_hotspot.flags import Flag
from fe_hotspot.hotspot import flags
from fe_hotspot.hotspot.stations import Starts, Stations
from fe_hotspot.mesh import groups
from fe_hotspot.mesh.arrays import Bools, Floats, Ints, dot
from fe_hotspot.mesh.creases import joins_of
from fe_hotspot.mesh.elements import ELEMENTS
from fe_hotspot.mesh.model import Model
from fe_hotspot.mesh.patches import patches_of
from fe_hotspot.mesh.surface import surface_of

SLACK = 1.1  # a mesher that is asked for a size gives some elements a little over it
_FAR_APART = 0.10  # of the toe's peak


def element_size(model: Model, starts: Starts) -> Floats:
    """How far the element at each toe point reaches along the path."""
    surface = surface_of(model)
    nodes = surface.nodes[starts.place.face, :4]
    corners = surface.points_mm[np.where(nodes < 0, nodes[:, :1], nodes)]
    size = np.ptp(dot(corners, starts.direction[:, None]), axis=1)
    return np.where(starts.place.face >= 0, size, np.nan)


def element_flags(model: Model, starts: Starts) -> dict[Flag, Bools]:
    surface, face = surface_of(model), starts.place.face
    masks: dict[Flag, Bools] = defaultdict(lambda: np.zeros(len(face), dtype=bool))
    for number, block in enumerate(model.blocks):
        point = np.flatnonzero((face >= 0) & (surface.block[face] == number))
        if block.family == "shell":
            masks[flags.CALCULIX_TRIANGLES][point] = block.kind == "tri3" and model.format == "frd"
            continue
        masks[flags.TET4][point] = block.kind == "tet4"
        masks[flags.ELEMENT_STRESS][point] = block.centroid
        if not ELEMENTS[block.kind].midsides:
            corners = model.points_mm[block.nodes[surface.element[face[point]]]]
            depth = np.ptp(dot(corners, starts.normal[point, None]), axis=1) / starts.thickness_mm[point]
            masks[flags.ONE_LINEAR_ELEMENT][point] = depth > 0.9
            masks[flags.FEW_LINEAR_ELEMENTS][point] = (depth > 0.3) & (depth <= 0.9) & (block.kind != "tet4")
    return masks


def rests_on_junction(model: Model, stations: Stations) -> Bools:
    """(points,): the value takes a share from stress that the solver averaged between walls."""
    shared = np.zeros(stations.stress.shape[1])
    shared[model.derived("rows shared by walls", _shared_rows)] = 1
    share = (abs(stations.stress) @ shared).reshape(stations.weights.shape)
    return np.nansum(np.abs(stations.weights) * share, axis=1) > 0.01


def _shared_rows(model: Model) -> Ints:
    surface = surface_of(model)
    joins, patches = joins_of(surface), patches_of(surface)
    # A membrane has one stress for both its faces, which is no average: look at one face of it.
    is_membrane = np.array([np.array_equal(block.stress_rows, block.rows_bottom) for block in model.blocks])  # type: ignore[arg-type]
    looked_at = surface.is_shell & ~is_membrane[surface.block]
    looked_at[np.unique(groups.numbered(surface.block, surface.element), return_index=True)[1]] = True
    at_wall = patches.is_border & (joins.is_junction | (joins.twin >= 0))
    edge = np.flatnonzero(np.repeat(looked_at & surface.is_shell, 4) & at_wall)
    row = np.concatenate([surface.rows[edge // 4, edge % 4], surface.rows[edge // 4, 4 + edge % 4]])
    # Two walls meet at a node with different fans; a midside node is on one edge of each.
    wall = np.concatenate([patches.fan[edge], len(patches.fan) + edge])
    row = row[np.unique(groups.numbered(row, wall), return_index=True)[1]]
    return np.flatnonzero(np.bincount(row[row >= 0]) > 1)


def rules_differ(stress_mpa: Floats, other_mpa: Floats, toe: Ints) -> Bools:
    """(cases, points). A toe that is hardly loaded beside the others is passed over."""
    size = np.nan_to_num(np.abs(stress_mpa))
    first = np.flatnonzero(np.diff(toe, prepend=-1))
    peak = np.repeat(np.maximum.reduceat(size, first, axis=1), np.diff(first, append=len(toe)), axis=1)
    return np.abs(stress_mpa - other_mpa) > _FAR_APART * np.maximum(
        peak, 0.2 * size.max(axis=1, keepdims=True)
    )

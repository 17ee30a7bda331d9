"""Notices of the places where a weld's toe may have gone unseen."""

from collections.abc import Sequence

import numpy as np

from fe_hotspot.hotspot.toes import Toe
from fe_hotspot.mesh import groups
from fe_hotspot.mesh.arrays import Bools, Floats, dot, length, unit
from fe_hotspot.mesh.creases import SHARP, joins_of
from fe_hotspot.mesh.points import nearest_point
from fe_hotspot.mesh.surface import Surface

_SAME_LINE = np.cos(np.radians(20))
_TOUCHING = 0.05  # in walls


def gap_notices(surface: Surface, toes: Sequence[Toe]) -> tuple[str, ...]:
    notices = []
    if len(torn := _torn_edges(surface)):
        notices.append(
            f"Elements touch along an edge alone, or do not match, in places such as {_place(torn[0])}. "
            "No toe is looked for along those edges."
        )
    if len(loose := _loose_ends(surface, toes)):
        notices.append(
            f"Toes fade out in the middle of a surface, in places such as {_place(loose[0])}. If the weld "
            "goes on there, no toe was found for that stretch: refine the mesh, or add it in a toe file."
        )
    return tuple(notices)


def _place(xyz_mm: Floats) -> str:
    return f"({', '.join(f'{value:.1f}' for value in xyz_mm)}) mm"


def _torn_edges(surface: Surface) -> Floats:
    """The middles of a solid's edges that have no one face beyond them, and so are no creases."""
    # A section's prism is open at both ends, so only its upright edges count.
    open_end = np.repeat(surface.is_section, 4) & (np.abs(surface.chord[:, 2]) < surface.edge_mm / 2)
    solid = np.repeat(~surface.is_shell, 4) & ~open_end
    torn = np.flatnonzero(solid & (surface.start >= 0) & (joins_of(surface).twin < 0))
    return surface.points_mm[surface.start[torn]] + surface.chord[torn] / 2


def _loose_ends(surface: Surface, toes: Sequence[Toe]) -> Floats:
    """Where a toe stops, with neither an edge of the part nor another toe to stop it."""
    lines = [toe for toe in toes if toe.kind != "section" and toe.s_mm[-1] > 0]
    unclosed = [toe for toe in lines if not toe.closed]
    if not unclosed:
        return np.empty((0, 3))
    end = np.concatenate([toe.xyz_mm[[0, -1]] for toe in unclosed])
    reach_mm = _TOUCHING * np.concatenate([toe.thickness_mm[[0, -1]] for toe in unclosed])
    loose = ~_is_at_an_edge(surface, end, reach_mm)
    if loose.any():
        loose[loose] = ~_goes_on(lines, end[loose], reach_mm[loose])
    return end[loose]


def _is_at_an_edge(surface: Surface, xyz_mm: Floats, reach_mm: Floats) -> Bools:
    """On a sharp outer edge of a solid. Shells count too: their junctions end wherever a plate does."""
    joins = joins_of(surface)
    outer = (joins.twin < 0) | (joins.turning < -SHARP / 2) | np.repeat(surface.is_shell, 4)
    node = np.unique(surface.start[outer & (surface.start >= 0)])
    return ~(nearest_point(surface.points_mm[node], xyz_mm)[0] > reach_mm)


def _goes_on(toes: Sequence[Toe], xyz_mm: Floats, reach_mm: Floats) -> Bools:
    """Toes leave the place in more than one direction. Two that share a line, as with no weld, do not."""
    from scipy.spatial import cKDTree  # slow to import, and few models get this far

    paths = [np.vstack([toe.xyz_mm, toe.xyz_mm[: int(toe.closed)]]) for toe in toes]
    first, last = np.concatenate([p[:-1] for p in paths]), np.concatenate([p[1:] for p in paths])
    moves = length(last - first) > 0
    start, stop = np.vstack([first[moves], last[moves]]), np.vstack([last[moves], first[moves]])
    near = cKDTree(xyz_mm).sparse_distance_matrix(cKDTree(start), reach_mm.max(), output_type="ndarray")
    near = near[near["v"] <= reach_mm[near["i"]]]
    place, leaving = near["i"], unit(stop - start)[near["j"]]
    usual = unit(groups.mean(place, leaving, len(xyz_mm)))
    return groups.total(place, dot(leaving, usual[place]) < _SAME_LINE, len(xyz_mm)) > 0

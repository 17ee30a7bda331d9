"""The cut faces of half and quarter models."""

import re
from collections.abc import Sequence

import numpy as np

from fe_hotspot.errors import InputError
from fe_hotspot.hotspot.seams import seams_of
from fe_hotspot.hotspot.sides import is_concave
from fe_hotspot.mesh import groups
from fe_hotspot.mesh.arrays import Bools, dot, unit
from fe_hotspot.mesh.creases import FOLDED, SMOOTH
from fe_hotspot.mesh.patches import patches_of
from fe_hotspot.mesh.surface import Surface

_PLANE = re.compile(r"([xyz])=([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)")


def cut_faces(surface: Surface, symmetry: Sequence[str]) -> Bools:
    """(faces,): those on the planes named, such as "x=0" in mm; with none named, those that look cut."""
    names = [symmetry] if isinstance(symmetry, str) else list(symmetry)
    if not names:
        return _looks_cut(surface)
    cut = np.zeros(len(surface), dtype=bool)
    for name in names:
        if str(name).strip().lower() != "none":
            cut |= _on_plane(surface, str(name))
    return cut


def _on_plane(surface: Surface, name: str) -> Bools:
    match = _PLANE.fullmatch(name.lower().replace(" ", ""))
    if not match:
        raise InputError(
            f"The plane of symmetry {name!r} is not understood. Write it as x=0 (in mm), or none."
        )
    axis, at = "xyz".index(match[1]), float(match[2])
    near = np.abs(surface.centre.xyz[:, axis] - at) < 0.02 * surface.height_mm.reshape(-1, 4)[:, :3].min(
        axis=1
    )
    cut = near & (np.abs(surface.centre.normal[:, axis]) > 0.999) & ~surface.is_shell
    if not cut.any() and not surface.is_shell.any():
        low, high = surface.centre.xyz[:, axis].min(), surface.centre.xyz[:, axis].max()
        raise InputError(
            f"No face of the model lies on the plane of symmetry {name!r}. "
            f"Along {match[1]} the model runs from {low:g} to {high:g} mm."
        )
    return cut


def _looks_cut(surface: Surface) -> Bools:
    """A flat patch with all of its part on one side, which a weld runs into at right angles."""
    patches, turning = patches_of(surface), seams_of(surface).turning
    patch, count = patches.patch, len(patches.area_mm2)
    normal = unit(groups.total(patch, surface.centre.normal * surface.area_mm2[:, None], count))
    flat = groups.largest(patch, -dot(surface.centre.normal, normal[patch]), count) < -0.9999
    crease = np.flatnonzero(is_concave(surface) & (turning > SMOOTH) & (turning < FOLDED))
    i, corner = groups.matches(surface.end[crease], surface.start)
    met = patch[corner // 4]
    square = dot(surface.tangent(crease[i], 1.0), normal[met]) > 0.9
    cut = np.zeros(count, dtype=bool)
    some_face = groups.least(patch, -surface.area_mm2, count)
    parts = groups.members(surface.part, surface.part.max(initial=-1) + 1) if len(met) else []
    for number in np.unique(met[square & flat[met]]):
        face = some_face[number]
        above = (surface.centre.xyz[parts[surface.part[face]]] - surface.centre.xyz[face]) @ normal[number]
        cut[number] = above.max() < -1e-3 * above.min()
    return cut[patch]

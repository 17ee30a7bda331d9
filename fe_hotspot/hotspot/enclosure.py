"""Whether a face is inside a closed member, from how much of its sky is covered."""

import numpy as np

from fe_hotspot.hotspot.sides import SKEW, Sides
from fe_hotspot.mesh import groups
from fe_hotspot.mesh.arrays import Bools, Floats
from fe_hotspot.mesh.rays import cast
from fe_hotspot.mesh.surface import Surface

_RAYS = 40
_COVERED = 0.92  # a tube's open ends let a few rays out


def is_enclosed(surface: Surface, sides: Sides, wanted: Bools) -> Bools:
    """(sides,), for those that are wanted."""
    sample = np.flatnonzero(wanted[sides.side])
    sample = sample[groups.spread_sample(sides.side[sample], sides.place.xyz[sample] @ SKEW, 5)]
    place, direction = sides.place.take(sample), sides.direction[sample]
    size = surface.height_mm[sides.edge[sample], None]
    origin = place.xyz + size * (0.5 * direction + 0.03 * place.normal)
    frame = np.stack([direction, np.cross(place.normal, direction), place.normal], axis=1)
    rays = (_sky() @ frame).reshape(-1, 3)
    distance, _ = cast(surface, np.repeat(origin, _RAYS, axis=0), rays, leaving=False)
    return sides.mostly(np.isfinite(distance).reshape(-1, _RAYS).mean(axis=1) > _COVERED, sample)


def _sky() -> Floats:
    """(rays, 3), spread over a half sphere as a flat face sees it."""
    number = np.arange(_RAYS)
    radius, angle = np.sqrt((number + 0.5) / _RAYS), number * np.pi * (3 - np.sqrt(5))
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), np.sqrt(1 - radius**2)])

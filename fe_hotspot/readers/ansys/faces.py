"""Which of a shell's stored surfaces is its top.

Real files differ: a plain SHELL181 has its top first, a layered SHELL281 its bottom. The solution settles it,
since bending stress does positive work on the curvature that the nodes' rotations give.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fe_hotspot.mesh import groups
from fe_hotspot.mesh.arrays import Floats, Ints
from fe_hotspot.mesh.elements import ELEMENTS
from fe_hotspot.readers.ansys.mesh import Group, ResultSet
from fe_hotspot.readers.ansys.records import Records
from fe_hotspot.readers.ansys.stress import corner_stress
from fe_hotspot.readers.shell_axes import as_matrices, normals

_SAMPLE = 500  # elements of each section
_CLEAR = 0.5  # of the work's magnitude
UNSETTLED = (
    "The rotations in the file do not show which stored face of some shells is the top. It was taken to be "
    "the first in a plain shell, and the last in a layered one. OUTRES,NSOL,ALL lets that be checked."
)


def with_faces(
    group: Group, records: Records, sets: Sequence[ResultSet], points: Floats, items: int
) -> tuple[Group, bool]:
    """The group with `top_first` as the solution shows it, section by section, and whether it showed all."""
    _, section = np.unique(group.sections, return_inverse=True)
    count = section.max() + 1
    sample = groups.spread_sample(section, np.arange(len(section), dtype=float), _SAMPLE)
    work, size = np.zeros((2, count))
    for each in sets:
        if each.rotations is not None:
            pointers = np.where(group.slots[sample] >= 0, each.pointers[group.slots[sample]], 0)
            first, last = corner_stress(records, pointers, group, items).mean(axis=2)
            bending, curvature = as_matrices(first - last), _curvature(group, sample, points, each.rotations)
            product = np.nan_to_num((bending * curvature).sum(axis=(1, 2)))
            work += groups.total(section[sample], product, count)
            size += groups.total(section[sample], np.abs(product), count)
    clear = np.abs(work) > _CLEAR * size
    return replace(group, top_first=np.where(clear[section], work[section] > 0, group.top_first)), clear.all()


def _curvature(group: Group, elements: Ints, points: Floats, rotations: Floats) -> Floats:
    """(elements, 3, 3): the gradient of displacement at a unit height above each centre."""
    shape, nodes = ELEMENTS[group.block.kind], group.block.nodes[elements]
    normal = normals(shape.kind, points[nodes], shape.centre[None])
    gradients = shape.gradients(shape.centre)
    turned = np.cross(rotations.take(nodes, axis=0, mode="clip"), normal)
    return np.linalg.pinv(gradients @ points[nodes]) @ gradients @ turned

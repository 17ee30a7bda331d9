"""A check of the order of shear components: most of a structure's surface carries no traction."""

from dataclasses import replace

import numpy as np

from fe_hotspot.mesh.arrays import Floats, Ints, length, unit
from fe_hotspot.mesh.elements import ELEMENTS
from fe_hotspot.mesh.model import Model
from fe_hotspot.readers.components import NAMED_ORDERS, as_tensors
from fe_hotspot.readers.shell_axes import as_matrices

_SAMPLE = 8000  # nodes


def with_order_checked(model: Model) -> Model:
    """A model whose stress was taken in VTK's order, with a notice if another order fits far better."""
    if any(block.family in ("plane", "axisymmetric") for block in model.blocks):
        return model
    nodes, rows = _some_free_faces(model)
    if not len(nodes):
        return model
    xyz = model.points_mm[nodes]
    normal = unit(np.cross(xyz[:, 1] - xyz[:, 0], xyz[:, 2] - xyz[:, 0]))
    stored = np.nan_to_num(
        [case.stress_mpa(rows.ravel()).reshape(-1, 3, 6).mean(axis=1) for case in model.cases[:3]]
    )
    traction = {
        name: _traction(as_tensors(stored, order).reshape(stored.shape), normal)
        for name, order in NAMED_ORDERS.items()
    }
    best = min(traction, key=lambda name: traction[name])
    if not traction[best] < 0.7 * traction["vtk"]:
        return model
    notice = (
        f"The order of the stress components is probably wrong: the outer faces carry "
        f"{100 * (1 - traction[best] / traction['vtk']):.0f} % less traction with --component-order {best}."
    )
    return replace(model, notices=(*model.notices, notice))


def _some_free_faces(model: Model) -> tuple[Ints, Ints]:
    """Three corners, and their rows, of the free faces whose lowest node is in a sample of the nodes."""
    sampled = np.zeros(len(model.points_mm), dtype=bool)
    sampled[:: 1 + len(sampled) // _SAMPLE] = True
    nodes, rows = [], []
    for block in model.blocks:
        element = ELEMENTS[block.kind]
        near = np.flatnonzero(np.logical_or.reduce(sampled[block.nodes.T[: len(element.corners)]]))
        for face in element.faces:
            own = near[sampled[block.nodes[near[:, None], face].min(axis=1)], None]
            # The three lowest nodes stand for a face, whichever element lists it.
            lowest = np.array(face)[block.nodes[own, face].argsort(axis=1)[:, :3]]
            nodes.append(block.nodes[own, lowest])
            rows.append(block.stress_rows[own, lowest])
    faces = np.concatenate(nodes)
    order = np.lexsort(faces.T[::-1])
    differs = np.count_nonzero(np.diff(faces[order], axis=0, prepend=-1, append=-1), axis=1) > 0
    free = order[differs[:-1] & differs[1:]]
    return faces[free], np.concatenate(rows)[free]


def _traction(stress: Floats, normal: Floats) -> float:
    """Each face is scaled by its stress, so that the few under a load count no more than others."""
    matrices = as_matrices(stress)
    size = np.sqrt((matrices**2).sum(axis=(2, 3)))
    return float((length(np.einsum("cfij,fj->cfi", matrices, normal)) / np.maximum(size, 1e-300)).mean())

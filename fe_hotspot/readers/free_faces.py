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
        near = np.unique(np.nonzero(sampled[block.nodes[:, : len(element.corners)]])[0])[:, None]
        for face in element.faces:
            # The three lowest nodes stand for a face, whichever element lists it.
            lowest = np.array(face)[block.nodes[near, face].argsort(axis=1)[:, :3]]
            keep = sampled[block.nodes[near, lowest][:, 0]]
            nodes.append(block.nodes[near, lowest][keep])
            rows.append(block.stress_rows[near, lowest][keep])
    faces, first, uses = np.unique(np.concatenate(nodes), axis=0, return_index=True, return_counts=True)
    return faces[uses == 1], np.concatenate(rows)[first[uses == 1]]


def _traction(stress: Floats, normal: Floats) -> float:
    """Each face is scaled by its stress, so that the few under a load count no more than others."""
    matrices = as_matrices(stress)
    size = np.sqrt((matrices**2).sum(axis=(2, 3)))
    return float((length(np.einsum("cfij,fj->cfi", matrices, normal)) / np.maximum(size, 1e-300)).mean())

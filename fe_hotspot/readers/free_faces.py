"""A check of the order of shear components: most of a structure's surface carries no traction."""

from dataclasses import replace

import numpy as np

from fe_hotspot.mesh.arrays import Floats, length
from fe_hotspot.mesh.model import Model
from fe_hotspot.mesh.surface import surface_of
from fe_hotspot.readers.components import NAMED_ORDERS, as_tensors
from fe_hotspot.readers.shell_axes import as_matrices

_SAMPLE = 5000


def with_order_checked(model: Model) -> Model:
    """A model whose stress was taken in VTK's order, with a notice if another order fits far better."""
    if any(block.family in ("plane", "axisymmetric") for block in model.blocks):
        return model
    surface = surface_of(model)
    faces = np.flatnonzero((surface.rows[:, :3] >= 0).all(axis=1))
    faces = faces[:: 1 + len(faces) // _SAMPLE]
    rows, normal = surface.rows[faces, :3], surface.centre.normal[faces]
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


def _traction(stress: Floats, normal: Floats) -> float:
    """Each face is scaled by its stress, so that the few under a load count no more than others."""
    matrices = as_matrices(stress)
    size = np.sqrt((matrices**2).sum(axis=(2, 3)))
    return float((length(np.einsum("cfij,fj->cfi", matrices, normal)) / np.maximum(size, 1e-300)).mean())

"""Shells and plane elements that CalculiX has expanded into one layer of solids, made flat again."""

from dataclasses import replace

import numpy as np

from fe_hotspot.mesh.arrays import Floats, Ints, length
from fe_hotspot.mesh.model import Family, Model
from fe_hotspot.readers.expanded.collapse import collapsed
from fe_hotspot.readers.expanded.columns import Columns
from fe_hotspot.readers.expanded.evidence import expanded_layers
from fe_hotspot.readers.expanded.sheets import groups
from fe_hotspot.readers.options import Options

OFFSET_NOTICE = (
    "Some shells are offset from their nodes. Junctions and read-out distances are on the surface of the "
    "nodes, not on the mid-surface."
)


def without_expansion(model: Model, options: Options) -> Model:
    """The model with its expanded shells collapsed, going by the mesh alone."""
    layers = [] if options.elements == "solid" else expanded_layers(model, options.elements is not None)
    if not layers:
        return model
    columns = Columns.of(model.points_mm, layers)
    family = _family(model, columns, options)
    points = columns.reference_surface() if family == "shell" else _section(columns, family)
    pairs = columns.meeting(points)
    count = sum(len(layer.elements) for layer in layers)
    notices = [
        f"{count} solid elements in one layer were taken for {family} elements that CalculiX has expanded. "
        "If they are true solids, give --elements solid."
    ]
    if family == "shell" and not np.array_equal(points, columns.middle):
        notices.append(OFFSET_NOTICE)
    if (pieces := columns.pieces(pairs).max() + 1) > 1:
        notices.append(
            f"The {family} elements form {pieces} pieces that share no nodes, so no toe is found between "
            "them. If they do share nodes, put the deck beside the .frd, or name it with --deck."
        )
    flat = collapsed(model, columns, [family] * len(layers), *_joined(model, columns, points, pairs))
    return replace(flat, notices=(*model.notices, *notices))


def _joined(model: Model, columns: Columns, points: Floats, pairs: Ints) -> tuple[Floats, Ints]:
    """A place and a node number for each column: the same for those that meet."""
    node = groups(len(points), [pairs])
    place = (
        np.stack([np.bincount(node, points[:, axis]) for axis in range(3)], axis=1)
        / np.bincount(node)[:, None]
    )
    first = np.unique(node, return_index=True)[1]
    return place[node], model.node_ids[columns.bottom[first]][node]


def _family(model: Model, columns: Columns, options: Options) -> Family:
    if options.elements in ("plane", "axisymmetric"):
        return "plane" if options.elements == "plane" else "axisymmetric"
    everything = sum(len(layer.elements) for layer in columns.layers) == sum(len(b.ids) for b in model.blocks)
    wall, size = length(columns.across), np.abs(columns.middle).max()
    off_plane = max(np.abs(columns.middle[:, 2]).max(), np.abs(columns.across[:, :2]).max())
    if options.elements or not everything or off_plane > 1e-6 * size:
        return "shell"
    if np.allclose(wall, 2 * np.tan(np.radians(1)) * columns.middle[:, 0], rtol=1e-3, atol=1e-6 * size):
        return "axisymmetric"
    if np.ptp(wall) > 1e-4 * wall.max():
        return "shell"
    for case in model.cases:
        top, bottom = (np.nan_to_num(case.stress_mpa(rows))[:, :4] for rows in (columns.top, columns.bottom))
        if np.abs(top - bottom).max() > 1e-4 * np.abs(top).max():
            return "shell"
    return "plane"


def _section(columns: Columns, family: Family) -> Floats:
    points = columns.middle * [1, 1, 0]
    if family == "axisymmetric":
        points[:, 0] = np.hypot(points[:, 0], columns.across[:, 2] / 2)
    return points

"""Which sheets are shells that CalculiX has expanded, and which are true solids."""

import numpy as np

from fe_hotspot.mesh.arrays import Bools, Ints
from fe_hotspot.mesh.model import Model
from fe_hotspot.readers.expanded.columns import Columns
from fe_hotspot.readers.expanded.sheets import Layer, find_sheets


def expanded_layers(model: Model, every_sheet: bool) -> list[Layer]:
    layers, body = find_sheets(model)
    if not layers or every_sheet:
        return layers
    columns = Columns.of(model.points_mm, layers)
    sheet = body[columns.bottom]
    shell = _overlapping(columns, sheet)
    numbered = _numbered_in_threes(columns, sheet, model.node_ids) & ~shell
    if numbered.any():
        shell |= numbered & ~_stacked(columns, sheet)
    layers = [layer.where(shell[columns.of_node[layer.bottom[:, 0]]]) for layer in layers]
    return [layer for layer in layers if len(layer.elements)]


def _overlapping(columns: Columns, sheet: Ints) -> Bools:
    """At a junction, kink or step, two columns have one middle. True solids cannot overlap so."""
    pairs = columns.meeting(columns.middle)
    crossing = np.unique(pairs[columns.differ(pairs)])
    shell = (np.bincount(sheet[crossing], minlength=sheet.max() + 1) >= 2)[sheet]
    if not shell.any():
        return shell
    # Shells whose normals are opposed get a column each, the same but for its sense.
    opposed = (columns.across[pairs[:, 0]] * columns.across[pairs[:, 1]]).sum(axis=1) < 0
    piece = columns.pieces(pairs[opposed])
    return np.isin(piece, piece[shell])


def _numbered_in_threes(columns: Columns, sheet: Ints, node_ids: Ints) -> Bools:
    """CalculiX gives each column three numbers in a row, above those of the shell's own nodes."""
    bottom, top = node_ids[columns.bottom], node_ids[columns.top]
    size = np.bincount(sheet)[sheet]
    return ~np.isin(sheet, sheet[(top - bottom != 2) | (bottom <= size)])


def _stacked(columns: Columns, sheet: Ints) -> Bools:
    """The layers of a composite shell: one's top nodes are where the next one's bottom nodes are."""
    count = len(sheet)
    pairs = columns.meeting(columns.points[np.concatenate([columns.bottom, columns.top])])
    covered = np.zeros(count)
    covered[pairs[(pairs[:, 0] < count) != (pairs[:, 1] < count)] % count] = 1
    return np.bincount(sheet, covered)[sheet] == np.bincount(sheet)[sheet]

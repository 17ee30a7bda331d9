"""Meshes that carry a beam's stress in closed form, so that the right section forces are known."""

from dataclasses import replace
from functools import cache

import numpy as np

import fe_hotspot as fh
from fe_hotspot.mesh.model import LoadCase
from test_models import build
from test_models.cells import SURFACES, assembled, grid, mapped, swept, tetrahedra, triangles
from tests import needs

VOIGT = ([0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2])
TENSOR = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


@cache
def meshed(name, **dimensions):
    needs.module("gmsh")
    model = build(name, **dimensions).model
    return model, fh.find_toes(model)


def tube(element, diameter=100.0, wall=5.0, length=400.0, around=32, turn=2 * np.pi):
    """A tube along z."""
    angles, along, outer = np.linspace(0, turn, around + 1), np.linspace(0, length, 9), diameter / 2
    if element in SURFACES:
        middle = outer - wall / 2
        cells = mapped(
            grid(angles, along), lambda a, z: np.stack([middle * np.cos(a), middle * np.sin(a), z], -1)
        )
        return assembled([(triangles(cells) if element.startswith("tri") else cells, wall)], element, "shell")
    ring = mapped(
        grid([outer - wall, outer], angles), lambda r, a: np.stack([r * np.cos(a), r * np.sin(a)], -1)
    )
    cells = swept(triangles(ring) if element.startswith("wedge") else ring, along)
    return assembled([(tetrahedra(cells) if element.startswith("tet") else cells, None)], element)


def with_stress(model, **fields):
    """A load case for each field: a function from points (n, 3) to stress (n, 6). Shells get both faces."""
    if model.blocks[0].family != "shell":
        cases = (LoadCase.from_array(name, field(model.points_mm)) for name, field in fields.items())
        return replace(model, cases=tuple(cases))
    blocks, faces, count = [], [], 0
    for block in model.blocks:
        xyz = model.points_mm[block.nodes]
        normal = np.cross(xyz[:, 1] - xyz[:, 0], xyz[:, 2] - xyz[:, 0])
        offset = (normal * (block.thickness_mm / 2 / np.linalg.norm(normal, axis=1))[:, None])[:, None]
        rows = count + np.arange(block.nodes.size).reshape(block.nodes.shape)
        blocks.append(replace(block, rows=rows, rows_bottom=rows + rows.size))
        faces += [(xyz + offset).reshape(-1, 3), (xyz - offset).reshape(-1, 3)]
        count += 2 * rows.size
    cases = (LoadCase.from_array(name, field(np.vstack(faces))) for name, field in fields.items())
    return replace(model, blocks=tuple(blocks), cases=tuple(cases), cache={})


def along(axis, stress):
    """The field of a direct stress along an axis; `stress` takes x, y and z."""
    shape = np.outer(axis, axis)[VOIGT]
    return lambda points: np.outer(stress(*points.T) + 0 * points[:, 0], shape)


def posed(model, rotation, scale=1.0, shift=(0.0, 0.0, 0.0)):
    """The model and its stress after x → scale · rotation x + shift."""
    cases = tuple(
        LoadCase.from_array(
            case.name, (rotation @ case.stress_mpa(None)[:, TENSOR] @ rotation.T)[:, VOIGT[0], VOIGT[1]]
        )
        for case in model.cases
    )
    blocks = tuple(
        block if block.thickness_mm is None else replace(block, thickness_mm=scale * block.thickness_mm)
        for block in model.blocks
    )
    return replace(
        model, points_mm=scale * model.points_mm @ rotation.T + shift, blocks=blocks, cases=cases, cache={}
    )

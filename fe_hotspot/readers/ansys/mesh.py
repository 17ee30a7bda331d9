"""The mesh, properties and list of result sets of an .rst, by ansys-mapdl-reader. Runs in a child process."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from fe_hotspot.errors import InputError
from fe_hotspot.mesh.arrays import Bools, Floats, Ints
from fe_hotspot.mesh.elements import ELEMENTS
from fe_hotspot.mesh.model import Block, Family, Model
from fe_hotspot.readers.ansys.records import Records
from fe_hotspot.readers.blocks import NodeIndex
from fe_hotspot.readers.midsides import corners_only, with_midsides
from fe_hotspot.readers.options import Options

SOLIDS = {45, 65, 92, 95, 185, 186, 187, 190, 225, 226, 227, 285}
SHELLS = {43, 63, 93, 181, 281}
PLANES = {2, 42, 82, 182, 183, 222, 223}
SOLID_KINDS = {4: "tet4", 8: "hex8", 10: "tet10", 20: "hex20"}
SURFACE_KINDS = {3: "tri3", 4: "quad4", 6: "tri6", 8: "quad8"}
SET_ASIDE = {
    "beam": {1, 3, 4, 8, 10, 16, 18, 20, 23, 24, 44, 54, 59, 180, 188, 189, 288, 289, 290},
    "contact": set(range(169, 179)),
    "surface-effect": {151, 152, 153, 154, 156, 159},
    "spring, mass or joint": {14, 21, 27, 37, 39, 40, 179, 184, 214, 250},
}
SETS_WITH_ROTATIONS = 3
MATERIAL, TYPE, REAL, SECTION, DEAD, NUMBER, NODES = 0, 1, 2, 3, 5, 8, 10  # places in an element's record


@dataclass(frozen=True, eq=False)
class Group:
    """The elements of one type, and how their stress records are arranged."""

    block: Block
    slots: Ints  # (elements,), places in a result set's table of elements
    # The stored surface of a shell that lies opposite the first: the last, the last but one, or the second.
    far_surface: int
    sections: Ints  # (elements,)
    top_first: Bools  # (elements,), where a shell's first surface is its top


@dataclass(frozen=True, eq=False)
class ResultSet:
    step: int
    substep: int
    time: float
    extrapolated: bool
    pointers: Ints  # (elements,), to each element's index of records; 0 where it has none
    rotations: (
        Floats | None
    )  # (nodes + 1, 3), for the first few sets of a model with shells; NaN where unknown


def produce(path: Path, options: Options) -> Iterator[Any]:
    """Yields the model without blocks or cases, its groups, and then each result set that has elements."""
    result, file = _opened(path), Records(path, options.source.name)
    mesh, sections = result.mesh, _sections(result, file)
    node_ids = mesh.nnum.astype(np.int64)
    index = NodeIndex(node_ids)
    set_aside: Counter[str] = Counter()
    notices: list[str] = []
    groups, materials = [], set()
    for number, routine in result._element_table["ekey"].tolist():
        records = _records(result, number)
        family = _family(routine, result._element_table["keyopts"][number])
        if family is None:
            what = next((what for what, known in SET_ASIDE.items() if routine in known), f"type {routine}")
            set_aside[what] += len(records)
            continue
        set_aside["dead"] += int((records[:, DEAD] == 1).sum())
        records = records[records[:, DEAD] != 1]
        if len(records):
            group = _group(result, records, routine, family, index, sections)
            if family == "shell":
                thickness = _thickness(result, file, records, group.block.kind, sections, notices)
                group = replace(group, block=replace(group.block, thickness_mm=thickness))
            groups.append(group)
            materials.update(np.unique(records[:, MATERIAL]).tolist())
    points, node_ids, blocks = with_midsides(np.array(mesh.nodes), node_ids, [g.block for g in groups])
    node_sets = {name: index.find(ids.astype(np.int64)) for name, ids in mesh.node_components.items()}
    modulus, poisson = _elasticity(result, materials)
    yield Model(
        points,
        (),
        (),
        node_ids,
        node_sets={name: found[found >= 0] for name, found in node_sets.items()},
        element_sets={name: ids.astype(np.int64) for name, ids in mesh.element_components.items()},
        notices=tuple(dict.fromkeys(notices)),
        set_aside=dict(+set_aside),
        youngs_modulus_mpa=modulus,
        poisson=poisson,
    )
    yield [replace(g, block=block) for block, g in zip(blocks, groups, strict=True)]
    has_shells = any(group.block.family == "shell" for group in groups)
    yield from _result_sets(result, options.source.name, index if has_shells else None)


def _opened(path: Path) -> Any:
    from ansys.mapdl.reader import _binary_reader
    from ansys.mapdl.reader.rst import Result

    class ReadOnly(Result):
        # The library's own method opens the file for writing too, which fails on an archived result.
        def read_record(self, pointer: int, return_bufsize: bool = False) -> Any:
            return _binary_reader.c_read_record(str(path), pointer, return_bufsize)

    return ReadOnly(path, parse_vtk=False)


def _family(routine: int, keyopts: Ints) -> Family | None:
    if routine in PLANES:
        return "axisymmetric" if keyopts[2] in (1, 6) else "plane"
    return "solid" if routine in SOLIDS else "shell" if routine in SHELLS else None


def _records(result: Any, number: int) -> Ints:
    """The records of the elements of one type, with zeros for the nodes that they leave out."""
    flat, offsets = result.mesh._elem, result.mesh._elem_off
    chosen = np.flatnonzero(flat[offsets[:-1] + TYPE] == number)
    places = offsets[chosen, None] + np.arange(NODES + min(result._element_table["nodelm"][number], 20))
    return np.where(places < offsets[chosen + 1, None], flat.take(places, mode="clip"), 0).astype(np.int64)


def _group(
    result: Any, records: Ints, routine: int, family: Family, index: NodeIndex, sections: dict[int, Floats]
) -> Group:
    keyopts = result._element_table["keyopts"][records[0, TYPE]]
    numbers = records[:, NODES:]
    if routine == 183 and keyopts[0] == 1:
        numbers = numbers[:, :6]
    kind = (SOLID_KINDS if family == "solid" else SURFACE_KINDS)[numbers.shape[1]]
    nodes = np.full(numbers.shape, -1)
    nodes[numbers != 0] = index(numbers[numbers != 0])
    block = corners_only(Block(kind, nodes, records[:, NUMBER].copy(), family))
    far = 1 if routine not in (181, 281) else -2 if keyopts[7] == 2 and keyopts[0] != 1 else -1
    layered = [number for number, section in sections.items() if section[4] > 1]
    own = records[:, SECTION].copy()
    return Group(block, NodeIndex(result._eeqv).find(block.ids), far, own, ~np.isin(own, layered))


def _sections(result: Any, file: Records) -> dict[int, Floats]:
    """The shell sections, by number. The library's own reading of them can overrun its buffer."""
    every = (file.one(pointer) for pointer in _pointers(result, "ptrSEC").values())
    return {int(section[0]): section[1:] for section in every if section[1] == 2}


def _thickness(
    result: Any, file: Records, records: Ints, kind: str, sections: dict[int, Floats], notices: list[str]
) -> Floats:
    """From the shell section, or else from the real constants."""
    thickness = np.full(len(records), np.nan)
    for number in np.unique(records[:, SECTION]).tolist():
        section = sections.get(number)
        if section is not None:
            thickness[records[:, SECTION] == number] = section[3]
            if section[31 : 31 + 4 * int(section[4]) : 4].any():
                notices.append(f"Shell section {number} has layers at an angle: their stress is not read.")
    unknown = np.isnan(thickness)
    if unknown.any():
        numbers, place = np.unique(records[unknown, REAL], return_inverse=True)
        pointers = _pointers(result, "ptrREL")
        corners = len(ELEMENTS[kind].corners)
        found = [_mean_thickness(file, pointers.get(number), corners) for number in numbers.tolist()]
        thickness[unknown] = np.array(found)[place]
    return np.where(thickness > 0, thickness, np.nan)


def _pointers(result: Any, key: str) -> dict[int, int]:
    """To each section or set of real constants, by its number."""
    start = result._geometry_header[key]
    if not start:
        return {}
    table, words = result.read_record(start, True)
    if result._map_flag:
        pairs = zip(table.tolist(), result.read_record(start + words).tolist(), strict=False)
        return {number: start + offset for number, offset in pairs if offset}
    return {number: start + offset for number, offset in enumerate(table.tolist(), 1) if offset}


def _mean_thickness(file: Records, pointer: int | None, corners: int) -> float:
    """The first constants are the thickness at each corner; where they are blank, the first holds."""
    if pointer is None:
        return np.nan
    values = file.one(pointer)[:corners]
    return float(np.where(values > 0, values, values[0]).mean()) if len(values) else np.nan


def _elasticity(result: Any, used: set[int]) -> tuple[float | None, float | None]:
    """E and ν, where every element has the same constant ones."""
    try:
        materials = [result.materials[number] for number in used]
        pairs = {(float(material["EX"]), float(material["NUXY"])) for material in materials}
    except (KeyError, IndexError, TypeError, ValueError, RuntimeError):
        return None, None
    if len(pairs) != 1:
        return None, None
    modulus, poisson = pairs.pop()
    return (modulus, round(poisson, 12)) if modulus > 0 and 0 <= poisson < 0.5 else (None, None)


def _rotations(result: Any, start: int, solution: dict[str, Any], index: NodeIndex) -> Floats | None:
    freedoms, numbers = list(solution["DOFS"][: solution["numdof"]]), result._resultheader["neqv"]
    if not solution["ptrNSL"] or not {4, 5, 6} <= set(freedoms):
        return None
    values, words = result.read_record(start + solution["ptrNSL"], True)
    size = len(numbers) * (len(freedoms) + solution["nfldof"])
    # The library counts a plain record's words as doubles. A short record has only some of the nodes.
    if (len(values) // 2 if len(values) == words - 3 else len(values)) < size:
        return None
    rotations = np.full((len(index.ids) + 1, 3), np.nan)
    rotations[index.find(numbers)] = values[:size].reshape(len(numbers), -1)[
        :, [freedoms.index(n) for n in (4, 5, 6)]
    ]
    # Ansys writes 2¹⁰⁰ for a freedom that a node lacks. Nodes with axes of their own are passed over too.
    rotations[
        np.append(result.mesh.node_angles.any(axis=1), True) | (np.abs(rotations) > 1e29).any(axis=1)
    ] = np.nan
    return rotations


def _result_sets(result: Any, name: str, index: NodeIndex | None) -> Iterator[ResultSet]:
    header, wanted = result._resultheader, 0 if index is None else SETS_WITH_ROTATIONS
    for number, start in enumerate(header["rpointers"].tolist()):
        solution = result._result_solution_header(number)
        if not solution["ptrESL"]:
            continue
        if solution.get("ptrGEO", 0) not in (0, header["ptrGEO"]) or solution["nelm"] != header["nelm"]:
            raise InputError(
                f"The mesh of {name} changes during the solution. Solve the load cases on one mesh."
            )
        rotations = _rotations(result, start, solution, index) if index is not None and wanted else None
        wanted -= rotations is not None
        start += solution["ptrESL"]
        offsets = result.read_record(start).view(np.int64)[: header["nelm"]]
        step, substep, _ = header["ls_table"][number].tolist()
        pointers = np.where(offsets > 0, start + offsets, 0)
        yield ResultSet(
            step, substep, float(header["time_values"][number]), solution["rxtrap"] != 0, pointers, rotations
        )

"""Writes a Model as Code_Aster would."""

import numpy as np

from fe_hotspot.mesh.elements import ELEMENTS
from tests.needs import module
from tests.readers.solvers.known import by_element, in_axes, shell_axes

# MED's name, and its nodes among VTK's, from the drawings of MED's reference cells.
CELLS = {
    "tet4": ("TE4", [0, 2, 1, 3]),
    "tet10": ("T10", [0, 2, 1, 3, 6, 5, 4, 7, 9, 8]),
    "wedge6": ("PE6", [0, 2, 1, 3, 5, 4]),
    "wedge15": ("P15", [0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13]),
    "hex8": ("HE8", [0, 3, 2, 1, 4, 7, 6, 5]),
    "hex20": ("H20", [0, 3, 2, 1, 4, 7, 6, 5, 11, 10, 9, 8, 15, 14, 13, 12, 16, 19, 18, 17]),
    "tri3": ("TR3", range(3)),
    "tri6": ("TR6", range(6)),
    "quad4": ("QU4", range(4)),
    "quad8": ("QU8", range(8)),
}
STRESS = ("SIXX", "SIYY", "SIZZ", "SIXY", "SIXZ", "SIYZ")
WHOLE = "MED_NO_PROFILE_INTERNAL"


def padded(words):
    return np.bytes_("".join(f"{word:<16}" for word in words))


def add_field(file, name, labels, step, entity, values, gauss="", profile=WHOLE, unit=""):
    """`values` is (entities, points, components)."""
    field = file.require_group(f"CHA/{name}")
    field.attrs.update(MAI=np.bytes_("mesh"), NOM=padded(labels), UNI=padded([unit] * len(labels)))
    stored = field.require_group(f"{step:020}{step:020}")
    stored.attrs.update(NDT=step, NOR=step, PDT=float(step))
    data = stored.create_group(f"{entity}/{profile}")
    data.attrs.update(GAU=np.bytes_(gauss), NBR=len(values), NGA=values.shape[1])
    data["CO"] = np.moveaxis(values, -1, 0).ravel()


def write_med(model, path, form="ELNO", result="resu____", first=(1.0, 0, 0), units=("INCONNU", "")):
    """Shells go out at integration points with three sub-points, or by "FACES" as two results."""
    with module("h5py").File(path, "w") as file:
        _write_mesh(file, model, units[0])
        for case in range(len(model.cases)):
            if form == "NOEU":
                table = model.cases[case].stress_mpa(np.arange(len(model.node_ids)))[
                    :, None, [0, 1, 2, 3, 5, 4]
                ]
                add_field(file, f"{result}SIGM_NOEU", STRESS, case + 1, "NOE", table, unit=units[1])
                continue
            for block in model.blocks:
                _write_stress(file, model, block, case, form, result, first)
    return path


def _write_stress(file, model, block, case, form, result, first):
    name, order = CELLS[block.kind]
    stress, element = by_element(model, block, case), ELEMENTS[block.kind]
    if block.family == "shell":
        stress = in_axes(stress, shell_axes(model, block, first))
        thickness = block.thickness_mm[:, None, None]
        add_field(file, "cara____CARCOQUE", ["EP"], case + 1, f"MAI.{name}", thickness)
    stress = stress[..., [0, 1, 2, 3, 5, 4]]
    if form == "FACES":
        for face, prefix in zip(stress, ("RES_SUP_", "RES_INF_"), strict=False):
            add_field(file, f"{prefix}SIGM_ELNO", STRESS, case + 1, f"NOE.{name}", face[:, order])
    elif form == "ELNO" and block.family != "shell":
        add_field(file, f"{result}SIGM_ELNO", STRESS, case + 1, f"NOE.{name}", stress[0][:, order])
    else:
        natural = element.centre + 0.6 * (np.array(element.corners)[::-1] - element.centre)
        values = element.functions(natural) @ stress
        levels = [values[1], values.mean(axis=0), values[0]] if block.family == "shell" else values
        if f"GAUSS/{name}" not in file:  # a reference cell of its own, unlike VTK's
            file[f"GAUSS/{name}/COO"] = (1 - 2 * element.natural[order, ::-1]).T.ravel()
            file[f"GAUSS/{name}/GAU"] = np.tile(1 - 2 * natural[:, ::-1], (len(levels), 1)).T.ravel()
        values = np.stack(levels, axis=2).reshape(len(block.ids), -1, 6)
        add_field(file, f"{result}SIEF_ELGA", STRESS, case + 1, f"MAI.{name}", values, name)


def _write_mesh(file, model, unit):
    file.create_group("INFOS_GENERALES").attrs.update(MAJ=4, MIN=1, REL=0)
    mesh = file.create_group("ENS_MAA/mesh")
    mesh.attrs.update(ESP=3, DIM=3, UNI=padded([unit] * 3))
    state = mesh.create_group("-0000000000000000001-0000000000000000001")
    state["NOE/COO"], state["NOE/NUM"] = model.points_mm.T.ravel(), model.node_ids
    state["NOE/FAM"] = np.isin(np.arange(len(model.node_ids)), model.node_sets.get("CLAMP", [])).astype(int)
    for block in model.blocks:
        name, order = CELLS[block.kind]
        add_cells(file, name, block.nodes[:, order])
        state[f"MAI/{name}/NUM"] = block.ids
        state[f"MAI/{name}/FAM"] = -np.isin(block.ids, model.element_sets.get("WALL", [])).astype(int)
    for which, name, number in (("NOEUD", "CLAMP", 1), ("ELEME", "WALL", -1)):
        family = file.create_group(f"FAS/mesh/{which}/family")
        family.attrs["NUM"] = number
        family["GRO/NOM"] = np.frombuffer(name.encode().ljust(80, b"\0"), np.int8)[None]


def add_cells(file, name, nodes):
    (state,) = file["ENS_MAA/mesh"].values()
    state[f"MAI/{name}/NOD"] = nodes.T.ravel() + 1
    state[f"MAI/{name}/NOD"].attrs["NBR"] = len(nodes)

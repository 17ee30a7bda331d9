"""Writes a Model as Abaqus would: a deck, a field report and an ASCII results file."""

import numpy as np

from fe_hotspot.mesh.elements import ELEMENTS
from tests.readers.solvers.known import by_element, in_axes, shell_axes

TYPES = {"tri3": "S3", "tri6": "STRI65", "quad4": "S4", "quad8": "S8R"}
A, B, G = 0.58541020, 0.13819660, 3**-0.5
POINTS = {
    "tet10": [(B, B, B), (A, B, B), (B, A, B), (B, B, A)],
    "hex8": [(r, s, t) for t in (-G, G) for s in (-G, G) for r in (-G, G)],
    "hex20": [(r, s, t) for t in (-G, G) for s in (-G, G) for r in (-G, G)],
    "wedge15": [
        (*p, t * 0.6**0.5) for t in (-1, 0, 1) for p in ((1 / 6, 1 / 6), (2 / 3, 1 / 6), (1 / 6, 2 / 3))
    ],
    "quad8": [(-G, -G), (G, -G), (-G, G), (G, G)],
}


def type_of(block):
    return TYPES.get(block.kind, f"C3D{block.nodes.shape[1]}")


def listing(model, block, case, position, first=(1.0, 0, 0)):
    """Stress in Abaqus's axes and order (faces, elements, places, components), and the places' numbers."""
    stress, element = by_element(model, block, case), ELEMENTS[block.kind]
    numbers = model.node_ids[block.nodes]
    if position != "nodes":
        natural = np.array(POINTS[block.kind] if position == "points" else [element.centre])
        stress = element.functions(natural) @ stress
        numbers = np.broadcast_to(np.arange(len(natural)) + (position == "points"), stress.shape[1:3])
    if block.family == "shell":
        return in_axes(stress, shell_axes(model, block, first))[..., [0, 1, 3]], numbers
    return stress[..., [0, 1, 2, 3, 5, 4]], numbers


def deck_lines(model, section=""):
    lines = ["*Node"]
    lines += [
        f"{n}, {x!r}, {y!r}, {z!r}"
        for n, (x, y, z) in zip(model.node_ids, model.points_mm.tolist(), strict=False)
    ]
    for number, block in enumerate(model.blocks):
        lines.append(f"*Element, type={type_of(block)}, elset=B{number}")
        for row in np.column_stack([block.ids, model.node_ids[block.nodes]]).astype(str).tolist():
            lines.append(",\n".join(", ".join(part) for part in (row[:16], row[16:]) if part))
        if block.family == "shell":
            lines += [
                f"*Shell Section, elset=B{number}, material=STEEL{section}",
                f"{block.thickness_mm[0]}, 5",
            ]
        else:
            lines.append(f"*Solid Section, elset=B{number}, material=STEEL{section}")
    return lines


def write_deck(model, path, section=""):
    lines = [*deck_lines(model, section), "*Material, name=STEEL", "*Elastic", "205000., 0.29", ""]
    path.write_text("\n".join(lines))


def report_text(model, position="nodes", region="PART-1-1", frame="Increment      1: Step Time =    1.000"):
    where, second = {
        "nodes": ("element nodes", [("Node", "Label")]),
        "points": ("integration points", [("Int", "Pt")]),
        "centroid": ("element centroid", []),
    }[position]
    lines = []
    for case in range(len(model.cases)):
        lines += [
            "*" * 80,
            "Field Output Report, written Mon Jan 01 00:00:00 2024",
            "",
            "Source 1",
            "-" * 9,
            "",
        ]
        lines += ["   ODB: C:/Temp/Job.odb", f"   Step: Step-{case + 1}", f"   Frame: {frame}", ""]
        lines += [
            "Loc 1 : Values from source 1",
            "Loc 2 : Values at shell < STEEL > < 5 section points > from source 1 : SNEG, (fraction = -1.0)",
            "Loc 3 : Values at shell < STEEL > < 5 section points > from source 1 : SPOS, (fraction = 1.0)",
        ]
        for block in model.blocks:
            stress, numbers = listing(model, block, case, position)
            columns = [(f"S.S{c}", "@Loc 1") for c in (11, 22, 33, 12, 13, 23)]
            if block.family == "shell":
                columns = [(f"S.S{c}", f"@Loc {location}") for c in (11, 22, 12) for location in (2, 3)]
            columns = [("Element", "Label"), *second, ("S.Max. Prin", "@Loc 1"), *columns]
            lines += ["", f"Field Output reported at {where} for part: {region}", ""]
            lines += ["".join(f"{word:>16}" for word in words) for words in zip(*columns, strict=False)] + [
                "-" * 16 * len(columns)
            ]
            labels = np.stack([np.broadcast_to(block.ids[:, None], numbers.shape), numbers], axis=-1)
            values = np.moveaxis(stress[::-1], 0, -1).reshape(numbers.size, -1).tolist()
            form = "%16d" * (1 + len(second)) + "1.".rjust(16) + "%16.7E" * 6
            lines += [
                form % (*a[: 1 + len(second)], *b)
                for a, b in zip(labels.reshape(-1, 2).tolist(), values, strict=False)
            ]
            lines += ["", "  Minimum          0.", "      At Element    1", ""]
    return "\n".join(lines) + "\n"


def write_rpt(model, path, position="nodes"):
    write_deck(model, path.with_suffix(".inp"))
    path.write_text(report_text(model, position))
    return path


def item(value):
    if isinstance(value, str):
        return f"A{value:<8}"
    if isinstance(value, float):
        text = f"{value: .15E}"
        return "D" + text.replace("E", "D" if len(text) == 22 else "")
    return f"I{len(str(value)):2}{value}"


def record(key, *items):
    return "*" + "".join(map(item, (len(items) + 2, key, *items)))


def write_fil(
    model, path, position="nodes", first=None, procedures=None, deck=True, thickness=False, plain=False
):
    """With `first`, shells' stress is in axes turned toward it, which direction records give.

    Unless `plain`, the file has an asterisk in a text, a continued element and a beam.
    """
    first_nodes = 20 if plain else 16
    records = [record(1921, "6.23-1", "01-Jan-" if plain else "a * b", "2024", "16:50:01", 1, 8, 20.0)]
    for block in model.blocks:
        for number, nodes in zip(block.ids.tolist(), model.node_ids[block.nodes].tolist(), strict=False):
            records.append(record(1900, number, type_of(block), *nodes[:first_nodes]))
            records += [record(1990, *nodes[first_nodes:])] if nodes[first_nodes:] else []
    records += [] if plain else [record(1900, 9_999_999, "B31", *model.node_ids[:2].tolist())]
    records += [
        record(1901, n, *xyz)
        for n, xyz in zip(model.node_ids.tolist(), model.points_mm.tolist(), strict=False)
    ]
    for name, members in model.node_sets.items():
        numbers = model.node_ids[members].tolist()
        records += [record(1931, name[:8], *numbers[:1]), record(1932, *numbers[1:])]
    for number, (name, members) in enumerate(model.element_sets.items(), 1):
        records += [
            record(1933, f"{number:8}", *members.tolist()),
            record(1940, number, "ASSEMBLY", "_" + name[:7]),
        ]
    records += [record(1902, 1, 2, 3, 0, 0, 0), record(2001)]
    for case, procedure in enumerate(procedures or [1] * len(model.cases)):
        records.append(record(2000, case + 1.0, 1.0, 0.0, 0.0, procedure, case + 1, 1, 0, 0.0, 0.0, 1.0))
        for block in model.blocks:
            records += _element_records(model, block, case, position, first, thickness)
        records += [] if plain else [record(1, 9_999_999, 1, 1, 0, "", 1, 0, 0, 0), record(11, 5.0)]
        records.append(record(2001))
    text = "".join(records)
    path.write_text("".join(f"{text[at : at + 80]:<80}\n" for at in range(0, len(text), 80)))
    if deck:
        write_deck(model, path.with_suffix(".inp"))
    return path


def _element_records(model, block, case, position, first, thickness):
    stress, numbers = listing(model, block, case, position, first or (1.0, 0, 0))
    shell, code = block.family == "shell", {"points": 0, "centroid": 1, "nodes": 2}[position]
    axes = shell_axes(model, block, first) if shell and first else None
    records = [record(1911, 0, "", type_of(block))]
    for row, number in enumerate(block.ids.tolist()):
        for place, point in enumerate(numbers[row].tolist()):
            for face, section_point in ((1, 1), (0, 5)) if shell else ((0, 0),):
                records.append(
                    record(1, number, point, section_point, code, "", *((2, 1) if shell else (3, 3)), 0, 0)
                )
                records.append(record(11, *stress[face, row, place].tolist()))
                records += [] if axes is None else [record(85, *axes[row, 0, :2].ravel().tolist())]
                records += [record(27, float(block.thickness_mm[row]))] if shell and thickness else []
    return records

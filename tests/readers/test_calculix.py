"""Small decks that CalculiX solves, against beam theory and Lamé's cylinder."""

import subprocess

import numpy as np
import pytest

import fe_hotspot as fh
from tests import needs
from tests.readers.meshes import box, noticed, refused

TYPES = {"quad8": "S8R", "quad4": "S4", "tri6": "S6", "tri3": "S3"}
STEEL = "*MATERIAL,NAME=STEEL\n*ELASTIC\n200000,{poisson}\n*DENSITY\n7.8e-9\n"


def rows(table):
    return "".join(",".join(f"{value:.12g}" for value in row) + "\n" for row in table)


def mesh_cards(points, groups):
    """`groups` is {set: (type, nodes)}."""
    text, start = "*NODE,NSET=NALL\n" + rows(np.column_stack([np.arange(len(points)) + 1, points])), 1
    for name, (kind, nodes) in groups.items():
        text += f"*ELEMENT,TYPE={kind},ELSET={name}\n"
        for row in np.column_stack([start + np.arange(len(nodes)), nodes + 1]):
            text += (
                rows([row[:16]]).replace("\n", ",\n" if len(row) > 16 else "\n") + rows([row[16:]]).lstrip()
            )
        start += len(nodes)
    return text


def held(which, first, last, value=0):
    return "*BOUNDARY\n" + rows((node + 1, first, last, value) for node in np.flatnonzero(which))


def step(loads="", output="*EL FILE", procedure="*STATIC"):
    return f"*STEP\n{procedure}\n{loads}{output}\nS\n*END STEP\n"


@pytest.fixture
def solve(tmp_path):
    def solved(deck, keep_deck=True):
        (tmp_path / "job.inp").write_text(deck)
        run = subprocess.run(
            [needs.program("ccx"), "job"], cwd=tmp_path, capture_output=True, text=True, timeout=60
        )
        assert "*ERROR" not in run.stdout, run.stdout[-500:]
        if not keep_deck:
            (tmp_path / "job.inp").unlink()
        return tmp_path / "job.frd"

    return solved


def tee(kind="quad8", section="", output="*EL FILE", more="", beam=None):
    """A plate 6 thick, clamped at x = 0 and bent at its end, with a rib 4 thick across its middle."""
    plate, plate_nodes = box(kind, (8, 2), (10.0, 10.0, 1))
    rib, rib_nodes = box(kind, (2, 2), (10.0, 10.0, 1))
    points, index = np.unique(np.vstack([plate, rib[:, [2, 1, 0]] + [40, 0, 0]]), axis=0, return_inverse=True)
    index = index.ravel()
    groups = {"PLATE": (TYPES[kind], index[plate_nodes]), "RIB": (TYPES[kind], index[rib_nodes + len(plate)])}
    sections = (
        f"*SHELL SECTION,ELSET=PLATE,MATERIAL=STEEL{section}\n6\n*SHELL SECTION,ELSET=RIB,MATERIAL=STEEL\n4\n"
    )
    if beam:
        top = np.flatnonzero((points[:, 2] == 20) & (points[:, 1] == 10))[0]
        points = np.vstack([points, points[top] + np.outer([10, 20, 30, 40], [0, 0, 1])])
        line = np.r_[top, len(points) - 4 + np.arange(4)]
        groups["POST"] = (beam, np.array([line[:3], line[2:]] if beam == "B32" else [line[:2], line[1:3]]))
        sections += "*BEAM SECTION,ELSET=POST,MATERIAL=STEEL,SECTION=RECT\n3,3\n1,0,0\n"
    loads = held(points[:, 0] == 80, 3, 3, -0.1)
    supports = "*NSET,NSET=TIP\n" + rows(np.argwhere(points[:, 2] == 20) + 1) + held(points[:, 0] == 0, 1, 6)
    return (
        mesh_cards(points, groups)
        + STEEL.format(poisson=0)
        + sections
        + supports
        + more
        + step(loads, output)
    )


def faces_at(model, x):
    """xx on the upper and lower face of the plate, at the nodes of one cross-section."""
    (block,) = model.blocks
    xyz = model.points_mm[block.nodes]
    assert (np.cross(xyz[0, 1] - xyz[0, 0], xyz[0, 2] - xyz[0, 0])[2]) > 0
    there = np.isclose(xyz[..., 0], x)
    return [model.cases[0].stress_mpa(rows[there])[:, 0].mean() for rows in (block.rows, block.rows_bottom)]


@pytest.mark.parametrize("keep_deck", [True, False])
@pytest.mark.parametrize("kind", TYPES)
def test_expanded_shells_are_shells_again(solve, kind, keep_deck):
    model = fh.read(solve(tee(kind), keep_deck))
    (block,) = model.blocks
    assert (block.kind, block.family) == (kind, "shell")
    in_rib = model.points_mm[block.nodes][..., 2].max(axis=1) > 1
    np.testing.assert_allclose(block.thickness_mm, np.where(in_rib, 4, 6), rtol=1e-4)
    junction = np.intersect1d(block.nodes[in_rib], block.nodes[~in_rib])
    np.testing.assert_allclose(model.points_mm[junction][:, [0, 2]] - [40, 0], 0, atol=1e-3)
    assert len(junction) == (5 if kind in ("quad8", "tri6") else 3)
    top, bottom = faces_at(model, 20)
    assert top > 0 > bottom
    if kind == "quad8":
        cantilever = 3 * 200000 * 0.1 * 3 * (80 - 20) / 80**3
        np.testing.assert_allclose([top, -bottom], cantilever, rtol=0.03)
    assert bool(model.element_sets) == keep_deck


def test_binary_output_is_the_same(solve):
    text = faces_at(fh.read(solve(tee())), 20)
    path = solve(tee(output="*ELEMENT OUTPUT"), keep_deck=False)
    assert b"\0" in path.read_bytes()
    np.testing.assert_allclose(faces_at(fh.read(path), 20), text, rtol=1e-5)


@pytest.mark.parametrize("keep_deck", [True, False])
def test_offset_shells_keep_their_junction(solve, keep_deck):
    model = fh.read(solve(tee(section=",OFFSET=0.5"), keep_deck))
    assert len(model.points_mm) == 69 + 21 - 5
    assert noticed(model, "offset")


@pytest.mark.parametrize("keep_deck", [True, False])
@pytest.mark.parametrize("beam", ["B31", "B32"])
def test_expanded_beams_are_set_aside(solve, keep_deck, beam):
    model = fh.read(solve(tee(beam=beam), keep_deck))
    assert [block.kind for block in model.blocks] == ["quad8"]
    assert list(model.set_aside.values()) == [2]


def test_output_2d_has_lost_the_bending(solve):
    model = fh.read(solve(tee(output="*EL FILE,OUTPUT=2D")))
    assert noticed(model, "without OUTPUT=2D")
    assert set(model.blocks[0].thickness_mm) == {4, 6}


def test_stress_in_local_axes_is_refused(solve):
    refused(solve(tee(output="*EL FILE,GLOBAL=NO")), "GLOBAL=NO")


def test_local_axes_are_noticed_without_the_deck(solve):
    deck = tee(output="*BOUNDARY\nTIP,1,1,0.1\n*EL FILE,GLOBAL=NO")
    refused(solve(deck, keep_deck=False), "not in global axes")
    assert fh.read(solve(deck.replace(",GLOBAL=NO", ""), keep_deck=False)).cases


def test_modes_are_left_out(solve):
    model = fh.read(solve(tee(more=step(procedure="*FREQUENCY\n3"))))
    assert model.case_names == ("step-2",)
    assert noticed(model, "3 results of mode shapes")


def test_the_deck_of_another_mesh_is_not_used(solve):
    path = solve(tee())
    path.with_suffix(".inp").write_text(tee("quad4"))
    assert noticed(fh.read(path), "was not used")
    refused(path, "is not the deck", deck=path.with_suffix(".inp"))


def test_expanded_shells_can_be_kept_as_solids(solve):
    assert fh.read(solve(tee()), elements="solid").blocks[0].kind == "hex20"


@pytest.mark.parametrize("output", ["*EL FILE", "*EL FILE,OUTPUT=3D", "*EL FILE,OUTPUT=2D"])
@pytest.mark.parametrize("keep_deck", [True, False])
@pytest.mark.parametrize("kind", ["CAX8", "CPE8", "CPS8"])
def test_sections(solve, kind, keep_deck, output):
    points, nodes = box("quad8", (8, 2), (2.5, 2.5, 1))
    points += [40, 0, 0]
    inner = np.flatnonzero(points[nodes[:, 0], 0] == 40) + 1
    deck = mesh_cards(points, {"WALL": (kind, nodes)}) + STEEL.format(poisson=0.3)
    deck += (
        "*SOLID SECTION,ELSET=WALL,MATERIAL=STEEL\n"
        + "1\n" * (kind != "CAX8")
        + held(points[:, 1] == 0, 2, 2)
    )
    deck += "" if kind == "CAX8" else held(points[:, 0] == 60, 1, 1)
    model = fh.read(
        solve(deck + step("*DLOAD\n" + "".join(f"{n},P4,10\n" for n in inner), output), keep_deck)
    )
    (block,) = model.blocks
    assert (block.kind, block.family) == ("quad8", "axisymmetric" if kind == "CAX8" else "plane")
    np.testing.assert_allclose(model.points_mm[block.nodes], points[nodes], atol=1e-3)
    stress, x = model.cases[0].stress_mpa(block.stress_rows.ravel()), points[nodes.ravel(), 0]
    wanted = np.zeros_like(stress)
    if kind == "CAX8":
        wanted[:, 0], wanted[:, 2] = 8 * (1 - 3600 / x**2), 8 * (1 + 3600 / x**2)
    else:
        wanted[:, 0], wanted[:, 2] = -10, -3 * (kind == "CPE8")
    np.testing.assert_allclose(stress, wanted, atol=0.1)


def test_a_true_solid_one_element_thick_stays_one(solve):
    points, nodes = box("hex20", (8, 2, 1), (10.0, 10.0, 6.0))
    deck = mesh_cards(points, {"PLATE": ("C3D20R", nodes)}) + STEEL.format(poisson=0)
    deck += "*SOLID SECTION,ELSET=PLATE,MATERIAL=STEEL\n" + held(points[:, 0] == 0, 1, 3)
    model = fh.read(solve(deck + step(held(points[:, 0] == 80, 3, 3, -0.1)), keep_deck=False))
    assert model.blocks[0].kind == "hex20"
    np.testing.assert_allclose(model.points_mm[model.blocks[0].nodes], points[nodes])

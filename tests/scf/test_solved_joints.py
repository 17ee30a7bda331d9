"""Solved joints, whose loads and dimensions are known, studied with no hint."""

import json
from importlib.resources import files

import pytest

import fe_hotspot as fh
from fe_hotspot import scf
from test_models import solved
from tests import needs


def studied(path):
    model = fh.read(path)
    return scf.study(fh.hot_spots(model, fh.find_toes(model)))


def parameters(chord, chord_wall, brace, brace_wall, length, angle=90):
    return {
        "β": brace / chord,
        "γ": chord / 2 / chord_wall,
        "τ": brace_wall / chord_wall,
        "θ": angle,
        "α": 2 * length / chord,
    }


def test_the_demo_joint():
    spots, found = studied(files("fe_hotspot") / "data" / "demo_joint.frd.xz")
    assert spots.nominal_mpa == pytest.approx([10, 10, 10], rel=0.005)
    assert found.joints[0].parameters == pytest.approx(parameters(168.3, 8, 88.9, 5, 6 * 168.3), rel=0.01)
    assert "C = 0.5" in found.joints[0].notes[1]  # its chord is clamped
    loads = [row.load for row in found.comparison]
    assert loads == ["axial"] * 4 + ["in-plane bending"] * 2 + ["out-of-plane bending"] * 2


SHARED = {
    "cruciform": None,
    "gusset": None,
    "chs_t": parameters(219.1, 10, 114.3, 6.3, 1314.6),
    "rhs_t": parameters(200, 12.5, 140, 5, 1500),
    "shell_t": parameters(406.4, 12, 219.1, 8, 2400),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SHARED)
def test_shared_joints(name, shared_joint):
    truth = json.loads(needs.shared_path("joints", f"{name}.json").read_text())
    spots, found = studied(shared_joint(name))
    assert spots.nominal_mpa == pytest.approx([float(case.split()[0]) for case in truth["cases"]], rel=0.02)
    assert [joint.parameters for joint in found.joints] == (
        [pytest.approx(SHARED[name], rel=0.01)] if SHARED[name] else []
    )
    for spot in truth["spots"] if SHARED[name] else ():
        named = spots.xyz_mm[spots.columns["place"] == spot["name"]]
        assert abs(named - spot["toe"]).max(axis=1).min() < spot["thickness"] / 2, spot["name"]


COARSE = {"size": 1.0, "around": 16, "layers": 1}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "dimensions"),
    [
        ("chs_y", COARSE | {"angle": 35.0, "brace_width": 133.0}),
        ("chs_x", COARSE | {"element": "tet10", "half": True}),
        ("chs_k_shell", COARSE),
        ("rhs_x", COARSE | {"half": True}),
        ("gusset_quarter", {"size": 0.7}),
        ("edge_gusset", {"size": 0.7}),
        ("shell_gusset", {"size": 0.7}),
    ],
)
def test_joints_solved_afresh(name, dimensions, tmp_path):
    needs.module("gmsh")
    needs.program("ccx")
    result = solved(name, tmp_path, **dimensions)
    assert studied(result.path)[0].nominal_mpa == pytest.approx(result.truth.nominal_mpa, rel=0.02)

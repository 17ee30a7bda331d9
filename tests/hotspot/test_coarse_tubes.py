"""Tubes of a few flat facets: the wall is measured right, and a toe that is lost among them is reported."""

import re

import numpy as np
import pytest

import fe_hotspot as fh
from test_models import build
from test_models.score import score
from tests import needs

SQUARE = {"chord_width": 174.56, "chord_wall": 7.01, "brace_width": 96.31, "brace_wall": 3.17, "leg": 4.36}
ROUND = {"chord_width": 480.01, "chord_wall": 16.76, "brace_width": 285.9, "brace_wall": 8.62, "leg": 8.65}
WIDE = {"chord_width": 146.77, "chord_wall": 6.76, "brace_width": 127.21, "brace_wall": 3.43, "leg": 3.66}


def meshed(name, **dimensions):
    needs.module("gmsh")
    joint = build(name, **dimensions)
    return joint.truth, fh.find_toes(joint.model)


@pytest.mark.parametrize(
    ("name", "sizes", "mesh"),
    [
        ("rhs_t", SQUARE, {"layout": "X", "corner": 1.83, "size": 0.79, "around": 24}),
        ("chs_t", ROUND, {"angle": 80.54, "size": 0.78, "around": 16, "layers": 1}),
    ],
)
def test_a_wall_is_no_thicker_where_only_one_of_its_faces_looks_smooth(name, sizes, mesh):
    _, toes = meshed(name, half=True, element="hex8", **sizes, **mesh)
    measured = np.concatenate([toe.thickness_mm for toe in toes])
    errors = [np.abs(measured / sizes[wall] - 1) for wall in ("chord_wall", "brace_wall")]
    assert np.minimum(*errors).max() < 0.03


def test_a_toe_that_fades_out_at_the_saddle_is_reported_with_its_place():
    truth, toes = meshed(
        "chs_t", layout="K", angle=41.78, gap=39.64, element="hex8", size=1.24, around=16, **WIDE
    )
    assert score(truth, toes).found < 0.99
    (notice,) = toes.notices
    assert "fade out" in notice
    place = np.array(re.search(r"\((.*)\) mm", notice)[1].split(","), dtype=float)
    weld = np.concatenate([toe.xyz_mm for toe in truth.toes])
    assert np.linalg.norm(weld - place, axis=1).min() < WIDE["chord_wall"]

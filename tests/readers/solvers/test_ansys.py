import numpy as np
import pytest

import fe_hotspot as fh
from fe_hotspot.errors import InputError
from fe_hotspot.mesh.model import Block
from fe_hotspot.readers.ansys.records import BITMAP, INTEGER, WINDOWS, ZLIB, Records
from fe_hotspot.readers.midsides import with_midsides
from tests.readers.solvers.known import SHELLS, TILT, assert_known, known_model
from tests.readers.solvers.writers.ansys import write_rst


@pytest.mark.parametrize(("code", "name"), [(1, "m-Pa"), (4, "in-psi"), (6, "mm-MPa")])
def test_stated_units_are_taken(tmp_path, code, name):
    units = fh.read(write_rst(known_model(["tet4"]), tmp_path / "file.rst", units=code)).units
    assert (units.name, units.source) == (name, "file")


@pytest.mark.parametrize(("code", "word"), [(1, "buckling"), (2, "modal"), (3, "harmonic")])
def test_results_that_are_no_load_cases_are_refused(tmp_path, code, word):
    with pytest.raises(InputError, match=word):
        fh.read(write_rst(known_model(["tet4"]), tmp_path / "file.rst", analysis=code))


def test_stress_that_was_not_extrapolated_has_a_notice(tmp_path):
    (notice,) = fh.read(write_rst(known_model(["hex8"]), tmp_path / "file.rst", extrapolated=0)).notices
    assert "ERESX" in notice


@pytest.mark.parametrize("top_first", [True, False])
def test_rotations_show_which_stored_face_is_the_top(tmp_path, top_first):
    source = known_model(SHELLS)
    # In the first case the top is the more stretched along TILT's x, so the normal leans further that way.
    leaning = np.outer(source.points_mm @ TILT[:, 0], TILT[:, 1])
    model = fh.read(
        write_rst(source, tmp_path / "file.rst", top_first=top_first, rotations=[leaning, 0 * leaning])
    )
    assert_known(model, source)
    assert not model.notices
    assert "which stored face" in fh.read(write_rst(source, tmp_path / "other.rst")).notices[0]


def record(tmp_path, flags, words):
    path = tmp_path / "file.rst"
    np.array([len(words), flags << 24, *words, len(words), *[0] * 200]).astype("<i4").tofile(path)
    return Records(path, "file.rst").one(0).tolist()


def test_compressed_records_are_expanded(tmp_path):
    assert record(tmp_path, INTEGER | BITMAP, [5, 0b10010, 7, 9]) == [0, 7, 0, 0, 9]
    assert record(tmp_path, INTEGER | WINDOWS, [9, 3, 1, 5, -3, 2, 6, 7, -6, -3, 8]) == [
        0,
        5,
        0,
        6,
        7,
        0,
        8,
        8,
        8,
    ]
    with pytest.raises(InputError, match="FCOMP"):
        record(tmp_path, ZLIB, [1, 2])
    with pytest.raises(InputError, match="corrupt"):
        record(tmp_path, INTEGER | WINDOWS, [2**30, 1, 1, 5])


def test_a_dropped_midside_node_is_put_back_once():
    points = np.array([[0.0, 0, 0], [2, 0, 0], [0, 2, 0], [2, 2, 0], [1, 0, 0]])
    block = Block("tri6", np.array([[0, 1, 2, 4, -1, -1], [1, 3, 2, -1, -1, -1]]), np.array([1, 2]), "shell")
    points, node_ids, (block,) = with_midsides(points, np.arange(1, 6), [block])
    assert len(points) == len(set(node_ids)) == 9
    corners = points[block.nodes[:, :3]]
    np.testing.assert_allclose(points[block.nodes[:, 3:]], (corners + np.roll(corners, -1, axis=1)) / 2)

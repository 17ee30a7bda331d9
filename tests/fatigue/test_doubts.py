"""Input that gives a number, but was probably meant otherwise."""

import numpy as np
import pytest

import fe_hotspot as fh
from fe_hotspot.fatigue import FatigueWarning

pytestmark = pytest.mark.filterwarnings("error")
CRACK = {"flaw": "0.2x2", "membrane": 80, "thickness": 20, "attachment": 20}


def test_time_beside_stress_still_gives_one_value_a_row_but_warns():
    time = np.linspace(0, 10, 200)
    table = np.c_[time, 100 * np.sin(time)]
    with pytest.warns(FatigueWarning, match="200 signals of only 2 samples"):
        assert fh.damage(table, "ec3-90", thickness=12).shape == (200,)


@pytest.mark.parametrize("shape", [(2, 200), (4, 3), (1000, 100)])
def test_rows_of_signals_get_no_warning(shape):
    assert fh.damage(np.ones(shape), "ec3-90", thickness=12).shape == shape[:1]


@pytest.mark.parametrize(
    "options", [{"thickness": 0.04}, {"thickness": 10, "misalignment": {"offset_mm": 0.001}}]
)
def test_damage_warns_of_metres(options):
    with pytest.warns(FatigueWarning, match="m is meant"):
        fh.damage([0, 90, 0], "ec3-90", **options)


@pytest.mark.parametrize(
    "change", [{"flaw": "0.0002x2"}, {"attachment": 0.02}, {"detectable": "0.002x2"}, {"half_width_mm": 1.5}]
)
def test_crack_growth_warns_of_metres(change):
    with pytest.warns(FatigueWarning, match="m is meant"):
        crack = fh.crack_growth(loading=fh.ConstantAmplitude(1e5), **CRACK | change)
    assert "implausible" in crack.notices[0]


@pytest.mark.parametrize("change", [{}, {"attachment": 0}, {"flaw": "0.05x0.1"}])
def test_usual_cracks_get_no_warning(change):
    crack = fh.crack_growth(loading=fh.ConstantAmplitude(1e5), **CRACK | change)
    assert not any("implausible" in notice for notice in crack.notices)

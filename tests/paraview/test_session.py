"""The filter's work on VTK data sets, which needs no ParaView."""

import numpy as np
import pytest
import pyvista as pv

import fe_hotspot as fh
from fe_hotspot.paraview import steps
from fe_hotspot.paraview.session import Input, Session
from tests.assessment import plate


@pytest.fixture(scope="module")
def grids():
    """What the plugin's reader gives at each time step."""
    model = fh.read(plate.mesh())
    return [pv.wrap(steps.step_grid(model, case)) for case in range(3)]


def toes(session, grids, step=0, version=0):
    def data_at(time):
        return grids[step if time is None else int(time) - 1]

    return pv.wrap(session.update(Input(data_at, (1.0, 2.0, 3.0), step, version))[0])


def session_with(**settings):
    session = Session()
    session.settings |= settings
    return session


def test_each_step_shows_its_own_case_under_one_name(grids):
    session = Session()
    shown = [max(toes(session, grids, step)["hot_spot_stress"], key=abs) for step in range(3)]
    assert shown == pytest.approx([plate.PULL_MPA, plate.BEND_MPA, plate.PUSH_MPA])
    assert all({"stress", "von_mises"} <= set(grid.point_data) for grid in grids)


def test_stress_that_changes_upstream_is_read_again(grids):
    session, doubled = Session(), [grid.copy() for grid in grids]
    doubled[0]["stress"] = 2 * doubled[0]["stress"]
    toes(session, grids)
    assert toes(session, doubled, version=1)["hot_spot_stress"].max() == pytest.approx(2 * plate.PULL_MPA)


def test_a_jobs_case_numbers_count_all_steps_whatever_was_shown_before(grids, tmp_path):
    job = '[model]\ncases = [3]\nstress_field = "S"\n[check]\ncurve = "ec3-50"\n[loading]\ncycles = 2e6\n'
    (tmp_path / "job.toml").write_text(job)
    session = Session()
    toes(session, grids, step=2)
    session.settings |= {"JobFile": str(tmp_path / "job.toml"), "DamageFrom": "this time step"}
    assert toes(session, grids, step=2)["damage"].max() == pytest.approx((55 / 50) ** 3)
    # The job leaves out the case of this step: another's stress must not pass for it.
    assert np.isnan(toes(session, grids, step=0)["hot_spot_stress"]).all()


def test_damage_is_not_added_over_a_mesh_that_moves(grids):
    moving = [grid.translate([step, 0, 0]) for step, grid in enumerate(grids)]
    with pytest.raises(fh.InputError, match="Apply Displacements"):
        toes(session_with(Curve="ec3-100", Cycles=2e6), moving)


def test_too_many_steps_are_refused_before_they_are_read(grids, monkeypatch):
    monkeypatch.setattr(steps, "MOST_NODAL_VALUES", 2 * grids[0].n_points)
    with pytest.raises(fh.InputError, match="too much to hold"):
        toes(session_with(Curve="ec3-100", Cycles=2e6), grids[:1])


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"JobFile": "joint.frd"}, "must be a .toml"),
        ({"JobFile": "absent.toml"}, "absent.toml"),
        ({"SelectionUse": "limit toes"}, "Nothing is selected"),
        ({"DamageFrom": "all"}, "all time steps"),
        ({"Rule": "liner"}, "linear"),
        ({"StressArray": "von_mises"}, "von_mises"),
    ],
)
def test_bad_settings_are_named(grids, settings, cause):
    with pytest.raises(fh.InputError, match=cause):
        toes(session_with(**settings), grids)

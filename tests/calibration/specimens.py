"""Meshes with stress fields in closed form, and tables of gauges on them.

The tee's plate is 12 mm thick with its top at y = 6, and has toes at x = ±12 from z = −24 to 24.
"""

from dataclasses import replace
from functools import cache

import numpy as np

import fe_hotspot as fh
from fe_hotspot.mesh.model import LoadCase
from test_models import build
from tests.needs import module

E, NU, TOE_X = 210_000.0, 0.3, 12.0


def plane_stress(x, z):
    """(cases, 3, ...): σx, σz and τ in MPa. Quadratic at most, which the elements hold exactly."""
    d, one = np.abs(x) - TOE_X, np.ones_like(x + z)
    return np.array(
        [
            [(100 - 2 * d + 0.02 * d**2) * one, 20 * one, 0 * one],
            [(60 - d) * z / 20, 0 * one, 10 * one],
            [(10 + 0.8 * d) * one, -30 + z * one, -25 * one],
        ]
    )


def strain(x, z, degrees=0.0):
    """(cases, ...): microstrain on the plate's top, turned from +x anticlockwise about +y, towards −z."""
    sx, sz, shear = np.moveaxis(plane_stress(np.asarray(x, float), np.asarray(z, float)), 1, 0)
    c, s = np.cos(np.radians(degrees)), -np.sin(np.radians(degrees))
    along = sx * c**2 + sz * s**2 + 2 * shear * s * c
    return 1e6 / E * (along - NU * (sx + sz - along))


def mesh(name):
    module("gmsh")
    return build(name).model


@cache
def tee():
    model = mesh("tee")
    x, _, z = model.points_mm.T
    cases = [
        LoadCase.from_array(name, np.column_stack([sx, 0 * x, sz, 0 * x, 0 * x, shear]))
        for name, (sx, sz, shear) in zip(("pull", "sway", "twist"), plane_stress(x, z), strict=True)
    ]
    return replace(model, cases=tuple(cases))


@cache
def toes():
    return fh.find_toes(tee())


@cache
def spots(rule=None):
    return fh.hot_spots(tee(), toes(), rule=rule, nominal=50)


def right_toe():
    return next(toe for toe in toes() if toe.direction[0, 0] > 0.9)


def gauge(name, x, z, degrees=0.0, **more):
    dx, dz = np.cos(np.radians(degrees)), -np.sin(np.radians(degrees))
    place = {"x_mm": x, "y_mm": 6.0, "z_mm": z, "dx": dx, "dy": 0.0, "dz": dz}
    return {"gauge": name, **place, "length_mm": 0.5} | more


# Three strips at 0.4t, 0.7t, 1.0t and 1.4t.
PLACES = {
    f"{strip}{n}": (TOE_X + 12 * walls, z, 0.0)
    for strip, z in zip("abc", (-15.0, 4.0, 18.0), strict=True)
    for n, walls in enumerate((0.4, 0.7, 1.0, 1.4), 1)
}


def measured(scale=0.9, places=PLACES, noise=0.005, seed=0, **truly):
    """The rows of a gauge table. `truly` gives some gauges other readings: (cases,), before the scale."""
    random = np.random.default_rng(seed)
    rows = []
    for name, place in places.items():
        values = scale * truly.get(name, strain(*place)) * (1 + noise * random.normal())
        rows += [gauge(name, *place, case=case, microstrain=value) for case, value in enumerate(values, 1)]
    return rows

"""Each format that the tests can write, for the tests that all of them must pass."""

import pytest

from tests.needs import module
from tests.readers.solvers.writers import abaqus, ansys, exodus, med, nastran, vmap

WRITERS = {
    "rst": ansys.write_rst,
    "op2": nastran.write_op2,
    "fil": abaqus.write_fil,
    "rpt": abaqus.write_rpt,
    "rmed": med.write_med,
    "vmap": vmap.write_vmap,
    "e": exodus.write_exodus,
}
SUFFIXES = [pytest.param(suffix, marks=[pytest.mark.nastran] * (suffix == "op2")) for suffix in WRITERS]


def written(model, folder, suffix, **options):
    if suffix == "op2":
        module("pyNastran.op2.op2_geom")  # once here, rather than in each child process
    return WRITERS[suffix](model, folder / f"job.{suffix}", **options)

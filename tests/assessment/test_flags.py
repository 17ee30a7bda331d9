"""The one table of flags in the docs is complete, and says what the verdict does."""

import re
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import fe_hotspot as fh
from fe_hotspot.flags import Flag
from tests.assessment import plate

PACKAGE = Path(fh.__file__).parent
PAGE = Path(__file__).parents[2] / "docs" / "flags.md"
DOCUMENTED = dict(re.findall(r"(?m)^\| `([\w-]+)` \| ([\w ]+) \|", PAGE.read_text(encoding="utf-8")))


def defined():
    paths = [
        path for path in PACKAGE.rglob("*.py") if re.search(r"\bFlag\(", path.read_text(encoding="utf-8"))
    ]
    modules = [
        import_module(".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)) for path in paths
    ]
    return {value for module in modules for value in vars(module).values() if isinstance(value, Flag)}


def test_the_table_has_every_flag_once():
    assert sorted(DOCUMENTED) == sorted(flag.name for flag in defined())


def test_each_flag_has_the_effect_that_the_table_gives_it():
    spots = plate.spots("pull", nominal=100)
    one_point = np.arange(len(spots.toe)) == 0
    status = {"incomplete": "incomplete", "fails": "failed", "left out": "passed", "none": "passed"}
    for flag in defined():
        result = fh.assess(replace(spots, flags={flag: one_point}), fh.ConstantAmplitude(1e5), "ec3-100")
        assert result.verdict.status == status[DOCUMENTED[flag.name]], flag.name


def test_flags_are_summed_by_toe_with_the_element_size_needed():
    spots = plate.spots("pull", rule="0.1t,0.5t")
    [entry] = [entry for entry in fh.assess(spots).flag_summary if entry.flag.name == "coarse-mesh"]
    assert [tuple(toe[1:]) for toe in entry.toes] == [(9, 9, pytest.approx(1.0))] * 4
    assert "1 mm" in entry.advice

"""Lengths in the wrong unit, beside the verdict."""

import pytest

import fe_hotspot as fh
from fe_hotspot.hotspot.toe_file import read_toes
from tests.assessment import plate

LOADING = fh.ConstantAmplitude(1e5)


def with_walls(folder, names, units=None):
    """As if a toe file gave these toes their wall in metres."""
    path, model = folder / "toes.toml", fh.read(plate.mesh(), cases="pull", units=units)
    plate.usual_toes().save(path)
    text = path.read_text(encoding="utf-8")
    for name in names:
        text = text.replace(f'name = "{name}"', f'name = "{name}"\nthickness_mm = 0.016')
    path.write_text(text, encoding="utf-8")
    return fh.hot_spots(model, read_toes(path, model))


@pytest.mark.parametrize(
    ("flaw", "growth", "words"),
    [
        ("0.0002x0.002", {}, "if 0.0002 m is meant, give 0.2."),
        ("0.2x2", {"attachment_mm": 0.02}, "attachment's length is 0.02 mm"),
    ],
)
def test_a_crack_in_metres(flaw, growth, words):
    assert words in fh.assess(plate.spots("pull"), LOADING, "ec3-100", flaw=flaw, growth=growth).warnings[0]


def test_usual_lengths_get_no_warning():
    assert not fh.assess(plate.spots("pull"), LOADING, "ec3-100", flaw="0.2x2").warnings


def test_units_that_were_given_are_doubted_too():
    result = fh.assess(plate.spots("pull", plate.mesh(), units="m-Pa"), LOADING, "ec3-100")
    assert result.verdict.status == "passed"
    assert "In m-Pa the wall at T1 is 10000 mm thick" in result.warnings[0]


def test_a_toe_file_is_blamed_for_its_own_walls(tmp_path):
    with pytest.raises(fh.InputError, match=r"toe file's thickness_mm = 0.016 .* give 16\.") as error:
        fh.assess(with_walls(tmp_path, [toe.name for toe in plate.usual_toes()]), LOADING, "ec3-100")
    assert "does not state its units" not in str(error.value)


@pytest.mark.parametrize("units", [None, "mm-MPa"])
def test_one_such_wall_among_sound_ones_is_warned_of(tmp_path, units):
    warning = fh.assess(with_walls(tmp_path, ["T1"], units), LOADING, "ec3-100").warnings[0]
    assert "thickness_mm = 0.016 is implausible as the wall at T1." in warning

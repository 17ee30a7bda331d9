"""Finds a curve by its name or its file, and says which read-out rules belong with it."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from fe_hotspot.fatigue.codes import CURVES, DETAILS, iiw
from fe_hotspot.fatigue.curve_file import SUFFIXES, curve_from_dict, read_curve
from fe_hotspot.fatigue.errors import FatigueInputError, not_among, positive
from fe_hotspot.fatigue.sn_curve import Curve

_LISTED = "`fe-hotspot curves` lists them; a curve of your own is a .toml or .json file."
_STRAIGHT_RULES = {"linear", "coarse", "hollow-linear", "dnv-b", "dnv-tubular"}
_TUBE_RULES = {"hollow-linear", "hollow-quadratic", "dnv-tubular"}
_PLATE_RULES = {"coarse", "edge", "edge-coarse", "dnv-b", "through-wall"}
_SHAPES = {
    **dict.fromkeys(("chs", "cidect", "dnv"), "circular"),
    **dict.fromkeys(("rhs", "cidect-rhs"), "rectangular"),
}
_CURVES_FOR = {"circular": "chs-112, chs-90 or cidect", "rectangular": "rhs-90, rhs-71 or cidect-rhs"}


def curve(name: Any, *, detail: str | None = None, thickness_exponent: float | None = None) -> Curve:
    """The S-N curve with this name, or in this file.

    `detail` or `thickness_exponent` replaces the severest exponent, which is the default.

    >>> round(curve("rhs-90").strength(2e6, thickness=5), 1)
    201.5
    """
    found = _find(name)
    if detail is not None:
        details = DETAILS.get(found.family)
        if details is None:
            raise FatigueInputError(
                f"Only ec3-* and iiw-* curves take a detail. Leave it out for {found.name}."
            )
        detail = str(detail).strip().lower()
        if detail not in details:
            raise not_among(f"detail for {found.name},", detail, details)
        found = replace(found, detail=detail, thickness_exponent=details[detail].thickness_exponent)
    if thickness_exponent is not None:
        if found.thickness_tilt:
            raise FatigueInputError(
                f"The thickness correction is part of {found.name}. Leave the thickness exponent out."
            )
        exponent = positive(thickness_exponent, "The thickness exponent", zero=True)
        found = replace(found, thickness_exponent=exponent)
    return found


def is_curve_file(name: object) -> bool:
    return isinstance(name, os.PathLike) or (isinstance(name, str) and name.lower().endswith(SUFFIXES))


def _find(name: Any) -> Curve:
    if isinstance(name, Curve):
        return name
    if isinstance(name, Mapping):
        return curve_from_dict(name)
    if isinstance(getattr(name, "curve", None), Curve):  # a fit to tests
        return name.curve
    if is_curve_file(name) and str(name) not in CURVES:
        return read_curve(name)
    spelt = re.sub(r"[\s_–-]+", "-", str(name).strip().lower()).replace("-star", "*")
    if spelt in CURVES:
        return CURVES[spelt]
    if fat := re.fullmatch(r"iiw-(?:fat-?)?(\d{1,3}(?:\.\d+)?)", spelt):
        return iiw(float(fat[1]))
    if f"{spelt}-air" in CURVES:
        raise FatigueInputError(f"Name the environment too: {spelt}-air, {spelt}-cp or {spelt}-free.")
    raise not_among("curve", name, CURVES, _LISTED)


def default_rule(curve: Curve) -> str | None:
    """The read-out rule that the curve was fitted with, where the usual one would read low."""
    return "hollow-quadratic" if curve.name.startswith("rhs-") or curve.name == "cidect-rhs" else None


def pairing_warnings(curve: Curve, rules: Iterable[str], stress_kind: str = "perpendicular") -> list[str]:
    """Sentences on where hot-spot stress, read by these rules, does not belong with the curve."""
    sentences = [_rule_warning(curve, rule) for rule in dict.fromkeys(rules)]
    sentences.append(category_warning(curve))
    if stress_kind.startswith("dnv") and curve.family not in ("dnv", "user"):
        sentences.append(
            f"The effective stress {stress_kind} belongs with dnv-* curves, not with {curve.name}."
        )
    return [sentence for sentence in sentences if sentence]


def _rule_warning(curve: Curve, rule: str) -> str | None:
    if curve.family == "user":
        return None
    if default_rule(curve) and (rule in _STRAIGHT_RULES or rule.count(",") == 1):
        return (
            f"{curve.name} was fitted with quadratic extrapolation, and a linear rule such as {rule} reads "
            "low on rectangular joints. Use hollow-quadratic."
        )
    for_tubes = _for_tubes(curve)
    if for_tubes and rule in _PLATE_RULES:
        return f"The rule {rule} is for plates, and {curve.name} for hollow-section joints."
    if not for_tubes and rule in _TUBE_RULES:
        return (
            f"The rule {rule} is for hollow-section joints, and {curve.name} is not. "
            "Use a curve such as cidect or dnv-t-air, or the rule linear."
        )
    if rule.startswith("dnv-") and curve.family != "dnv":
        return f"The rule {rule} belongs with dnv-* curves, not with {curve.name}."
    return None


def shape_warning(curve: Curve, shape: str, where: str = "this joint") -> str | None:
    """A sentence, if a curve for hollow sections meets another shape of joint, or "" for none."""
    if not _for_tubes(curve):
        return None
    if not shape:
        gain = f", and takes a gain for walls under {curve.reference_mm:g} mm" * bool(curve.thickness_tilt)
        return (
            f"{curve.name} is for hollow-section joints only{gain}, but none was recognised at {where}. "
            "For a plate detail, use a curve such as ec3-100, iiw-100 or dnv-d-air."
        )
    own = _SHAPES.get(curve.name) or _SHAPES.get(curve.name.partition("-")[0], shape)
    if own == shape:
        return None
    if curve.name == "cidect":
        return (
            f"{where[0].upper()}{where[1:]} is rectangular, where cidect holds only for walls up to 16 mm "
            "and quadratic extrapolation. Use cidect-rhs, which sees to both."
        )
    return f"{curve.name} is a curve for {own} joints, but {where} is {shape}. Use {_CURVES_FOR[shape]}."


def _for_tubes(curve: Curve) -> bool:
    return curve.family in ("hollow", "cidect") or (curve.family == "dnv" and curve.name.startswith("dnv-t-"))


def category_warning(curve: Curve) -> str | None:
    """A sentence, if the curve is not one for hot-spot stress."""
    if curve.family == "ec3" and curve.detail:
        category = DETAILS["ec3"][curve.detail].hot_spot_category
        if category != curve.strength_mpa:
            return f"The hot-spot category of the detail {curve.detail} is ec3-{category}, not {curve.name}."
    usual = {"ec3": (112, 100, 90), "iiw": (100, 90)}.get(curve.family)
    if usual and curve.strength_mpa not in usual:
        names = ", ".join(f"{curve.family}-{category}" for category in usual)
        return f"{curve.name} is a class for nominal stress. Hot-spot stress belongs with {names}."
    if curve.family == "dnv" and curve.name.split("-")[1] not in ("d", "t"):
        return f"{curve.name} is a curve for nominal stress. Hot-spot stress belongs with dnv-d-* or dnv-t-*."
    return None

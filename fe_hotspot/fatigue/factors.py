"""Partial factors, and what else changes the stress or the strength at a toe."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from fe_hotspot.fatigue.arrays import Floats
from fe_hotspot.fatigue.catalogue import curve
from fe_hotspot.fatigue.errors import FatigueInputError, not_among, positive, settle, switch
from fe_hotspot.fatigue.sn_curve import Curve

PARTIAL_FACTORS = {
    "fail-safe": 1.0,
    "not-fail-safe": 1.25,
    "fail-safe-poor-access": 1.15,
    "not-fail-safe-poor-access": 1.35,
    "safe-life-low": 1.15,
    "safe-life-high": 1.35,
}
GRINDING_GAIN = 1.3
RELIEVED_COMPRESSION = 0.6
STEEL_MODULUS_MPA = 210_000.0


@dataclass(frozen=True)
class Misalignment:
    """Raises the membrane stress by km, which is given, or follows from an offset and an angular peak."""

    km: float | None = None
    offset_mm: float = 0.0
    restrained: bool = False  # for a peak: fixed ends
    other_thickness_mm: float | None = None  # of the plate beyond the offset, where it differs
    peak_mm: float = 0.0
    span_mm: float | None = None  # between the supports on either side of the peak
    membrane_mpa: float | None = None  # the tension that straightens the peak; with none, nothing does

    def __post_init__(self) -> None:
        for name in ("km", "offset_mm", "other_thickness_mm", "peak_mm", "span_mm", "membrane_mpa"):
            if getattr(self, name) is not None:
                zero = name in ("offset_mm", "peak_mm")
                settle(self, **{name: positive(getattr(self, name), f"A misalignment's {name}", zero=zero)})
        switch(self.restrained, "restrained")
        if self.km is not None and (self.km < 1 or self.offset_mm or self.peak_mm):
            raise FatigueInputError("Give a misalignment either km, of 1 or more, or offset_mm and peak_mm.")
        if (self.span_mm is None) != (self.membrane_mpa is None):
            raise FatigueInputError("The straightening of a peak needs both span_mm and membrane_mpa.")

    def factor(self, thickness_mm: Any) -> Floats:
        """km for each wall."""
        if self.km is not None:
            return np.asarray(self.km)
        if thickness_mm is None:
            raise FatigueInputError("An offset or a peak needs the wall's thickness. Give that, or km.")
        wall = np.asarray(thickness_mm, dtype=float)
        other = wall if self.other_thickness_mm is None else self.other_thickness_mm
        thin, thick = np.minimum(wall, other), np.maximum(wall, other)
        offset = self.offset_mm / thin * thin**1.5 / (thin**1.5 + thick**1.5)
        peak = self.peak_mm / wall
        if self.span_mm is not None and self.membrane_mpa is not None:
            b = self.span_mm / wall * math.sqrt(3 * self.membrane_mpa / STEEL_MODULUS_MPA)
            b = b / 2 if self.restrained else b
            peak = peak * np.tanh(b) / b
        return 1 + (3 if self.restrained else 6) * (offset + peak)

    def describe(self) -> str:
        if self.km is not None:
            return f"km = {self.km:g}"
        sizes = {"offset": self.offset_mm, "peak": self.peak_mm}
        parts = [f"{name} {size:g} mm" for name, size in sizes.items() if size]
        return ", ".join([*parts, "restrained" if self.restrained else "free"])


@dataclass(frozen=True)
class Factors:
    gamma_mf: Any = 1.0  # a number, or a name in PARTIAL_FACTORS; held as a number
    gamma_ff: float = 1.0
    design_fatigue_factor: float = 1.0  # multiplies the damage
    stress_relieved: bool = False
    ground: bool = False
    yield_mpa: float | None = None
    shear_curve: Any = None  # a name or a Curve; held as a Curve
    misalignment: Misalignment | None = None

    def __post_init__(self) -> None:
        settle(
            self,
            gamma_mf=_gamma_mf(self.gamma_mf),
            gamma_ff=positive(self.gamma_ff, "The partial factor γFf"),
            design_fatigue_factor=positive(self.design_fatigue_factor, "The design fatigue factor"),
            stress_relieved=switch(self.stress_relieved, "stress_relieved"),
            ground=switch(self.ground, "ground"),
            yield_mpa=None if self.yield_mpa is None else positive(self.yield_mpa, "The yield strength"),
            shear_curve=None if self.shear_curve is None else curve(self.shear_curve),
        )
        if isinstance(self.misalignment, Mapping):
            settle(self, misalignment=from_keys(Misalignment, self.misalignment, "key of a misalignment"))
        elif not isinstance(self.misalignment, Misalignment | None):
            settle(self, misalignment=Misalignment(km=self.misalignment))
        if self.shear_curve and self.shear_curve.family not in ("ec3-shear", "user"):
            raise FatigueInputError(
                f"{self.shear_curve.name} is a curve for direct stress. "
                "For shear, name ec3-shear-100, ec3-shear-80 or a curve of your own."
            )

    @property
    def partial(self) -> float:
        return self.gamma_mf * self.gamma_ff

    @property
    def scale(self) -> float:
        """What a range of direct stress is multiplied by before the curve is read."""
        return self.partial / (GRINDING_GAIN if self.ground else 1.0)

    @property
    def compression(self) -> float:
        """The share of compressive stress that counts."""
        return RELIEVED_COMPRESSION if self.stress_relieved else 1.0

    def range_limit_mpa(self, on: Curve) -> float:
        """1.5 fy, or 1.5 fy/√3 in shear. The hollow-section curves may go past it."""
        if self.yield_mpa is None or on.family in ("hollow", "cidect"):
            return math.inf
        return (
            1.5 * self.yield_mpa / (math.sqrt(3) if on.family == "ec3-shear" or on is self.shear_curve else 1)
        )

    def describe(self) -> str:
        parts = [f"γMf = {self.gamma_mf:g}", f"γFf = {self.gamma_ff:g}"]
        if self.design_fatigue_factor != 1:
            parts.append(f"damage × design fatigue factor {self.design_fatigue_factor:g}")
        if self.stress_relieved:
            parts.append(f"stress-relieved (compression at {RELIEVED_COMPRESSION:.0%})")
        if self.ground:
            parts.append(f"toe ground (strength × {GRINDING_GAIN:g})")
        if self.misalignment:
            parts.append(f"misalignment ({self.misalignment.describe()})")
        if self.yield_mpa:
            parts.append(f"fy = {self.yield_mpa:g} MPa")
        if self.shear_curve:
            parts.append(f"shear on {self.shear_curve.name}")
        return ", ".join(parts)

    def notices(self) -> list[str]:
        sentences = []
        if min(self.gamma_mf, self.gamma_ff, self.design_fatigue_factor) < 1:
            sentences.append(
                "A factor is below 1, which takes safety away: ranges are multiplied by γMf·γFf."
            )
        if self.ground:
            sentences.append(
                "The gain from grinding is the former UK offshore rule. It does nothing for the root."
            )
        if self.misalignment and self.misalignment.peak_mm:
            sentences.append("The formula for an angular peak is not checked against the printed standard.")
        return sentences


def from_keys(kind: Any, values: Mapping[str, Any], what: str, also: tuple[str, ...] = ()) -> Any:
    """A dataclass from its fields by name, where a misspelt one is an error that suggests the right one."""
    names = [field.name for field in fields(kind)]
    for key in values:
        if key not in names:
            raise not_among(what, key, [*also, *names])
    return kind(**values)


def _gamma_mf(value: Any) -> float:
    if isinstance(value, str) and value.strip()[:1].isalpha():
        name = value.strip().lower().replace("_", "-").replace(" ", "-")
        if name not in PARTIAL_FACTORS:
            raise not_among("partial factor", value, PARTIAL_FACTORS, f"Give a number, or one of: {_NAMES}.")
        return PARTIAL_FACTORS[name]
    return positive(value, "The partial factor γMf")


_NAMES = ", ".join(f"{name} ({value:g})" for name, value in PARTIAL_FACTORS.items())

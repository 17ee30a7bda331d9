"""How one hot-spot stress was read: the numbers that a checker needs to redo it."""

from dataclasses import dataclass

import numpy as np

from fe_hotspot.hotspot.spots import HotSpots
from fe_hotspot.mesh.arrays import Bools, Floats


@dataclass(frozen=True, eq=False)
class ReadOut:
    """One point's path under one load case. Arrays have a row for each station."""

    rule: str
    degree: int
    distance_mm: Floats
    xyz_mm: Floats
    stress_mpa: Floats
    weights: Floats

    @classmethod
    def of(cls, spots: HotSpots, point: int, case: int) -> "ReadOut":
        path = spots.path_mm[point], spots.path_xyz_mm[point], spots.path_mpa[case, point]
        return cls.unpadded(str(spots.rule[point]), int(spots.degree[point]), *path, spots.weights[point])

    @classmethod
    def unpadded(cls, rule: str, degree: int, distance_mm: Floats, *others: Floats) -> "ReadOut":
        stations = np.isfinite(distance_mm)
        return cls(rule, degree, distance_mm[stations], *(array[stations] for array in others))

    @property
    def used(self) -> Bools:
        """The stations that the rule reads."""
        return np.isfinite(self.weights) & (self.weights != 0)

    @property
    def hot_spot_mpa(self) -> float:
        """At right angles to the toe; NaN where a station that the rule needs has no stress."""
        used = self.used
        return float(self.weights[used] @ self.stress_mpa[used]) if used.any() else np.nan

    @property
    def distance_title(self) -> str:
        return "Depth below the toe (mm)" if self.rule == "through-wall" else "Distance from the toe (mm)"

    def fitted(self) -> tuple[Floats, Floats]:
        """Points on the fitted line or parabola, from the toe on; none where the rule fits nothing."""
        x, y = self.distance_mm[self.used], self.stress_mpa[self.used]
        if not 0 < self.degree < len(x) or np.isnan(y).any():
            return np.empty(0), np.empty(0)
        along = np.linspace(0, x.max(), 2 if self.degree == 1 else 20)
        if self.rule == "through-wall":
            # The line with the wall's force and moment: each station counts for the depth that it stands for.
            mean = float(np.sum(np.diff(x) * (y[1:] + y[:-1]) / 2) / np.ptp(x))
            return along, mean + (self.hot_spot_mpa - mean) * (1 - 2 * along / self.distance_mm.max())
        return along, np.polyval(np.polyfit(x, y, self.degree), along)

"""What an assessment takes from a calibration: the scale, and where it came from."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from fe_hotspot.calibration.wording import some
from fe_hotspot.errors import InputError
from fe_hotspot.hotspot.spots import HotSpots
from fe_hotspot.mesh.arrays import Floats
from fe_hotspot.tables import read_text

VERSION = 1
FILE_NAME = "calibration.json"
_STRESSES = ("components_mpa", "stress_mpa", "path_mpa", "membrane_mpa", "bending_mpa")


@dataclass(frozen=True, eq=False)
class Scaling:
    scale: float  # measured ÷ model
    scale_low: float
    scale_high: float
    outliers: tuple[str, ...]
    gauges_used: int
    cases: tuple[str, ...]  # those that were measured
    nodes: int  # of the model that was compared
    per: str | None = None  # "case" or "group"
    case_scales: Mapping[str, float] | None = None  # with `per`; None where groups cut across cases
    path: Path | None = None

    @property
    def note(self) -> str:
        """One sentence to stand beside a verdict."""
        if self.case_scales:
            factor = some((f"{scale:.3f} in {case}" for case, scale in self.case_scales.items()), 12)
        else:
            factor = f"{self.scale:.3f} (95 %: {self.scale_low:.3f} to {self.scale_high:.3f})"
        left_out = f"; left out: {some(self.outliers)}" if self.outliers else ""
        return (
            f"Stresses are multiplied by {factor}, calibrated on {self.gauges_used} strain gauges{left_out}."
        )

    def apply(self, spots: HotSpots) -> HotSpots:
        """The hot spots with every stress scaled. Nominal stresses stay, so SCFs are scaled too."""
        if spots.calibration is not None:
            raise InputError("These hot spots are calibrated already. Apply a calibration once.")
        scales = self.scales_for(spots.cases)
        scaled = {
            name: stress * scales.reshape(-1, *[1] * (stress.ndim - 1))
            for name in _STRESSES
            if (stress := getattr(spots, name)) is not None
        }
        return replace(spots, calibration=self, notices=(*spots.notices, *self._notices(spots)), **scaled)

    def as_dict(self) -> dict[str, Any]:
        return {
            "version": VERSION,
            "scale": self.scale,
            "scale_low": self.scale_low,
            "scale_high": self.scale_high,
            "outliers": list(self.outliers),
            "gauges_used": self.gauges_used,
            "cases": list(self.cases),
            "nodes": self.nodes,
            "per": self.per,
            "case_scales": None if self.case_scales is None else dict(self.case_scales),
        }

    def scales_for(self, cases: tuple[str, ...]) -> Floats:
        if self.per is None:
            return np.full(len(cases), self.scale)
        if self.case_scales is None:
            raise InputError(
                "This calibration has a scale for each group of gauges, and a load case takes one scale. "
                "Calibrate again with no --per, or with --per case."
            )
        if lacking := [case for case in cases if case not in self.case_scales]:
            raise InputError(
                f"This calibration has a scale for each load case, but none for {some(lacking)}. "
                "Leave those out with --cases, or calibrate again with no --per."
            )
        return np.array([self.case_scales[case] for case in cases])

    def _notices(self, spots: HotSpots) -> list[str]:
        notices = []
        if self.nodes != len(spots.model.points_mm):
            notices.append(
                f"The calibration was made on a mesh of {self.nodes} nodes, and this one has "
                f"{len(spots.model.points_mm)}. Check that it is the same structure."
            )
        if unmeasured := [case for case in spots.cases if case not in self.cases]:
            notices.append(f"The calibration is applied to cases that were not measured: {some(unmeasured)}.")
        return notices


def read_calibration(path: str | os.PathLike[str]) -> Scaling:
    """A saved calibration, from its calibration.json or from the folder that holds it."""
    file = Path(path) / FILE_NAME if Path(path).is_dir() else Path(path)
    text = read_text(file)
    try:
        stored = json.loads(text)
        newer = stored["version"] > VERSION
        scaling = None if newer else _scaling(stored, file)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"{file} is not a calibration ({cause}). `fe-hotspot calibrate` writes one."
        ) from None
    if scaling is None:
        raise InputError(f"{file} was written by a newer fe-hotspot (format {stored['version']}). Upgrade.")
    return scaling


def _scaling(stored: dict[str, Any], path: Path) -> Scaling:
    by_case = stored["case_scales"]
    return Scaling(
        scale=_positive(stored["scale"]),
        scale_low=float(stored["scale_low"]),
        scale_high=float(stored["scale_high"]),
        outliers=tuple(map(str, stored["outliers"])),
        gauges_used=int(stored["gauges_used"]),
        cases=tuple(map(str, stored["cases"])),
        nodes=int(stored["nodes"]),
        per=stored["per"],
        case_scales=None if by_case is None else {case: _positive(scale) for case, scale in by_case.items()},
        path=path,
    )


def _positive(scale: Any) -> float:
    if isinstance(scale, bool) or not 0 < scale < math.inf:
        raise ValueError(f"a scale of {scale} is not a positive number")
    return float(scale)

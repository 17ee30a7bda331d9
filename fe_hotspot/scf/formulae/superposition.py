"""Hot-spot stress ranges round a brace, from SCFs and nominal ranges that act together."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from fe_hotspot.scf.formulae.parametric import LOAD_NAMES, ParametricScfs, member_of


@dataclass(frozen=True)
class Station:
    """One place on a toe. Its range is NaN where a load acts there for which the formulae have no SCF."""

    member: str
    place: str
    angle_deg: float | None
    stress_range_mpa: float


def round_the_brace(scfs: ParametricScfs, nominal_mpa: Mapping[str, float]) -> tuple[Station, ...]:
    """Eight points on each member of a circular joint, or lines A to E of a square one.

    `nominal_mpa` has the nominal ranges under the keys "axial", "ipb", "opb" and "chord".
    """
    circular = "chord crown" in scfs.values["axial"]
    stations = _eight_points(scfs, nominal_mpa) if circular else _lines(scfs, nominal_mpa)
    lacking = uncovered(scfs, nominal_mpa)
    return tuple(
        Station(member, place, angle, math.nan if lacking - _idle(member) else abs(stress))
        for member, place, angle, stress in stations
    )


def uncovered(scfs: ParametricScfs, nominal_mpa: Mapping[str, float]) -> set[str]:
    """The loads that act, and for which the formulae have no SCF."""
    return {load for load in LOAD_NAMES if nominal_mpa.get(load, 0) and load not in scfs.values}


def _idle(member: str) -> set[str]:
    return {"chord"} if member == "brace" else set()


_Stations = list[tuple[str, str, float | None, float]]


def _eight_points(scfs: ParametricScfs, nominal: Mapping[str, float]) -> _Stations:
    stations: _Stations = []
    for member in ("chord", "brace"):
        crown, saddle = f"{member} crown", f"{member} saddle"
        at_crown, at_saddle = scfs.values["axial"][crown], scfs.values["axial"][saddle]
        for angle in range(0, 360, 45):
            place = {0: "crown", 90: "saddle"}.get(angle % 180, "between")
            axial = {"crown": at_crown, "saddle": at_saddle, "between": (at_crown + at_saddle) / 2}[place]
            cosine, sine = round(math.cos(math.radians(angle)), 15), round(math.sin(math.radians(angle)), 15)
            stress = (
                axial * nominal.get("axial", 0)
                + scfs.values["ipb"][crown] * nominal.get("ipb", 0) * cosine
                - scfs.values["opb"][saddle] * nominal.get("opb", 0) * sine
            )
            from_chord = scfs.values.get("chord", {}).get(crown, 0) * nominal.get("chord", 0) * cosine**2
            stations.append((member, place, float(angle), abs(stress) + abs(from_chord)))
    return stations


def _lines(scfs: ParametricScfs, nominal: Mapping[str, float]) -> _Stations:
    """Each line occurs at four corners. The worst corner is the one where the ranges add."""
    return [
        (
            member_of(line),
            line,
            None,
            sum(abs(places.get(line, 0) * nominal.get(load, 0)) for load, places in scfs.values.items()),
        )
        for line in scfs.values["axial"]
    ]

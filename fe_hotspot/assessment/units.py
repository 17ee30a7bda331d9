"""Catches a model, or a wall given for it, that was taken to be in mm and is not."""

from collections.abc import Mapping

import numpy as np

from fe_hotspot.assessment.wording import figure, listed
from fe_hotspot.fatigue.lengths import implausible, in_metres
from fe_hotspot.hotspot.spots import HotSpots
from fe_hotspot.hotspot.toes import Toe

# Walls in metres, and most in inches, fall below this range. Thin sheet needs only its units stated.
PLAUSIBLE_WALL_MM = (1.05, 300.0)


def doubt_about_units(spots: HotSpots) -> str | None:
    """A sentence, if nobody stated the units and the walls are implausible in those assumed."""
    known, units = np.isfinite(spots.thickness_mm), spots.model.units
    if units.source != "assumed" or not known.any():
        return None
    wall = float(np.median(spots.thickness_mm[known]))
    if _usual(wall):
        return None
    odd = [(toe, own) for toe, own in _walls(spots) if not _usual(own)]
    found = [own for toe, own in odd if not _entry(spots, toe, own)]
    if odd and not found:
        return f"{_about_walls(spots, odd)[0]} If it is right, confirm it with --units {units.name}."
    wall = float(np.median(found)) if found else wall
    likely = "m-Pa" if wall < 0.1 else "in-psi" if wall < PLAUSIBLE_WALL_MM[0] else "um-MPa"
    return (
        f"The model does not state its units, and in {units.name} its walls would be "
        f"{wall:.3g} mm thick, which is implausible. State them with --units (units= in Python and in a "
        f"job), such as --units {likely}, or --units {units.name} if that is right."
    )


def wall_warnings(spots: HotSpots) -> list[str]:
    """For walls that are implausible whatever was said of the units."""
    return _about_walls(spots, [(toe, wall) for toe, wall in _walls(spots) if implausible("wall", wall)])


def _usual(wall_mm: float) -> bool:
    return PLAUSIBLE_WALL_MM[0] <= wall_mm <= PLAUSIBLE_WALL_MM[1]


def _walls(spots: HotSpots) -> list[tuple[Toe, float]]:
    each = np.split(spots.thickness_mm, np.searchsorted(spots.toe, np.arange(1, len(spots.toes))))
    return [
        (toe, float(np.nanmedian(walls)))
        for toe, walls in zip(spots.toes, each, strict=True)
        if np.isfinite(walls).any()
    ]


def _entry(spots: HotSpots, toe: Toe, wall_mm: float) -> str:
    """Where the user typed this wall; empty if it is the model's."""
    if "thickness_mm" in toe.given:
        return f"The toe file's thickness_mm = {wall_mm:g}"
    shells = spots.toes.shell_thickness_mm
    typed = list(shells.values()) if isinstance(shells, Mapping) else [shells] if shells else []
    if np.isclose(typed, wall_mm, rtol=1e-6, atol=0).any():
        return f"The shell thickness given, {wall_mm:g},"
    return ""


def _about_walls(spots: HotSpots, odd: list[tuple[Toe, float]]) -> list[str]:
    """One sentence for each entry that is to blame, and one for the model's own walls."""
    groups: dict[str, tuple[float, list[str]]] = {}
    for toe, wall in odd:
        groups.setdefault(_entry(spots, toe, wall), (wall, []))[1].append(toe.name)
    return [
        f"{entry} is implausible as the wall at {listed(names)}. {in_metres('wall', wall)}"
        if entry
        else f"In {spots.model.units.name} the wall at {names[0]} is {figure(wall)} mm thick, which is "
        f"implausible{f'; so is the wall at {listed(names[1:])}' if names[1:] else ''}. "
        "Check the model's units (--units)."
        for entry, (wall, names) in groups.items()
    ]

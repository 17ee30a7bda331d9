"""Catches a model that was taken to be in mm and is not."""

import numpy as np

from fe_hotspot.hotspot.spots import HotSpots

# Walls in metres, and most in inches, fall below this range. Thin sheet needs only its units stated.
PLAUSIBLE_WALL_MM = (1.05, 300.0)


def doubt_about_units(spots: HotSpots) -> str | None:
    """A sentence, if nobody stated the units and the walls are implausible in those assumed."""
    walls = spots.thickness_mm[np.isfinite(spots.thickness_mm)]
    if spots.model.units.source != "assumed" or not walls.size:
        return None
    wall, (thinnest, thickest) = float(np.median(walls)), PLAUSIBLE_WALL_MM
    if thinnest <= wall <= thickest:
        return None
    likely = "m-Pa" if wall < 0.1 else "in-psi" if wall < thinnest else "um-MPa"
    return (
        f"The model does not state its units, and in {spots.model.units.name} its walls would be "
        f"{wall:.3g} mm thick, which is implausible. State them with --units (units= in Python and in a "
        f"job), such as --units {likely}, or --units {spots.model.units.name} if that is right."
    )

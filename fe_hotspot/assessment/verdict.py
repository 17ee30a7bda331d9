"""Passed, failed, incomplete, or none: and why."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fe_hotspot.assessment import flags
from fe_hotspot.assessment.cracks import Cracks
from fe_hotspot.assessment.wording import counted, damage_figure, figure, listed, place
from fe_hotspot.flags import Flag
from fe_hotspot.hotspot.spots import HotSpots
from fe_hotspot.mesh.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Verdict:
    status: Literal["passed", "failed", "incomplete", "none"]
    headline: str
    reasons: tuple[str, ...]
    point: int | None  # the governing point, as an index; None where no point has a value

    @property
    def exit_status(self) -> int:
        return int(self.status in ("failed", "incomplete"))


def ranked(spots: HotSpots, *measures: Floats) -> Ints:
    """All points, the worst first. A later measure settles ties; faces inside a member come last."""
    keys = [np.where(np.isnan(measure), np.inf, -measure) for measure in reversed(measures)]
    return np.lexsort([*keys, spots.inside])


def no_verdict(spots: HotSpots, point: int, stress_range_mpa: Floats, what: str) -> Verdict:
    if np.isnan(stress_range_mpa[point]):
        return Verdict("none", "No S-N curve was named, and no toe point has a value.", (), None)
    largest = f"The largest {what} is {figure(stress_range_mpa[point], 4)} MPa, at {place(spots, point)}."
    return Verdict("none", f"No S-N curve was named. {largest}", (), point)


def judge(
    spots: HotSpots, point: int, damage: Floats, masks: dict[Flag, Bools], cracks: Cracks | None
) -> Verdict:
    """`point` is the worst one, and `masks` are the flags of the load cases in use."""
    enters = ~spots.inside
    failures = _failures(spots, damage, masks, enters)
    if cracks is not None and (shortfall := crack_shortfall(spots, cracks)):
        failures.append(shortfall)
    gaps = [
        f"{_where(spots, mask & enters)}: {flag.meaning} ({flag.name})"
        for flag, mask in masks.items()
        if flag.incomplete and (mask & enters).any()
    ]
    if not (enters & ~np.isnan(damage)).any():
        status: Literal["failed", "incomplete"] = "failed" if failures else "incomplete"
        return Verdict(status, "No toe point that enters the verdict has a damage.", (*failures, *gaps), None)

    largest = f"damage is {damage_figure(damage[point])}, at {place(spots, point)}."
    if failures:
        return Verdict("failed", f"The largest {largest}", (*failures, *gaps), point)
    if gaps:
        return Verdict(
            "incomplete", f"Not every point is verified. The largest known {largest}", (*gaps,), point
        )
    if damage[point] == 0:
        largest = f"range, against the one allowed, is at {place(spots, point)}."
        return Verdict("passed", f"There is no damage. The largest {largest}", (), point)
    return Verdict("passed", f"The largest {largest}", (), point)


def crack_shortfall(spots: HotSpots, cracks: Cracks) -> str | None:
    """A sentence, if the flaw reaches its final depth anywhere before the loading ends."""
    fails = cracks.fails & ~spots.inside
    if not fails.any():
        return None
    worst = int(ranked(spots, -cracks.life_repeats)[0])
    return (
        f"{_where(spots, fails)}: The flaw reaches its final depth before the loading ends; "
        f"first at {place(spots, worst)}, after {figure(cracks.life_cycles[worst])} cycles."
    )


def _failures(spots: HotSpots, damage: Floats, masks: dict[Flag, Bools], enters: Bools) -> list[str]:
    causes = {"The damage is above 1.": damage > 1}
    for flag in (flags.TOO_FEW_CYCLES, flags.OVER_YIELD, flags.FLAW_TOO_DEEP):
        if flag in masks:
            causes[f"{flag.meaning} ({flag.name})"] = masks[flag]
    return [
        f"{_where(spots, mask & enters)}: {text}" for text, mask in causes.items() if (mask & enters).any()
    ]


def _where(spots: HotSpots, mask: Bools) -> str:
    names = listed(spots.toes[int(at)].name for at in np.unique(spots.toe[mask]))
    return f"{counted(int(mask.sum()), 'point')} of {names}"

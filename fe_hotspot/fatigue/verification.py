"""The S-N check at many points: damage, life and allowable range under any loading."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fe_hotspot.fatigue import catalogue
from fe_hotspot.fatigue.arrays import Bools, Floats, freeze
from fe_hotspot.fatigue.branches import Branches
from fe_hotspot.fatigue.errors import FatigueInputError, as_floats, positive
from fe_hotspot.fatigue.factors import Factors
from fe_hotspot.fatigue.kernels import BINS
from fe_hotspot.fatigue.loading import Loading
from fe_hotspot.fatigue.loads import Blocks, Distribution, Load, Record
from fe_hotspot.fatigue.ranging import Derive, Stress, directions_turn
from fe_hotspot.fatigue.sn_curve import REFERENCE_CYCLES, Curve
from fe_hotspot.fatigue.spectrum import CountedSpectrum, counted_spectrum
from fe_hotspot.fatigue.sweeping import SAMPLES_A_TASK, in_threads
from fe_hotspot.fatigue.tallies import Tally

_ROWS_A_TASK = 500_000
_LOW_CYCLE = 1e4
_WEAKEST_STEEL_MPA = 235


@dataclass(frozen=True, eq=False, repr=False)
class Fatigue:
    """Arrays are (points,). NaN stands where a stress or a wall is missing, or the curve does not hold."""

    curve: Curve
    factors: Factors
    loading: Loading
    years: float | None  # that the loading spans
    constant_amplitude: bool

    stress_range_mpa: Floats  # the largest: with misalignment and stress relief, without partial factors
    damage: Floats  # of direct and shear stress together, times the design fatigue factor
    shear_damage: Floats | None
    events: tuple[str, ...]
    damage_by_event: Floats  # (events, points)
    life_repeats: Floats  # of the whole loading; infinite where there is no damage
    life_cycles: Floats
    life_years: Floats | None
    allowable_range_mpa: Floats  # the largest range, when all loads are scaled to the limit
    equivalent_range_mpa: Floats  # of direct stress: the same damage in 2·10⁶ cycles, on the upper line

    outside_thickness: Bools
    too_few_cycles: Bools
    over_yield: Bools
    non_proportional: Bools
    opposite_signs: Bools  # cases that were each taken from zero pull and push here
    notices: tuple[str, ...]

    _direct: Stress
    _loads: tuple[Load, ...]

    def __post_init__(self) -> None:
        freeze(self)

    def spectrum(self, point: int = 0) -> CountedSpectrum:
        """Counts again at one point. It has no rows if a stress is missing there."""
        point = range(len(self.damage))[point]
        stress, largest = self._direct[point : point + 1], self.stress_range_mpa[point]
        weight = self.factors.design_fatigue_factor * (not largest < stress.branches.limit[0])
        rows = [stress.tally(load).rows(0) for load in self._loads]
        rows = [(ranges, cycles * np.isfinite(largest), damage * weight) for ranges, cycles, damage in rows]
        return counted_spectrum(rows, self.events, self.factors.scale)

    def __repr__(self) -> str:
        return f"Fatigue({len(self.damage)} points on {self.curve.name}, {self.loading.describe()})"


def evaluate(
    components_mpa: ArrayLike,
    cases: Sequence[str],
    thickness_mm: Any,
    loading: Loading,
    curve: Any,
    factors: Factors | None = None,
    *,
    derive: Derive | None = None,
    membrane_mpa: ArrayLike | None = None,
    years: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    threads: int | None = None,
) -> Fatigue:
    """Checks points against one curve.

    components_mpa: (cases, points, 3) at right angles to the toe, along it, and shear; or (cases, points).
    derive: gives the stress to be checked from those three. By default it is the first.
    membrane_mpa: (cases, points), the part that misalignment raises. By default it raises the whole.
    progress: called with the number of points that are done, and the number of all.
    """
    curve, factors, cases = catalogue.curve(curve), factors or Factors(), tuple(cases)
    years = None if years is None else positive(years, "The design life in years")
    components = _components(components_mpa, len(cases), thickness_mm, factors, membrane_mpa)
    size = components.shape[1]
    walls = None if thickness_mm is None else np.broadcast_to(as_floats(thickness_mm, "The thickness"), size)
    named, constant = loading.loads(cases), loading.is_constant(cases)
    loads = tuple(named.values())

    def on(which: Curve, scale: float) -> Branches:
        branches = which.branches(walls, constant).divided(scale)
        return Branches(**{name: np.broadcast_to(array, size) for name, array in vars(branches).items()})

    direct = Stress(
        components if derive else components[..., 0], on(curve, factors.scale), derive, factors.compression
    )
    kinds, curves = [direct], [curve]
    if factors.shear_curve:
        kinds.append(Stress(components[..., 2], on(factors.shear_curve, factors.partial)))
        curves.append(factors.shear_curve)

    def check(points: slice) -> dict[str, Any]:
        turning = [directions_turn(load, components[:, points]) for load in loads if isinstance(load, Record)]
        sums = _check([kind[points] for kind in kinds], loads, factors.design_fatigue_factor)
        return {**sums, "turning": np.any([np.zeros(len(sums["life"]), bool), *turning], axis=0)}

    step, parts = _points_a_task(loads), []
    for part in in_threads(check, [slice(at, at + step) for at in range(0, size, step)], threads):
        parts.append(part)
        if progress:
            progress(min(len(parts) * step, size), size)
    sums = {name: np.concatenate([part[name] for part in parts], axis=-1) for name in parts[0]}

    by_kind, line = sums["damage"].sum(axis=1), direct.branches
    share = by_kind[0] / factors.design_fatigue_factor / REFERENCE_CYCLES
    signed = direct.signed(direct.values)
    opposite = np.zeros(size, bool)
    for group in loading.cases_from_zero(cases):
        # A case that all but vanishes at a point has no sign worth a warning.
        high, low = signed[group].max(axis=0), signed[group].min(axis=0)
        opposite |= np.minimum(high, -low) > 0.01 * np.maximum(high, -low)
    result = {
        "stress_range_mpa": sums["largest"][0],
        "damage": by_kind.sum(axis=0),
        "shear_damage": by_kind[1] if factors.shear_curve else None,
        "damage_by_event": sums["damage"].sum(axis=0),
        "life_repeats": sums["life"],
        "life_cycles": sums["life_cycles"],
        "life_years": None if years is None else sums["life"] * years,
        "allowable_range_mpa": sums["allowable"],
        "equivalent_range_mpa": line.upper_unit * share ** (1 / line.upper_slope),
        "outside_thickness": np.any(
            [np.zeros(size, bool) if walls is None else c.outside(walls) for c in curves], 0
        ),
        "too_few_cycles": (sums["largest"] > [kind.branches.top for kind in kinds]).any(axis=0),
        "over_yield": (sums["full"] > [[factors.range_limit_mpa(c)] for c in curves]).any(axis=0),
        "non_proportional": sums["turning"],
        "opposite_signs": opposite,
    }
    notices = [curve.uncorrected(walls), *factors.notices(), *_notices(curve, factors, loads, line, sums)]
    said = tuple(sentence for sentence in notices if sentence)
    return Fatigue(
        curve,
        factors,
        loading,
        years,
        constant,
        events=tuple(named),
        notices=said,
        _direct=direct,
        _loads=loads,
        **result,
    )


def _components(given: ArrayLike, cases: int, thickness: Any, factors: Factors, membrane: Any) -> Floats:
    values = as_floats(given, "The stress")
    if values.ndim == 2:
        if factors.shear_curve:
            raise FatigueInputError("A shear curve needs shear stress, and only a direct stress was given.")
        values = np.pad(values[..., None], ((0, 0), (0, 0), (0, 2)))
    if values.shape[::2] != (cases, 3) or values.ndim != 3 or not values.size:
        raise FatigueInputError(f"The stress must be ({cases} cases, points, 3), not {np.shape(given)}.")
    if np.shape(thickness) not in ((), values.shape[1:2]):
        raise FatigueInputError(f"Give one thickness, or one for each of the {values.shape[1]} points.")
    values = np.where(np.isinf(values), np.nan, values)
    if factors.misalignment:
        raised = values[..., 0] if membrane is None else as_floats(membrane, "The membrane stress")
        values[..., 0] += (factors.misalignment.factor(thickness) - 1) * raised
    return values


def _points_a_task(loads: Sequence[Load]) -> int:
    samples = [load.channels.shape[1] for load in loads if isinstance(load, Record)]
    blocks = [len(load.cycles) for load in loads if isinstance(load, Blocks)]
    rows = len(loads) + sum(blocks) + sum(min(BINS, 2 * count) for count in samples)
    return max(1, min(_ROWS_A_TASK // rows, max(8, SAMPLES_A_TASK // max(sum(samples), 1)), 16384))


def _check(kinds: Sequence[Stress], loads: Sequence[Load], design_factor: float) -> dict[str, Floats]:
    """Points run along each array's last axis; before it come the kinds of stress, then the events."""
    tallies = [[kind.tally(load) for load in loads] for kind in kinds]

    def gather(name: str) -> Floats:
        return np.array([[getattr(tally, name) for tally in events] for events in tallies])

    largest, limit = gather("largest").max(axis=1), np.array([kind.branches.limit for kind in kinds])
    weight = np.where(np.isnan(largest + limit), np.nan, design_factor * (largest >= limit))[:, None]
    with np.errstate(all="ignore"):
        life = 1 / (gather("steady_damage") * weight).sum(axis=(0, 1))
        cycles = gather("steady_cycles").sum(axis=1)
        return {
            "damage": gather("damage") * weight,
            "largest": largest,
            "full": gather("full_range").max(axis=1),
            "life": life,
            "life_cycles": np.where(
                np.isinf(life), life, life * np.where(cycles[0] > 0, cycles[0], cycles[-1])
            ),
            "allowable": np.where(
                np.isnan(life), np.nan, _allowable(kinds, tallies, largest, 1 / design_factor)
            ),
        }


def _allowable(
    kinds: Sequence[Stress], tallies: Sequence[Sequence[Tally]], largest: Floats, most: float
) -> Floats:
    """By bisection, since damage jumps as ranges pass the fatigue limit and the cut-off."""
    low, width = np.full(largest.shape[1], np.log(1e-3)), np.log(1e10)
    for _ in range(44):
        width /= 2
        scale = np.exp(low + width) / largest.max(axis=0)
        damage = np.zeros(len(scale))
        for kind, events, top in zip(kinds, tallies, largest * scale, strict=True):
            damage += np.where(
                top >= kind.branches.limit, sum(tally.damage_at(scale) for tally in events), 0.0
            )
            damage[top > kind.branches.top] = np.inf
        low += width * (damage <= most)
    return np.exp(low) * largest[0] / largest.max(axis=0)


def _notices(curve: Curve, factors: Factors, loads: Sequence[Load], line: Branches, sums: Any) -> list[str]:
    records = [load for load in loads if isinstance(load, Record)]
    low_cycle = sums["largest"][0] > line.upper_unit * _LOW_CYCLE ** (-1 / line.upper_slope)
    with np.errstate(invalid="ignore"):
        open_ended = sums["life"] * sums["damage"].sum(axis=(0, 1)) < 0.99
    past_yield = sums["full"][0] > 1.5 * (factors.yield_mpa or np.inf)
    may_yield = sums["full"][0] > Factors(yield_mpa=_WEAKEST_STEEL_MPA).range_limit_mpa(curve)
    sentences = {
        "The limit of 1.5 fy on ranges is not checked, since no yield strength was given.": (
            curve.family.startswith("ec3") and not factors.yield_mpa and may_yield.any()
        ),
        f"A range passes 1.5 fy. {curve.name} then needs a check for brittle fracture, which is not made.": (
            factors.range_limit_mpa(curve) == np.inf and past_yield.any()
        ),
        f"A range would fail in under {_LOW_CYCLE:.0f} cycles, where {curve.name} may not hold.": (
            not curve.least_cycles and low_cycle.any()
        ),
        "The damage counts the history's residue as half cycles. The life closes it, as repeating the "
        "history does, and so is shorter than 1 ÷ damage.": open_ended.any(),
        "Events are counted apart: the ranges from one event's stress to another's are not counted.": (
            len(loads) > 1 and bool(records)
        ),
        "Stress relief does nothing for a Weibull spectrum, whose mean stress is unknown.": (
            factors.stress_relieved and any(isinstance(load, Distribution) for load in loads)
        ),
        "The gain from stress relief rests on the mean stress: the loading must hold any steady tension.": (
            factors.stress_relieved
        ),
    }
    return [sentence for sentence, holds in sentences.items() if holds]

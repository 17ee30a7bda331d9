"""Read the hot-spot stress at every point of every toe."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from fe_hotspot.errors import InputError
from fe_hotspot.flags import Flag, merged
from fe_hotspot.hotspot import checks, flags
from fe_hotspot.hotspot.finding import as_model
from fe_hotspot.hotspot.operator import Reading, read_stations
from fe_hotspot.hotspot.rules import RULES, THROUGH_WALL, Rule, Tubes, rule_named
from fe_hotspot.hotspot.shells import with_shell_thickness
from fe_hotspot.hotspot.spots import HotSpots
from fe_hotspot.hotspot.stations import Starts, Stations, in_wall, on_other_face, on_surface, start_places
from fe_hotspot.hotspot.stress_kinds import checked_kind, derive
from fe_hotspot.hotspot.toes import Toe, Toes
from fe_hotspot.hotspot.tubes import tubes_at
from fe_hotspot.mesh import groups
from fe_hotspot.mesh.arrays import Bools, Floats, Ints
from fe_hotspot.mesh.model import Model
from fe_hotspot.mesh.surface import surface_of


class _Group(NamedTuple):
    """The points that share a rule and a kind of wall."""

    point: Ints
    rule: Rule
    kind: str  # shell, edge or wall
    sets: list[Stations]  # the rule's own, then what the membrane stress needs


def hot_spots(
    model: Model,
    toes: Toes,
    rule: str | Sequence[str] | None = None,
    stress: str = "perpendicular",
    nominal: float | Sequence[float | None] | None = None,
    membrane: bool = False,
) -> HotSpots:
    """The hot-spot stress at every toe point, for every load case.

    Args:
        model: the one that the toes were found on.
        toes: from `find_toes` or `read_toes`.
        rule: a rule's name, or distances such as "0.5t,1.5t" or "4mm,8mm,12mm"; `linear` if none is given.
            A toe on a plate's edge takes `edge`, and a toe with a rule of its own keeps that.
        stress: perpendicular, principal, iiw or dnv.
        nominal: the nominal stress in MPa, for SCFs: one for all cases, or one for each.
        membrane: also split the stress into membrane and bending, as `through-wall` always does.
    """
    asked, kind = None if rule is None else rule_named(rule), checked_kind(stress)
    model = with_shell_thickness(as_model(model), toes.shell_thickness_mm)
    nominal_mpa = _nominal(nominal, model.case_names)
    require_toes(toes, "`fe-hotspot toes` lists the creases, and writes a file to accept or add toes in.")
    toe, number = groups.repeated(np.array([len(one.s_mm) for one in toes]))
    own = {flag: _joined(toes, lambda one: one.flags.get(flag, False)) for one in toes for flag in one.flags}  # noqa: B023
    starts = _starts(model, toes, own.get(flags.MIRRORED_WALL, np.zeros(len(toe), dtype=bool)))
    rules = [_rule_of(one, asked) for one in toes]
    membrane = membrane or THROUGH_WALL in rules
    parts = _groups(model, toes, toe, rules, starts, membrane)
    readings = iter(read_stations(model, [stations for part in parts for stations in part.sets]))

    size = checks.element_size(model, starts)
    columns: dict[str, np.ndarray] = {}
    raised: list[dict[Flag, Bools]] = [own, checks.element_flags(model, starts)]
    for part in parts:
        read = [next(readings) for _ in part.sets]
        _scatter(columns, _columns(part, read, starts.thickness_mm[part.point]), part.point, len(toe))
        masks = _flags(
            model, part, starts.take(part.point), size[part.point], columns["element_limit_mm"][part.point]
        )
        raised.append({flag: np.isin(np.arange(len(toe)), part.point[mask]) for flag, mask in masks.items()})

    across, other, membrane_mpa = (
        columns["components_mpa"][..., 0],
        columns.pop("other"),
        columns.pop("membrane"),
    )
    explained = np.isnan(columns["weights"]).any(axis=1)
    raised.append(
        {
            flags.NO_STRESS: np.isnan(across) & ~explained,
            flags.RULES_DIFFER: checks.rules_differ(across, other, toe),
        }
    )
    return HotSpots(
        model=model,
        toes=toes,
        cases=model.case_names,
        toe=toe,
        point=number + 1,
        s_mm=_joined(toes, lambda one: one.s_mm),
        xyz_mm=starts.xyz_mm,
        direction=starts.direction,
        normal=starts.normal,
        thickness_mm=starts.thickness_mm,
        attachment_mm=_joined(toes, lambda one: one.attachment_mm),
        inside=own.get(flags.INSIDE, np.zeros(len(toe), dtype=bool)),
        rule=np.array([one.name for one in rules], dtype=object)[toe],
        degree=np.array([one.degree for one in rules])[toe],
        stress_kind=kind,
        stress_mpa=derive(kind, columns["components_mpa"]),
        flags=merged(*raised),
        element_size_mm=size,
        membrane_mpa=membrane_mpa if membrane else None,
        bending_mpa=across - membrane_mpa if membrane else None,
        nominal_mpa=nominal_mpa,
        nominal_notes=()
        if nominal_mpa is None
        else tuple("given" if v == v else "not given" for v in nominal_mpa),
        notices=toes.notices,
        rule_asked=None if asked is None else asked.name,
        **columns,  # type: ignore[arg-type]
    )


def require_toes(toes: Toes, way_out: str) -> None:
    if not len(toes):
        raise InputError(
            f"No weld toe was found (roots: {len(toes.roots)}, other creases: {len(toes.turned_down)}). "
            f"A toe is a concave crease beside a wall, or a junction of shells. {way_out}"
        )


def _nominal(nominal: float | Sequence[float | None] | None, cases: tuple[str, ...]) -> Floats | None:
    if nominal is None:
        return None
    try:
        values = np.array(nominal, dtype=float).ravel()
    except (TypeError, ValueError):
        raise InputError(
            f"The nominal stress must be a number of MPa, or one for each load case, not {nominal!r}."
        ) from None
    if len(values) not in (1, len(cases)):
        raise InputError(
            f"{len(values)} nominal stresses were given for {len(cases)} load cases. Give one for all, or one for each."
        )
    if np.isinf(values).any() or (values == 0).any() or np.isnan(values).all():
        raise InputError(
            "A nominal stress must be a finite number and not zero, since the SCF divides by it."
        )
    return np.broadcast_to(values, len(cases)).copy()


def _joined(toes: Toes, column: Callable[[Toe], np.ndarray | float]) -> np.ndarray:
    values = [np.asarray(column(toe)) for toe in toes]
    return np.concatenate(
        [v if v.ndim else np.full(len(t.s_mm), v) for v, t in zip(values, toes, strict=True)]
    )


def _starts(model: Model, toes: Toes, is_mirrored: Bools) -> Starts:
    xyz, direction, normal, thickness, offset = (
        _joined(toes, lambda toe: getattr(toe, name))  # noqa: B023
        for name in ("xyz_mm", "direction", "normal", "thickness_mm", "offset_mm")
    )
    place = start_places(surface_of(model), xyz, direction, normal, thickness)
    if np.mean(place.face < 0) > 0.5:
        raise InputError(
            "These toes do not lie on this model. Find them on it, or read their toe file with it."
        )
    return Starts(place, xyz, direction, normal, thickness, offset.astype(float), is_mirrored)


def _rule_of(toe: Toe, asked: Rule | None) -> Rule:
    if toe.rule is not None:
        rule = rule_named(toe.rule)
        if toe.kind == "edge" and rule is THROUGH_WALL:
            raise InputError(
                f"Toe {toe.name!r} is on a plate's edge, with no wall to go through. Use the rule `edge`."
            )
        return rule
    if toe.kind == "edge" and asked is not RULES["edge-coarse"]:
        return RULES["edge"]
    return asked or RULES["linear"]


def _groups(
    model: Model, toes: Toes, toe: Ints, rules: list[Rule], starts: Starts, membrane: bool
) -> list[_Group]:
    @cache
    def tubes() -> Tubes:
        return tubes_at(surface_of(model), toe, starts.place, starts.direction, starts.thickness_mm)

    keys = [
        (rule.name, "wall" if one.kind == "section" else one.kind)
        for rule, one in zip(rules, toes, strict=True)
    ]
    parts = []
    for key in dict.fromkeys(keys):
        rule, kind = rules[keys.index(key)], key[1]
        point = np.flatnonzero(np.array([other == key for other in keys])[toe])
        some, crosses_wall = starts.take(point), rule is THROUGH_WALL and kind == "wall"
        sets = []
        if not crosses_wall:
            sets.append(on_surface(model, some, rule, lambda: Tubes(*(column[point] for column in tubes()))))  # type: ignore[arg-type]  # noqa: B023
        if membrane and kind != "edge":
            sets.append(on_other_face(model, sets[0]) if kind == "shell" else in_wall(model, some))
        parts.append(_Group(point, rule, kind, sets))
    return parts


def _columns(part: _Group, read: list[Reading], thickness_mm: Floats) -> dict[str, np.ndarray]:
    """The fields of `HotSpots` for one group, with its stations in order."""
    stations, own = part.sets[0], read[0]
    distance = np.where(stations.is_shown, stations.distance_mm, np.nan)
    order = np.argsort(distance, axis=1)[:, : max(stations.is_shown.sum(axis=1).max(), 1)]
    at = np.arange(len(order))[:, None], order
    hidden = np.isnan(distance[at])
    nothing = np.full_like(own.other, np.nan)
    membrane = {"wall": read[-1].other, "shell": (own.components + read[-1].components)[..., 0] / 2}
    through = part.rule is THROUGH_WALL
    return {
        "components_mpa": own.components,
        "other": own.other if part.rule.degree else nothing,
        "membrane": membrane[part.kind] if len(read) > 1 or through else nothing,
        "path_mm": distance[at],
        "path_xyz_mm": np.where(hidden[..., None], np.nan, stations.xyz_mm[at]),
        "path_mpa": np.where(hidden, np.nan, own.path[:, at[0], at[1]]),
        "weights": stations.weights[at],
        "element_limit_mm": thickness_mm / (2 if part.kind == "shell" else 5)
        if through
        else part.rule.element_limit * stations.distance_mm[:, 0],
    }


def _scatter(columns: dict[str, np.ndarray], new: dict[str, np.ndarray], point: Ints, count: int) -> None:
    """Puts a group's values among all points, and pads the rows that have fewer stations."""
    for name, values in new.items():
        axis = int(name in ("components_mpa", "other", "membrane", "path_mpa"))
        shape = [*values.shape[:axis], count, *values.shape[axis + 1 :]]
        old = columns.get(name, np.empty([0] * values.ndim))
        whole = np.full(np.maximum(shape, old.shape), 0.0 if name == "weights" else np.nan)
        whole[tuple(map(slice, old.shape))] = old
        whole[tuple(point if k == axis else slice(size) for k, size in enumerate(values.shape))] = values
        columns[name] = whole


def _flags(
    model: Model, part: _Group, starts: Starts, size_mm: Floats, limit_mm: Floats
) -> dict[Flag, Bools]:
    stations = part.sets[0]
    masks = {**stations.flags, flags.COARSE_MESH: size_mm > checks.SLACK * limit_mm}
    if part.kind == "shell":
        masks[flags.JUNCTION_AVERAGED] = checks.rests_on_junction(model, stations)
    if part.rule.degree and part.rule.element_limit == 1:
        in_first = (stations.place.face[:, 0] == starts.place.face) & (starts.place.face >= 0)
        masks[flags.IN_TOE_ELEMENT] = in_first & masks[flags.COARSE_MESH]
    return masks

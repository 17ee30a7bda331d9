"""Joints of random kind, proportions, mesh, pose and size. Geometry alone: they need no solver."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.spatial.transform import Rotation

from test_models.joint import Joint
from test_models.library import build

Draw = tuple[str, dict[str, Any]]


def random_joint(seed: int) -> Joint:
    """Seeds take the kinds in turn. `truth.name` and `truth.dimensions` rebuild the joint, unmoved."""
    rng = np.random.default_rng(seed)
    name, dimensions = KINDS[seed % len(KINDS)](rng)
    joint = build(name, **{key: _plain(value) for key, value in dimensions.items()})
    rotation = Rotation.from_quat(rng.normal(size=4)).as_matrix()
    scale, shift = 10 ** rng.uniform(-0.5, 1), rng.normal(size=3) * 1000
    if joint.model.blocks[0].family == "plane":
        rotation, shift = Rotation.from_euler("z", rng.uniform(0, 6.3)).as_matrix(), shift * [1, 1, 0]
    return joint.moved(rotation, scale, shift)


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return round(value, 2) if isinstance(value, float) else value


def _solid(rng: Generator) -> dict[str, Any]:
    element = rng.choice(["hex20", "hex20", "tet10", "tet10", "hex8", "wedge15", "tet4"])
    return {"element": element, "size": rng.uniform(0.4, 1.0)}


def _shell(rng: Generator) -> dict[str, Any]:
    return {"element": rng.choice(["quad8", "quad4", "tri6", "tri3"]), "size": rng.uniform(0.4, 1.2)}


def _tee(rng: Generator) -> Draw:
    plate = rng.uniform(6, 30)
    attached = plate * rng.uniform(0.5, 1.5)
    leg = min(plate, attached) * rng.uniform(0.5, 1.1)
    variants: list[dict[str, Any]] = [
        {},
        {"leg": 0.0},
        {"unfused": True},
        {"bulge": rng.uniform(-0.08, 0.12)},
        {"toe_radius": min(plate, attached) * rng.uniform(0.08, 0.2)},
        {"neighbour": plate * rng.uniform(0.7, 3)},
        {"overhang": plate * rng.uniform(0.7, 3)},
        {"root_gap": leg * rng.uniform(0.05, 0.2)},
    ]
    dimensions = {"plate": plate, "attached": attached, "leg": leg, "weld_angle": rng.uniform(32, 55)}
    dimensions |= {"both_sides": rng.random() < 0.5, "width": plate * rng.uniform(3, 6)}
    return "tee", dimensions | _solid(rng) | variants[rng.integers(len(variants))]


def _section(rng: Generator) -> Draw:
    name, dimensions = (_tee, _butt, _lap)[rng.integers(3)](rng)
    return name, dimensions | {"element": _shell(rng)["element"]}


def _butt(rng: Generator) -> Draw:
    plate = rng.uniform(8, 30)
    cap, root = plate * rng.uniform(1, 2), plate * rng.uniform(0.5, 1)
    heights = {"cap_height": cap * rng.uniform(0.08, 0.2), "root_height": root * rng.choice([0, 0.12, 0.2])}
    return "butt", {"plate": plate, "cap_width": cap, "root_width": root} | heights | _solid(rng)


def _lap(rng: Generator) -> Draw:
    plate = rng.uniform(6, 20)
    upper = plate * rng.uniform(0.6, 1)
    dimensions = {
        "plate": plate,
        "upper": upper,
        "overlap": plate * rng.uniform(4, 8),
        "cover": rng.random() < 0.5,
    }
    return "lap", dimensions | {"leg": upper * rng.choice([0.7, 1])} | _solid(rng)


def _gusset(rng: Generator) -> Draw:
    plate = rng.uniform(8, 25)
    attached = plate * rng.uniform(0.6, 1.2)
    dimensions = {"plate": plate, "attached": attached, "length": attached * rng.uniform(5, 9)}
    dimensions |= {"rounded": rng.random() < 0.5, "size": rng.uniform(0.5, 0.9)}
    if rng.random() < 0.3:
        return "pad", dimensions | {"breadth": attached * rng.uniform(4, 6)}
    return "gusset", dimensions | {
        "height": attached * rng.uniform(4, 6),
        "leg": attached * rng.uniform(0.5, 0.9),
    }


def _hollow(rng: Generator, shape: str, shell: bool) -> dict[str, Any]:
    width = rng.uniform(120, 500)
    circular = shape == "circular"
    wall = width / (rng.uniform(16, 40) if circular else rng.uniform(16, 25))
    brace = width * (rng.uniform(0.35, 0.72) if circular else rng.uniform(0.35, 0.55))
    brace_wall = min(wall * rng.uniform(0.4, 1), brace / 10)
    leg = 0.0 if shell or rng.random() < 0.2 else brace_wall * rng.uniform(0.8, 1.4)
    layout = rng.choice(["T", "T", "X", "K"])
    return {
        "shape": shape,
        "layout": layout,
        "chord_width": width,
        "chord_wall": wall,
        "brace_width": brace,
        "brace_wall": brace_wall,
        "leg": leg,
        "angle": rng.uniform(40, 60) if layout == "K" else rng.choice([90.0, rng.uniform(45, 85)]),
        "gap": 2 * leg + wall * rng.uniform(1, 5),
        "unfused": bool(leg) and rng.random() < 0.3,
        "half": rng.random() < 0.4,
        "corner": rng.uniform(1.5, 2.2),
        "around": 4 * rng.integers(6, 10),
        "layers": rng.integers(1, 3),
    } | (_shell(rng) if shell else _solid(rng))


def _shell_plates(rng: Generator) -> Draw:
    plate = rng.uniform(6, 25)
    other = plate * rng.uniform(0.5, 0.85)
    tee = {
        "attached": other,
        "angle": rng.choice([90.0, rng.uniform(45, 80)]),
        "both_sides": rng.random() < 0.5,
    }
    draws: list[Draw] = [
        ("shell_tee", tee),
        ("shell_tee", tee | {"leg": plate * rng.uniform(0.8, 1.3)}),
        ("shell_step", {"other": other, "kink": rng.choice([0.0, rng.uniform(25, 90)])}),
        ("shell_gusset", {"attached": other, "length": plate * rng.uniform(5, 12), "height": 4 * plate}),
    ]
    name, dimensions = draws[rng.integers(len(draws))]
    return name, dimensions | {"plate": plate} | _shell(rng)


KINDS: tuple[Callable[[Generator], Draw], ...] = (
    _tee,
    lambda rng: ("chs_t", _hollow(rng, "circular", False)),
    _butt,
    lambda rng: ("rhs_t", _hollow(rng, "rectangular", False)),
    _lap,
    lambda rng: ("chs_t_shell", _hollow(rng, rng.choice(["circular", "rectangular"]), True)),
    _gusset,
    _shell_plates,
    _tee,
    _section,
)

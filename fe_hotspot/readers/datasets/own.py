"""What `convert` puts in a .vtu beside the mesh, and how that is read back."""

import json
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fe_hotspot.errors import InputError
from fe_hotspot.mesh.model import Family, Model, Units
from fe_hotspot.readers.blocks import NodeIndex
from fe_hotspot.readers.options import Options
from fe_hotspot.readers.units import parse_units

VERSION = 1
FORMAT = "converted"  # such a model says itself what its elements stand for
TOP, BOTTOM = "stress:", "stress_bottom:"
FAMILY, BY_ELEMENT = "element_family", "stress_by_element"
FAMILIES: tuple[Family, ...] = ("solid", "shell", "plane", "axisymmetric")
# JSON, kept as bytes because meshio cannot read a file with an array of text.
_FACTS = "fe_hotspot"
_NODE_SET, _ELEMENT_SET = "node_set:", "element_set:"


def notes_of(model: Model, own_units: bool) -> dict[str, np.ndarray]:
    """The field data that describe a model."""
    units = model.units if own_units else Units()
    modulus = model.youngs_modulus_mpa
    facts = {
        "version": VERSION,
        "units": None if model.units.source == "assumed" else units.name,
        "youngs_modulus": None if modulus is None else float(modulus) / units.mpa_per_unit,
        "poisson": None if model.poisson is None else float(model.poisson),
        "times": {case.name: float(case.time) for case in model.cases if case.time is not None},
        "notices": model.notices,
        "set_aside": {name: int(count) for name, count in model.set_aside.items()},
    }
    notes: dict[str, np.ndarray] = {_FACTS: np.frombuffer(json.dumps(facts).encode(), dtype=np.uint8)}
    notes |= {_NODE_SET + name: model.node_ids[nodes] for name, nodes in model.node_sets.items()}
    notes |= {_ELEMENT_SET + name: np.asarray(ids) for name, ids in model.element_sets.items()}
    return {name: values for name, values in notes.items() if len(values)}


def is_own(notes: Mapping[str, np.ndarray]) -> bool:
    return _FACTS in notes


def with_notes(model: Model, notes: Mapping[str, np.ndarray], options: Options) -> Model:
    """The model with what its field data say."""
    if not notes:
        return model
    nodes = NodeIndex(model.node_ids)
    model = replace(
        model,
        node_sets={
            **model.node_sets,
            **{n: nodes.present(ids) for n, ids in _sets(notes, _NODE_SET).items()},
        },
        element_sets={**model.element_sets, **_sets(notes, _ELEMENT_SET)},
    )
    if not is_own(notes):
        return model
    try:
        return _with_facts(model, json.loads(notes[_FACTS].astype(np.uint8).tobytes()), options)
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError):
        raise InputError(
            f"The field array {_FACTS!r} of {options.source} is damaged. Convert the solver's result again."
        ) from None


def _with_facts(model: Model, facts: dict, options: Options) -> Model:
    if facts["version"] > VERSION:
        raise InputError(
            f"{options.source} was written by a newer fe-hotspot (format {facts['version']}; this one reads "
            f"{VERSION}). Upgrade, or convert the solver's result again."
        )
    times = {name: float(time) for name, time in facts["times"].items()}
    modulus, poisson = (
        None if facts[key] is None else float(facts[key]) for key in ("youngs_modulus", "poisson")
    )
    return replace(
        model,
        cases=tuple(replace(case, time=times.get(case.name, case.time)) for case in model.cases),
        units=parse_units(facts["units"], "file") if facts["units"] else model.units,
        youngs_modulus_mpa=modulus,
        poisson=poisson,
        notices=(*map(str, facts["notices"]), *model.notices),
        set_aside={**{name: int(count) for name, count in facts["set_aside"].items()}, **model.set_aside},
    )


def _sets(notes: Mapping[str, np.ndarray], prefix: str) -> dict[str, np.ndarray]:
    return {
        name.removeprefix(prefix): ids.ravel().astype(np.int64)
        for name, ids in notes.items()
        if name.startswith(prefix) and ids.dtype.kind in "iu"
    }

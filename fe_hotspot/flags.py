"""Flags: why a value is missing, or why it deserves less trust. Each package defines its own."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Flag:
    """One reason, in the words that the tables and the report use."""

    name: str
    meaning: str
    advice: str
    incomplete: bool = False  # a verdict that rests on a point with this flag is "incomplete"


# Each mask has the shape (points,), or (cases, points) where the flag depends on the load case.
Flags = Mapping[Flag, NDArray[np.bool_]]


def merged(*groups: Flags) -> dict[Flag, NDArray[np.bool_]]:
    """The union of several sets of flags, without those that are set nowhere."""
    union: dict[Flag, NDArray[np.bool_]] = {}
    for group in groups:
        for flag, mask in group.items():
            if mask.any():
                union[flag] = union[flag] | mask if flag in union else mask
    return union


def as_text(flags: Flags, shape: tuple[int, ...]) -> NDArray[np.object_]:
    """The names of the flags at each place, joined by spaces. For (points,), any case's flag counts."""
    text = np.full(shape, "", dtype=object)
    for flag, mask in flags.items():
        where = np.broadcast_to(mask.any(axis=0) if mask.ndim > len(shape) else mask, shape)
        text[where] += np.where(text[where] == "", flag.name, " " + flag.name).astype(object)
    return text

"""The mesh of an Abaqus deck, with one block for each type of element."""

from collections import Counter

import numpy as np

from fe_hotspot.mesh.model import Block, Model
from fe_hotspot.readers.abaqus.samples import Mesh
from fe_hotspot.readers.blocks import NodeIndex
from fe_hotspot.readers.deck import Deck, element_kind

_NOTHING = np.empty(0, dtype=np.int64)
OFFSET = (
    "Some shells are offset from their nodes. Give the offset with --shell-offset if it matters at a toe."
)


def deck_mesh(deck: Deck) -> Mesh:
    index = NodeIndex(deck.node_ids)
    blocks, types = [], []
    set_aside: Counter[str] = Counter()
    for name in dict.fromkeys(group.type for group in deck.elements):
        own = [group for group in deck.elements if group.type == name]
        ids, known = np.concatenate([group.ids for group in own]), element_kind(name)
        if known is None:
            set_aside[name] += len(ids)
            continue
        nodes = index(np.concatenate([group.nodes for group in own]))
        thickness = deck.thickness(ids) if known[1] == "shell" else None
        blocks.append(Block(known[0], nodes, ids, known[1], thickness_mm=thickness))
        types.append(name)
    model = Model(
        deck.points,
        tuple(blocks),
        (),
        deck.node_ids,
        node_sets={name: index.present(ids) for name, ids in deck.node_sets.items()},
        element_sets=deck.element_sets,
        files=deck.files,
        notices=(OFFSET,) if any(section.offset for section in deck.sections) else (),
        set_aside=dict(set_aside),
        youngs_modulus_mpa=deck.youngs_modulus,
        poisson=deck.poisson,
    )
    oriented = [deck.element_sets.get(s.element_set, _NOTHING) for s in deck.sections if s.oriented]
    return Mesh(model, types, np.concatenate([_NOTHING, *oriented]))

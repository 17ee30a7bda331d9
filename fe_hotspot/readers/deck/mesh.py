"""An input deck as a mesh, for stress that comes in a table."""

from collections import Counter
from pathlib import Path

import numpy as np

from fe_hotspot.errors import InputError
from fe_hotspot.mesh.model import Block, Model
from fe_hotspot.readers.blocks import NodeIndex
from fe_hotspot.readers.deck import element_kind, read_deck
from fe_hotspot.readers.options import NO_NODE_NUMBERS, Options


def read(path: Path, options: Options) -> Model:
    if not options.mesh_only:
        raise InputError(
            f"{options.source} is an input deck, and holds no stress. Name the result that the solver wrote, "
            "such as the .frd, or give a table of nodal stress with --stress-table."
        )
    deck = read_deck(options.source)  # not its unpacked copy, which has no included files beside it
    # Each instance counts from 1, so a table's numbers do not tell which node is meant.
    notices = (NO_NODE_NUMBERS,) if len(deck.instances) > 1 else ()
    nodes, aside, blocks = NodeIndex(deck.node_ids), Counter[str](), []
    for name in dict.fromkeys(group.type for group in deck.elements):
        groups = [group for group in deck.elements if group.type == name]
        ids, known = np.concatenate([group.ids for group in groups]), element_kind(name)
        if known is None:
            aside[name] += len(ids)
            continue
        thickness = deck.thickness(ids) if known[1] == "shell" else None
        listed = nodes(np.concatenate([group.nodes for group in groups]))
        blocks.append(Block(known[0], listed, ids, known[1], thickness_mm=thickness))
    return Model(
        deck.points,
        tuple(blocks),
        (),
        deck.node_ids,
        node_sets={name: nodes.present(ids) for name, ids in deck.node_sets.items()},
        element_sets=deck.element_sets,
        files=deck.files,
        notices=notices,
        set_aside=aside,
        youngs_modulus_mpa=deck.youngs_modulus,
        poisson=deck.poisson,
    )

"""The load cases of an .frd file. Each parses only the records that it is asked for."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from fe_hotspot.errors import InputError
from fe_hotspot.mesh.arrays import Floats, Ints
from fe_hotspot.mesh.model import LoadCase
from fe_hotspot.readers.blocks import NodeIndex
from fe_hotspot.readers.cases import step_names
from fe_hotspot.readers.checks import corrupt
from fe_hotspot.readers.components import as_tensors, component_of, listed, matching
from fe_hotspot.readers.frd.index import Result
from fe_hotspot.readers.frd.source import Source
from fe_hotspot.readers.options import Options


@dataclass(frozen=True)
class _Stress:
    source: Source
    result: Result
    node_ids: Ints

    def __call__(self, rows: Ints | None = None) -> Floats:
        wanted = np.arange(len(self.node_ids)) if rows is None else np.asarray(rows, dtype=np.int64)
        try:
            return self._at(wanted.ravel()).reshape(*wanted.shape, 6)
        except InputError:
            raise
        except ValueError as error:
            raise corrupt(Options(self.source.name), error) from error

    def _at(self, nodes: Ints) -> Floats:
        records, buffer, wanted = self.result.records, self.source.buffer(), self.node_ids[nodes]
        if records.count == len(self.node_ids):
            ids, values = records.read(buffer, nodes % records.count)
            if np.array_equal(ids, wanted):
                return as_tensors(values, self.result.labels)
        # The block covers a node set only, or has an order of its own.
        place = NodeIndex(records.ids(buffer)).find(wanted)
        stress = np.full((len(nodes), 6), np.nan)
        stress[place >= 0] = as_tensors(records.read(buffer, place[place >= 0])[1], self.result.labels)
        return stress


def load_cases(
    source: Source, results: list[Result], node_ids: Ints, options: Options
) -> tuple[tuple[LoadCase, ...], list[str]]:
    """A load case for each block of stress, and notices of what was left out."""
    names = list(dict.fromkeys(result.name for result in results))
    fields = matching(options.stress_field, names) if options.stress_field and names else ["STRESS"]
    if fields[0] not in names and "ZZSTR" in names:
        fields = ["ZZSTR"]
    imaginary = {result.counter for result in results if result.name in ("STRESSI", "ZZSTRI", "PSTRESS")}
    kept, left_out = [], Counter[str]()
    for result in results:
        if result.name in fields and result.records.count:
            _must_be_stress(result, options)
            reason = {2: "mode shapes", 4: "buckling"}.get(result.analysis)
            reason = reason or ("complex, harmonic response" if result.counter in imaginary else None)
            if reason:
                left_out[reason] += 1
            else:
                kept.append(result)
    notices = [
        f"Left out, as no load cases: {count} results of {reason}." for reason, count in left_out.items()
    ]
    if not kept:
        raise InputError(
            f"{options.source} has no stress under load. {' '.join(notices)}{' ' if notices else ''}"
            f"Its results are: {listed(names) or 'none'}. Solve a *STATIC step with the lines "
            "`*EL FILE` and `S` in it."
        )
    cases = tuple(
        LoadCase(name, _Stress(source, result, node_ids), result.time)
        for name, result in zip(step_names([result.step for result in kept]), kept, strict=True)
    )
    return cases, notices + _notices(kept, len(node_ids))


def _must_be_stress(result: Result, options: Options) -> None:
    if len(result.labels) != 6 or {component_of(label) for label in result.labels} != set(range(6)):
        raise InputError(
            f"{result.name} in {options.source} is not a stress tensor: its components are "
            f"{listed(result.labels)}. --stress-field can be STRESS or ZZSTR."
        )


def _notices(kept: list[Result], nodes: int) -> list[str]:
    notices = []
    if len({result.step for result in kept}) < len(kept):
        notices.append(
            "A step has several results of stress, such as increments, and each is a load case. "
            "Choose among them with --cases."
        )
    fewest = min(result.records.count for result in kept)
    if fewest < nodes:
        notices.append(f"Stress is given at {fewest} of {nodes} nodes only; elsewhere it is missing.")
    if any(result.name == "ZZSTR" for result in kept):
        notices.append("Stress is from ZZSTR, CalculiX's Zienkiewicz-Zhu estimate.")
    return notices

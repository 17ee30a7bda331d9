"""`read`, `find_toes` and `hot_spots` on a large .frd, made by tiling a solved joint.

    python -m tests.benchmarks.bench_whole_structure [JOINT.frd]

The joint is ../shared/joints/chs_t where that is there, and otherwise the demo.
The temporary folder needs 2 GB, and the peer about 5 GB of memory.
"""

import math
import sys
import tempfile
from pathlib import Path

import numpy as np

import fe_hotspot as fh
from tests.benchmarks.measure import report, run
from tests.needs import ROOT
from tests.readers.frd_writer import Frd

NODES, CASES = 1_000_000, 20
JOINTS = (ROOT.parent / "shared/joints/chs_t.frd.xz", ROOT / "fe_hotspot/data/demo_joint.frd.xz")
OURS = """
import sys, numpy, fe_hotspot as fh
model = fh.read(sys.argv[1])
spots = fh.hot_spots(model, fh.find_toes(model))
assert len(spots.toes) == int(sys.argv[2]) and numpy.isfinite(spots.stress_mpa).mean() > 0.97
"""
PEER = """
import sys, pyvista_frd
reader = pyvista_frd.FRDReader(sys.argv[1])
for step in range(reader.number_time_points):
    reader.set_active_time_point(step)
    assert "STRESS" in reader.read().point_data
assert step + 1 == int(sys.argv[2])
"""


def write_tiled(model, tiles, cases, path):
    """Copies of a model on a cubic grid, which keeps coordinates small: an .frd has six digits."""
    side, count = math.ceil(tiles ** (1 / 3)), len(model.points_mm)
    shifts = np.array(list(np.ndindex(side, side, side)))[:tiles] * np.ceil(
        1.2 * np.ptp(model.points_mm, axis=0)
    )
    ids, elements, start = np.arange(tiles * count) + 1, {}, 1
    for block in model.blocks:
        nodes = np.concatenate([block.nodes + tile * count + 1 for tile in range(tiles)])
        elements[block.kind] = (start + np.arange(len(nodes)), nodes)
        start += len(nodes)
    frd = Frd().mesh(ids, (shifts[:, None] + model.points_mm).reshape(-1, 3), elements)
    numbers = np.char.rjust(ids.astype("S"), 10).astype("S10").view(np.uint8).reshape(-1, 10)
    with path.open("wb") as file:
        file.writelines(frd.parts)
        for case in range(cases):
            stress = model.cases[case % len(model.cases)].stress_mpa(None) * (1 + case / 10)
            frd.parts.clear()
            # One tile's lines are formatted, and then repeated with other node numbers.
            frd.result(ids[:count], stress, step=case + 1, time=case + 1)
            head, first, rest = b"".join(frd.parts).partition(b" -1    ")
            lines = np.tile(np.frombuffer((first + rest)[:-4], np.uint8).reshape(count, -1), (tiles, 1))
            lines[:, 3:13] = numbers
            file.writelines([head.replace(b"%12d" % count, b"%12d" % len(ids)), lines.data, b" -3\n"])
        file.write(b" 9999\n")
    return path


def main():
    model = fh.read(sys.argv[1] if sys.argv[1:] else next(path for path in JOINTS if path.exists()))
    toes = len(fh.find_toes(model))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tiled.frd")

        def ours(tiles, cases):
            write_tiled(model, tiles, cases, path)
            return run([sys.executable, "-c", OURS, path, toes * tiles], cwd=ROOT)

        one, ten = ours(1, len(model.cases)), ours(10, len(model.cases))
        print(f"One joint: {one[0]:.2f} s, {one[1]:.0f} MB. Ten: {ten[0]:.2f} s, {ten[1]:.0f} MB.")
        report("Ten joints, time", ten[0] / one[0], 12, "× one")
        report("Ten joints, memory", ten[1] / one[1], 12, "× one")

        tiles = math.ceil(NODES / len(model.points_mm))
        seconds, memory = ours(tiles, CASES)
        size = f"{tiles * len(model.points_mm):,} nodes, {CASES} cases, {path.stat().st_size / 1e9:.2f} GB"
        print(f"{size}: {seconds:.1f} s", flush=True)
        report("Whole structure, memory", memory, 2000, "MB")
        peer_seconds, peer_memory = run([sys.executable, "-c", PEER, path, CASES])
        print(f"pyvista-frd-reader, loading every case: {peer_seconds:.1f} s, {peer_memory:.0f} MB")
        report("Whole structure, time", seconds / peer_seconds, 0.5, "× the peer")


if __name__ == "__main__":
    main()

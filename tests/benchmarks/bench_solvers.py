"""Each solver's reader against the bare library, on one block of bricks with four load cases.

Both sides are whole processes that read the mesh and every case's stress. Name formats to run only those:
`python -m tests.benchmarks.bench_solvers rst op2`. Those whose library this Python lacks are passed over.
"""

import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from fe_hotspot.mesh.elements import ELEMENTS
from fe_hotspot.mesh.model import Block, LoadCase, Model
from tests.benchmarks.measure import report, run
from tests.readers.solvers.formats import WRITERS

CASES, RUNS = 4, 5
OURS = """
import fe_hotspot as fh
for case in fh.read(path).cases:
    case.stress_mpa(None)
"""
# Every dataset but the strain, which the reader does not need either.
HDF5 = """
import h5py
def load(name, item):
    if isinstance(item, h5py.Dataset) and "/E/" not in name:
        item[()]
h5py.File(path).visititems(load)
"""
# suffix: elements along an edge, the library, and its code
PEERS = {
    "rst": (
        40,
        "ansys.mapdl.reader",
        """
from ansys.mapdl.reader import read_binary
result = read_binary(path)
for number in range(result.nsets):
    result.element_stress(number)
""",
    ),
    "op2": (
        20,
        "pyNastran",
        """
from pyNastran.bdf.bdf import read_bdf
from pyNastran.op2.op2 import read_op2
read_bdf(path[:-3] + "bdf", xref=False, validate=False, debug=None)
read_op2(path, debug=None, build_dataframe=False)
""",
    ),
    "fil": (16, "pybaqus", "import pybaqus\npybaqus.open_fil(path)"),
    "rpt": (
        20,
        "meshio",
        """
import io, re, meshio, numpy
meshio.read(path[:-3] + "inp")
for rows in re.findall(r"-{100,}\\n(.*?)\\n\\n", open(path).read(), re.S):
    numpy.loadtxt(io.StringIO(rows))
""",
    ),
    "rmed": (40, "h5py", HDF5),
    "vmap": (40, "h5py", HDF5),
    "e": (
        60,
        "netCDF4",
        """
import netCDF4
for name, variable in netCDF4.Dataset(path).variables.items():
    if not name.startswith("vals_nod_var") or int(name[12:]) > 6:  # the first six are strain
        variable[:]
""",
    ),
}


def block_of_bricks(edge, kind):
    corners = np.stack(np.meshgrid(*[2 * np.arange(edge) + 1] * 3), axis=-1).reshape(-1, 1, 3)
    places = (corners + ELEMENTS[kind].natural.astype(int)) @ (2 * edge + 1) ** np.arange(3)
    used, nodes = np.unique(places, return_inverse=True)
    points = np.column_stack(np.unravel_index(used, [2 * edge + 1] * 3)[::-1]).astype(float)
    random = np.random.default_rng(0)
    cases = tuple(
        LoadCase.from_array(str(n), 100 * random.normal(size=(len(points), 6))) for n in range(CASES)
    )
    block = Block(kind, nodes.reshape(edge**3, -1), np.arange(1, edge**3 + 1))
    return Model(points, (block,), cases, np.arange(1, len(points) + 1))


def written(suffix, edge, folder):
    # pybaqus reads no C3D20, no stress at nodes, and none of a file's less common records.
    options = {"position": "points", "plain": True} if suffix == "fil" else {}
    return WRITERS[suffix](
        block_of_bricks(edge, "hex8" if options else "hex20"), folder / f"job.{suffix}", **options
    )


def installed(module):
    try:
        return find_spec(module) is not None
    except ImportError:
        return False


def main(suffixes):
    for suffix in suffixes or PEERS:
        edge, library, bare = PEERS[suffix]
        if not installed(library):
            print(f".{suffix}: not measured, since {library} is not installed")
            continue
        with tempfile.TemporaryDirectory() as folder:
            path = written(suffix, edge, Path(folder))
            commands = [[sys.executable, "-c", f"path = {str(path)!r}\n{code}"] for code in (OURS, bare)]
            ours, theirs = np.min([[run(command)[0] for command in commands] for _ in range(RUNS)], axis=0)
            what = f".{suffix}, {edge**3} elements, {path.stat().st_size / 1e6:.0f} MB"
            report(f"{what}: {ours:.2f} s against {theirs:.2f} s of {library}", ours / theirs, 1.5, "×")


if __name__ == "__main__":
    main(sys.argv[1:])

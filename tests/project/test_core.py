"""The numerical core runs in ParaView's Python, which has numpy and scipy but none of the other libraries."""

import subprocess
import sys

from tests.needs import ROOT

MAIN_JOB = """
import sys
from importlib.metadata import packages_distributions

for name in packages_distributions().keys() - {"numpy", "scipy", "fe_hotspot"} - sys.modules.keys():
    if name not in sys.stdlib_module_names and name != "tomli":
        sys.modules[name] = None

import fe_hotspot as fh

model = fh.read(sys.argv[1])
spots = fh.hot_spots(model, fh.find_toes(model), rule="through-wall")
print(fh.assess(spots, fh.ConstantAmplitude(cycles=1e3), curve="chs-112").verdict.status)
print(round(1e6 * fh.damage([0, 90, 0], "ec3-90", thickness=12), 6))
"""


def test_the_main_job_needs_only_numpy_and_scipy():
    demo = ROOT / "fe_hotspot" / "data" / "demo_joint.frd.xz"
    run = subprocess.run([sys.executable, "-c", MAIN_JOB, demo], capture_output=True, text=True)
    # One cycle at the category's own range uses 1 / 2e6 of the life.
    assert run.stdout.split() == ["passed", "0.5"], run.stderr

"""What finding the nominal stress, the joint and the formulae adds to an assessment of the circular T joint.

Run as `python -m tests.benchmarks.bench_scf [RESULT]`; the default is ../shared/joints/chs_t.frd.xz.
"""

import sys
import time

import fe_hotspot as fh
from tests.benchmarks.measure import report
from tests.needs import ROOT


def main():
    model = fh.read(sys.argv[1] if len(sys.argv) > 1 else ROOT.parent / "shared" / "joints" / "chs_t.frd.xz")
    spots = fh.hot_spots(model, fh.find_toes(model))
    # One cold run with its imports, as a user has it.
    start, start_cpu = time.perf_counter(), time.process_time()
    from fe_hotspot import scf

    spots, study = scf.study(spots)
    seconds = time.perf_counter() - start
    print(f"Processor time: {time.process_time() - start_cpu:.2f} s")
    print(f"Nominal stress: {spots.nominal_mpa.round(3)} MPa; {len(study.comparison)} SCFs beside a formula")
    return report("Time added by section cuts, recognition and formulae", seconds, 1.0, "s")


if __name__ == "__main__":
    sys.exit(not main())

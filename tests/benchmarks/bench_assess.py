"""`assess` on chs_t (25 MB, 3 cases) and `--help`, each as a whole process."""

import lzma
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measure import report, run

PROGRAM = Path(sys.executable).with_name("fe-hotspot")
JOINT = Path(__file__).resolve().parents[3] / "shared" / "joints" / "chs_t.frd.xz"


def best_of(times, *words):
    """The shortest time, and the most memory. The first run may have to compile bytecode, as pip would."""
    seconds, megabytes = zip(*(run([PROGRAM, *words], allowed=(0, 1)) for _ in range(times)), strict=True)
    return min(seconds), max(megabytes)


def main():
    met = [
        report("--help", best_of(5, "--help")[0], 0.3, "s"),
        report("assess --help", best_of(5, "assess", "--help")[0], 0.3, "s"),
    ]
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder, "chs_t.frd")
        result.write_bytes(lzma.decompress(JOINT.read_bytes()))
        job = ("assess", result, "--curve", "chs-90", "--cycles", "2e6", "-o", Path(folder, "out"))
        bare, _ = best_of(3, *job, "--no-report")
        seconds, megabytes = best_of(3, *job)
    met += [
        report("assess chs_t, report aside", bare, 3, "s"),
        report("assess chs_t, with the report", seconds, 3, "s"),
        report("assess chs_t, with the report", megabytes, 600, "MB"),
    ]
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())

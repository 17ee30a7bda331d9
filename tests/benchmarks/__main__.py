"""`python -m tests.benchmarks [NAME ...]` runs every benchmark, or those named, each in its own process."""

import subprocess
import sys
from pathlib import Path

known = [path.stem.removeprefix("bench_") for path in sorted(Path(__file__).parent.glob("bench_*.py"))]
names = sys.argv[1:] or known
if unknown := set(names) - set(known):
    sys.exit(f"Unknown benchmark: {', '.join(sorted(unknown))}. Choose from: {', '.join(known)}.")
statuses = []
for name in names:
    print(f"\n== {name}", flush=True)
    statuses.append(subprocess.run([sys.executable, "-m", f"tests.benchmarks.bench_{name}"]).returncode)
sys.exit(any(statuses))

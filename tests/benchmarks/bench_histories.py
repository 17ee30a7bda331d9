"""1,000 toe points under 10⁶ samples: 3 channels as a whole process, and 6 against pyLife point by point."""

import sys
import time

import numpy as np

from fe_hotspot import fatigue
from tests.benchmarks.bench_counting import count_with_pylife, noise
from tests.benchmarks.measure import report, run

POINTS, SAMPLES = 1000, 1_000_000
PEER_POINTS = 50  # its time is the same for each point, so a share of them gives its rate


def job(channels, band_limited=False):
    stress = np.random.default_rng(1).normal(0, 20, (channels, POINTS, 3))
    return stress, noise((channels, SAMPLES), band_limited)


def check(stress, factors):
    cases = [f"case-{at}" for at in range(len(factors))]
    loading = fatigue.History(dict(zip(cases, factors, strict=True)))
    return fatigue.evaluate(stress, cases, 12, loading, "ec3-90", threads=2)


def against_pylife(name, stress, factors):
    check(stress[:, :1], factors)
    count_with_pylife(factors[0])
    start = time.perf_counter()
    check(stress, factors)
    middle = time.perf_counter()
    for point in range(PEER_POINTS):
        count_with_pylife(stress[:, point, 0] @ factors)
    ours, theirs = middle - start, (time.perf_counter() - middle) * POINTS / PEER_POINTS
    print(f"6 channels of {name}: {ours:.1f} s; pyLife {theirs:.1f} s, scaled from {PEER_POINTS} points")
    return report(f"6 channels of {name}, rate over pyLife's", theirs / ours, 5, "×", at_least=True)


def main():
    itself = [sys.executable, "-m", "tests.benchmarks.bench_histories"]
    seconds, megabytes = run([*itself, 3])
    met = [
        report("3 channels, whole process", seconds, 60, "s"),
        report("3 channels, memory", megabytes, 1000, "MB"),
        report("6 channels, memory", run([*itself, 6])[1], 1000, "MB"),
        against_pylife("white noise", *job(6)),
        against_pylife("band-limited noise", *job(6, band_limited=True)),
    ]
    return int(not all(met))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        check(*job(int(sys.argv[1])))
    else:
        sys.exit(main())

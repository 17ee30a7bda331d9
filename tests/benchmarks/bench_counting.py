"""`damage` on one long signal, on one core, against pyLife's four-point counting alone."""

import sys
import time

import numpy as np
from scipy import signal as filters

import fe_hotspot as fh
from tests.benchmarks.measure import report

SAMPLES = 10_000_000


def noise(shape, band_limited=False):
    """With a standard deviation of 1. The band ends at a tenth of the sampling rate."""
    white = np.random.default_rng(0).normal(size=shape)
    values = filters.sosfilt(filters.butter(4, 0.2, output="sos"), white) if band_limited else white
    return values / values.std()


def count_with_pylife(signal):
    from pylife.stress import rainflow

    return rainflow.FourPointDetector(recorder=rainflow.LoopValueRecorder()).process(signal).recorder


def cpu_seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def compare(name, signal):
    # By turns, and the best of each, so that neither pays for loading or for a busy moment.
    works = (lambda: fh.damage(signal, "ec3-90", thickness=12), lambda: count_with_pylife(signal))
    ours, theirs = np.min([[cpu_seconds(work) for work in works] for _ in range(7)], axis=0)
    print(f"{name}: {SAMPLES / ours / 1e6:.0f} million samples a second; pyLife {SAMPLES / theirs / 1e6:.0f}")
    return report(f"damage on {name}, rate over pyLife's", theirs / ours, 2.5, "×", at_least=True)


def main():
    kinds = {"white noise": False, "band-limited noise": True}
    met = [compare(name, 40 * noise(SAMPLES, limited)) for name, limited in kinds.items()]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())

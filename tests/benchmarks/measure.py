"""What every benchmark needs: a whole process timed, and a figure printed beside its target."""

import os
import subprocess
import sys
import time

# An installed package has its bytecode, as the peers do. A checkout gets it on the first of several runs.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def run(command, allowed=(0,), **options):
    """Seconds of wall time and peak memory in MB of one process."""
    start = time.perf_counter()
    process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, **options)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in allowed:
        raise RuntimeError(f"{command} ended with status {process.returncode}")
    return seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def report(what, measured, target, unit, at_least=False):
    met = measured >= target if at_least else measured <= target
    bound = "at least" if at_least else "at most"
    print(f"{what}: {measured:.3g} {unit} ({bound} {target:g}: {'met' if met else 'MISSED'})", flush=True)
    return met

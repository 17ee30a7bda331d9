"""`fe-hotspot demo`: the real job, on a small joint that comes with the program."""

from pathlib import Path

from fe_hotspot.cli import options as shared
from fe_hotspot.cli.terminal import say

JOINT = Path(__file__).parents[1] / "data" / "demo_joint.frd.xz"
_CURVE, _CYCLES, _GAMMA_MF = "chs-112", "2e6", "1.15"


def command(out: shared.Out = None) -> None:
    """Assess a small tubular joint that comes with the program. Results go to demo-hotspots, or to -o."""
    from fe_hotspot.cli.outcome import run_and_show
    from fe_hotspot.job import job_from

    job = job_from(
        JOINT, out=out or "demo-hotspots", units="mm-MPa", curve=_CURVE, cycles=_CYCLES, gamma_mf=_GAMMA_MF
    )
    say(
        "A circular T joint, chord 168.3 × 8 and brace 88.9 × 5 mm, solved by CalculiX. Its three load "
        "cases are the brace's axial force, in-plane bending and out-of-plane bending.\n"
    )
    result = run_and_show(job)
    say(
        "The same for a model of your own:\n"
        f"  fe-hotspot assess joint.frd --curve {_CURVE} --cycles {_CYCLES} --gamma-mf {_GAMMA_MF}"
    )
    raise SystemExit(result.verdict.exit_status)

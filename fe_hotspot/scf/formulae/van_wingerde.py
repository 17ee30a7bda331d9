"""Van Wingerde's SCFs for square T and X joints.

The lines start at the brace's corner. On the chord, B runs across the face, C diagonally and D along the
chord. A and E run up the brace, on either side of the corner.
"""

from fe_hotspot.scf.formulae.joint import HollowJoint, outside

FILLET_FACTOR = 1.4
# (c0, c1, c2, c3), (e0, e1, e2): (c0 + c1 β + c2 β² + c3 G) × G^(e0 + e1 β + e2 β²), where G = b₀/t₀
_FITS = {
    "axial": {
        "A": ((0.013, 0.693, -0.278, 0), (0.790, 1.898, -2.109)),
        "B": ((0.143, -0.204, 0.064, 0), (1.377, 1.715, -1.103)),
        "C": ((0.077, -0.129, 0.061, -0.0003), (1.565, 1.874, -1.028)),
        "D": ((0.208, -0.387, 0.209, 0), (0.925, 2.398, -1.881)),
    },
    "ipb": {
        "A": ((0.390, -1.054, 1.115, 0), (-0.154, 4.555, -3.809)),
        "B": ((-0.011, 0.085, -0.073, 0), (1.722, 1.151, -0.697)),
        "C": ((0.952, -3.062, 2.382, 0.0228), (-0.690, 5.817, -4.685)),
        "D": ((-0.054, 0.332, -0.258, 0), (2.084, -1.062, 0.527)),
    },
}


def square_joint(joint: HollowJoint) -> dict[str, dict[str, float]]:
    """Load -> line -> SCF. The load "chord" is the chord's own stress, axial or from bending."""
    beta, g, tau = joint.beta(), 2 * joint.gamma, joint.tau()
    values = {}
    for load, fits in _FITS.items():
        lines = {}
        for line, ((c0, c1, c2, c3), (e0, e1, e2)) in fits.items():
            scf = (c0 + c1 * beta + c2 * beta**2 + c3 * g) * g ** (e0 + e1 * beta + e2 * beta**2)
            on_brace = FILLET_FACTOR if joint.fillet else 1.0
            lines[f"line {line}"] = scf * (on_brace if line == "A" else tau**0.75)
        values[load] = {**lines, "line E": lines["line A"]}
    if joint.kind == "X" and beta > 1 - 1e-9:
        values["axial"]["line C"] *= 0.65
        values["axial"]["line D"] *= 0.50
    values["chord"] = {
        "line C": 0.725 * g ** (0.248 * beta) * tau**0.19,
        "line D": 1.373 * g ** (0.205 * beta) * tau**0.24,
    }
    return values


def validity(joint: HollowJoint) -> list[str]:
    """Every parameter outside the range of validity."""
    flags = outside("β", joint.beta(), 0.35, 1)
    flags += outside("2γ", 2 * joint.gamma, 12.5, 25)
    flags += outside("τ", joint.tau(), 0.25, 1)
    if joint.braces[0].angle_deg != 90:
        flags.append(f"θ = {joint.braces[0].angle_deg:.4g}° is outside the range of validity (90° only).")
    for name, member in (("chord", joint.chord), ("brace", joint.braces[0])):
        if abs(member.in_plane_mm / member.width_mm - 1) > 0.01:
            flags.append(f"The {name} is not square, which is outside the range of validity.")
    return flags

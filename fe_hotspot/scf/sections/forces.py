"""Integrate stress over a member's sections to forces, and carry those to the joint."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from fe_hotspot.mesh.arrays import Floats, Ints, length, tangential
from fe_hotspot.mesh.model import Model
from fe_hotspot.scf.sections.members import Arm
from fe_hotspot.scf.sections.profiles import with_mirror_images
from fe_hotspot.scf.sections.section import Section

_TENSOR = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


@dataclass(frozen=True, eq=False)
class Forces:
    """What one arm carries in one load case, at its origin. NaN where its sections have no stress."""

    arm: Arm
    # (3,) each: axial; bending that stresses the fibres along the frame's first axis; along its second
    stress_mpa: Floats
    resultants: Floats  # N, N·mm, N·mm
    slopes: Floats  # (3,), the change of `stress_mpa` for each mm along the arm
    shears_n: Floats  # (3,), the same of `resultants`
    torque_nmm: float
    scatter_mpa: float  # of the sections about a constant force and linear moments
    misfit_mpa: float  # between the model's stress and a beam's, on the section where they agree best

    def stress_at(self, point_mm: Floats) -> Floats:
        """`stress_mpa`, carried along the arm to the section through a point."""
        return self.stress_mpa + self.slopes * ((point_mm - self.arm.origin_mm) @ self.arm.axis)

    def resultants_at(self, point_mm: Floats) -> Floats:
        return self.resultants + self.shears_n * ((point_mm - self.arm.origin_mm) @ self.arm.axis)

    @property
    def bending_mpa(self) -> float:
        """At the outermost fibre, from both moments."""
        bending = self.stress_mpa[1:]
        return float(length(bending) if self.arm.profile.kind == "circular" else np.abs(bending).sum())

    @property
    def peak_mpa(self) -> float:
        return abs(float(self.stress_mpa[0])) + self.bending_mpa


def section_forces(model: Model, cases: Sequence[str], arms: Sequence[Arm]) -> list[list[Forces]]:
    """For each case, the forces of each arm. A case's stress is read once, and only on the sections."""
    if not arms:
        return [[] for _ in cases]
    rows = np.unique(np.concatenate([section.rows.ravel() for arm in arms for section in arm.sections]))
    integrals = [[_Integral(arm, section, rows) for section in arm.sections] for arm in arms]
    by_name = {case.name: case for case in model.cases}
    forces = []
    for name in cases:
        stress = by_name[name].stress_mpa(rows)
        forces.append([_carried(arm, each, stress) for arm, each in zip(arms, integrals, strict=True)])
    return forces


class _Integral:
    """The geometry of one section, worked out once for all load cases."""

    def __init__(self, arm: Arm, section: Section, rows: Ints) -> None:
        from scipy.sparse import csr_matrix

        points, terms = section.rows.shape
        entries = section.weights.ravel(), np.searchsorted(rows, section.rows.ravel())
        self.read = csr_matrix((*entries, np.arange(points + 1) * terms), shape=(points, len(rows)))
        self.section, mirrors = section, arm.profile.mirrors
        xyz = with_mirror_images(section.xyz_mm, mirrors)
        self.shares = np.tile(section.shares_mm2, 2 ** len(mirrors))
        centroid = self.shares @ xyz / self.shares.sum()
        self.distance = float((centroid - arm.origin_mm) @ arm.axis)
        # The shape of the stress in a beam under each of the three loads.
        self.modes = np.vstack([np.ones(len(xyz)), arm.profile.frame @ (xyz - centroid).T])
        self.stiffness = self.modes * self.shares @ self.modes.T
        self.lever = np.cross(arm.axis, tangential(section.xyz_mm - centroid, arm.axis))

    def tractions(self, stress: Floats) -> tuple[Floats, float]:
        """The force on each point's share, (points, 3); and the root mean square of all but axial stress."""
        tensors, axis = (self.read @ stress)[:, _TENSOR], self.section.axis
        others = np.maximum((tensors**2).sum(axis=(1, 2)) - (tensors @ axis @ axis) ** 2, 0)
        rest = np.sqrt(np.average(others, weights=np.abs(self.section.shares_mm2)))
        return np.einsum("pij,pj->pi", tensors, self.section.area_mm2), float(rest)

    def fit(self, axial: Floats, signs: Sequence[int]) -> tuple[Floats, Floats, float]:
        """Force and moments, the plane of stress that has them, and the root mean square of what is left."""
        for sign in signs:
            axial = np.concatenate([axial, sign * axial])
        resultants = self.modes @ axial
        plane = np.linalg.solve(self.stiffness, resultants)
        size = np.abs(self.shares)
        rest = (axial - plane @ self.modes * self.shares) ** 2 / np.maximum(size, 1e-3 * size.mean())
        return resultants, plane, float(np.sqrt(rest.sum() / size.sum()))


class _Loaded(NamedTuple):
    integral: _Integral
    tractions: Floats
    rest_mpa: float


def _carried(arm: Arm, integrals: list[_Integral], stress: Floats) -> Forces:
    loaded = (_Loaded(each, *each.tractions(stress)) for each in integrals)
    known = [each for each in loaded if np.isfinite(each.tractions).all()]
    if len(known) < min(3, len(integrals)):
        nothing = np.full(3, np.nan)
        return Forces(arm, nothing, nothing, nothing, nothing, np.nan, np.nan, np.nan)
    resultants, planes, misfits = _fitted(arm, known)
    stresses = planes * [1, *arm.profile.fibres_mm]
    distances = np.array([each.integral.distance for each in known])
    at_origin, slopes = _lines(distances, stresses)
    scatter = np.sqrt(((stresses - at_origin - np.outer(distances, slopes)) ** 2).sum(axis=1).mean())
    misfit = np.hypot(misfits, [each.rest_mpa for each in known]).min()
    # The torque of a mirrored section is not worked out; its shear stress counts in the misfit.
    torque = np.median([(each.integral.lever * each.tractions).sum() for each in known])
    torque = np.nan if arm.profile.mirrors else torque
    forces, shears = _lines(distances, resultants)
    return Forces(arm, at_origin, forces, slopes, shears, float(torque), float(scatter), float(misfit))


def _fitted(arm: Arm, known: list[_Loaded]) -> tuple[Floats, Floats, Floats]:
    """The load on a half model is symmetric, unless only an antisymmetric one makes a beam of the stress."""
    options = []
    for signs in product((1, -1), repeat=len(arm.profile.mirrors)):
        fits = (each.integral.fit(each.tractions @ arm.axis, signs) for each in known)
        resultants, planes, misfits = map(np.array, zip(*fits, strict=True))
        options.append((resultants, planes, misfits))
    best = min(options, key=lambda option: option[2].min())
    return best if best[2].min() < 0.3 * options[0][2].min() else options[0]


def _lines(distances: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Values at distance 0, and slopes: the first column is constant, the others are straight lines.

    The slope of the moments is a far better measure of the shear force than the shear stress is.
    """
    if len(distances) == 1:
        return values[0], np.zeros(3)
    slopes, at_origin = np.polyfit(distances, values, 1)
    slopes[0], at_origin[0] = 0.0, np.median(values[:, 0])
    return at_origin, slopes

"""Nominal stress from section cuts, hollow-section joints, and their parametric SCFs."""

from fe_hotspot.scf.formulae.joint import HollowJoint, Member
from fe_hotspot.scf.formulae.parametric import parametric_scfs
from fe_hotspot.scf.joints.places import is_named_place
from fe_hotspot.scf.result import DIFFERENCE_NOTE, Comparison, JointSummary, MemberForces, Study
from fe_hotspot.scf.run import study

__all__ = [
    "DIFFERENCE_NOTE",
    "Comparison",
    "HollowJoint",
    "JointSummary",
    "Member",
    "MemberForces",
    "Study",
    "is_named_place",
    "parametric_scfs",
    "study",
]

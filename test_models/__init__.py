"""Parametric welded joints, meshed with gmsh and solved with CalculiX, with their true toes."""

from test_models.library import MODELS, build
from test_models.random_joints import random_joint
from test_models.solving import solved

__all__ = ["MODELS", "build", "random_joint", "solved"]

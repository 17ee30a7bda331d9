"""Parametric SCFs of hollow-section joints, with their ranges of validity."""

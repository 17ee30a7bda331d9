"""Hollow-section joints in a model: what they are, their named places, and FE beside formula."""

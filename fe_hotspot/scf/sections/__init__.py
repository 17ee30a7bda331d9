"""Cut the members of a model, and integrate their stress to section forces."""

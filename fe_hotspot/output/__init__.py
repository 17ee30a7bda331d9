"""The result folder: tables, summary, meshes and report."""

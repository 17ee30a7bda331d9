"""The model, its elements and its outer surface. Imports nothing else of the package."""

"""Reading a solved model, from a file or from memory."""

from fe_hotspot.readers.reading import read

__all__ = ["read"]

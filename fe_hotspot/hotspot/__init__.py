"""Finding weld toes, and reading the hot-spot stress at them."""

from fe_hotspot.hotspot.finding import find_toes, weld_faces

__all__ = ["find_toes", "weld_faces"]

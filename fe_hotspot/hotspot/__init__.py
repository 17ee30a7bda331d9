"""Finding weld toes, and reading the hot-spot stress at them."""

from fe_hotspot.hotspot.finding import find_toes, weld_faces
from fe_hotspot.hotspot.reading import hot_spots

__all__ = ["find_toes", "hot_spots", "weld_faces"]

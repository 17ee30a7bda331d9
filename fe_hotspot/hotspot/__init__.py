"""Finding weld toes, and reading the hot-spot stress at them."""

from fe_hotspot.hotspot.finding import find_toes, weld_faces
from fe_hotspot.hotspot.reading import hot_spots
from fe_hotspot.hotspot.toe_file import read_toes

__all__ = ["find_toes", "hot_spots", "read_toes", "weld_faces"]
